"""The solver, beside pymdptoolbox and NumPy; and how it and the catalogue scale."""

import math
import random
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import mdptoolbox.mdp
import numpy as np
from scipy.linalg import solve_banded

from measure import beside, command_seconds, duration, growth, median_seconds, memory, row

# The instance of crates/solver/benches/solve.rs: demand is TOP - price.
UNITS, SERVICE_RATE, TOP = 50, 1 / 20, 10.0


def _value_iteration() -> float:
    rates, free = np.linspace(0, TOP, 201), np.arange(UNITS + 1)
    clock, returns = TOP + UNITS * SERVICE_RATE, (UNITS - free) * SERVICE_RATE
    moves = np.zeros((len(rates), UNITS + 1, UNITS + 1))
    moves[:, free[1:], free[:-1]] = rates[:, None] / clock
    moves[:, free[:-1], free[1:]] = returns[:-1] / clock
    moves[:, free, free] = 1 - moves.sum(axis=2)
    rewards = np.outer(free > 0, rates * (TOP - rates)) / clock
    iteration = mdptoolbox.mdp.RelativeValueIteration(moves, rewards, epsilon=1e-9, max_iter=100_000)
    iteration.run()
    return float(iteration.average_reward * clock)


def _policy_iteration() -> float:
    rates, returns = np.full(UNITS, TOP / 2), (UNITS - np.arange(UNITS)) * SERVICE_RATE
    while True:
        rewards = np.append(0, rates * (TOP - rates))
        bands = np.array([np.append(0, -returns[1:]), rates + returns, np.append(-rates[:-1], 0)])
        values = solve_banded((1, 1), bands, np.diff(rewards))
        rates, before = np.clip((TOP - values) / 2, 0, TOP), rates
        if np.abs(rates - before).max() < 1e-10:
            return float(returns[0] * values[0])


def solver(times: dict[str, list[float]]) -> None:
    ours, objective = times[str(UNITS)]
    assert abs(_value_iteration() / objective - 1) < 1e-3 and abs(_policy_iteration() / objective - 1) < 1e-9
    beside(
        "the optimal policy, C = 50",
        ours,
        "pymdptoolbox, 201 rates",
        median_seconds(_value_iteration, 3),
    )
    beside("the optimal policy, C = 50", ours, "NumPy and SciPy", median_seconds(_policy_iteration, 201))
    for units in (100_000, 1_000_000):
        growth(f"the optimal policy, C = {units:,}", times[str(units)][0], times[str(units // 10)][0])


def _write_catalogue(path: Path, rows: int) -> None:
    draw = random.Random(1)
    with path.open("w") as file:
        file.write("name,units,mean_usage,demand,a,b,p0\n")
        for index in range(rows):
            usage, a, b, p0 = (draw.uniform(*ends) for ends in [(0.05, 50), (0.1, 5), (0.5, 10), (0, 20)])
            kind = draw.choice(["linear", "exponential", "logistic"])
            middle = f"{p0:.4f}" if kind == "logistic" else ""
            file.write(f"part {index},{draw.randint(1, 50)},{usage:.4f},{kind},{a:.4f},{b:.4f},{middle}\n")


def catalog(binaries: dict[str, str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            [binaries["num-bigint"], "catalog", f"{folder}/{name}.csv"] for name in ("small", "large")
        )
        _write_catalogue(Path(small[-1]), 100_000)
        _write_catalogue(Path(large[-1]), 1_000_000)
        two = command_seconds(large, threads=2, runs=3)
        growth("`catalog`, a million rows", two, command_seconds(small, threads=2))
        beside("`catalog`, two threads", two, "one thread", command_seconds(large, threads=1, runs=3))
        memory("`catalog`, a million rows, memory", [*large, "--out", f"{folder}/out.csv"])


def write_log(path: Path, rows: int) -> None:
    """Rentals of a fleet that is seldom full, with a new price every thousand."""
    draw, now, price = random.Random(1), datetime(2020, 1, 1), 10
    with path.open("w") as file:
        file.write("start,end,price\n")
        for index in range(rows):
            price = draw.randint(8, 16) if index % 1000 == 0 else price
            now += timedelta(minutes=draw.expovariate(3 * math.exp(-price / 10)))
            end = now + timedelta(minutes=draw.expovariate(1 / 30))
            file.write(f"{now:%Y-%m-%d %H:%M:%S},{end:%Y-%m-%d %H:%M:%S},{price}\n")


def _timed(what: str, command: list[str]) -> None:
    row(what, duration(command_seconds(command, runs=3)))


def analyst(binaries: dict[str, str]) -> None:
    binary, draw = binaries["num-bigint"], random.Random(1)
    market = ["--mean-usage=1", "--demand=exponential:a=0.1,b=400000", "--unit-cost=4"]
    _timed("`size`, about 100,000 units", [binary, "size", *market])
    with tempfile.TemporaryDirectory() as folder:
        kinds = ["linear", "exponential", "logistic"]
        rows = (
            f"c{index},{draw.uniform(0.1, 9)},{draw.choice(kinds)},"
            f"{draw.uniform(0.1, 5)},{draw.uniform(1, 9)},3"
            for index in range(1000)
        )
        Path(folder, "classes.csv").write_text("\n".join(["name,mean_usage,demand,a,b,p0", *rows]))
        _timed("`classes`, a thousand", [binary, "classes", f"{folder}/classes.csv", "--units=2000"])
        small, large = ([binary, "fit", f"{folder}/{name}.csv", "--units=100"] for name in ("small", "large"))
        write_log(Path(small[2]), 100_000)
        write_log(Path(large[2]), 1_000_000)
        growth("`fit`, a million rentals", command_seconds(large, runs=3), command_seconds(small))
        memory("`fit`, a million rentals, memory", large)
