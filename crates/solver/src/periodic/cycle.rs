//! The periodic steady state: the law of the busy units that one cycle leaves unchanged.

use super::fixed_point::Settling;
use super::slack::{self, Slack};
use super::tridiagonal::Tridiagonal;
use super::uniformization::{Chain, stationary};
use super::{Prices, most_units_in};
use crate::watch::{Meter, Stopped, Watch};
use oneprice_model::{Instance, Offer, Profile};

/// The least and the greatest length of a cycle, in mean usage times.
const LENGTHS: (f64, f64) = (1e-6, 1e12);
/// The greatest load on one unit. Beyond it, the time in stock has too few digits.
const GREATEST_LOAD: f64 = 1e7;
/// The change of the law over a cycle that counts as none: for an answer, and for finding one's way.
pub const FINE: f64 = 1e-10;
pub const ROUGH: f64 = 1e-4;

pub struct Cycle<'a> {
    pub instance: &'a Instance,
    pub profile: &'a Profile,
    pub chain: Chain<'a>,
    /// The cycle's length in mean usage times. One cycle shrinks an error by about e to minus this.
    pub mixing: f64,
    /// The greatest load on a unit, or one if that is more.
    load: f64,
}

/// The periodic steady state under one rate for each period.
pub struct Orbit {
    /// The law of the busy units at the start of each period, or of the stretch of `slack` that it is in.
    starts: Vec<Vec<f64>>,
    slack: Vec<Slack>,
    pub in_stock: Vec<f64>,
}

impl Orbit {
    fn slack_in(&self, period: usize) -> Option<&Slack> {
        let next = self.slack.get(self.slack.partition_point(|slack| slack.periods.end <= period));
        next.filter(|slack| slack.periods.contains(&period))
    }
}

impl<'a> Cycle<'a> {
    /// For offers of rates up to `fastest`, and about `sweeps` evaluations.
    pub fn new(
        instance: &'a Instance,
        profile: &'a Profile,
        fastest: f64,
        watch: Watch<'a>,
        sweeps: f64,
    ) -> Result<Self, Stopped> {
        let (units, periods, usage) = (instance.units(), profile.periods().len(), instance.mean_usage());
        let (mixing, most) = (profile.length() / usage, most_units_in(periods));
        let load = fastest * profile.peak_factor() * usage / f64::from(units);
        let same_unit = "Are the lengths, the demand and the usage in the same unit of time?";
        if units > most {
            return Err(Stopped::Limit(format!(
                "a profile of {periods} periods can have at most {most} units, not {units}: the limits are 10000 \
                 units, and 1000000 for units times periods"
            )));
        } else if !(LENGTHS.0..=LENGTHS.1).contains(&mixing) {
            return Err(Stopped::Limit(format!(
                "the cycle lasts {mixing:.3e} mean usage times, and must last from 1e-6 to 1e12. {same_unit}"
            )));
        } else if load > GREATEST_LOAD {
            return Err(Stopped::Limit(format!(
                "at the peak, {load:.3e} customers would come for each unit in a mean usage time, and the limit is \
                 1e7. {same_unit}"
            )));
        }
        let chain = Chain::new(units as usize, usage, Meter::new(watch, 1.3 * sweeps));
        Ok(Self { instance, profile, chain, mixing, load: load.max(1.0) })
    }

    /// Has the chain drop the states that do not matter at this `tolerance`. Gives it tightened for heavy loads,
    /// under which the time in stock is itself small.
    fn work_to(&mut self, tolerance: f64) -> f64 {
        let tolerance = FINE.max(tolerance / self.load);
        // The preconditioner of a short cycle would magnify the edges of a window of states.
        self.chain.negligible = if self.mixing < 1.0 { 0.0 } else { 1e-2 * tolerance };
        tolerance
    }

    /// For any offer that could be best. None sells faster than the one that ignores the stock.
    pub fn for_search(
        instance: &'a Instance,
        profile: &'a Profile,
        watch: Watch<'a>,
        sweeps: f64,
    ) -> Result<Self, Stopped> {
        Self::new(instance, profile, instance.best_offer(0.0).rate(), watch, sweeps)
    }

    pub fn units(&self) -> usize {
        self.instance.units() as usize
    }

    /// How many of `periods` it takes to shrink an error to `tolerance`, or none if the cycle is too short.
    pub fn warm_up(&self, periods: impl Iterator<Item = usize>, tolerance: f64) -> usize {
        let mut left = (self.units() as f64 / tolerance).ln() * self.instance.mean_usage();
        let is_needed = |period: &usize| {
            let before = left;
            left -= self.profile.periods()[*period].length;
            before > 0.0
        };
        if self.mixing < 1.0 { 0 } else { periods.take_while(is_needed).count() }
    }

    /// What may be dropped in a warm-up, if it has the time `ahead` in which to fade to a thousandth of
    /// `negligible`.
    fn faded(&self, negligible: f64, ahead: f64) -> f64 {
        (negligible * (ahead / self.instance.mean_usage() - 7.0).exp()).min(1e-5).max(negligible)
    }

    /// A short cycle changes a state by about its length times the mean generator. The inverse of that, which
    /// this gives, leads from the change to the fixed point.
    pub fn mean_generator(&self, mean_rates: &[f64]) -> Option<Tridiagonal> {
        let length = self.profile.length();
        let rates = || Vec::from_iter(mean_rates.iter().map(|rate| rate * length));
        (self.mixing < 1.0).then(|| Tridiagonal::new(0.0, &rates(), self.mixing))
    }

    /// Calls `advance` on each period in turn, to take a law through it, until the law repeats. The last call for
    /// each period is in the periodic steady state. `mean_rates` are roughly those of sales, by busy units.
    pub fn settle(
        &mut self,
        mean_rates: &[f64],
        tolerance: f64,
        mut advance: impl FnMut(&mut Chain, usize, &mut [f64]) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let (units, periods, tolerance) =
            (self.units(), self.profile.periods().len(), self.work_to(tolerance));
        let mut law = stationary(units, |busy| mean_rates[busy] * self.instance.mean_usage());
        let (first, negligible) =
            (periods - self.warm_up((0..periods).rev(), tolerance), self.chain.negligible);
        let mut ahead: f64 = self.profile.periods()[first..].iter().map(|period| period.length).sum();
        for period in first..periods {
            ahead -= self.profile.periods()[period].length;
            self.chain.negligible = self.faded(negligible, ahead);
            advance(&mut self.chain, period, &mut law)?;
        }
        self.chain.negligible = negligible;
        let generator = self.mean_generator(mean_rates);
        let precondition = |change: &mut [f64]| {
            let Some(generator) = &generator else { return };
            let cumulative = change[..units].iter().scan(0.0, |sum, change| {
                *sum += change;
                Some(*sum)
            });
            let mut cumulative = Vec::from_iter(cumulative);
            generator.solve_transposed(&mut cumulative);
            for (busy, sum) in cumulative.into_iter().enumerate() {
                change[busy] += sum;
                change[busy + 1] -= sum;
            }
        };
        let tolerance = tolerance * self.mixing.min(1.0) + 2e-15 * (periods as f64).sqrt();
        let size = |change: &[f64]| change.iter().map(|change| change.abs()).sum::<f64>() / tolerance;
        let settling =
            Settling { size: &size, precondition: &precondition, weights: &vec![1.0; units + 1], memory: 30 };
        let left = settling
            .run(law, |law| (0..periods).try_for_each(|period| advance(&mut self.chain, period, law)))?;
        self.chain.meter.finish(1.0);
        if left <= 1e3 {
            Ok(())
        } else {
            Err(Stopped::Limit("the periodic steady state could not be found to the accuracy needed".into()))
        }
    }

    fn mean_rates(&self, rates: &[f64]) -> Vec<f64> {
        let sales = self
            .profile
            .periods()
            .iter()
            .zip(rates)
            .map(|(period, rate)| period.length * period.factor * rate);
        vec![sales.sum::<f64>() / self.profile.length(); self.units()]
    }

    /// Under `rates`, one for each period, which its factor multiplies.
    pub fn orbit(&mut self, rates: &[f64], tolerance: f64) -> Result<Orbit, Stopped> {
        let (periods, usage) = (self.profile.periods(), self.instance.mean_usage());
        let loads =
            Vec::from_iter(periods.iter().zip(rates).map(|(period, rate)| period.factor * rate * usage));
        self.work_to(tolerance);
        let slack = slack::stretches(periods, &loads, usage, self.units(), 1e2 * self.chain.negligible);
        let mut orbit =
            Orbit { starts: vec![Vec::new(); periods.len()], slack, in_stock: vec![1.0; periods.len()] };
        self.settle(&self.mean_rates(rates), tolerance, |chain, index, law| {
            law.clone_into(&mut orbit.starts[index]);
            match orbit.slack_in(index) {
                Some(slack) if index + 1 == slack.periods.end => slack.advance(law, chain.negligible),
                Some(_) => {}
                None => {
                    chain.set_rate(periods[index].factor * rates[index]);
                    orbit.in_stock[index] = chain.share_in_stock(law, periods[index].length)?;
                }
            }
            chain.meter.spend(20 * law.len())
        })?;
        Ok(orbit)
    }

    /// `bands` has each period's index in `offers`.
    pub fn evaluate(&mut self, bands: &[usize], offers: Vec<Offer>) -> Result<Prices, Stopped> {
        let orbit = self.orbit(&Vec::from_iter(bands.iter().map(|band| offers[*band].rate())), FINE)?;
        Ok(Prices::new(self.instance, self.profile, bands, offers, orbit.in_stock))
    }

    /// For each period, the mean opportunity cost of a sale in it, where `orbit` is that of `offers`.
    pub fn opportunity_costs(&mut self, orbit: &Orbit, offers: &[Offer]) -> Result<Vec<f64>, Stopped> {
        const TOLERANCE: f64 = 1e-6;
        self.work_to(TOLERANCE);
        let (instance, periods) = (self.instance, self.profile.periods());
        let on_service = instance.weights().service_level();
        let mean_rates = self.mean_rates(&Vec::from_iter(offers.iter().map(|offer| offer.rate())));
        let (generator, warm_up) =
            (self.mean_generator(&mean_rates), self.warm_up(0..periods.len(), TOLERANCE));
        let per_sale =
            |offer: &Offer| if offer.rate() > 0.0 { instance.reward(*offer) / offer.rate() } else { 0.0 };
        let scale = offers.iter().map(per_sale).fold(0.0, f64::max)
            + on_service * instance.mean_usage() / self.units() as f64;
        let tolerance = TOLERANCE * self.mixing.min(1.0) * scale + f64::MIN_POSITIVE;
        let (mut costs, mut means) = (vec![0.0; self.units()], vec![0.0; periods.len()]);
        let mut sweep = |count: usize, costs: &mut [f64]| {
            for (index, period) in periods.iter().enumerate().take(count).rev() {
                if let Some(slack) = orbit.slack_in(index) {
                    if index == slack.periods.start {
                        let mut cost = slack.retreat(&orbit.starts[index], self.chain.negligible, costs);
                        for index in slack.periods.clone().rev() {
                            let length = periods[index].length / instance.mean_usage();
                            means[index] = -cost * (-length).exp_m1() / length;
                            cost *= (-length).exp();
                        }
                        self.chain.meter.spend(200 * costs.len())?;
                    }
                    continue;
                }
                self.chain.set_rate(period.factor * offers[index].rate());
                let reward = period.factor * instance.reward(offers[index]) + on_service;
                let total = self.chain.retreat(&orbit.starts[index], period.length, reward, costs)?;
                means[index] = total / (period.length * orbit.in_stock[index]).max(f64::MIN_POSITIVE);
            }
            Ok(())
        };
        sweep(warm_up, &mut costs)?;
        // A cost matters as far as its state, or the one that a sale leads to, is likely.
        let weights = Vec::from_iter(orbit.starts[0].windows(2).map(|pair| pair[0].abs() + pair[1].abs()));
        let size =
            |change: &[f64]| change.iter().zip(&weights).map(|(a, w)| a.abs() * w).sum::<f64>() / tolerance;
        let precondition = |change: &mut [f64]| precondition_costs(generator.as_ref(), change);
        Settling { size: &size, precondition: &precondition, weights: &weights, memory: 30 }
            .run(costs, |costs| sweep(periods.len(), costs))?;
        self.chain.meter.finish(2.0);
        Ok(means)
    }
}

/// See [`Cycle::mean_generator`].
pub fn precondition_costs(generator: Option<&Tridiagonal>, change: &mut [f64]) {
    if let Some(generator) = generator {
        let mut slow = change.to_vec();
        generator.solve(&mut slow);
        change.iter_mut().zip(slow).for_each(|(change, slow)| *change += slow);
    }
}
