//! How many units to own.

use crate::search::first_whole;
use oneprice_model::{Erlang, Instance, MOST_UNITS};
use oneprice_solver::best_static;
use std::collections::BinaryHeap;

pub enum Market {
    /// The price is chosen afresh for each size. The instance's own number of units does not count.
    Priced(Instance),
    /// Customers come at `rate` whatever the size.
    Fixed { rate: f64, mean_usage: f64, fee: Option<Fee> },
}

#[derive(Clone, Copy)]
pub struct Fee {
    pub price: f64,
    /// What one customer brings, less the cost of serving them.
    pub margin: f64,
}

/// A fleet of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub units: u32,
    pub price: Option<f64>,
    /// Per unit of time, less the cost of owning the units.
    pub profit: Option<f64>,
    pub service_level: f64,
    /// Of would-be customers.
    pub rate: f64,
}

pub struct Sizing {
    pub market: Market,
    /// Of owning one unit for one unit of time.
    pub unit_cost: f64,
}

/// The least number of units under `load` that are free for the share `level` of the time.
fn least_under(load: f64, level: f64) -> u32 {
    let meets = |units: u64| Erlang::new(units as u32, load).service_level >= level;
    first_whole(0, u64::from(MOST_UNITS) + 1, meets) as u32
}

impl Sizing {
    /// # Panics
    /// If there are more units than the model takes.
    pub fn at(&self, units: u32) -> Size {
        let (price, earnings, service_level, rate) = match &self.market {
            Market::Priced(_) if units == 0 => (None, Some(0.0), 0.0, 0.0),
            Market::Priced(instance) => {
                let best = best_static(&instance.clone().with_units(units).expect("the size is in range"));
                let of = best.performance;
                (best.offer.price(), Some(of.profit), of.service_level, best.offer.rate())
            }
            Market::Fixed { rate, mean_usage, fee } => {
                let level = Erlang::new(units, rate * mean_usage).service_level;
                (fee.map(|fee| fee.price), fee.map(|fee| fee.margin * rate * level), level, *rate)
            }
        };
        let profit = earnings.map(|earnings| earnings - self.unit_cost * f64::from(units) + 0.0);
        Size { units, price, profit, service_level, rate }
    }

    /// It has no units if none pays for itself.
    ///
    /// The profit need not have one peak, so this is a branch and bound. It rests only on the fact that a
    /// further unit never lowers the earnings.
    pub fn most_profitable(&self) -> Size {
        let profit = |size: &Size| size.profit.unwrap_or(0.0);
        let (mut best, largest) = (self.at(0), self.at(MOST_UNITS));
        let rounding = 1e-14 * (profit(&largest) + self.unit_cost * f64::from(MOST_UNITS)).abs();
        // Each range holds the sizes above `low` up to `high`, after the bound on their profit, and the profit of
        // `high`. Both are kept as bits, which order positive floats.
        let mut ranges = BinaryHeap::new();
        let open = |ranges: &mut BinaryHeap<_>, low: u32, high: u32, at_high: f64| {
            let bound = at_high + self.unit_cost * f64::from(high - low - 1);
            if high - low > 1 && bound > 0.0 {
                ranges.push((bound.to_bits(), low, high, at_high.to_bits()));
            }
        };
        let consider = |best: &mut Size, size: Size| {
            let gain = profit(&size) - profit(best);
            if gain > 0.0 || (gain == 0.0 && size.units < best.units) {
                *best = size;
            }
        };
        consider(&mut best, largest);
        open(&mut ranges, 0, MOST_UNITS, profit(&largest));
        while let Some((bound, low, high, at_high)) = ranges.pop() {
            // Where units cost next to nothing, larger fleets tie but for rounding.
            let margin = if low < best.units { 0.0 } else { rounding };
            if f64::from_bits(bound) < profit(&best) + margin {
                continue;
            }
            let middle = self.at(low.midpoint(high));
            consider(&mut best, middle);
            open(&mut ranges, low, middle.units, profit(&middle));
            open(&mut ranges, middle.units, high, f64::from_bits(at_high));
        }
        best
    }

    /// The least fleet that has a unit free for the share `level` of the time, at its own best price.
    pub fn least_for(&self, level: f64) -> Option<Size> {
        let units = match &self.market {
            Market::Fixed { rate, mean_usage, .. } => least_under(rate * mean_usage, level),
            Market::Priced(instance) if instance.demand().is_concave() => {
                let meets = |units: u64| self.at(units as u32).service_level >= level;
                first_whole(0, u64::from(MOST_UNITS) + 1, meets) as u32
            }
            // At a convex kink the price jumps, and the service level may fall. But a larger fleet never sells
            // at a lower rate, so it needs at least the units that this rate does.
            Market::Priced(instance) => {
                let mut units = 1;
                while units <= MOST_UNITS {
                    let size = self.at(units);
                    if size.service_level >= level {
                        break;
                    }
                    units = least_under(size.rate * instance.mean_usage(), level).max(units + 1);
                }
                units
            }
        };
        (units <= MOST_UNITS).then(|| self.at(units))
    }

    /// The sizes within `reach` of `units`, with that one.
    pub fn around(&self, units: u32, reach: u32) -> Vec<Size> {
        (units.saturating_sub(reach).max(1)..=MOST_UNITS.min(units + reach))
            .map(|units| self.at(units))
            .collect()
    }
}
