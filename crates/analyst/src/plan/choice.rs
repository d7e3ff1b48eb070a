//! The price and the fleet together.
//!
//! The replay is run at a ladder of prices. The share served depends on the price through the load that it brings, so
//! the same runs serve any nearby demand curve, by interpolation in the load.

use super::population::Terms;
use super::replay::Served;
use super::response::Response;
use super::statistics::ratio;

const RUNGS: usize = 14;
/// The prices that are compared, between the ends of the ladder.
const STEPS: usize = 96;
/// Demand is not taken above this many times that at the central price, nor below its inverse square.
const MOST_DEMAND: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Keep(u32),
    /// The least fleet that serves this share of its customers, at its own best price.
    Serve(f64),
    /// The most profitable fleet, where a unit costs this much over the whole log.
    Profit(f64),
}

fn geometric((low, high): (f64, f64), count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| low * (high / low).powf(step as f64 / (count - 1) as f64))
}

/// The rungs from the lowest price up. There are none if no price in `range` covers the cost.
pub fn ladder(response: Response, range: (f64, f64), cost: f64) -> Vec<Terms> {
    let is_plausible = |price: &f64| {
        *price > cost
            && (MOST_DEMAND.powi(-2)..=MOST_DEMAND)
                .contains(&(response.demand(*price) * response.stay(*price)))
    };
    let prices: Vec<_> = geometric(range, 400).filter(is_plausible).collect();
    match prices[..] {
        [low, .., high] => geometric((low, high), RUNGS).map(|price| Terms::new(response, price)).collect(),
        _ => Vec::new(),
    }
}

pub struct Table {
    rungs: Vec<(Terms, Served)>,
    /// What the customers at the central price are billed for: their number, or their time.
    billed: f64,
    cost: f64,
    per_time: bool,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub units: u32,
    pub price: f64,
    /// Before the cost of the units, over the whole log.
    pub margin: f64,
    served: f64,
    /// Whether a higher price than any on the ladder would earn more.
    pub at_top: bool,
}

/// A price on one curve.
struct Offer {
    price: f64,
    /// If all its customers were served.
    margin: f64,
    /// The first of four rungs, and their weights.
    first: usize,
    weights: [f64; 4],
}

impl Table {
    pub fn new(rungs: Vec<(Terms, Served)>, cost: f64, per_time: bool) -> Self {
        let relative = |terms: &Terms| terms.demand * if per_time { terms.stay_factor } else { 1.0 };
        let billed = ratio(
            rungs.iter().map(|(terms, served)| served.all().margin / (terms.price - cost)).sum(),
            rungs.iter().map(|(terms, _)| relative(terms)).sum(),
        );
        Self { rungs, billed, cost, per_time }
    }

    /// By Lagrange's cubic in the logarithm of the load. Above the ladder's loads, no more are served than at its foot.
    fn offer(&self, response: Response, height: f64, price: f64) -> Offer {
        let load_of = |terms: &Terms| (terms.demand * terms.stay_factor).ln();
        let terms = Terms::new(response, price);
        let (load, loads) = (load_of(&terms) + height.ln(), |rung: usize| load_of(&self.rungs[rung].0));
        let within = load.min(loads(0)).max(loads(RUNGS - 1));
        let first = self.rungs.partition_point(|rung| load_of(&rung.0) > within).clamp(2, RUNGS - 2) - 2;
        let near: [f64; 4] = std::array::from_fn(|own| loads(first + own));
        let weights = std::array::from_fn(|own| {
            let others = (0..4).filter(|other| *other != own);
            others.map(|other| (within - near[other]) / (near[own] - near[other])).product::<f64>()
                * (within - load).min(0.0).exp()
        });
        let billed =
            height * self.billed * terms.demand * if self.per_time { terms.stay_factor } else { 1.0 };
        Offer { price, margin: (price - self.cost) * billed, first, weights }
    }

    fn best_price(&self, offers: &[Offer], units: u32) -> Choice {
        let by_margin = |served: &Served| {
            if served.all().margin > 0.0 { served.by(units).margin / served.all().margin } else { 1.0 }
        };
        let shares: Vec<_> =
            self.rungs.iter().map(|(_, served)| (by_margin(served), served.share(units))).collect();
        let share = |offer: &Offer, of: fn(&(f64, f64)) -> f64| {
            offer
                .weights
                .iter()
                .zip(&shares[offer.first..])
                .map(|(weight, shares)| weight * of(shares))
                .sum::<f64>()
                .min(1.0)
        };
        let margins: Vec<_> =
            offers.iter().map(|offer| offer.margin * share(offer, |shares| shares.0)).collect();
        let best = (0..STEPS).max_by(|a, b| margins[*a].total_cmp(&margins[*b])).unwrap_or(0);
        // The top of the parabola through the best step and its neighbours.
        let shift = match margins.get(best.wrapping_sub(1)).zip(margins.get(best + 1)) {
            Some((before, after)) => ratio(after - before, 2.0 * (2.0 * margins[best] - before - after)),
            None => 0.0,
        };
        Choice {
            units,
            price: offers[best].price * (offers[1].price / offers[0].price).powf(shift),
            margin: margins[best],
            served: share(&offers[best], |shares| shares.1),
            at_top: best == STEPS - 1,
        }
    }

    /// On the curve `response`, with `height` times the demand.
    pub fn choose(&self, response: Response, height: f64, goal: Goal) -> Choice {
        let range = (self.rungs[0].0.price, self.rungs[RUNGS - 1].0.price);
        let offers: Vec<_> =
            geometric(range, STEPS).map(|price| self.offer(response, height, price)).collect();
        let largest = self.rungs.iter().map(|rung| rung.1.largest()).fold(1, u32::max);
        let at = |units| self.best_price(&offers, units);
        match goal {
            Goal::Keep(units) => at(units),
            Goal::Serve(level) => {
                at(crate::search::first_whole(0, largest.into(), |units| at(units as u32).served >= level)
                    as u32)
            }
            Goal::Profit(unit_cost) => {
                let profit = |choice: &Choice| choice.margin - unit_cost * f64::from(choice.units);
                let (mut low, mut high) = (1, largest);
                loop {
                    let stride = (high - low) / 32 + 1;
                    let choices = (low..=high).step_by(stride as usize).map(at);
                    let best = choices
                        .reduce(|a, b| if profit(&b) > profit(&a) { b } else { a })
                        .unwrap_or_else(|| at(low));
                    if stride == 1 {
                        return best;
                    }
                    (low, high) =
                        (best.units.saturating_sub(stride).max(1), (best.units + stride).min(largest));
                }
            }
        }
    }
}

impl Goal {
    /// At one price.
    pub fn fleet(self, served: &Served) -> u32 {
        match self {
            Self::Keep(units) => units,
            Self::Serve(level) => served.least_for(level),
            Self::Profit(unit_cost) => {
                let profit = |units: u32| served.by(units).margin - unit_cost * f64::from(units);
                (1..=served.largest())
                    .fold(0, |best, units| if profit(units) > profit(best) { units } else { best })
            }
        }
    }
}
