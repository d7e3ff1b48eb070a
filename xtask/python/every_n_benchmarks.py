"""Statements for every n, beside SymPy, z3 and cvc5."""

import json
import multiprocessing
import statistics
import subprocess
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from measure import duration, row
from smt import solve
from statements import Script, UnstatableError, by_sympy, problem

SECONDS = 5
# Each list of options gets the whole time. cvc5 has one for proofs by induction, and one for counterexamples.
SETTINGS: dict[str, list[list[str]]] = {"z3": [[]], "cvc5": [["quant-ind"], ["fmf-fun"]]}


def _ours(binary: str, case: Any) -> tuple[bool | None, float]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "case.claims")
        file.write_text(case.get("file", ""), encoding="utf-8")
        typed = [*(f"--given={own}" for own in case.get("given", [])), "--", case.get("claim")]
        name, rest = ("check", [str(file)]) if "file" in case else ("prove", typed)
        start = time.perf_counter()
        done = subprocess.run(
            [binary, name, "--format=json", f"--timeout={SECONDS}", *rest], capture_output=True
        )
        seconds, answer = time.perf_counter() - start, json.loads(done.stdout)
    status = answer["claims"][-1]["status"] if "claims" in answer else answer.get("status")
    return {"proved": True, "refuted": False}.get(status), seconds


def _send_sympy(case: Any, pipe: Connection) -> None:
    try:
        pipe.send(by_sympy(problem(case)))
    except Exception:  # SymPy raises on what it does not take.
        pipe.send(None)


def _by_sympy(case: Any) -> bool | None:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_send_sympy, args=(case, sender))
    process.start()
    answer: bool | None = receiver.recv() if receiver.poll(SECONDS) else None
    process.kill()
    process.join()
    return answer


def _by_smt(solver: str, case: Any) -> bool | None:
    for options in SETTINGS[solver]:
        try:
            script = Script(problem(case), solver).text(options)
        except UnstatableError:
            return None
        answer = solve(solver, script, SECONDS)[0]
        if answer in ("unsat", "sat"):
            return answer == "unsat"
    return None


def _count(cases: list[Any], answers: list[bool | None]) -> int:
    wrong = [
        case["name"] for case, own in zip(cases, answers, strict=True) if own not in (None, case["holds"])
    ]
    assert not wrong, wrong
    return sum(own is not None for own in answers)


def every_n(binary: str, path: Path) -> None:
    cases = [case for case in json.loads(path.read_text(encoding="utf-8")) if case.get("must_decide", True)]
    ours = [_ours(binary, case) for case in cases]
    theirs = {"SymPy": [_by_sympy(case) for case in cases]}
    theirs |= {solver: [_by_smt(solver, case) for case in cases] for solver in ("z3", "cvc5")}
    decided, median = (
        _count(cases, [own[0] for own in ours]),
        duration(statistics.median(own[1] for own in ours)),
    )
    counts = ", ".join(f"{peer} {_count(cases, answers)}" for peer, answers in theirs.items())
    row(f"`prove` and `check`, {len(cases)} in `{path.name}`", f"{decided} decided, median {median}", counts)
