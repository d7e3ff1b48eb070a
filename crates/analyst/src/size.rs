//! How many units to own.

use crate::search::first_whole;
use oneprice_model::{Demand, Erlang, ErlangC, Instance, MOST_UNITS, Profile};
use oneprice_solver::{StaticSearch, Stopped, Watch, periodic};
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub enum Customers {
    /// The price is chosen afresh for each size. The instance's own number of units does not count.
    Priced(Instance),
    /// They come at `rate` whatever the size. With `within` they queue, and count as served if they wait no longer.
    Fixed { rate: f64, mean_usage: f64, fee: Option<Fee>, within: Option<f64> },
}

#[derive(Clone, Copy)]
pub struct Fee {
    pub price: f64,
    /// What one customer brings, less the cost of serving them.
    pub margin: f64,
}

/// A fleet of one size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub units: u32,
    pub price: Option<f64>,
    /// Per unit of time, less the cost of owning the units.
    pub profit: Option<f64>,
    /// The share of time that a unit is free or, in a queue, the same as `served`.
    pub service_level: f64,
    /// The share of customers who find a unit free or, in a queue, get one in time.
    pub served: f64,
    /// Of would-be customers, on average over time.
    pub rate: f64,
    /// If customers queue, and the queue does not grow without end.
    pub queue: Option<ErlangC>,
}

enum Model {
    Steady(StaticSearch),
    Fixed {
        rate: f64,
        mean_usage: f64,
        within: Option<f64>,
    },
    /// With a `rate`, that is offered. Otherwise the best one price is.
    Periodic {
        instance: Instance,
        profile: Profile,
        rate: Option<f64>,
    },
}

pub struct Sizing {
    model: Model,
    fee: Option<Fee>,
    /// Of owning one unit for one unit of time.
    unit_cost: f64,
    /// The mean usage, if the best price jumps as the fleet grows.
    kinked: Option<f64>,
    /// Every size that has been worked out.
    known: Mutex<BTreeMap<u32, Size>>,
}

/// The least number of units under `load` that are free for the share `level` of the time.
fn least_under(load: f64, level: f64) -> u32 {
    let meets = |units: u64| Erlang::new(units as u32, load).service_level >= level;
    first_whole(0, u64::from(MOST_UNITS) + 1, meets) as u32
}

fn profit(size: &Size) -> f64 {
    size.profit.unwrap_or(0.0)
}

impl Sizing {
    pub fn new(customers: Customers, profile: Option<Profile>, unit_cost: f64) -> Result<Self, Stopped> {
        let (mut fee, mut kinked) = (None, None);
        let model = match (customers, profile) {
            (Customers::Priced(instance), Some(profile)) if !profile.is_flat() => {
                Model::Periodic { instance, profile, rate: None }
            }
            (Customers::Priced(mut instance), flat) => {
                if let Some(flat) = flat {
                    instance = periodic::at_mean_demand(&instance, &flat)?;
                }
                kinked = (!instance.demand().is_concave()).then_some(instance.mean_usage());
                Model::Steady(StaticSearch::new(&instance))
            }
            (Customers::Fixed { rate, mean_usage, fee: own, within }, profile) => {
                fee = own;
                match profile {
                    Some(profile) if !profile.is_flat() && rate > 0.0 => {
                        if within.is_some() {
                            let limit = "--within is for steady demand, and this profile has peaks. To be safe, \
                                         size for the peak's rate with no profile";
                            return Err(Stopped::Limit(limit.into()));
                        }
                        let instance =
                            Demand::linear(1.0, rate).and_then(|line| Instance::new(1, mean_usage, line));
                        let instance = instance.map_err(|invalid| Stopped::Limit(invalid.to_string()))?;
                        Model::Periodic { instance, profile, rate: Some(rate) }
                    }
                    flat => Model::Fixed {
                        rate: rate * flat.map_or(1.0, |flat| flat.peak_factor()),
                        mean_usage,
                        within,
                    },
                }
            }
        };
        Ok(Self { model, fee, unit_cost, kinked, known: Mutex::default() })
    }

    /// The largest fleet that is considered.
    pub fn most_units(&self) -> u32 {
        if let Model::Periodic { profile, .. } = &self.model {
            periodic::most_units(profile)
        } else {
            MOST_UNITS
        }
    }

    /// Whether demand is not steady, so that each size takes much longer to work out.
    pub fn has_peaks(&self) -> bool {
        matches!(self.model, Model::Periodic { .. })
    }

    pub fn sets_prices(&self) -> bool {
        matches!(self.model, Model::Steady(_) | Model::Periodic { rate: None, .. })
    }

    /// The sizes that have been worked out so far.
    pub fn known(&self) -> MutexGuard<'_, BTreeMap<u32, Size>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Its profit is before the cost of the units.
    fn work_out(&self, units: u32, watch: Watch) -> Result<Size, Stopped> {
        let mut size = Size { units, ..Size::default() };
        match &self.model {
            Model::Steady(_) | Model::Periodic { .. } if units == 0 => {
                size.profit = (self.sets_prices() || self.fee.is_some()).then_some(0.0);
                return Ok(size);
            }
            Model::Steady(search) => {
                let best = search.best(units).expect("the size is in range");
                (size.price, size.rate, size.profit) =
                    (best.offer.price(), best.offer.rate(), Some(best.performance.profit));
                (size.service_level, size.served) =
                    (best.performance.service_level, best.performance.service_level);
            }
            Model::Fixed { rate, mean_usage, within } => {
                size.queue = within.and_then(|_| ErlangC::new(units, rate * mean_usage));
                size.served = match within {
                    Some(time) => size.queue.map_or(0.0, |queue| queue.served_within(time / mean_usage)),
                    None => Erlang::new(units, rate * mean_usage).service_level,
                };
                (size.service_level, size.rate) = (size.served, *rate);
                // Everyone in a queue is served in the end, as fast as the units allow.
                let sales = if within.is_some() {
                    rate.min(f64::from(units) / mean_usage)
                } else {
                    rate * size.served
                };
                size.profit = self.fee.map(|fee| fee.margin * sales);
            }
            Model::Periodic { instance, profile, rate } => {
                let instance = instance.clone().with_units(units).expect("the size is in range");
                let prices = match rate {
                    Some(rate) => {
                        periodic::evaluate(&instance, profile, &[instance.offer_at_rate(*rate)], watch)?
                    }
                    None => periodic::best_static(&instance, profile, watch)?,
                };
                let (offer, own) = (prices.offers[0], prices.averages.performance);
                (size.service_level, size.served) = (own.service_level, prices.averages.served);
                size.rate = offer.rate() * profile.mean_factor();
                (size.price, size.profit) = match rate {
                    Some(_) => (None, self.fee.map(|fee| fee.margin * own.market_share)),
                    None => (offer.price(), Some(own.profit)),
                };
            }
        }
        Ok(Size { price: size.price.or(self.fee.map(|fee| fee.price)), ..size })
    }

    /// Of a search, when `share` of the next size is done. How many it needs is not known, so this only nears one.
    fn share_done(&self, share: f64) -> f64 {
        let done = self.known().len() as f64 + share;
        done / (done + if self.has_peaks() { 15.0 } else { 500.0 })
    }

    /// # Panics
    /// If there are more units than the model takes.
    pub fn at(&self, units: u32, watch: Watch) -> Result<Size, Stopped> {
        if let Some(size) = self.known().get(&units) {
            return Ok(*size);
        }
        let watch = |share: f64| watch(self.share_done(share));
        if !watch(0.0) {
            return Err(Stopped::Cancelled);
        }
        let mut size = self.work_out(units, &watch)?;
        size.profit = size.profit.map(|earnings| earnings - self.unit_cost * f64::from(units) + 0.0);
        self.known().insert(units, size);
        Ok(size)
    }

    /// A fleet that is no smaller than the most profitable one, as far as the limit allows.
    fn large_enough(&self, watch: Watch) -> Result<Size, Stopped> {
        let Model::Periodic { instance, profile, rate } = &self.model else {
            return self.at(MOST_UNITS, watch);
        };
        let unlimited = profile.mean_factor()
            * match rate {
                Some(rate) => rate * self.fee.map_or(0.0, |fee| fee.margin),
                None => instance.profit_rate(instance.best_offer(0.0)),
            };
        let (mut size, mut most) = (self.at(1, watch)?, 0.0_f64);
        loop {
            most = most.max(profit(&size));
            // No fleet earns more than one that never runs out.
            let largest = ((unlimited - most) / self.unit_cost).min(self.most_units().into());
            if f64::from(size.units) + 1.0 > largest || size.served > 1.0 - 1e-11 {
                return Ok(size);
            }
            size = self.at((2 * size.units).min(largest as u32), watch)?;
        }
    }

    /// It has no units if none pays for itself.
    ///
    /// The profit need not have one peak, so this is a branch and bound. It rests only on the fact that a
    /// further unit never lowers the earnings.
    pub fn most_profitable(&self, watch: Watch) -> Result<Size, Stopped> {
        let (mut best, largest) = (self.at(0, watch)?, self.large_enough(watch)?);
        let rounding = 1e-14 * (profit(&largest) + self.unit_cost * f64::from(largest.units)).abs();
        // Each range is the bound on its profit, as bits, which order positive floats, and the sizes at its ends.
        let mut ranges = BinaryHeap::new();
        let open = |ranges: &mut BinaryHeap<_>, low: u32, high: Size| {
            let bound = profit(&high) + self.unit_cost * f64::from(high.units - low - 1);
            if high.units - low > 1 && bound > 0.0 {
                ranges.push((bound.to_bits(), low, high.units));
            }
        };
        let consider = |best: &mut Size, size: Size| {
            let gain = profit(&size) - profit(best);
            if gain > 0.0 || (gain == 0.0 && size.units < best.units) {
                *best = size;
            }
        };
        let first_sizes = Vec::from_iter(self.known().values().copied());
        for pair in first_sizes.windows(2) {
            consider(&mut best, pair[1]);
            open(&mut ranges, pair[0].units, pair[1]);
        }
        while let Some((bound, low, high)) = ranges.pop() {
            // Where units cost next to nothing, larger fleets tie but for rounding.
            let margin = if low < best.units { 0.0 } else { rounding };
            // Under peaks each size is dear, so sizes within a sixteenth of each other are taken to have one peak.
            let is_narrow = self.has_peaks() && high - low <= low / 16 && ![low, high].contains(&best.units);
            if f64::from_bits(bound) < profit(&best) + margin || is_narrow {
                continue;
            }
            let middle = self.at(low.midpoint(high), watch)?;
            consider(&mut best, middle);
            open(&mut ranges, low, middle);
            open(&mut ranges, middle.units, self.at(high, watch)?);
        }
        Ok(best)
    }

    /// Under peaks, the least fleet above `low` and up to `high` that serves the share `level` at its best price.
    ///
    /// The share may fall as the fleet grows, where the price drops. So the sizes between are passed over only if the
    /// largest would fall short at the lower of the two ends' rates. The best rate can dip between them, so that is
    /// lowered further, by the ratio of the sizes.
    fn least_between(
        &self,
        low: Size,
        high: Size,
        level: f64,
        watch: Watch,
    ) -> Result<Option<Size>, Stopped> {
        if let Model::Periodic { instance, profile, .. } = &self.model
            && high.units - low.units > 1
        {
            let largest = instance.clone().with_units(high.units - 1).expect("the size is in range");
            let slowest = low.rate.min(high.rate) * f64::from(low.units) / f64::from(high.units);
            let offer = largest.offer_at_rate(slowest / profile.mean_factor());
            let unfinished = |_| watch(self.share_done(0.0));
            if periodic::evaluate(&largest, profile, &[offer], &unfinished)?.averages.served >= level {
                let middle = self.at(low.units.midpoint(high.units), watch)?;
                return match self.least_between(low, middle, level, watch)? {
                    None => self.least_between(middle, high, level, watch),
                    found => Ok(found),
                };
            }
        }
        Ok((high.served >= level).then_some(high))
    }

    /// The least fleet that serves the share `level` of its customers, at its own best price.
    pub fn least_for(&self, level: f64, watch: Watch) -> Result<Option<Size>, Stopped> {
        let (most, mut too_few, mut size) = (self.most_units(), 0, self.at(1, watch)?);
        while size.served < level && self.has_peaks() && self.sets_prices() {
            if size.units == most {
                return Ok(None);
            }
            let next = self.at(most.min(size.units + size.units / 4).max(size.units + 1), watch)?;
            size = self.least_between(size, next, level, watch)?.unwrap_or(next);
            too_few = size.units - 1;
        }
        while size.served < level {
            let next = match self.kinked {
                // At a convex kink the price jumps, and the service level may fall. But a larger fleet never
                // sells at a lower rate, so it needs at least the units that this rate does.
                Some(mean_usage) => least_under(size.rate * mean_usage, level).max(size.units + 1),
                None => most.min(size.units + size.units / 4).max(size.units + 1),
            };
            if next > most {
                return Ok(None);
            }
            too_few = if self.kinked.is_some() { next - 1 } else { size.units };
            size = self.at(next, watch)?;
        }
        while size.units - too_few > 1 {
            let middle = self.at(too_few.midpoint(size.units), watch)?;
            if middle.served >= level {
                size = middle;
            } else {
                too_few = middle.units;
            }
        }
        Ok(Some(size))
    }

    /// The sizes within `reach` of `units`, with that one.
    pub fn around(&self, units: u32, reach: u32, watch: Watch) -> Result<Vec<Size>, Stopped> {
        (units.saturating_sub(reach).max(1)..=self.most_units().min(units + reach))
            .map(|units| self.at(units, watch))
            .collect()
    }
}
