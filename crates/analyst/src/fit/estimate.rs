//! The likeliest curve. The times in stock depend on it, so the two are found in turn.

use super::likelihood::{Likelihood, Point};
use super::stretches::Stretches;
use super::{Seen, Unfit, Warning};
use crate::Family;
use crate::search::boundary;
use oneprice_model::Erlang;

const MOST_ROUNDS: usize = 60;

pub struct Found {
    pub likelihood: Likelihood,
    pub point: Point,
}

/// The units and the mean usage time, for a log that does not say when a unit was free.
type Fleet = Option<(u32, f64)>;

/// Sets each pool's rate, and gives the greatest change, relative to the greatest rate.
fn adopt(stretches: &mut Stretches, fleet: Fleet, rate_at: impl Fn(f64) -> f64) -> f64 {
    let (mut change, mut greatest) = (0.0, 0.0);
    for pool in &mut stretches.pools {
        let rate = rate_at(pool.price);
        (change, greatest) = ((rate - pool.rate).abs().max(change), rate.max(greatest));
        pool.rate = rate;
        pool.in_stock = fleet.map_or(1.0, |(units, usage)| Erlang::new(units, rate * usage).service_level);
    }
    change / greatest
}

/// What each pool tells of the rate. Where stock-outs are inferred, sales move less than the rate does, and
/// tell less: these are the working counts of iteratively reweighted least squares.
fn evidence(stretches: &Stretches, fleet: Fleet) -> Vec<Seen> {
    let mut seen = stretches.seen();
    if let Some((units, usage)) = fleet {
        for (seen, pool) in seen.iter_mut().zip(&stretches.pools) {
            let (erlang, expected) = (Erlang::new(units, pool.rate * usage), pool.rate * seen.exposure);
            let response = (1.0 - erlang.blocking * erlang.free_units / erlang.service_level).max(1e-3);
            // The bound keeps a round from overshooting where the fleet is nearly always full.
            let excess = (seen.sales - expected).max(-expected * response.sqrt());
            seen.sales = response * (response * expected + excess);
            seen.exposure *= response * response;
        }
    }
    seen.retain(|seen| seen.exposure > 0.0 || seen.sales > 0.0);
    seen
}

/// Why no falling curve can be fitted.
fn obstacle(seen: &[Seen], family: Family) -> Option<Warning> {
    let needed = if family == Family::Logistic { 3 } else { 2 };
    let mean_price = |weight: fn(&Seen) -> f64| {
        seen.iter().map(|seen| weight(seen) * seen.price).sum::<f64>() / seen.iter().map(weight).sum::<f64>()
    };
    match seen {
        [only] => Some(Warning::OnePrice(only.price)),
        _ if mean_price(|seen| seen.sales) >= mean_price(|seen| seen.exposure) * (1.0 - 1e-12) => {
            Some(Warning::SalesRise)
        }
        _ if seen.iter().filter(|seen| seen.sales > 0.0).count() < needed => {
            Some(Warning::TooFewPrices { needed })
        }
        _ => None,
    }
}

/// Leaves the pools with the likeliest rates: those of the curve, or one for all prices if there is none or
/// it is refused.
pub fn find(
    stretches: &mut Stretches,
    family: Family,
    fleet: Fleet,
    refusal: Option<Warning>,
) -> Result<Result<Found, Warning>, Unfit> {
    let seen = stretches.seen();
    let mut level =
        seen.iter().map(|seen| seen.sales).sum::<f64>() / seen.iter().map(|seen| seen.exposure).sum::<f64>();
    if !(level > 0.0 && level.is_finite()) {
        return Err(Unfit::NoSales);
    }
    if let Some((units, usage)) = fleet {
        level = boundary(1e60, |rate| rate * Erlang::new(units, rate * usage).service_level >= level).1;
    }
    adopt(stretches, fleet, |_| level);
    let mut seen = stretches.seen();
    seen.retain(|seen| seen.exposure > 0.0 || seen.sales > 0.0);
    if let Some(warning) = refusal.or_else(|| obstacle(&seen, family)) {
        return Ok(Err(warning));
    }
    let mut likelihood = Likelihood::new(family, seen);
    for round in 1.. {
        let point = likelihood.best();
        let settled = adopt(stretches, fleet, likelihood.rates(point)) < 1e-5;
        let next = evidence(stretches, fleet);
        let usable = next.len() > 1 && next.iter().map(|seen| seen.sales).sum::<f64>() > 0.0;
        if (settled && round > 1) || round == MOST_ROUNDS || !usable {
            return Ok(Ok(Found { likelihood, point }));
        }
        likelihood = Likelihood::new(family, next);
    }
    unreachable!("the rounds are limited")
}
