//! The best single price.
//!
//! Its objective is `(reward + weight on service level) * service level`. The inverse of the service level
//! is convex in the rate, because Erlang's lost load is (`lost-load-convex`).
//! So wherever the reward is concave, the objective
//! rises and then falls, and the best of each such piece's peaks is the global best.

use oneprice_model::{Erlang, Instance, Offer, Performance};

/// One price, whatever the number of free units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StaticPolicy {
    /// The price and its rate of sales.
    pub offer: Offer,
    /// Its long-run averages.
    pub performance: Performance,
}

impl StaticPolicy {
    /// With `offer` standing whenever a unit is free.
    pub fn new(instance: &Instance, offer: Offer) -> Self {
        Self { offer, performance: instance.static_performance(offer) }
    }
}

/// Where `slope` turns from positive to negative, by false position in the Illinois way, with bisection
/// whenever that is slow. Each end is a point and the slope there.
fn crossing(slope: impl Fn(f64) -> f64, mut ends: [(f64, f64); 2]) -> f64 {
    let (mut last_moved, mut width_before) = (2, f64::INFINITY);
    for round in 0.. {
        let [(low, rising), (high, falling)] = ends;
        if high - low <= 1e-14 * high {
            break;
        }
        let mut next = low + (high - low) * rising / (rising - falling);
        let stalled = round % 4 == 3 && high - low > std::mem::replace(&mut width_before, high - low) / 4.0;
        if stalled || next.is_nan() || high > 8.0 * low {
            next = low.sqrt() * high.sqrt();
        }
        next = next.clamp(low + 4e-15 * high, high - 4e-15 * high);
        let there = slope(next);
        let moved = usize::from(there <= 0.0);
        if moved == last_moved {
            ends[1 - moved].1 /= 2.0;
        }
        (ends[moved], last_moved) = ((next, there), moved);
    }
    ends[0].0
}

/// The best rate from `low` to `high`, on one piece of the demand curve.
fn peak(instance: &Instance, piece: usize, (low, high): (f64, f64), above_low: f64) -> f64 {
    // The objective's slope, over the service level. Where the reward falls, so does the objective.
    let slope = |rate: f64| {
        let (offer, erlang) =
            (instance.offer_at_rate(rate), Erlang::new(instance.units(), rate * instance.mean_usage()));
        let hazard = erlang.blocking * erlang.free_units / (rate * erlang.service_level);
        instance.marginal_reward(piece, offer)
            - (instance.reward(offer) + instance.weights().service_level()).max(0.0) * hazard
    };
    let (mut upper, mut shrink) = ((high, slope(high)), 0.5);
    while upper.1 <= 0.0 {
        let rate = (upper.0 * shrink).max(above_low);
        let there = slope(rate);
        if there > 0.0 {
            return crossing(slope, [(rate, there), upper]);
        }
        if rate == above_low {
            return low;
        }
        (upper, shrink) = ((rate, there), shrink * shrink);
    }
    high
}

/// The single price with the greatest objective, or no sales if that is as good.
pub fn best_static(instance: &Instance) -> StaticPolicy {
    let myopic = instance.best_offer(0.0).rate();
    let mut best = StaticPolicy::new(instance, Offer::CLOSED);
    let closed = best.performance.objective;
    // Above the myopic rate both the reward and the service level are lower than at it.
    for (piece, (low, high)) in instance
        .demand()
        .pieces()
        .into_iter()
        .enumerate()
        .take_while(|piece| piece.1.0 <= myopic && myopic > 0.0)
    {
        let high = high.min(myopic);
        let rate = peak(instance, piece, (low, high), low.next_up().max(1e-199).min(high));
        let policy = StaticPolicy::new(instance, instance.offer_at_rate(rate));
        // A gain too small for the objective's digits still counts against selling nothing.
        let ties_closed = best.offer == Offer::CLOSED
            && policy.performance.objective >= closed
            && instance.reward(policy.offer) > 0.0;
        if policy.performance.objective > best.performance.objective || ties_closed {
            best = policy;
        }
    }
    best
}
