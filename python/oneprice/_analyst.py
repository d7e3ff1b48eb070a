"""The analyst's functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Literal

from ._calls import call
from ._types import DateOrder, DecimalMark, Family, Figures, Headings, Path, Table, Weights
from .planning import Plan
from .pricing import Catalog, Classes, Fit, Price, Simulation, Size, Tables


def plan(
    log: Table,
    *,
    units: int | None = None,
    service_level: float | str | None = None,
    unit_cost: float | None = None,
    cost: float = 0,
    per_time: bool = False,
    by: str | None = None,
    where: Mapping[str, object] | Iterable[str] | str | None = None,
    from_: str | date | float | None = None,
    to: str | date | float | None = None,
    growth: float | None = None,
    price: float | None = None,
    elasticity: float | None = None,
    patience: float | str | timedelta | None = None,
    seed: int | None = None,
    out: Path | None = None,
    write_profile: Path | None = None,
    time_unit: str | None = None,
    dates: DateOrder | None = None,
    skip_bad_rows: bool = False,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Plan:
    """From a log of rentals to a fleet size and a price, by replaying the log's own customers.

    Args:
        log: A row for each rental, with `start` and `end`, and `price` if there are prices.
        units: How many there were, in each group. By default, the most that were ever out at once.
        service_level: Find the least fleet that serves this share of the customers.
        unit_cost: The cost of owning one unit for one unit of time. With no service level, find the most
            profitable fleet. With neither, the fleet stays.
        by: Make a plan for each site or product in this column.
        where: Keep only the rows with these values, as in `{"site": "North"}`. A value may be a list.
        from_, to: Keep only the rentals that start between these dates. A date with no time is a whole day.
        growth: Plan for this many times the log's demand.
        price, elasticity: What to assume where the log gives no demand curve.
        patience: How long a customer waits for a unit, such as `"15min"`. A number is in the unit of time.
        seed: For the customers who are added to the log's. The same seed gives the same answer.
        out: Where to write the plan as one HTML page, which is also the answer's `html`.
        write_profile: Where to write the log's mean week, for `price` to take as its profile.
        cost, per_time, time_unit, dates, skip_bad_rows, columns, encoding, decimal, sheet: As for `fit`.
    """
    return call(Plan, "plan", locals())


def fit(
    log: Table,
    *,
    units: int,
    cost: float = 0,
    per_time: bool = False,
    curve: Family = "exponential",
    time_unit: str | None = None,
    mean_usage: float | None = None,
    dates: DateOrder | None = None,
    skip_bad_rows: bool = False,
    plot: Path | None = None,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Fit:
    """Estimate steady demand from a log, and find the price to charge.

    Args:
        log: A row for each rental, with `start`, `end` and `price`; or for each period, with `price` and
            `sales`.
        units: How many units there were.
        cost: The cost of serving one customer.
        per_time: Whether prices and the cost are for each unit of usage time, and not for each customer.
        curve: The shape of the demand curve.
        time_unit: The unit of all times and rates, from `second` to `year`. With dates the default is `day`.
        mean_usage: How long a customer keeps a unit, on average. A log of periods needs it.
        dates: How to read 03/04/2024, if no date settles it.
        skip_bad_rows: Whether to leave out the rows that cannot be read.
        plot: Where to write the charts, as SVG.
        columns: The table's own headings for our columns, as in `{"start": "Arrival"}`.
        encoding: A CSV file's encoding, if it is not Unicode.
        decimal: A file's decimal mark, if its numbers leave that open.
        sheet: A workbook's sheet.
    """
    return call(Fit, "fit", locals())


def price(
    *,
    units: int,
    mean_usage: float,
    demand: Table | None = None,
    current: Figures | None = None,
    curve: Family | None = None,
    cost: float = 0,
    per_time: bool = False,
    weights: Weights | None = None,
    at: float | None = None,
    profile: Table | None = None,
    bands: int | None = None,
    plot: Path | None = None,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Price:
    """Find the one price to charge, and what dynamic pricing would add.

    Args:
        units: How many units there are.
        mean_usage: How long a customer keeps a unit, on average, in the demand's unit of time.
        demand: Customers per unit of time at each price: `"linear:a=1,b=5"`, `"exponential:a=1,b=5"`,
            `"logistic:a=1,b=5,p0=10"`, `"table:FILE"`, or a DataFrame with `price` and `rate`.
        current: Today's figures in place of `demand`: `{"price": 80, "sales": 9.5, "elasticity": -1.4}`.
        curve: The curve through today's figures: exponential, which is the default, or linear.
        cost: The cost of serving one customer.
        per_time: Whether prices and the cost are for each unit of usage time, and not for each customer.
        weights: On profit, market share and service level. By default profit alone counts.
        at: A price to show beside the best.
        profile: Demand that repeats: a row per period, with `factor`, `length` or `start`, and any `band`.
        bands: With a profile, find this many bands, such as peak and off-peak, and price them.
        plot: Where to write the charts, as SVG.
        columns, encoding, decimal, sheet: How to read a table, as for `fit`.
    """
    return call(Price, "price", locals())


def size(
    *,
    mean_usage: float,
    demand: Table | None = None,
    current: Figures | None = None,
    curve: Family | None = None,
    units: int | None = None,
    rate: float | None = None,
    price: float | None = None,
    cost: float = 0,
    per_time: bool = False,
    unit_cost: float | None = None,
    service_level: float | str | None = None,
    within: float | None = None,
    profile: Table | None = None,
    plot: Path | None = None,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Size:
    """Find how many units to own, for the most profit or for a service level.

    Args:
        mean_usage, demand, current, curve, cost, per_time, profile: The product, as for `price`.
        units: With `current`, how many units there are today.
        rate: A fixed rate of customers, in place of `demand`.
        price: With `rate`, the price that they pay.
        unit_cost: The cost of owning one unit for one unit of time.
        service_level: Find the least fleet that serves this share of customers.
        within: With `rate`: customers queue, and the service level is the share who wait at most this long.
        plot: Where to write the charts, as SVG.
        columns, encoding, decimal, sheet: How to read a table, as for `fit`.
    """
    return call(Size, "size", locals())


def classes(
    file: Table,
    *,
    units: int,
    per_time: bool = False,
    plot: Path | None = None,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Classes:
    """Price several classes of customer that share the units.

    Args:
        file: A row for each class, with `name`, `mean_usage`, `demand`, `a` and `b`, and optionally `p0`
            and `cost`.
        units: How many units the classes share.
        per_time: Whether prices and costs are for each unit of usage time, and not for each customer.
        plot: Where to write the chart, as SVG.
        columns, encoding, decimal, sheet: How to read the table, as for `fit`.
    """
    return call(Classes, "classes", locals())


def catalog(
    file: Table,
    *,
    out: Path | None = None,
    bom: bool = False,
    per_time: bool = False,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Catalog:
    """Price every product in a table. `DataFrame(answer.columns)` is the priced table.

    Args:
        file: A row for each product, with `name`, `units`, `mean_usage`, `demand`, `a` and `b`, and
            optionally `p0`, `cost`, `w_profit`, `w_share` and `w_service`.
        out: Where to write the priced catalogue, in place of returning it: a workbook if it ends in .xlsx.
        bom: Whether CSV starts with a byte-order mark, which Excel needs to read accents.
        per_time: Whether prices and costs are for each unit of usage time, and not for each customer.
        columns, encoding, decimal, sheet: How to read the table, as for `fit`.
    """
    return call(Catalog, "catalog", locals())


def simulate(
    *,
    units: int,
    mean_usage: float,
    demand: Table | None = None,
    current: Figures | None = None,
    curve: Family | None = None,
    cost: float = 0,
    per_time: bool = False,
    weights: Weights | None = None,
    profile: Table | None = None,
    bands: int | None = None,
    policy: Literal["best", "bands", "dynamic", "constructed"] = "best",
    usage: Literal["exponential", "fixed", "lognormal"] = "exponential",
    seed: int = 1,
    customers: int = 1_000_000,
    columns: Headings | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Simulation:
    """Simulate a policy event by event, beside the formulas.

    Args:
        units, mean_usage, demand, current, curve, cost, per_time, weights, profile, bands: As for `price`.
        policy: The best one price, a price for each band, the best dynamic policy, or the price of the
            paper's eq. (9).
        usage: How usage times are spread about their mean.
        seed: The same seed gives the same run.
        customers: Serve at least this many.
        columns, encoding, decimal, sheet: How to read a table, as for `fit`.
    """
    return call(Simulation, "simulate", locals())


def tables(*, seed: int = 1, instances: int = 1000) -> Tables:
    """Rerun the paper's Tables 1 and 2.

    Args:
        seed: The same seed gives the same instances.
        instances: How many random instances each cell has.
    """
    return call(Tables, "tables", locals())
