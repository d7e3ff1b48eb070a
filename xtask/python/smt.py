"""Runs z3 or cvc5 on an SMT-LIB script. Usage: smt.py SOLVER FILE SECONDS."""

import multiprocessing
import re
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path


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
