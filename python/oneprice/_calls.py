"""From a function's keywords to its answer."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Set
from datetime import date
from typing import Any, TypeVar

from . import _native
from ._errors import ArgumentError, PricingWarning, ReadingWarning
from ._records import Answer
from ._tables import native_table, plain

A = TypeVar("A", bound=Answer)


def _listed(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _demand(keyword: str, value: Any) -> Any:
    """A string is a curve, and anything else is a table."""
    return value if isinstance(value, str) else native_table(keyword, value)


def _figures(_: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={figure}" for name, figure in value.items())
    return value


def _weights(keyword: str, value: Any) -> Any:
    names = ("profit", "market_share", "service_level")
    if isinstance(value, Set) or (hasattr(value, "keys") and not set(value.keys()) <= set(names)):
        raise ArgumentError(
            f"`{keyword}`: expected three numbers in a list, or by the names {', '.join(names)}"
        )
    if hasattr(value, "keys"):
        value = [value.get(name, 0) for name in names]
    return ",".join(map(str, _listed(value)))


def _exact(_: str, value: Any) -> str:
    """A number as it is printed, so that 0.1 is a tenth. A date is in ISO 8601."""
    return value.isoformat() if isinstance(value, date) else str(value)


def _pair(keyword: str, text: Any) -> tuple[str, str]:
    name, sign, value = str(text).partition("=")
    if not sign:
        raise ArgumentError(f"`{keyword}`: expected a dict, or a string with an = in it, not {text!r}")
    return name.strip(), value.strip()


def _cells(keyword: str, name: object, values: Any) -> list[str]:
    """Values as a table's cells show them. Pandas holds whole numbers as floats once one is missing."""
    cells = [plain(own) for own in _listed(values)]
    if not cells or None in cells:
        raise ArgumentError(f"`{keyword}`: give a value for `{name}`")
    return [str(int(own) if isinstance(own, float) and own.is_integer() else own) for own in cells]


def _pairs(keyword: str, value: Any) -> list[tuple[str, str]]:
    if isinstance(value, Mapping):
        return [(str(name), own) for name, values in value.items() for own in _cells(keyword, name, values)]
    return [_pair(keyword, text) for text in _listed(value)]


def _renamings(keyword: str, value: Any) -> list[tuple[str, str]]:
    pairs = _pairs(keyword, value.split(",") if isinstance(value, str) else value)
    return [(ours.lower(), theirs) for ours, theirs in pairs]


_CONVERTERS: dict[str, Callable[[str, Any], Any]] = {
    "log": native_table,
    "file": native_table,
    "profile": native_table,
    "demand": _demand,
    "current": _figures,
    "weights": _weights,
    "patience": lambda _, value: plain(value),
    "columns": _renamings,
    "where": _pairs,
    "from_": _exact,
    "to": _exact,
}


def call(answer: type[A], command: str, keywords: dict[str, Any]) -> A:
    """Runs a command, and warns at the line of the user's own code that called its function."""
    # A debugger may keep the dict that `locals` gives.
    keywords = dict(keywords)
    for keyword, convert in _CONVERTERS.items():
        if (value := keywords.get(keyword)) is not None:
            keywords[keyword] = convert(keyword, value)
    native = _native.run(command, keywords)
    for code, message in native.notes():
        # Each refused row is in the answer, and one more note counts them.
        if code != "row_refused":
            warnings.warn(ReadingWarning(message, code), stacklevel=3)
    for code, message in native.warnings():
        warnings.warn(PricingWarning(message, code), stacklevel=3)
    return answer(native)
