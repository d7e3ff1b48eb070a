"""`plan` on a thousand sites, and its replay beside Ciw."""

import subprocess
import tempfile
from pathlib import Path
from typing import TypeAlias

import ciw
import numpy as np
from numpy.typing import NDArray

from measure import beside, command_seconds, growth, median_seconds, memory

Floats: TypeAlias = NDArray[np.float64]

# Of each site.
RENTALS, WEEKS, UNITS, MEAN_STAY_HOURS = 1000, 26, 4, 5.0


def _customers(draw: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
    """Starts, stays and prices, in hours from a Monday.

    There is a daily peak, growth and busy days, and each week's price is drawn by lot.
    """
    hours = np.arange(WEEKS * 168)
    prices = draw.choice([6.0, 8.0, 10.0, 12.0, 14.0], WEEKS)[hours // 168]
    rate = np.exp(np.cos((hours - 13) * np.pi / 12) + 0.4 * hours / hours.size - 0.15 * prices)
    rate *= draw.gamma(16, 1 / 16, WEEKS * 7)[hours // 24]
    starts = np.sort(draw.choice(hours, count, p=rate / rate.sum()) + draw.random(count))
    return starts, draw.exponential(MEAN_STAY_HOURS, count), prices[starts.astype(int)]


def _rentals(draw: np.random.Generator, count: int) -> list[Floats]:
    """The starts, ends and prices of so many rentals, at a site that turns away those who find it full."""
    while True:
        starts, stays, prices = _customers(draw, count * 12 // 10)
        free, served = [0.0] * UNITS, []
        for index, (start, stay) in enumerate(zip(starts.tolist(), stays.tolist(), strict=True)):
            if free[0] <= start:
                free = sorted([*free[1:], start + stay])
                served.append(index)
        if len(served) >= count:
            return [own[served[:count]] for own in (starts, starts + stays, prices)]


def _write_sites(path: Path, sites: int) -> None:
    draw, monday = np.random.default_rng(1), np.datetime64("2024-01-01T00:00:00")
    with path.open("w") as file:
        file.write("site,start,end,price\n")
        for site in range(sites):
            *hours, prices = _rentals(draw, RENTALS)
            starts, ends = ((monday + (3600 * own).astype("timedelta64[s]")).astype(str) for own in hours)
            rows = zip(starts, ends, prices, strict=True)
            file.writelines(f"site {site},{start},{end},{price:g}\n" for start, end, price in rows)


def _served_by_ciw(starts: Floats, stays: Floats, units: int) -> int:
    own_stays = stays.tolist()

    class OwnStay(ciw.dists.Distribution):
        def sample(self, t: float, ind: ciw.Individual) -> float:
            return float(own_stays[ind.id_number - 1])

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*np.diff(starts, prepend=0).tolist(), 1e9])],
        service_distributions=[OwnStay()],
        number_of_servers=[units],
        queue_capacities=[0],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(len(starts), method="Arrive")
    return int(simulation.nodes[0].number_accepted_individuals)


def _replay(folder: Path, count: int, bench: list[str]) -> None:
    starts, stays, _ = _customers(np.random.default_rng(2), count)
    stays *= 16_000 / count
    np.savetxt(folder / "customers.txt", np.column_stack([starts, stays]))
    seconds, *served = subprocess.check_output([*bench, str(folder / "customers.txt")], text=True).split()
    units = next(size for size, own in enumerate(served, 1) if int(own) >= 0.95 * count)
    theirs: list[int] = []
    their_seconds = median_seconds(lambda: theirs.append(_served_by_ciw(starts, stays, units)), runs=3)
    assert theirs[0] == int(served[units - 1])
    what = f"the replay of {count:,} customers, every fleet"
    beside(what, float(seconds), f"Ciw, the one fleet of {units}", their_seconds)


def plan(binaries: dict[str, str], sites: int = 1000) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flags = ["--by=site", f"--units={UNITS}", "--service-level=0.95", "--format=json"]
        small, large = ([binaries["num-bigint"], "plan", f"{folder}/{own}.csv", *flags] for own in "ab")
        _write_sites(Path(small[2]), sites // 10)
        _write_sites(Path(large[2]), sites)
        what = f"`plan`, {RENTALS * sites:,} rentals in {sites:,} sites"
        growth(what, command_seconds(large, runs=3), command_seconds(small))
        memory(f"{what}, memory", large)
        bench = ["cargo", "bench", "--quiet", "--package=oneprice-analyst", "--bench=replay", "--"]
        _replay(folder, 100 * sites, bench)
