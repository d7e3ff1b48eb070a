"""The types of keywords."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import IO, Any, Literal, Protocol, TypeAlias


class Frame(Protocol):
    """A DataFrame of pandas or Polars."""

    @property
    def columns(self) -> Any: ...


Path: TypeAlias = str | PathLike[str]
Table: TypeAlias = Path | bytes | IO[Any] | Frame | Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]]
Family: TypeAlias = Literal["exponential", "linear", "logistic"]
DecimalMark: TypeAlias = Literal["point", "comma"]
DateOrder: TypeAlias = Literal["day-first", "month-first", "year-first"]
Headings: TypeAlias = Mapping[str, str] | str
Figures: TypeAlias = Mapping[str, float] | str
Weights: TypeAlias = Iterable[float] | Mapping[str, float] | str
