"""One price for reusable units: what to charge, how many units to own, and machine-checked bounds.

Each command of `oneprice` is a function here, and each flag is a keyword.

>>> import oneprice
>>> round(oneprice.price(units=3, mean_usage=10, demand="linear:a=1,b=5").best_static.price, 4)
4.2584
>>> oneprice.prove("x + 1/x >= 2", given=["x > 0"]).status
'proved'

An answer has the fields of the command's JSON as attributes. Their classes are in `oneprice.planning`,
`oneprice.pricing` and `oneprice.auditing`. Bad input raises `InputError`, which is a `ValueError`.
"""

from . import _native, auditing, planning, pricing
from ._analyst import catalog, classes, fit, plan, price, simulate, size, tables
from ._errors import (
    ArgumentError,
    InputError,
    NotProvedError,
    OnepriceError,
    OnepriceWarning,
    OutputError,
    ParseError,
    PricingWarning,
    ReadingWarning,
    UndecidedError,
    UndefinedError,
)
from ._records import Answer, Record
from ._reviewer import (
    bound,
    check,
    derive,
    enclose,
    explain,
    export,
    lemmas,
    maximum,
    minimum,
    prove,
    report,
    roots,
    verify,
)

__version__: str = _native.__version__

__all__ = [
    "Answer",
    "ArgumentError",
    "InputError",
    "NotProvedError",
    "OnepriceError",
    "OnepriceWarning",
    "OutputError",
    "ParseError",
    "PricingWarning",
    "ReadingWarning",
    "Record",
    "UndecidedError",
    "UndefinedError",
    "auditing",
    "bound",
    "catalog",
    "check",
    "classes",
    "completions",
    "derive",
    "enclose",
    "explain",
    "export",
    "fit",
    "lemmas",
    "maximum",
    "minimum",
    "plan",
    "planning",
    "price",
    "pricing",
    "prove",
    "report",
    "roots",
    "simulate",
    "size",
    "tables",
    "verify",
]


def completions(shell: str) -> str:
    """The script that completes the `oneprice` command in bash, elvish, fish, powershell or zsh."""
    return _native.completions(shell)
