"""The answers of the reviewer's functions. Exact numbers are strings, which `fractions.Fraction` reads."""

from __future__ import annotations

from typing import Literal, TypeAlias

from ._records import Answer, Record

Status: TypeAlias = Literal["proved", "refuted", "assumed", "failed", "undecided", "defined"]


class _ClaimFields:
    __slots__ = ()

    status: Status
    """`proved` means that the kernel checked it for every value that the statement covers."""
    statement: str
    """The statement that was checked."""
    witness: dict[str, str] | None
    """A refuted claim's counterexample."""
    reason: str | None
    """Why it failed or is undecided."""
    stopped: Literal["time", "memory"] | None
    depends_on: list[str]
    assumptions: list[str]
    warnings: list[str]
    warning_codes: list[str]
    id: str | None
    title: str | None
    source: str | None
    constant: str | None
    note: str | None
    place: str | None
    role: str | None
    says: str | None
    corrected_by: str | None
    definitions: list[str] | None
    undefined_at: dict[str, str] | None
    tried: list[str] | None
    least_margin: Record | None
    """How near an undecided claim came to failing, in floating point. It proves nothing."""
    seen_to_hold: Record | None
    seems_false_at: Record | None
    open_goal: Record | None
    """The `goal` that the search was left with, and the `facts` at hand."""


class Claim(_ClaimFields, Answer):
    """What became of one claim: see its `status`. It is true, as in `if prove(...)`, only if it is proved."""

    readings: list[str] | None
    """How what was typed was read, where that could surprise."""

    def __bool__(self) -> bool:
        return self.status == "proved"


class Explanation(Claim):
    """One claim, with the `steps` of its proof and all that it `rests_on`."""

    steps: list[str]
    rests_on: list[str]
    example: dict[str, str] | None


class ListedClaim(_ClaimFields, Record):
    """One claim of a file."""


class Claims(Answer):
    """A table of `claims`. It is true only if each has the status that its file declares."""

    claims: list[ListedClaim]
    title: str | None
    warnings: list[str]
    warning_codes: list[str]

    @property
    def passed(self) -> bool:
        """Whether each claim has the status that its file declares."""
        return self.exit_code == 0

    def __bool__(self) -> bool:
        return self.passed


class Report(Answer):
    """An audit as one page, in `html`. It is true only if the audit `passed`."""

    passed: bool
    out: str | None

    def __bool__(self) -> bool:
        return self.passed


class Export(Answer):
    """The `files` that were written in the folder `out`, and the claims that are `left_out`."""

    out: str
    files: list[str]
    left_out: list[str]


class Lemma(Record):
    """A proved claim, which a hint may cite by its `id`."""

    id: str
    title: str
    statement: str
    place: str


class Lemmas(Answer):
    """A table of `lemmas`, the best match first."""

    lemmas: list[Lemma]
    has_all_words: bool


class Root(Record):
    """A root between two exact numbers, which are equal if it is rational."""

    low: str
    high: str
    multiplicity: int


class Roots(Answer):
    """All the real `roots`, ascending, as the kernel has counted them."""

    roots: list[Root]


class Enclosure(Answer):
    """The value of `expression` is from `low` to `high`."""

    expression: str
    low: str
    high: str
    readings: list[str]


class Extremum(Answer):
    """The extreme value is from `low` to `high`, if the `status` is `enclosed`.

    For the paper's h there are only `theta`, `beta` and `value`, each as a lower and an upper bound.
    """

    status: Literal["enclosed", "unbounded", "undefined", "empty", "undecided"] | None
    expression: str | None
    given: list[str] | None
    low: str | None
    high: str | None
    at: dict[str, str] | None
    """A point, in decimals, at which the expression lies between the bounds."""
    witness: dict[str, str] | None
    """The same point, exactly."""
    exact: str | None
    """The extreme value as a term, where the witness is proved to attain it."""
    approached: list[str] | None
    reason: str | None
    readings: list[str] | None
    theta: list[str] | None
    beta: list[str] | None
    value: list[str] | None


class Derivation(Answer):
    """The paper's R(z) as a quotient of polynomials, with its least ratio of coefficients."""

    numerator: str
    denominator: str
    terms: int
    least_ratio: str
    least_ratio_at: str
    common_factor: str


class Bound(Answer):
    """G(C), as the share `guarantee`, and as an `exact` fraction up to 100 units."""

    units: int
    guarantee: float
    exact: str | None
