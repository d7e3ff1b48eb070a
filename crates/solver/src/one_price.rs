//! The best single price.
//!
//! Its objective is `(reward + weight on service level) * service level`. The inverse of the service level
//! is convex in the rate, because Erlang's lost load is (`lost-load-convex`). So on each piece of the demand curve
//! where the reward is concave, the objective rises and then falls, and the best of those peaks is the global best.
//! A table may have thousands of pieces. Tangents to the inverse service level, as cutting planes, rule out most.

use oneprice_model::{Erlang, Instance, Invalid, Offer, Performance};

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

/// Rates on which the reward is concave, so that its tangent at their middle bounds it.
#[derive(Clone, Copy, Debug)]
struct Piece {
    index: usize,
    /// The least and the greatest rate, each with the tangent's height there.
    ends: [(f64, f64); 2],
}

/// Finds the best one price for one product, for any number of units.
#[derive(Clone, Debug)]
pub struct StaticSearch {
    instance: Instance,
    pieces: Vec<Piece>,
}

/// The pieces of the demand curve that may hold the best price.
fn pieces(instance: &Instance) -> Vec<Piece> {
    // Above the myopic rate both the reward and the service level are lower than at it.
    let myopic = instance.best_offer(0.0).rate();
    let piece = |(index, (low, high)): (usize, (f64, f64))| {
        let high = high.min(myopic);
        let middle = instance.offer_at_rate(low.midpoint(high));
        let (reward, slope) = (instance.reward(middle), instance.marginal_reward(index, middle));
        // The ends count too, since the price jumps at one where the table has a level stretch.
        let end = |rate: f64| {
            (
                rate,
                (reward + slope * (rate - middle.rate())).max(instance.reward(instance.offer_at_rate(rate))),
            )
        };
        Piece { index, ends: [end(low), end(high)] }
    };
    let all = instance.demand().pieces().into_iter();
    all.take_while(|piece| piece.0 <= myopic && myopic > 0.0).enumerate().map(piece).collect()
}

/// Drops the pieces on which the objective is below `least`, by the tangent to the inverse service level at `rate`.
fn cut(instance: &Instance, pieces: &mut Vec<Piece>, rate: f64, least: f64) {
    let erlang = Erlang::new(instance.units(), rate * instance.mean_usage());
    let height = least / erlang.service_level;
    let slope = height * erlang.blocking * erlang.free_units / (rate * erlang.service_level);
    let on_service = instance.weights().service_level();
    let is_below = |(own, reward): (f64, f64)| {
        let rise = slope * (own - rate);
        reward + on_service < height + rise - 1e-11 * (height + rise.abs())
    };
    pieces.retain(|piece| !piece.ends.into_iter().all(is_below));
}

fn best_of(instance: &Instance, mut pieces: Vec<Piece>) -> StaticPolicy {
    let mut best = StaticPolicy::new(instance, Offer::CLOSED);
    let closed = best.performance.objective;
    while !pieces.is_empty() {
        let Piece { index, ends: [(low, _), (high, _)] } = pieces.remove(pieces.len() / 2);
        let rate = peak(instance, index, (low, high), low.next_up().max(1e-199).min(high));
        let policy = StaticPolicy::new(instance, instance.offer_at_rate(rate));
        let (own, known) = (policy.performance.objective, best.performance.objective);
        // A gain too small for the objective's digits still counts against selling nothing.
        let wins_tie = instance.reward(policy.offer) > 0.0
            && own >= closed
            && (best.offer == Offer::CLOSED || policy.offer.rate() < best.offer.rate());
        if own > known || (own == known && wins_tie) {
            best = policy;
        }
        if !pieces.is_empty() {
            cut(instance, &mut pieces, if rate > 0.0 { rate } else { high }, best.performance.objective);
        }
    }
    best
}

impl StaticSearch {
    /// The instance's own number of units does not count.
    pub fn new(instance: &Instance) -> Self {
        Self { instance: instance.clone(), pieces: pieces(instance) }
    }

    /// As [`best_static`], with this many units.
    pub fn best(&self, units: u32) -> Result<StaticPolicy, Invalid> {
        Ok(best_of(&self.instance.clone().with_units(units)?, self.pieces.clone()))
    }
}

/// The single price with the greatest objective, or no sales if that is as good.
pub fn best_static(instance: &Instance) -> StaticPolicy {
    best_of(instance, pieces(instance))
}
