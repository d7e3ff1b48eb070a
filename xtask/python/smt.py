"""Runs z3 or cvc5 on an SMT-LIB script. Usage: smt.py SOLVER FILE SECONDS."""

import multiprocessing
import re
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any


def _written(term: Any, roots: dict[Any, str]) -> str:
    """A term of sympy's. Each square root becomes a new name in `roots`."""
    if term.is_Rational:
        size = f"(/ {abs(term.p)}.0 {term.q}.0)"
        return f"(- {size})" if term < 0 else size
    if term.is_Symbol:
        return str(term)
    if term.is_Pow:
        is_whole = term.exp.q == 1
        base = _written(term.base, roots) if is_whole else roots.setdefault(term.base, f"root{len(roots)}")
        product = f"(* 1.0 {' '.join([base] * abs(term.exp.p))})"
        return product if term.exp > 0 else f"(/ 1.0 {product})"
    name = "+" if term.is_Add else "*" if term.is_Mul else getattr(term, "rel_op", "or")
    name = {"==": "=", "!=": "distinct"}.get(name, name)
    return f"({name} {' '.join(_written(part, roots) for part in term.args)})"


def script(claim: Any, given: list[Any]) -> str:
    """It is unsatisfiable if the claim follows."""
    roots: dict[Any, str] = {}
    facts = [*(_written(own, roots) for own in given), f"(not {_written(claim, roots)})"]
    for base, name in list(roots.items()):
        facts += [f"(>= {name} 0.0)", f"(= (* {name} {name}) {_written(base, roots)})"]
    names = sorted({str(name) for formula in [claim, *given] for name in formula.free_symbols})
    lines = [f"(declare-const {name} Real)" for name in [*names, *roots.values()]]
    return "\n".join(["(set-logic QF_NRA)", *lines, *(f"(assert {fact})" for fact in facts), "(check-sat)"])


def _z3(script: str) -> tuple[str, float]:
    import z3

    start = time.perf_counter()
    solver = z3.Solver()
    solver.from_string(script)
    return str(solver.check()), time.perf_counter() - start


def _cvc5(script: str) -> tuple[str, float]:
    import cvc5

    start = time.perf_counter()
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "claim")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager())
    return "unknown" if printed.startswith("unknown") else printed.strip(), time.perf_counter() - start


def _send_answer(solver: str, script: str, pipe: Connection) -> None:
    pipe.send({"z3": _z3, "cvc5": _cvc5}[solver](script))


def solve(solver: str, script: str, seconds: float) -> tuple[str, float]:
    """The answer and its time. A process of its own, because a solver may overrun its own time limit."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    blind = re.sub(r"\(set-info :status \w+\)", "", script)
    process = multiprocessing.Process(target=_send_answer, args=(solver, blind, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(seconds) else ("unknown", seconds)
    finally:
        process.kill()
        process.join()


if __name__ == "__main__":
    print(solve(sys.argv[1], Path(sys.argv[2]).read_text(encoding="utf-8"), float(sys.argv[3]))[0])
