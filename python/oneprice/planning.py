"""The answer of `plan`. What the log cannot give is `None`. Profits are per unit of time."""

from __future__ import annotations

from ._records import Record
from .pricing import Advice, PriceInterval


class ReplayedFleet(Record):
    """One fleet on the replay: the share of customers `served`, and the profit after the units' cost."""

    units: int
    served: float
    profit: float | None


class Trend(Record):
    """Recent demand is `factor` times that before. That `length` of time alone needs `units`."""

    factor: float
    length: float
    units: int
    served: float


class Experiment(Record):
    """What would give a price: two `prices`, drawn by lot each week, for so many `weeks` and `rentals`."""

    prices: list[float] | None
    weeks: int | None
    rentals: int


class Band(Record):
    """The price for peak or off-peak hours."""

    name: str
    hours: str
    price: float


class Bands(Record):
    """What a second price would `gain` on the replay, as a share of one price's profit."""

    prices: list[Band]
    gain: float
    gain_in_model: float
    added_profit: float
    served: float


class Group(Record):
    """The plan for one site or product, or for the whole log."""

    name: str | None
    units: int | None
    """The fleet to own, which may be from `units_low` to `units_high`."""
    units_low: int | None
    units_high: int | None
    served: float | None
    profit: float | None
    price: PriceInterval | None
    sizes: list[ReplayedFleet]
    today: ReplayedFleet | None
    units_as_logged: int | None
    """What the logged customers alone need, without those who were turned away."""
    units_at_logged_prices: int | None
    turned_away: float | None
    elasticity: float | None
    stay_elasticity: float | None
    experiment: Experiment | None
    bands: Bands | None
    trend: Trend | None
    rentals: int
    mean_usage: float | None
    warnings: list[str]
    warning_codes: list[str]


class Plan(Advice):
    """The `decision` in a few sentences, and a table of `groups`, the largest first."""

    decision: list[str]
    groups: list[Group]
    time_unit: str | None
