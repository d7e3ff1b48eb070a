"""The Python package, beside the command and the files that it reads."""

import subprocess
import sys
import tempfile
import timeit
import warnings
from functools import partial
from pathlib import Path

import oneprice
import pandas
import polars

from measure import beside, command_seconds, median_seconds
from pricing_benchmarks import write_log


def _import_seconds(module: str) -> float:
    script = f"import time; start = time.perf_counter(); import {module}; print(time.perf_counter() - start)"
    return sorted(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(11))[5]


def python(binaries: dict[str, str]) -> None:
    def price() -> object:
        return oneprice.price(units=50, mean_usage=20, demand="linear:a=1,b=10").best_static.price

    ours = sorted(timeit.repeat(price, number=1000, repeat=11))[5] / 1000
    flags = ["--units=50", "--mean-usage=20", "--demand=linear:a=1,b=10", "--format=json"]
    theirs = command_seconds([binaries["num-bigint"], "price", *flags], runs=21)
    beside("Python: `price`, 50 units", ours, "the command", theirs)
    beside("Python: `import oneprice`", _import_seconds("oneprice"), "NumPy", _import_seconds("numpy"))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "log.csv")
        write_log(path, 1_000_000)
        from_file = median_seconds(lambda: oneprice.fit(path, units=100))
        frames = {
            "pandas": pandas.read_csv(path, parse_dates=["start", "end"]),
            "Polars": polars.read_csv(path, try_parse_dates=True),
        }
        for name, frame in frames.items():
            assert oneprice.fit(frame, units=100).rentals == 1_000_000
            seconds = median_seconds(partial(oneprice.fit, frame, units=100))
            beside(f"Python: `fit`, a million rentals in {name}", seconds, "the CSV", from_file)
