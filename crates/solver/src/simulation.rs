//! An event simulation of the fleet. It uses none of the steady-state formulas, so it tests them.

use crate::watch::{Stopped, Watch};
use oneprice_model::{Instance, Offer};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};
use std::{cmp::Reverse, collections::BinaryHeap};

pub(crate) const BATCHES: usize = 30;
pub(crate) const WARM_UP: usize = 3;
const EVENTS_BETWEEN_REPORTS: u32 = 1 << 16;
/// Student's t for 95% confidence, with `BATCHES - 1` degrees of freedom.
const QUANTILE: f64 = 2.045;
/// A batch lasts at least this many mean usage times, so that it says little about the next.
pub(crate) const SHORTEST_BATCH: f64 = 10.0;

/// How long a customer keeps a unit. Each has the instance's mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// As the paper assumes.
    Exponential,
    /// Always the mean.
    Fixed,
    /// With a logarithm whose standard deviation is 1.
    Lognormal,
}

impl Usage {
    /// A usage time, in means.
    pub(crate) fn draw(self, random: &mut ChaCha8Rng) -> f64 {
        match self {
            Self::Exponential => random.sample(Exp1),
            Self::Fixed => 1.0,
            Self::Lognormal => (random.sample::<f64, _>(StandardNormal) - 0.5).exp(),
        }
    }
}

/// An average, with a 95% confidence interval from batch means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The average over the run.
    pub mean: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

/// What a simulation saw after its warm-up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulated {
    /// The weighted sum of the next three.
    pub objective: Estimate,
    /// Profit per unit of time.
    pub profit: Estimate,
    /// Sales per unit of time.
    pub market_share: Estimate,
    /// The share of time that a unit was free.
    pub service_level: Estimate,
    /// How many customers were served.
    pub sales: u64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Batch {
    pub time: f64,
    pub profit: f64,
    pub sales: u64,
    pub time_in_stock: f64,
    pub time_out_of_stock: f64,
    /// Under a profile: the customers drawn, and those of them who found a unit free.
    pub arrivals: u64,
    pub found_stock: u64,
}

struct Simulation<'a> {
    instance: &'a Instance,
    offers: &'a [Offer],
    usage: Usage,
    random: ChaCha8Rng,
    /// Restarts whenever all units are free, so that long idle spells cost the usage times no digits.
    clock: f64,
    /// When each busy unit comes back. Positive floats are ordered as their bits are.
    returns: BinaryHeap<Reverse<u64>>,
}

impl Simulation<'_> {
    /// `report` is told what share of the batch is done, and gives `false` to cancel it.
    fn batch(&mut self, sales: u64, report: &mut dyn FnMut(f64) -> bool) -> Option<Batch> {
        let (mut batch, mut events) = (Batch::default(), 0_u32);
        let shortest = SHORTEST_BATCH * self.instance.mean_usage();
        while batch.sales < sales || batch.time < shortest {
            if events.is_multiple_of(EVENTS_BETWEEN_REPORTS)
                && !report((batch.sales as f64 / sales as f64).min(batch.time / shortest))
            {
                return None;
            }
            events = events.wrapping_add(1);
            let free = self.offers.len() - self.returns.len();
            let offer = if free == 0 { Offer::CLOSED } else { self.offers[free - 1] };
            // Arrivals are memoryless, so the wait is drawn afresh after every event.
            let arrival = self.random.sample::<f64, _>(Exp1) / offer.rate();
            let comeback = self
                .returns
                .peek()
                .map_or(f64::INFINITY, |next| (f64::from_bits(next.0) - self.clock).max(0.0));
            let wait = arrival.min(comeback);
            self.clock = if self.returns.is_empty() { 0.0 } else { self.clock + wait };
            batch.time += wait;
            *(if free > 0 { &mut batch.time_in_stock } else { &mut batch.time_out_of_stock }) += wait;
            match offer.price().filter(|_| arrival < comeback) {
                Some(price) => {
                    let usage = self.instance.mean_usage() * self.usage.draw(&mut self.random);
                    batch.sales += 1;
                    batch.profit += (price - self.instance.cost()) * self.instance.billed(usage);
                    self.returns.push(Reverse((self.clock + usage).to_bits()));
                }
                None => drop(self.returns.pop()),
            }
        }
        Some(batch)
    }
}

fn estimate(batches: &[Batch], amount: impl Fn(&Batch) -> f64) -> Estimate {
    ratio_estimate(batches, amount, |batch| batch.time)
}

/// The sum of `amount` over the sum of `per`.
pub(crate) fn ratio_estimate(
    batches: &[Batch],
    amount: impl Fn(&Batch) -> f64,
    per: impl Fn(&Batch) -> f64,
) -> Estimate {
    let (count, whole) = (batches.len() as f64, batches.iter().map(&per).sum::<f64>());
    let mean = batches.iter().map(&amount).sum::<f64>() / whole;
    let spread = batches
        .iter()
        .fold(0.0, |spread: f64, batch| spread.hypot((amount(batch) - mean * per(batch)) / whole));
    let margin = QUANTILE * spread * (count / (count - 1.0).max(1.0)).sqrt();
    Estimate { mean, low: mean - margin, high: mean + margin }
}

/// The service level. Stock-outs may be so rare that a run sees few or none, and then the batches understate
/// their spread. So the time out of stock gets the gamma interval of Fay and Feuer (1997) for a weighted count,
/// whose upper end allows for one spell more than was seen.
fn service_level(instance: &Instance, batches: &[Batch]) -> Estimate {
    let (stocked, out) =
        (estimate(batches, |batch| batch.time_in_stock), estimate(batches, |batch| batch.time_out_of_stock));
    if out.mean > 0.5 {
        return Estimate { low: stocked.low.max(0.0), high: stocked.high.min(1.0), ..stocked };
    }
    // A quantile of the gamma law, as Wilson and Hilferty approximate it.
    let gamma = |mean: f64, variance: f64, quantile: f64| {
        let spread = if mean > 0.0 { variance.sqrt() / (3.0 * mean) } else { 0.0 };
        mean * (1.0 - spread * spread + quantile * spread).max(0.0).powi(3)
    };
    let (units, time) = (f64::from(instance.units()), batches.iter().map(|batch| batch.time).sum::<f64>());
    let busy = estimate(batches, |batch| batch.sales as f64).mean * instance.mean_usage();
    let variance = ((out.high - out.mean) / QUANTILE).powi(2);
    let least_spell = instance.mean_usage() / (units - busy).max(units.sqrt()) / time;
    let spell = least_spell.max(variance / out.mean);
    Estimate {
        mean: stocked.mean,
        low: (1.0 - gamma(out.mean + spell, variance + spell * spell, QUANTILE)).clamp(0.0, stocked.mean),
        high: (1.0 - gamma(out.mean, variance, -QUANTILE)).max(stocked.mean),
    }
}

/// Runs the fleet under `offers`, the first for one free unit, until it has served at least `sales`
/// customers. The same seed gives the same run.
///
/// # Panics
/// Unless there is one offer for each unit.
pub fn simulate(instance: &Instance, offers: &[Offer], usage: Usage, sales: u64, seed: u64) -> Simulated {
    simulate_watched(instance, offers, usage, sales, seed, &mut |_| {})
}

/// As [`simulate`], telling `report` from time to time what share of the run is done.
pub fn simulate_watched(
    instance: &Instance,
    offers: &[Offer],
    usage: Usage,
    sales: u64,
    seed: u64,
    report: &mut dyn FnMut(f64),
) -> Simulated {
    let mut report = |share| {
        report(share);
        true
    };
    play(instance, offers, usage, (sales, seed), &mut report).expect("the run is never cancelled")
}

/// As [`simulate`], under a `watch` that can cancel it.
pub fn simulate_cancellable(
    instance: &Instance,
    offers: &[Offer],
    usage: Usage,
    (sales, seed): (u64, u64),
    watch: Watch,
) -> Result<Simulated, Stopped> {
    play(instance, offers, usage, (sales, seed), &mut |share| watch(share)).ok_or(Stopped::Cancelled)
}

fn play(
    instance: &Instance,
    offers: &[Offer],
    usage: Usage,
    (sales, seed): (u64, u64),
    report: &mut dyn FnMut(f64) -> bool,
) -> Option<Simulated> {
    assert_eq!(offers.len(), instance.units() as usize, "a policy has one offer for each unit");
    // Then all the units start free, and stay so.
    let never_sells = offers[offers.len() - 1] == Offer::CLOSED;
    let batches = if never_sells {
        vec![Batch { time: 1.0, time_in_stock: 1.0, ..Batch::default() }]
    } else {
        let random = ChaCha8Rng::seed_from_u64(seed);
        let mut simulation =
            Simulation { instance, offers, usage, random, clock: 0.0, returns: BinaryHeap::new() };
        let (sales, all) = (sales.div_ceil(BATCHES as u64).max(1), WARM_UP + BATCHES);
        let batch =
            |done: usize| simulation.batch(sales, &mut |share| report((done as f64 + share) / all as f64));
        (0..all).map(batch).collect::<Option<Vec<_>>>()?.split_off(WARM_UP)
    };
    Some(summarise(instance, &batches, offers.contains(&Offer::CLOSED)))
}

pub(crate) fn summarise(instance: &Instance, batches: &[Batch], never_runs_out: bool) -> Simulated {
    let plain = estimate(batches, |batch| batch.time_in_stock);
    let service_level = if never_runs_out { plain } else { service_level(instance, batches) };
    let mut objective = estimate(batches, |batch| {
        instance.performance(batch.profit, batch.sales as f64, batch.time_in_stock).objective
    });
    objective.low -= instance.weights().service_level() * (plain.low - service_level.low).max(0.0);
    objective.high -= instance.weights().service_level() * (plain.high - 1.0).max(0.0);
    Simulated {
        objective,
        profit: estimate(batches, |batch| batch.profit),
        market_share: estimate(batches, |batch| batch.sales as f64),
        service_level,
        sales: batches.iter().map(|batch| batch.sales).sum(),
    }
}
