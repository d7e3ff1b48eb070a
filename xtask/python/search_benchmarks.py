"""`prove` on a folder of problems, beside z3, cvc5 and Triples."""

import json
import multiprocessing
import statistics
import subprocess
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import sympy
from sympy.parsing.sympy_parser import convert_xor, parse_expr, rationalize, standard_transformations
from triples import sum_of_squares

from every_n_benchmarks import every_n
from measure import beside, duration, row
from smt import script, solve

SECONDS = 5

# Whether the claim holds, "undefined", or None for no verdict; and the time taken.
Answer = tuple[bool | str | None, float]


def _formula(text: str) -> Any:
    if text.startswith("(") and " or " in text:
        first, rest = text[1:-1].split(" or ", 1)
        return sympy.Or(_formula(first), _formula(rest))
    names = {name: sympy.Symbol(name) for name in ("S", "C", "E", "I", "N", "O", "Q")}
    rules = (*standard_transformations, convert_xor, rationalize)
    for sign, relation in (("!=", sympy.Ne), (" = ", sympy.Eq)):
        if sign in text:
            return relation(*(parse_expr(side, names, rules) for side in text.split(sign)))
    return parse_expr(text, names, rules)


def _ours(binary: str, case: Any) -> Answer:
    given = [f"--given={own}" for own in case["given"]]
    command = [binary, "prove", "--format=json", f"--timeout={SECONDS}", *given, "--", case["claim"]]
    start = time.perf_counter()
    printed = subprocess.run(command, capture_output=True).stdout
    seconds, answer = time.perf_counter() - start, json.loads(printed)
    if answer["status"] == "failed" and "undefined_at" in answer:
        return "undefined", seconds
    is_vacuous = "nothing satisfies" in (answer.get("reason") or "")
    return True if is_vacuous else {"proved": True, "refuted": False}.get(answer["status"]), seconds


def _by_smt(solver: str, case: Any) -> Answer:
    answer, seconds = solve(
        solver, script(_formula(case["claim"]), list(map(_formula, case["given"]))), SECONDS
    )
    return {"unsat": True, "sat": False}.get(answer), seconds


def _send_squares(case: Any, pipe: Connection) -> None:
    claim, given = _formula(case["claim"]), list(map(_formula, case["given"]))
    bounds = [own.gts - own.lts for own in given if own.rel_op in ("<", "<=", ">", ">=")]
    equations = [own.lhs - own.rhs for own in given if own.rel_op == "=="]
    start = time.perf_counter()
    try:
        found = sum_of_squares(claim.gts - claim.lts, bounds, equations)
    except Exception:  # Triples raises on what it does not take.
        found = None
    pipe.send((True if found is not None else None, time.perf_counter() - start))


def _by_triples(case: Any) -> Answer:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_send_squares, args=(case, sender))
    process.start()
    answer: Answer = receiver.recv() if receiver.poll(SECONDS) else (None, SECONDS)
    process.kill()
    process.join()
    return answer


def _count(cases: list[Any], answers: list[Answer]) -> int:
    assert all(answer[0] in (None, case["holds"]) for case, answer in zip(cases, answers, strict=True))
    return sum(answer[0] is not None for answer in answers)


def _compare(name: str, cases: list[Any], ours: list[Answer]) -> list[tuple[float, float]]:
    """Gives our time and z3's for each problem that both decide."""
    theirs = {}
    if name not in ("transcendental", "typed", "limits"):
        theirs = {peer: [_by_smt(peer, case) for case in cases] for peer in ("z3", "cvc5")}
    if name == "olympiad":
        theirs["Triples"] = [_by_triples(case) for case in cases]
    counts = ", ".join(f"{peer} {_count(cases, answers)}" for peer, answers in theirs.items())
    decided, median = _count(cases, ours), duration(statistics.median(answer[1] for answer in ours))
    what = f"`prove`, {len(cases)} in `{name}.json`"
    row(what, f"{decided} decided, median {median}", counts)
    pairs = zip(ours, theirs.get("z3", []), strict=False)
    return [(own[1], other[1]) for own, other in pairs if own[0] is not None and other[0] is not None]


def _beside_z3(what: str, times: list[tuple[float, float]]) -> None:
    if times:
        ours, theirs = map(sum, zip(*times, strict=True))
        beside(f"{what} {len(times)} that z3 decides too", ours, "z3", theirs)


def _beside_earlier(binaries: tuple[str, str], cases: list[Any], ours: list[Answer]) -> None:
    """The runs take turns, so that both see the same machine."""
    times = []
    for case, answer in zip(cases, ours, strict=True):
        if _ours(binaries[1], case)[0] is not None:
            assert answer[0] is not None, f"only the earlier commit decides {case['claim']}"
            rounds = [[_ours(own, case)[1] for own in binaries] for _ in range(3)]
            times.append([statistics.median(own) for own in zip(*rounds, strict=True)])
    if times:
        now, then = map(sum, zip(*times, strict=True))
        beside(f"of those, the {len(times)} that the earlier commit decides", now, "that commit", then)


def search(binary: str, folder: Path, earlier: str | None) -> None:
    # Triples loads its methods on first use.
    sum_of_squares(sympy.sympify("a**4 + b**4 + c**4 - a*b*c*(a + b + c)"))
    shared = []
    for path in sorted(folder.glob("*.json")):
        if path.stem == "every-n":
            every_n(binary, path)
            continue
        # Its cases test how a claim is read, and some are rightly refused.
        if path.stem == "misread":
            continue
        cases = [
            case for case in json.loads(path.read_text()) if "claim" in case and case.get("must_decide", True)
        ]
        ours = [_ours(binary, case) for case in cases]
        times = _compare(path.stem, cases, ours) if cases else []
        _beside_z3("of those, the", times)
        # Format 2 had no limits.
        if earlier and path.stem != "limits":
            _beside_earlier((binary, earlier), cases, ours)
        shared += times
    _beside_z3("`prove`, all", shared)
