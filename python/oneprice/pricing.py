"""The answers of the analyst's functions. Rates and profits are per unit of time."""

from __future__ import annotations

from typing import Any

from ._records import Answer, Record
from ._tables import lists

_ROWS_SHOWN = 20


class Advice(Answer):
    """An answer with `warnings` in words, and a stable code for each in `warning_codes`."""

    warnings: list[str]
    warning_codes: list[str]


class Measures(Record):
    """What a policy earns. `market_share` is its sales, and `objective` the weighted sum of the measures."""

    objective: float
    profit: float
    market_share: float
    service_level: float
    """The share of time that a unit is free."""


class Policy(Measures):
    """The measures of a policy, with the share of customers `served`."""

    served: float


class StaticPolicy(Policy):
    """One price, which is `None` if it is best not to sell."""

    price: float | None
    rate: float
    """Would-be customers at this price."""
    ratios: Measures
    """Each measure over the dynamic policy's."""


class BandPolicy(Policy):
    """The `prices` of the bands, and the `hours` at which each applies, by name."""

    prices: dict[str, float | None]
    hours: dict[str, str]
    ratios: Measures


class Period(Record):
    """One period of a profile, with its prices and the share of its customers that each policy serves."""

    start: float
    length: float
    factor: float
    band: str | None
    band_price: float | None
    served_static: float
    served_by_band: float | None
    served_dynamic: float
    mean_dynamic_price: float | None
    dynamic_prices: list[float | None]
    """At its middle, with 1, 2, ... units free."""


class DynamicPolicy(Policy):
    """The best `prices` with 1, 2, ... units free. Under peaks they are in the answer's `periods`."""

    prices: list[float | None] | None
    rates: list[float] | None
    optimality_gap: float
    """A bound on how far its objective is from the optimum."""


class Price(Advice):
    """The price to charge, `best_static.price`, beside the best `dynamic` pricing."""

    best_static: StaticPolicy
    dynamic: DynamicPolicy
    by_band: BandPolicy | None
    periods: list[Period] | None
    for_mean_demand: StaticPolicy | None
    """Under peaks, the price that would be best if demand were steady at its mean."""
    constructed_static: StaticPolicy | None
    """The price of the paper's eq. (9)."""
    at: StaticPolicy | None
    current: StaticPolicy | None
    best_static_guarantee: float | None
    """The share of dynamic pricing that the best one price is proved to keep, where a proof applies."""
    best_static_guarantee_claim: str | None
    guarantee: float | None
    """The same for the price of eq. (9)."""
    concave: bool
    demand: str | None
    """The curve through today's figures."""


class _FleetFields:
    __slots__ = ()

    units: int
    price: float | None
    profit: float | None
    """After the cost of the units."""
    service_level: float
    """The share of time that a unit is free or, if customers queue, the share who are served in time."""
    served: float
    rate: float
    waiting: float | None
    """If customers queue, the share who wait at all."""
    mean_wait: float | None


class Fleet(_FleetFields, Record):
    """One size of fleet, at its best price."""


class Size(_FleetFields, Advice):
    """How many `units` to own, with a table of the sizes `nearby`."""

    nearby: list[Fleet]
    most_profitable: Fleet | None


class PriceInterval(Record):
    """The best price, with its 95% interval."""

    best: float
    low: float
    high: float | None


class Fit(Advice):
    """What a log says of demand. `price` is `None` where the log cannot support one."""

    price: PriceInterval | None
    demand: str | None
    """The fitted curve, as `price` and `size` take it."""
    profit: float | None
    mean_usage: float
    rentals: float
    time_unit: str | None
    rate: float
    load: float
    service_level: float
    erlang_service_level: float
    steady: bool
    """If it is false, demand has peaks or a trend, and `plan` is the function to use."""


class PricedClass(Record):
    """One class of customer. Its price is `None` if it is best not to sell to it."""

    name: str
    price: float | None
    rate: float
    sales: float
    profit: float


class Classes(Answer):
    """A table of `classes` with their prices. No dynamic pricing earns more than `upper_bound`."""

    classes: list[PricedClass]
    profit: float
    service_level: float
    upper_bound: float
    shadow_price: float
    guarantee: float
    guarantee_claim: str


class Catalog(Answer):
    """A priced catalogue. A row that could not be priced has the status `refused`, and its `error`."""

    out: str | None
    refused: int | None

    @property
    def columns(self) -> dict[str, list[Any]]:
        """Each column by its heading, with its own type. It is empty if the catalogue went to a file."""
        return lists(self._native.columns())

    @property
    def rows(self) -> Any:
        """The same, as a list of rows. If the catalogue went to a file, how many there are."""
        if self.out is not None:
            return self["rows"]
        columns = self.columns
        return [Record(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _repr_html_(self) -> str:
        from html import escape

        def line(tag: str, cells: list[Any]) -> str:
            texts = (
                "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
                for cell in cells
            )
            return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

        rows = self.to_dict()["rows"][:_ROWS_SHOWN] if self.out is None else []
        headings = ["name", "best_price", "best_profit", "best_service_level", "share_of_dynamic", "error"]
        lines = "".join(line("td", [row.get(heading) for heading in headings]) for row in rows)
        return super()._repr_html_() + (f"<table>{line('th', headings)}{lines}</table>" if rows else "")


class Estimate(Record):
    """A simulated measure, with its confidence interval."""

    mean: float
    low: float
    high: float


class SimulatedMeasures(Record):
    """The measures of a policy, as they were simulated."""

    objective: Estimate
    profit: Estimate
    market_share: Estimate
    service_level: Estimate
    served: Estimate


class UsageLaw(Record):
    """A simulation with one law of usage times."""

    usage: str
    profit: Estimate
    served: Estimate


class Simulation(Answer):
    """What was `simulated`, beside what the `formula` gives."""

    simulated: SimulatedMeasures
    formula: Policy
    by_usage: list[UsageLaw] | None
    policy: str
    usage: str
    seed: int
    customers: int
    confidence: float


class Tables(Answer):
    """The paper's Tables 1 and 2. Each row has the worst ratios that were found, and those `printed`."""

    table1: list[Record]
    table2: list[Record]
    seed: int
    instances: int
