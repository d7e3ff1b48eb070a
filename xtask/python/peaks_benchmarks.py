"""Prices under a weekly profile, beside SciPy at the same accuracy; and how they scale."""

import json
import math
import random
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.optimize import minimize, minimize_scalar

from measure import beside, command_seconds, duration, growth, median_seconds, row

Vector: TypeAlias = NDArray[np.float64]

# Demand is units * exp(-SLOPE * price) an hour, times the hour's factor.
UNITS, USAGE, SLOPE, HOURS = 100, 2.5, 0.25, 168
ACCURACY = 1e-5
# The start is forgotten within these hours, so SciPy needs no second cycle.
WARM_UP = 36
# For the forward and the Bellman equations: odeint's own, and the loosest powers of ten within ACCURACY.
TOLERANCES = {"default": (1.49e-8, 1.49e-8), "loosest": (1e-4, 1e-6)}


def _factor(hour: int) -> float:
    """Two rushes on weekdays, and one broad peak at the weekend. As in a log, no two hours are equal."""
    time, peaks = hour % 24, [(8, 1.5, 4.5), (17, 2.5, 2.5)] if hour < 120 else [(13, 4, 1.5)]
    shape = sum(height * math.exp(-(((time - centre) / width) ** 2)) for centre, width, height in peaks)
    return (0.1 + shape) * random.Random(hour).uniform(0.9, 1.1)


FACTORS = np.array([_factor(hour) for hour in range(HOURS)])
IS_PEAK = np.array([hour < 120 and 7 <= hour % 24 < 19 for hour in range(HOURS)])
RETURNS = np.arange(UNITS + 1) / USAGE


def _hour(slope: Callable[[Vector, float], Vector], state: Vector, tolerance: float) -> Vector:
    """By LSODA, with a banded Jacobian."""
    return np.asarray(odeint(slope, state, [0, 1], ml=1, mu=1, rtol=tolerance, atol=tolerance)[1])


def _static_profit(prices: Vector, tolerance: float) -> float:
    """By the forward equations. The last entry of the state adds up the time out of stock."""
    state, profit = np.zeros(UNITS + 2), 0.0
    state[0] = 1
    for hour in range(-WARM_UP, HOURS):
        rate = FACTORS[hour] * UNITS * math.exp(-SLOPE * prices[hour])
        up, down = np.append(np.full(UNITS, rate), 0), np.append(RETURNS[1:], 0)
        generator = np.diag(np.append(-up - RETURNS, 0)) + np.diag(up, -1) + np.diag(down, 1)
        generator[-1, -2], state[-1] = 1, 0

        def slope(state: Vector, _: float, generator: Vector = generator) -> Vector:
            return generator.dot(state)

        state = _hour(slope, state, tolerance)
        profit += (hour >= 0) * prices[hour] * rate * (1 - state[-1])
    return profit / HOURS


def _dynamic_profit(tolerance: float) -> float:
    """By the Bellman equation, backward in time."""
    values, before = np.zeros(UNITS + 1), 0.0
    for hour in reversed(range(HOURS + WARM_UP)):

        def slope(values: Vector, _: float, top: float = FACTORS[hour % HOURS] * UNITS / SLOPE) -> Vector:
            costs, growth = values[:-1] - values[1:], np.zeros(UNITS + 1)
            growth[:-1] = top * np.exp(-1 - SLOPE * costs)
            growth[1:] += RETURNS[1:] * costs
            return growth

        values = _hour(slope, values, tolerance)
        before = values[0] if hour == HOURS else before
    return float(values[0] - before) / HOURS


def _scipy(answer: dict[str, dict[str, float]], forward: float, backward: float) -> None:
    """Finds the three policies, and checks their profits against ours."""
    one = minimize_scalar(
        lambda price: -_static_profit(np.full(HOURS, price), forward),
        bounds=(1 / SLOPE, 4 / SLOPE),
        method="bounded",
        options={"xatol": 0.02},
    )
    two = minimize(
        lambda prices: -_static_profit(prices[IS_PEAK.astype(int)], forward),
        [one.x, one.x],
        method="COBYQA",
        options={"initial_tr_radius": 1, "final_tr_radius": 0.02},
    )
    profits = {"best_static": -one.fun, "by_band": -two.fun, "dynamic": _dynamic_profit(backward)}
    for policy, profit in profits.items():
        assert abs(profit / answer[policy]["profit"] - 1) < ACCURACY, policy


def _write_kinked_table(path: Path) -> None:
    draw, rate, lines = random.Random(1), 0.0, ["price,rate"]
    for step in range(10_000):
        lines.append(f"{100 - step / 100:.2f},{rate}")
        rate += 2 * draw.random() ** 3
    path.write_text("\n".join(lines))


def peaks(binaries: dict[str, str]) -> None:
    binary = binaries["num-bigint"]
    with tempfile.TemporaryDirectory() as folder:
        lines = (
            f"1,{factor},{'peak' if peak else 'off'}" for factor, peak in zip(FACTORS, IS_PEAK, strict=True)
        )
        Path(folder, "week.csv").write_text("\n".join(["length,factor,band", *lines]))

        def market(units: int) -> list[str]:
            demand = f"--demand=exponential:a={SLOPE},b={units}"
            return [f"--mean-usage={USAGE}", demand, f"--profile={folder}/week.csv", "--format=json"]

        small, large = (
            [binary, "price", f"--units={units}", *market(units)] for units in (UNITS, 10 * UNITS)
        )
        answer = json.loads(subprocess.check_output(small))
        # SciPy uses one core, so that is the like comparison.
        threads = {"one core": 1, "all cores": 0}
        ours = {cores: command_seconds(small, threads=count, runs=11) for cores, count in threads.items()}
        for name, tolerances in TOLERANCES.items():
            theirs = median_seconds(partial(_scipy, answer, *tolerances), 3)
            for cores, seconds in ours.items():
                what = f"`price --profile`, C = {UNITS}, {HOURS} hours, {cores}"
                beside(what, seconds, f"SciPy, {name} tolerances", theirs)
        for cores, count in threads.items():
            seconds = command_seconds(large, threads=count, runs=3)
            growth(f"`price --profile`, C = {10 * UNITS:,}, {cores}", seconds, ours[cores])
        row(f"`price --profile --bands 2`, C = {UNITS}", duration(command_seconds([*small, "--bands=2"])))
        sizing = [binary, "size", "--unit-cost=0.3", *market(UNITS)]
        row(f"`size --profile`, about {UNITS} units", duration(command_seconds(sizing, runs=3)))
        _write_kinked_table(Path(folder, "table.csv"))
        kinked = [binary, "size", "--mean-usage=1", f"--demand=table:{folder}/table.csv", "--unit-cost=5"]
        row("`size`, a kinked table of 10,000 points", duration(command_seconds(kinked)))
