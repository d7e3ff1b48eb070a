"""The reviewer's commands, beside z3, cvc5, sympy and python-flint."""

import json
import math
import random
import statistics
import subprocess
from typing import Any

import flint
import sympy

from measure import beside, command_seconds, duration, median_seconds, memory, row, seconds_up_to
from smt import script, solve

LEMMA_SECONDS, PEER_SECONDS = 60, 10


def _answer(command: list[str]) -> Any:
    return json.loads(subprocess.run([*command, "--format", "json"], capture_output=True).stdout)


def verify(binaries: dict[str, str]) -> None:
    """cvc5 gets Lemma 2 with its denominator cleared, which is the form that it can decide."""
    units, z, x, y = sympy.symbols("C z x y")
    w = units * z + y
    terms = sum(sympy.prod(units - j for j in range(k)) * w ** (4 - k) * x ** (k - 1) for k in range(1, 5))
    above, below = (z + x) * terms, w**4 + x * terms
    slope = sympy.expand(above.diff(z) * below - above * below.diff(z))
    given = [units >= 4, x > 0, units * z >= 0, units * z <= y, y <= (units - 1) * x]
    answer, theirs = solve("cvc5", script(slope >= 0, given), LEMMA_SECONDS)
    assert answer != "sat"
    peer = "cvc5" + (", stopped at" if answer == "unknown" else "")
    binary = binaries["num-bigint"]
    search = [binary, "prove", f"{slope} >= 0", *(f"--given={own}" for own in given)]
    beside("Lemma 2, search and check", command_seconds(search), peer, theirs)
    row("`verify`", duration(command_seconds([binary, "verify"], runs=21)))
    memory("`verify`, memory", [binary, "verify"])


def against_commit(binary: str, earlier: str) -> None:
    """The runs take turns, so that both see the same machine."""
    for words in (["verify"], ["prove", "x^2 >= 0"], ["prove", "exp(x) > 0"], ["prove", "h_beta(1) > 0"]):
        turns = range(21 if words == ["verify"] else 201)
        rounds = [[command_seconds([own, *words], runs=1) for own in (binary, earlier)] for _ in turns]
        ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
        beside(f"`{' '.join(words)}`", ours, "the earlier commit", theirs)


def _expand_ratio(units: int) -> tuple[Any, Any]:
    z = [*flint.fmpz_mpoly_ctx.get(("z", units), "lex").gens(), 1]
    falling = [math.perm(units - 1, index) for index in range(units)]
    sales, stocked = (sum(a * z[index + shift] for index, a in enumerate(falling)) for shift in (0, 1))
    open_states, power = 1, 1
    for a in falling[1:]:
        power *= stocked
        open_states = open_states * sales + a * power
    in_stock = open_states * (units * stocked)
    return in_stock + open_states * z[0], in_stock + sales**units


def derive(binaries: dict[str, str]) -> None:
    assert len(_expand_ratio(10)[1]) == _answer([binaries["num-bigint"], "derive", "--units", "10"])["terms"]
    bare = median_seconds(lambda: _expand_ratio(10))
    printed = median_seconds(lambda: list(map(str, _expand_ratio(10))))
    for name, binary in binaries.items():
        ours = command_seconds([binary, "derive", "--units", "10"])
        beside(f"`derive --units 10`, {name}", ours, "python-flint, expansion only", bare)
        beside(f"`derive --units 10`, {name}", ours, "python-flint, with the text", printed)


def _radicand(s: Any) -> Any:
    return 1 + (1 + s**2 / 2) * s * (s + 2)


def _gap(s: Any, root: Any) -> Any:
    """h, in s = sqrt(2 beta) and the root of `_radicand`."""
    return (1 + s + s**2 - root) / (2 + s * (4 + (s**2 / 2 + 3) * s + s**2 + 2 * root))


def _critical_coefficients() -> list[int]:
    s, root = sympy.symbols("s root")
    slope = _gap(s, root).diff(s) + _gap(s, root).diff(root) * _radicand(s).diff(s) / (2 * root)
    squared = sympy.resultant(sympy.numer(sympy.together(slope)), root**2 - _radicand(s), root)
    critical = max((factor for factor, _ in sympy.factor_list(squared)[1]), key=sympy.degree)
    return [int(own) for own in sympy.Poly(critical, s).all_coeffs()[::-1]]


def maximum(binaries: dict[str, str]) -> None:
    """python-flint refines the root by Newton's method and encloses h there. It checks no proof."""
    coefficients = _critical_coefficients()

    def enclose() -> str:
        flint.ctx.dps = 10_020
        critical, point = flint.arb_poly(coefficients), flint.arb("1.0875")
        for _ in range(13):
            point = (point - critical(point) / critical.derivative()(point)).mid()
        radius = flint.arb(10) ** -10_005
        assert critical(point - radius) * critical(point + radius) < 0
        s = flint.arb(point, radius)
        return str(_gap(s, _radicand(s).sqrt()).str(10_000, radius=False))

    theirs = median_seconds(enclose)
    for name, binary in binaries.items():
        command = [binary, "maximum", "--digits", "10000"]
        assert _answer(command)["value"][0][:9_990] == enclose()[:9_990]
        beside(
            f"`maximum --digits 10000`, {name}", command_seconds(command), "python-flint, no proof", theirs
        )
    if "GMP" in binaries:
        pure, on_gmp = (
            command_seconds([own, "roots", "x^5 - x - 1", "--digits", "100000"]) for own in binaries.values()
        )
        beside("`roots --digits 100000`, GMP", on_gmp, "num-bigint", pure)


def roots(binaries: dict[str, str]) -> None:
    x, draw = flint.fmpz_poly([0, 1]), random.Random(1)
    families = {
        "random": lambda degree: flint.fmpz_poly([draw.randint(-1000, 1000) for _ in range(degree + 1)]),
        "Chebyshev": flint.fmpz_poly.chebyshev_t,
        "Mignotte": lambda degree: x**degree - 2 * (100 * x - 1) ** 2,
        "Wilkinson + 1": lambda degree: math.prod(x - root for root in range(1, degree + 1)) + 1,
        "Wilkinson": lambda degree: math.prod(x - root for root in range(1, degree + 1)),
    }
    flint.ctx.dps = 31
    for name, family in families.items():
        times = [_time_roots(binaries["num-bigint"], family(degree)) for degree in (20, 40, 60, 80, 100)]
        ours, by_sympy, by_flint = map(sum, zip(*times, strict=True))
        stopped = sum(own[1] >= PEER_SECONDS for own in times)
        beside(f"`roots`, {name}", ours, f"sympy ({stopped} stopped at {PEER_SECONDS} s)", by_sympy)
        beside(f"`roots`, {name}", ours, "python-flint", by_flint)


def _time_roots(binary: str, polynomial: Any) -> tuple[float, float, float]:
    command = [binary, "roots", str(polynomial), "--digits", "30"]
    theirs = sympy.Poly([int(own) for own in polynomial.coeffs()[::-1]], sympy.Symbol("x"))
    assert len(_answer(command)["roots"]) == sum(root.imag == 0 for root, _ in polynomial.complex_roots())
    by_sympy = seconds_up_to(PEER_SECONDS, lambda: theirs.intervals(eps=sympy.Rational(1, 10**30), fast=True))
    return command_seconds(command), by_sympy, median_seconds(polynomial.complex_roots, runs=3)
