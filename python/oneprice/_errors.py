"""Exceptions and warnings."""


class OnepriceError(Exception):
    """Any reason why a function has no answer."""


class InputError(OnepriceError, ValueError):
    """Bad input. The message names the place and the cause."""


class ArgumentError(InputError):
    """A keyword is missing, of the wrong type or out of range, or two do not go together."""


class ParseError(InputError):
    """A claim or an expression does not follow the grammar, at `line` and `column` of `source`."""

    def __init__(self, message: str, source: str, line: int, column: int) -> None:
        super().__init__(message, source, line, column)
        self.source, self.line, self.column = source, line, column

    def __str__(self) -> str:
        return str(self.args[0])


class OutputError(InputError):
    """An output cannot be written, or would destroy a file."""


class UndefinedError(InputError):
    """The expression has no value, as where it divides by zero."""


class NotProvedError(OnepriceError):
    """The answer would rest on a claim that did not pass."""


class UndecidedError(OnepriceError):
    """There is no answer within the limits on time and memory."""


class OnepriceWarning(UserWarning):
    """Something to know before acting on an answer. Its `code` keeps its meaning in later releases."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class PricingWarning(OnepriceWarning):
    """The data departs from the model, or the advice goes beyond the data."""


class ReadingWarning(OnepriceWarning):
    """An input was read in a way that could surprise, or a part of the work failed."""
