"""Timing, and the rows of the benchmark's table."""

import os
import signal
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path


def median_seconds(work: Callable[[], object], runs: int = 5) -> float:
    """Work that takes over three seconds is run once."""
    times: list[float] = []
    while len(times) < runs and (not times or times[0] < 3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def seconds_up_to(limit: int, work: Callable[[], object]) -> float:
    """One run of Python code, which is stopped at the limit."""

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    signal.alarm(limit)
    try:
        return median_seconds(work, runs=1)
    except TimeoutError:
        return limit
    finally:
        signal.alarm(0)


def command_seconds(command: list[str], code: int = 0, threads: int = 0, runs: int = 5) -> float:
    """The whole process, from its start to its last byte of output."""

    def run() -> None:
        environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
        if subprocess.run(command, stdout=subprocess.DEVNULL, env=environment).returncode != code:
            raise RuntimeError(f"{command} did not exit with {code}")

    return median_seconds(run, runs)


def peak_megabytes(command: list[str]) -> float:
    """From Linux's high-water mark. A child's `ru_maxrss` would count this interpreter too."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            peak = int(line.split()[1]) if line.startswith("VmHWM") else peak
        time.sleep(0.001)
    return peak / 1024


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def row(what: str, ours: str, other: str = "", ratio: str = "") -> None:
    print(f"| {what} | {ours} | {other} | {ratio} |", flush=True)


def beside(what: str, ours: float, peer: str, theirs: float) -> None:
    ratio = theirs / ours
    figure = f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.3g}x"
    row(what, duration(ours), f"{peer} {duration(theirs)}", figure)


def growth(what: str, large: float, small: float) -> None:
    row(what, duration(large), f"a tenth: {duration(small)}", f"{large / small:.3g} times")


def memory(what: str, command: list[str]) -> None:
    row(what, f"{peak_megabytes(command):.0f} MB")
