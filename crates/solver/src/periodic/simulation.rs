//! An event simulation under a profile. It uses none of the solver's equations, and takes any law of usage times.

use super::{Dynamic, Prices};
use crate::simulation::{BATCHES, Batch, SHORTEST_BATCH, WARM_UP, ratio_estimate, summarise};
use crate::watch::{Stopped, Watch};
use crate::{Estimate, Usage};
use oneprice_model::{Instance, Offer, Profile};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;
use std::{cmp::Reverse, collections::BinaryHeap};

const MOST_ARRIVALS: f64 = 1e11;

/// The policy to play.
#[derive(Clone, Copy, Debug)]
pub enum Policy<'a> {
    /// One price, or one for each band.
    Prices(&'a Prices),
    /// Prices by time and by stock.
    Dynamic(&'a Dynamic),
}

/// What a simulation saw after its warm-up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulated {
    /// As under steady demand.
    pub measures: crate::Simulated,
    /// The share of customers who found a unit free.
    pub served: Estimate,
}

struct Simulation<'a> {
    instance: &'a Instance,
    profile: &'a Profile,
    policy: Policy<'a>,
    usage: Usage,
    random: ChaCha8Rng,
    /// For each period, the offer at whose rate customers are drawn. Under dynamic prices only some of them buy.
    drawn: Vec<Offer>,
    /// For each period and for the cycle's end: the time, and the mean number of customers, before it.
    before: Vec<(f64, f64)>,
    /// When each busy unit comes back, from the start of the batch. Positive floats are ordered as their bits are.
    returns: BinaryHeap<Reverse<u64>>,
}

impl Simulation<'_> {
    /// Moves the clock from `from` to `to`, and takes back the units that are due.
    fn pass(&mut self, batch: &mut Batch, from: f64, to: f64) {
        let next_return =
            |returns: &BinaryHeap<Reverse<u64>>| returns.peek().map(|next| f64::from_bits(next.0));
        if self.returns.len() == self.instance.units() as usize {
            batch.time_out_of_stock += (next_return(&self.returns).unwrap_or(to).min(to) - from).max(0.0);
        }
        while next_return(&self.returns).is_some_and(|time| time <= to) {
            self.returns.pop();
        }
    }

    fn arrive(&mut self, batch: &mut Batch, period: usize, into_period: f64, clock: f64) {
        let free = self.instance.units() - self.returns.len() as u32;
        batch.arrivals += 1;
        if free == 0 {
            return;
        }
        batch.found_stock += 1;
        let mut offer = self.drawn[period];
        if let Policy::Dynamic(dynamic) = self.policy {
            let own = dynamic.offer(self.instance, period, into_period, free);
            offer = if self.random.random::<f64>() * offer.rate() < own.rate() { own } else { Offer::CLOSED };
        }
        if let Some(price) = offer.price() {
            let usage = self.instance.mean_usage() * self.usage.draw(&mut self.random);
            batch.sales += 1;
            batch.profit += (price - self.instance.cost()) * self.instance.billed(usage);
            self.returns.push(Reverse((clock + usage).to_bits()));
        }
    }

    /// Plays whole `cycles`. Customers come at the points of a Poisson process, on the scale of their mean number.
    fn batch(&mut self, cycles: f64, watch: Watch) -> Result<Batch, Stopped> {
        let (length, per_cycle) = self.before[self.before.len() - 1];
        let mut batch = Batch { time: cycles * length, ..Batch::default() };
        let (mut cycle, mut expected, mut clock) = (0.0, 0.0, 0.0);
        loop {
            if batch.arrivals.is_multiple_of(1 << 16) && !watch((cycle + expected / per_cycle) / cycles) {
                return Err(Stopped::Cancelled);
            }
            expected += self.random.sample::<f64, _>(Exp1);
            if expected >= per_cycle {
                (cycle, expected) = (cycle + (expected / per_cycle).floor(), expected % per_cycle);
            }
            if cycle >= cycles {
                break;
            }
            let period = self.before.partition_point(|before| before.1 <= expected) - 1;
            let rate = self.profile.periods()[period].factor * self.drawn[period].rate();
            let into_period = (expected - self.before[period].1) / rate;
            let now = cycle * length + self.before[period].0 + into_period;
            self.pass(&mut batch, clock, now);
            clock = now;
            self.arrive(&mut batch, period, into_period, clock);
        }
        let end = batch.time;
        self.pass(&mut batch, clock, end);
        self.returns =
            self.returns.iter().map(|next| Reverse((f64::from_bits(next.0) - end).to_bits())).collect();
        batch.time_in_stock = end - batch.time_out_of_stock;
        Ok(batch)
    }
}

/// Plays `policy` for whole cycles, enough to serve at least `sales` customers. The same seed gives the same run.
pub fn simulate(
    instance: &Instance,
    profile: &Profile,
    policy: Policy,
    usage: Usage,
    (sales, seed): (u64, u64),
    watch: Watch,
) -> Result<Simulated, Stopped> {
    let (periods, length) = (profile.periods(), profile.length());
    let (drawn, averages): (Vec<_>, _) = match policy {
        Policy::Prices(prices) => {
            ((0..periods.len()).map(|at| prices.offer_in(profile, at)).collect(), &prices.averages)
        }
        Policy::Dynamic(dynamic) => (vec![instance.best_offer(0.0); periods.len()], &dynamic.averages),
    };
    if averages.performance.market_share == 0.0 {
        let idle = [Batch { time: 1.0, time_in_stock: 1.0, ..Batch::default() }];
        let measures = summarise(instance, &idle, true);
        return Ok(Simulated { measures, served: measures.service_level });
    }
    let mut before = vec![(0.0, 0.0)];
    for (period, offer) in periods.iter().zip(&drawn) {
        let (time, customers) = before[before.len() - 1];
        before.push((time + period.length, customers + period.length * period.factor * offer.rate()));
    }
    let batch_time = sales as f64 / BATCHES as f64 / averages.performance.market_share;
    let cycles = (batch_time.max(SHORTEST_BATCH * instance.mean_usage()) / length).ceil();
    let (all, arrivals) = (WARM_UP + BATCHES, cycles * before[periods.len()].1);
    if all as f64 * arrivals > MOST_ARRIVALS {
        return Err(Stopped::Limit(format!(
            "a simulation plays at least {all} whole cycles, and this one would draw {:.1e} customers: the limit is 1e11",
            all as f64 * arrivals
        )));
    } else if cycles * length > 1e13 * instance.mean_usage() {
        let limit = "customers are too rare to simulate: a batch would last over 1e13 mean usage times";
        return Err(Stopped::Limit(limit.into()));
    }
    let (random, returns) = (ChaCha8Rng::seed_from_u64(seed), BinaryHeap::new());
    let mut simulation = Simulation { instance, profile, policy, usage, random, drawn, before, returns };
    let mut batch =
        |done: usize| simulation.batch(cycles, &|share| watch(((done as f64 + share) / all as f64).min(1.0)));
    let mut batches = (0..all).map(&mut batch).collect::<Result<Vec<_>, _>>()?.split_off(WARM_UP);
    // Chance, or another law of usage times, can leave the sales short of the formula's.
    while batches.iter().map(|batch| batch.sales).sum::<u64>() < sales {
        batches.push(batch(all)?);
    }
    let served = ratio_estimate(&batches, |batch| batch.found_stock as f64, |batch| batch.arrivals as f64);
    // A run that turns nobody away still leaves room for a Poisson count of mean 3.7.
    let low = served.low.min(served.mean - 3.7 / (BATCHES as f64 * arrivals)).max(0.0);
    let served = Estimate { low, high: served.high.min(1.0), ..served };
    Ok(Simulated { measures: summarise(instance, &batches, false), served })
}
