//! Policy iteration on the birth-death chain of free units.

use crate::best_static;
use oneprice_model::{Instance, Offer, Performance, SteadyState};

const MOST_ROUNDS: usize = 500;

/// A price for each number of free units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DynamicPolicy {
    /// The first is for one free unit.
    pub offers: Vec<Offer>,
    /// Its long-run averages.
    pub performance: Performance,
    /// No policy's objective exceeds this one's by more, up to rounding. It is the greatest residual of the
    /// optimality equations.
    pub optimality_gap: f64,
}

/// The long-run reward less the weight on service level, which would swamp its digits, and the opportunity
/// costs: `values[i]` is that of a sale when i + 1 units are free, and a zero follows the last.
fn evaluate(instance: &Instance, offers: &[Offer], values: &mut [f64]) -> (f64, Performance) {
    let (steady, weights) = (SteadyState::new(instance, offers), instance.weights());
    let (performance, units, service_rate) =
        (steady.performance(), offers.len(), 1.0 / instance.mean_usage());
    let gain = weights.profit() * performance.profit + weights.market_share() * performance.market_share
        - weights.service_level() * steady.share(0);
    // Each recursion shrinks errors only toward the likeliest state, so they meet there.
    // They are written so that each step waits for the one before through only a product and a sum.
    let (mut reward, mut rate, mut value) = (-weights.service_level(), 0.0, 0.0);
    for (free, offer) in offers.iter().enumerate().take(steady.likeliest()) {
        let wait = instance.mean_usage() / (units - free) as f64;
        value = (gain - reward) * wait + rate * wait * value;
        (values[free], reward, rate) = (value, instance.reward(*offer), offer.rate());
    }
    value = 0.0;
    for (below, offer) in offers.iter().enumerate().skip(steady.likeliest()).rev() {
        let (wait, returns) = (1.0 / offer.rate(), (units - below - 1) as f64 * service_rate);
        value = (instance.reward(*offer) - gain) * wait + returns * wait * value;
        values[below] = value;
    }
    (gain, performance)
}

/// Puts the best response to `values` in `better`, and gives the greatest residual.
fn improve(instance: &Instance, gain: f64, values: &[f64], better: &mut [Offer]) -> f64 {
    let (units, service_rate) = (better.len(), 1.0 / instance.mean_usage());
    let mut most = units as f64 * service_rate * values[0] - instance.weights().service_level();
    for (below, (offer, pair)) in better.iter_mut().zip(values.windows(2)).enumerate() {
        *offer = instance.best_offer(pair[0]);
        let returns = (units - below - 1) as f64 * service_rate * pair[1];
        let own = instance.reward(*offer) - offer.rate() * pair[0] + returns;
        most = if own > most { own } else { most };
    }
    (most - gain).max(0.0)
}

/// The policy with the greatest objective.
pub fn optimal_dynamic(instance: &Instance) -> DynamicPolicy {
    let (policy, upper_bound) = iterate(instance);
    let load_on_a_unit =
        instance.best_offer(0.0).rate() * instance.mean_usage() / f64::from(instance.units());
    if load_on_a_unit < 1e9 && policy.optimality_gap <= 1e-9 * policy.performance.objective.abs() {
        return policy;
    }
    // Under a vast load the opportunity cost is so near the highest price that the rate has no digits left.
    // The search for one price works on the rate itself, and keeps them.
    let one = best_static(instance);
    let (offers, performance) = if one.performance.objective > policy.performance.objective {
        (vec![one.offer; policy.offers.len()], one.performance)
    } else {
        (policy.offers, policy.performance)
    };
    let rounding = 4.0 * f64::EPSILON * performance.objective.abs();
    DynamicPolicy {
        offers,
        performance,
        optimality_gap: (upper_bound - performance.objective).max(0.0) + rounding,
    }
}

/// The last policy, and the least bound on the objective that any round gave.
fn iterate(instance: &Instance) -> (DynamicPolicy, f64) {
    let units = instance.units() as usize;
    let (myopic, capacity) = (instance.best_offer(0.0), units as f64 / instance.mean_usage());
    let start = if myopic.rate() > capacity { instance.offer_at_rate(capacity) } else { myopic };
    let (mut offers, mut better, mut values) = (vec![start; units], vec![start; units], vec![0.0; units + 1]);
    let (mut settled, mut least_gap, mut upper_bound) = (false, f64::INFINITY, f64::INFINITY);
    for round in 1.. {
        let (gain, performance) = evaluate(instance, &offers, &mut values);
        let gap = improve(instance, gain, &values, &mut better);
        upper_bound = upper_bound.min(performance.objective + gap);
        // Rounding can make two policies that tie take turns.
        let only_rounding = gap <= 1e-9 * performance.objective && gap >= least_gap;
        if settled || only_rounding || better == offers || round == MOST_ROUNDS {
            let optimality_gap = gap + 4.0 * f64::EPSILON * performance.objective.abs();
            return (DynamicPolicy { offers, performance, optimality_gap }, upper_bound);
        }
        // The gap is the square of the rates' error, so one more round follows the one that closes it.
        (settled, least_gap) = (gap <= 1e-12 * gain, gap.min(least_gap));
        std::mem::swap(&mut offers, &mut better);
    }
    unreachable!("the rounds are limited")
}
