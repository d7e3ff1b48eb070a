"""The base classes of answers, which give the fields of the JSON as attributes."""

import sys
from typing import TYPE_CHECKING, Any

from . import _native


def _record_type(owner: type, field: str) -> "type[Record]":
    """The class that the annotation of `field` names, inside any list or union."""
    for base in owner.__mro__:
        annotation = str(getattr(base, "__annotations__", {}).get(field, ""))
        for name in annotation.replace("[", " ").replace("]", " ").split():
            found = getattr(sys.modules[base.__module__], name, None)
            if isinstance(found, type) and issubclass(found, Record):
                return found
    return Record


def _attribute(owner: object, fields: dict[str, Any], name: str) -> Any:
    if name not in fields:
        # The JSON leaves out some fields that have no value.
        if any(name in getattr(base, "__annotations__", {}) for base in type(owner).__mro__):
            return None
        raise AttributeError(f"{type(owner).__name__} has no `{name}`: it has {', '.join(fields)}")
    value = fields[name]
    if isinstance(value, dict):
        return _record_type(type(owner), name)(value)
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return list(map(_record_type(type(owner), name), value))
    return value


class Record(dict[str, Any]):
    """A part of an answer: a dict whose keys are attributes too, so a list of them makes a DataFrame."""

    __slots__ = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            return _attribute(self, self, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def to_dict(self) -> dict[str, Any]:
        """Its part of the command's JSON."""
        return dict(self)


class _Saved:
    """All that a native answer gives, in a form that can be pickled."""

    def __init__(self, native: "_native.Answer | _Saved") -> None:
        self._json, self._text, self._exit_code = native.json(), native.text(), native.exit_code()
        self._plot, self._page = native.plot(), native.page()
        self._notes, self._columns = native.notes(), native.columns()

    def json(self) -> dict[str, Any]:
        from copy import deepcopy

        return deepcopy(self._json)

    def text(self) -> str:
        return self._text

    def plot(self) -> str | None:
        return self._plot

    def page(self) -> str | None:
        return self._page

    def exit_code(self) -> int:
        return self._exit_code

    def notes(self) -> list[tuple[str, str]]:
        return self._notes

    def columns(self) -> list[Any]:
        return self._columns


class Answer:
    """What a function gives. Each field of the command's JSON is an attribute, and `str` gives its words."""

    def __init__(self, native: "_native.Answer | _Saved") -> None:
        self._native = native
        self._json: dict[str, Any] | None = None

    @property
    def _fields(self) -> dict[str, Any]:
        if self._json is None:
            self._json = self._native.json()
        return self._json

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            return _attribute(self, self._fields, name)

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and type(other) is type(self) and self._fields == other._fields

    def __reduce__(self) -> tuple[type["Answer"], tuple[_Saved]]:
        return type(self), (_Saved(self._native),)

    def __repr__(self) -> str:
        return self._native.text().rstrip("\n")

    def __str__(self) -> str:
        return self._native.text()

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, as a new dict."""
        return self._native.json()

    @property
    def exit_code(self) -> int:
        """The command's exit code: 0 if all went as asked, 1 if a claim or a row failed, 3 if undecided."""
        return self._native.exit_code()

    @property
    def notes(self) -> list[str]:
        """What the command prints on standard error: how an input was read, and which parts failed."""
        return [message for _, message in self._native.notes()]

    @property
    def svg(self) -> str | None:
        """Its charts, if it has any."""
        return self._native.plot()

    @property
    def html(self) -> str | None:
        """It as a whole page, if it has one."""
        return self._native.page()

    def _repr_html_(self) -> str:
        from html import escape

        # MathJax would take the text between two dollar signs for a formula.
        words = f'<pre class="tex2jax_ignore" style="white-space:pre-wrap">{escape(repr(self))}</pre>'
        if page := self.html:
            style = "width:100%;height:640px;border:1px solid #ccc;background:white"
            return f'{words}<iframe sandbox style="{style}" srcdoc="{escape(page)}"></iframe>'
        return words + (self.svg or "")
