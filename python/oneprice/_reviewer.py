"""The reviewer's functions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from ._calls import call
from ._types import Path
from .auditing import (
    Bound,
    Claim,
    Claims,
    Derivation,
    Enclosure,
    Explanation,
    Export,
    Extremum,
    Lemmas,
    Report,
    Roots,
)

if TYPE_CHECKING:
    from fractions import Fraction


def prove(
    claim: str,
    given: Iterable[str] | str = (),
    *,
    timeout: float = 20,
    save: Path | None = None,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Claim:
    """Prove a statement, or find a counterexample. A false or undecided claim is an answer, and no exception.

    Args:
        claim: A claim about all values of its variables, such as `"1 + x <= exp(x)"`, in plain text or LaTeX.
        given: Its hypotheses, such as `["0 <= x <= 1", "k integer"]`.
        timeout: Seconds to spend on each claim.
        save: Where to write the claim with its certificate, for `check` to replay with no search.
        proofs: A folder of proofs to use in place of the built-in ones.
        allow_assumptions: Whether the files' own `assume` claims are taken on trust.
    """
    return call(Claim, "prove", locals())


def check(
    path: Path | None = None,
    *,
    text: str | None = None,
    timeout: float = 20,
    save: Path | None = None,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Claims:
    """Check your own claims. Those with certificates are replayed, and the others are searched for.

    Args:
        path: A claim file, or a folder of them.
        text: The text of a claim file, in place of `path`.
        timeout, save, proofs, allow_assumptions: As for `prove`.
    """
    return call(Claims, "check", locals())


def maximum(
    expression: str | None = None,
    given: Iterable[str] | str = (),
    *,
    digits: int | None = None,
    timeout: float = 20,
) -> Extremum:
    """Enclose the least upper bound of an expression between checked bounds, with the place.

    Args:
        expression: Such as `"x*exp(-x)"`. With none, it encloses the maximum of the paper's h.
        given: The hypotheses on its variables, such as `["x >= 0"]`.
        digits: The enclosure is less than 10^-digits wide: by default 9, or 30 for h.
        timeout: Seconds to search.
    """
    return call(Extremum, "maximum", locals())


def minimum(
    expression: str, given: Iterable[str] | str = (), *, digits: int = 9, timeout: float = 20
) -> Extremum:
    """Enclose the greatest lower bound of an expression between checked bounds, with the place.

    Args:
        expression, given, digits, timeout: As for `maximum`.
    """
    return call(Extremum, "minimum", locals())


def roots(
    polynomial: str,
    *,
    from_: str | float | Fraction | None = None,
    to: str | float | Fraction | None = None,
    digits: int = 30,
    timeout: float = 60,
) -> Roots:
    """Find the real roots of a polynomial, with their multiplicities.

    Args:
        polynomial: In one variable, such as `"x^3 - 2"`.
        from_, to: The ends of a closed interval. A float is taken as it is printed, so 0.1 is a tenth.
        digits: Each enclosure is less than 10^-digits wide.
        timeout: Seconds to search, after which it raises `UndecidedError`.
    """
    return call(Roots, "roots", locals())


def enclose(expression: str, *, digits: int = 30, timeout: float = 60) -> Enclosure:
    """Work out an expression to any number of digits, between checked bounds.

    Args:
        expression: With no variables, such as `"1 - 1/e"`. If it has no value, it raises `UndefinedError`.
        digits: The enclosure is less than 10^-digits wide.
        timeout: Seconds to work, after which it raises `UndecidedError`.
    """
    return call(Enclosure, "enclose", locals())


def lemmas(words: Iterable[str] | str = (), *, all: bool = False, proofs: Path | None = None) -> Lemmas:
    """Find lemmas by words, or by the names in their statements.

    Args:
        words: Such as `"convex"` or `"erlang_b"`. With none, every lemma matches.
        all: Whether to give every match, and not only the best.
        proofs: As for `prove`.
    """
    return call(Lemmas, "lemmas", locals())


def verify(
    ids: Iterable[str] | str = (),
    *,
    all: bool = False,
    timeout: float = 20,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Claims:
    """Check the built-in claims, by replaying their certificates.

    Args:
        ids: Only these claims, and what they rest on.
        all: Whether the words list every claim, and not only the main ones.
        timeout, proofs, allow_assumptions: As for `prove`.
    """
    return call(Claims, "verify", locals())


def explain(
    id: str,
    path: Path | None = None,
    *,
    text: str | None = None,
    full: bool = False,
    timeout: float = 20,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Explanation:
    """Show one claim: its statement, place, steps, witness and all that it rests on.

    Args:
        id: The claim, as `verify` names it. Or the name of a definition, whose status is `defined`.
        path, text: Your own claims, as for `check`, if it is one of them.
        full: Whether to show every step, and each identity in full.
        timeout, proofs, allow_assumptions: As for `prove`.
    """
    return call(Explanation, "explain", locals())


def report(
    path: Path | None = None,
    *,
    text: str | None = None,
    out: Path | None = None,
    timeout: float = 20,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Report:
    """Make an audit of the built-in proofs, or of your own claims, as one HTML page.

    Args:
        path, text: Your own claims, as for `check`.
        out: Where to write the page. Without it no file is written, and the page is the answer's `html`.
        timeout, proofs, allow_assumptions: As for `prove`.
    """
    return call(Report, "report", locals())


def export(
    path: Path | None = None,
    *,
    to: Literal["coq", "smtlib"],
    out: Path,
    text: str | None = None,
    timeout: float = 20,
    proofs: Path | None = None,
    allow_assumptions: bool = False,
) -> Export:
    """Write the built-in claims, or your own, for Coq or an SMT solver to check again.

    Args:
        path, text: Your own claims, as for `check`.
        to: A Coq project with every proof, or an SMT-LIB file for each quantifier-free claim.
        out: The folder to write into.
        timeout, proofs, allow_assumptions: As for `prove`.
    """
    return call(Export, "export", locals())


def derive(*, units: int) -> Derivation:
    """Multiply out the paper's R(z) for up to 10 `units`, and find its least ratio of coefficients."""
    return call(Derivation, "derive", locals())


def bound(*, units: int) -> Bound:
    """Work out G(C) for this many `units`: the guarantee for any concave profit rate."""
    return call(Bound, "bound", locals())
