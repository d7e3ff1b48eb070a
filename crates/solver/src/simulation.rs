//! An event simulation of the fleet. It uses none of the steady-state formulas, so it tests them.

use oneprice_model::{Instance, Offer};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};
use std::{cmp::Reverse, collections::BinaryHeap};

const BATCHES: usize = 30;
/// Student's t for 95% confidence, with `BATCHES - 1` degrees of freedom.
const QUANTILE: f64 = 2.045;
/// A batch lasts at least this many mean usage times, so that it says little about the next.
const SHORTEST_BATCH: f64 = 10.0;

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
struct Batch {
    time: f64,
    profit: f64,
    sales: u64,
    time_in_stock: f64,
}

struct Fleet<'a> {
    instance: &'a Instance,
    offers: &'a [Offer],
    usage: Usage,
    random: ChaCha8Rng,
    /// Restarts whenever all units are free, so that long idle spells cost the usage times no digits.
    clock: f64,
    /// When each busy unit comes back. Positive floats are ordered as their bits are.
    returns: BinaryHeap<Reverse<u64>>,
}

impl Fleet<'_> {
    fn usage_time(&mut self) -> f64 {
        self.instance.mean_usage()
            * match self.usage {
                Usage::Exponential => self.random.sample(Exp1),
                Usage::Fixed => 1.0,
                Usage::Lognormal => (self.random.sample::<f64, _>(StandardNormal) - 0.5).exp(),
            }
    }

    fn batch(&mut self, sales: u64) -> Batch {
        let mut batch = Batch::default();
        while batch.sales < sales || batch.time < SHORTEST_BATCH * self.instance.mean_usage() {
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
            batch.time_in_stock += if free > 0 { wait } else { 0.0 };
            match offer.price().filter(|_| arrival < comeback) {
                Some(price) => {
                    (batch.sales, batch.profit) =
                        (batch.sales + 1, batch.profit + price - self.instance.cost());
                    let back = self.clock + self.usage_time();
                    self.returns.push(Reverse(back.to_bits()));
                }
                None => drop(self.returns.pop()),
            }
        }
        batch
    }
}

fn estimate(batches: &[Batch], amount: impl Fn(&Batch) -> f64) -> Estimate {
    let (count, time) = (batches.len() as f64, batches.iter().map(|batch| batch.time).sum::<f64>());
    let mean = batches.iter().map(&amount).sum::<f64>() / time;
    let spread = batches
        .iter()
        .fold(0.0, |spread: f64, batch| spread.hypot((amount(batch) - mean * batch.time) / time));
    let margin = QUANTILE * spread * (count / (count - 1.0).max(1.0)).sqrt();
    Estimate { mean, low: mean - margin, high: mean + margin }
}

/// Runs the fleet under `offers`, the first for one free unit, until it has served at least `sales`
/// customers. The same seed gives the same run.
///
/// # Panics
/// Unless there is one offer for each unit.
pub fn simulate(instance: &Instance, offers: &[Offer], usage: Usage, sales: u64, seed: u64) -> Simulated {
    assert_eq!(offers.len(), instance.units() as usize, "a policy has one offer for each unit");
    let batches = if offers[offers.len() - 1] == Offer::CLOSED {
        // All the units start free, and stay so.
        vec![Batch { time: 1.0, time_in_stock: 1.0, ..Batch::default() }]
    } else {
        let mut fleet = Fleet {
            instance,
            offers,
            usage,
            random: ChaCha8Rng::seed_from_u64(seed),
            clock: 0.0,
            returns: BinaryHeap::new(),
        };
        let mut batches: Vec<_> =
            (0..BATCHES + 3).map(|_| fleet.batch(sales.div_ceil(BATCHES as u64).max(1))).collect();
        batches.split_off(3)
    };
    Simulated {
        objective: estimate(&batches, |batch| {
            instance.performance(batch.profit, batch.sales as f64, batch.time_in_stock).objective
        }),
        profit: estimate(&batches, |batch| batch.profit),
        market_share: estimate(&batches, |batch| batch.sales as f64),
        service_level: estimate(&batches, |batch| batch.time_in_stock),
        sales: batches.iter().map(|batch| batch.sales).sum(),
    }
}
