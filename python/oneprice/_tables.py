"""Tables in and out. A DataFrame is known by its module's name, so neither pandas nor Polars is imported."""

import os
from array import array
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, timezone
from numbers import Integral, Number
from typing import Any, NamedTuple

from ._errors import ArgumentError

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_NO_TIME = -(2**63)


class Column(NamedTuple):
    """A column for the native module. Numbers are packed in this machine's byte order."""

    heading: str
    kind: str
    values: bytes
    extra: list[str] | bytes | None = None
    """The names that the codes of text stand for, or the offsets of timestamps from UTC in seconds."""
    missing: bytes = b""


def _is_missing(value: Any) -> bool:
    # NaN and NaT differ from themselves, and pandas' NA cannot say.
    return value is None or type(value).__name__ == "NAType" or (value != value) is True


def _kind(value: object) -> str:
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, Integral):
        return "integer" if abs(int(value)) < 2**63 else "text"
    if isinstance(value, Number) and not isinstance(value, complex):
        return "number"
    if isinstance(value, datetime):
        return "timestamp" if value.utcoffset() is None else "zoned"
    if isinstance(value, date):
        return "date"
    if isinstance(value, timedelta):
        return "duration"
    return "time" if isinstance(value, time) and value.tzinfo is None else "text"


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own. Nanoseconds would come as a bare integer."""
    if type(value).__module__ != "numpy" or value.shape != ():
        return value
    kind = value.dtype.kind
    return value.astype(f"{kind}8[us]").item() if kind in "mM" else value.item()


def _text(heading: str, cells: Iterable[str], missing: bytes) -> Column:
    codes: dict[str, int] = {}
    values = array("I", [codes.setdefault(cell, len(codes)) for cell in cells])
    return Column(heading, "text", values.tobytes(), list(codes), missing)


def _micros(value: Any) -> int:
    if isinstance(value, datetime):
        value = value.replace(tzinfo=None) - _EPOCH - (value.utcoffset() or timedelta())
    elif isinstance(value, time):
        value = datetime.combine(_EPOCH, value) - _EPOCH
    return int(value // _MICROSECOND)


def _spelt(value: Any) -> str:
    """A cell of a mixed column. The number 1.125 gains a zero, or its point could pass for grouping."""
    text = "" if value is None else str(value)
    return text + "0" if _kind(value) == "number" and text[-4:-3] == "." and text[-3:].isdigit() else text


def _of_objects(heading: str, objects: Iterable[Any]) -> Column:
    """Values of one kind keep it. A mixed column is read as text, as a file's would be."""
    cells = [None if _is_missing(value) else value for value in map(plain, objects)]
    missing = bytes(cell is None for cell in cells)
    kinds = {_kind(cell) for cell in cells if cell is not None}
    kind = "number" if kinds == {"integer", "number"} else kinds.pop() if len(kinds) == 1 else "text"

    def packed(code: str, read: Any) -> bytes:
        return array(code, [0 if cell is None else read(cell) for cell in cells]).tobytes()

    if kind == "text":
        return _text(heading, map(_spelt, cells), missing)
    if kind == "zoned":
        offsets = packed("i", lambda moment: int(moment.utcoffset().total_seconds()))
        return Column(heading, "timestamp", packed("q", _micros), offsets, missing)
    if kind == "date":
        return Column(heading, kind, packed("i", lambda day: (day - _EPOCH.date()).days), None, missing)
    code, read = {"boolean": ("b", int), "integer": ("q", int), "number": ("d", float)}.get(
        kind, ("q", _micros)
    )
    return Column(heading, kind, packed(code, read), None, missing)


def _of_pandas(heading: str, series: Any) -> Column:
    import sys

    types = sys.modules["pandas"].api.types
    if str(series.dtype).startswith("period"):
        series = series.dt.to_timestamp()
    kind, missing = series.dtype.kind, series.isna().to_numpy().tobytes()

    def micros(times: Any) -> Any:
        # Arrow's own types give objects, unless they are cast first.
        return times.astype(f"{'datetime' if kind == 'M' else 'timedelta'}64[us]").to_numpy().view("i8")

    if kind == "M" and not str(series.dtype).startswith("date3"):
        if series.dt.tz is None:
            return Column(heading, "timestamp", micros(series).tobytes(), None, missing)
        utc, local = (
            micros(series.dt.tz_convert("UTC").dt.tz_localize(None)),
            micros(series.dt.tz_localize(None)),
        )
        return Column(
            heading, "timestamp", utc.tobytes(), ((local - utc) // 10**6).astype("i4").tobytes(), missing
        )
    if kind == "m":
        return Column(heading, "duration", micros(series).tobytes(), None, missing)
    if kind == "f":
        values = series.to_numpy(f"f{series.dtype.itemsize}", na_value=0)
        # 0.1 in single precision is meant as 0.1, and not as 0.10000000149.
        values = values if values.itemsize == 8 else values.astype(str)
        return Column(heading, "number", values.astype("f8").tobytes(), None, missing)
    if kind == "i" or (kind == "u" and series.dtype.itemsize < 8):
        return Column(heading, "integer", series.to_numpy("i8", na_value=0).tobytes(), None, missing)
    if types.infer_dtype(series.cat.categories if hasattr(series, "cat") else series) == "string":
        codes, names = series.factorize()
        return Column(heading, "text", codes.astype("u4").tobytes(), list(names), missing)
    return _of_objects(heading, series.tolist())


def _of_polars(series: Any) -> Column:
    """Through lists, since Polars may be installed without NumPy."""
    heading, dtype = series.name, series.dtype
    name, missing = (
        dtype.base_type().__name__,
        bytes(series.is_null().to_list()) if series.null_count() else b"",
    )

    def packed(code: str, values: Any) -> bytes:
        return array(code, values.to_physical().fill_null(0).to_list()).tobytes()

    if name == "Datetime":
        utc, offsets = series.dt.epoch("us"), None
        if dtype.time_zone is not None:
            offsets = packed("i", (series.dt.replace_time_zone(None).dt.epoch("us") - utc) // 10**6)
        return Column(heading, "timestamp", packed("q", utc), offsets, missing)
    if name == "Duration":
        return Column(heading, "duration", packed("q", series.dt.cast_time_unit("us")), None, missing)
    if name == "Date":
        return Column(heading, "date", packed("i", series), None, missing)
    if dtype.is_float():
        values = series if name == "Float64" else series.cast(str).cast(float)
        return Column(heading, "number", packed("d", values), None, missing)
    if dtype.is_integer() and name not in ("UInt64", "Int128", "UInt128"):
        return Column(heading, "integer", packed("q", series), None, missing)
    if name in ("String", "Categorical", "Enum"):
        return _text(heading, series.cast(str).fill_null("").to_list(), missing)
    return _of_objects(heading, series.to_list())


def _heading(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _columns(keyword: str, table: Any) -> list[Column]:
    packages = {base.__module__.partition(".")[0] for base in type(table).__mro__}
    if "pandas" in packages and hasattr(table, "columns"):
        # An index with a name is a column that the user has set aside, such as the start of each rental.
        levels = [name for name in table.index.names if name is not None and name not in table.columns]
        indexed = [(name, table.index.get_level_values(name).to_series()) for name in levels]
        return [_of_pandas(_heading(label), series) for label, series in [*indexed, *table.items()]]
    if "polars" in packages and hasattr(table, "lazy"):
        return [_of_polars(series) for series in table.lazy().collect().get_columns()]
    if hasattr(table, "to_pydict"):
        table = table.to_pydict()
    if isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        headings = {heading: None for row in table for heading in row}
        table = {heading: [row.get(heading) for row in table] for heading in headings}
    if isinstance(table, Mapping) and all(
        isinstance(cells, Iterable) and not isinstance(cells, (str, bytes, Mapping))
        for cells in table.values()
    ):
        return [_of_objects(_heading(label), cells) for label, cells in table.items()]
    expected = "a path, a DataFrame, a dict of lists or a list of dicts"
    raise ArgumentError(f"`{keyword}`: expected {expected}, not {type(table).__name__}")


def native_table(keyword: str, table: Any) -> Any:
    """A path as it is, a file's name with its bytes, or a list of columns."""
    if table is None or isinstance(table, (str, os.PathLike)):
        return table
    if isinstance(table, (bytes, bytearray, memoryview)):
        return keyword, bytes(table)
    if hasattr(type(table), "read") or hasattr(table, "__enter__"):
        contents = table.read()
        return str(getattr(table, "name", keyword)), contents.encode() if isinstance(
            contents, str
        ) else contents
    try:
        return _columns(keyword, table)
    except OverflowError as error:
        raise ArgumentError(f"`{keyword}`: a value is out of range: {error}") from error


def _cell(kind: str, value: Any, offset: int | None) -> Any:
    if kind == "date":
        return _EPOCH.date() + timedelta(days=value)
    if kind not in ("timestamp", "time", "duration"):
        return None if value != value else value
    if value == _NO_TIME:
        return None
    length = value * _MICROSECOND
    if kind == "duration":
        return length
    if offset is not None:
        return (_EPOCH + length).replace(tzinfo=timezone.utc).astimezone(timezone(timedelta(seconds=offset)))
    return _EPOCH + length if kind == "timestamp" else (_EPOCH + length).time()


def lists(
    columns: Iterable[tuple[str, str, list[Any], list[int] | None, list[bool]]],
) -> dict[str, list[Any]]:
    """The native module's columns as Python's own values, with `None` where one is missing."""
    return {
        heading: [
            None
            if missing and missing[row]
            else _cell(kind, value, offsets[row % len(offsets)] if offsets else None)
            for row, value in enumerate(values)
        ]
        for heading, kind, values, offsets, missing in columns
    }
