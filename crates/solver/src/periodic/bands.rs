//! The best price for each band.
//!
//! At the optimum, each band's offer is the best response to the mean opportunity cost of a sale in it. The adjoint
//! of the cycle gives those costs for all bands at once, so the search is an ascent toward that fixed point.

use super::cycle::{Cycle, FINE};
use super::fixed_point::Anderson;
use super::{Prices, line_search};
use crate::watch::Stopped;
use oneprice_model::{Instance, Offer};

const MOST_ROUNDS: usize = 200;
const MOST_BACKTRACKS: usize = 10;
const MOST_PASSES: usize = 50;
/// With more bands than this and a smooth demand curve, the local maximum is not checked for a better one.
const MOST_SCANNED: usize = 12;

/// Some periods, as the objective sees them to first order.
#[derive(Clone, Copy, Default)]
pub struct Margin {
    /// The mean over the cycle of the factor, counted in these periods while a unit is free.
    pub exposure: f64,
    /// The same, times the opportunity cost of a sale.
    cost: f64,
}

impl Margin {
    /// The sums of `margins` within each group.
    pub fn totals(margins: &[Self], groups: &[usize], count: usize) -> Vec<Self> {
        let mut totals = vec![Self::default(); count];
        for (margin, group) in margins.iter().zip(groups) {
            totals[*group].exposure += margin.exposure;
            totals[*group].cost += margin.cost;
        }
        totals
    }

    pub fn opportunity_cost(self) -> f64 {
        if self.exposure > 0.0 { (self.cost / self.exposure).max(0.0) } else { 0.0 }
    }

    pub fn best_offer(self, instance: &Instance) -> Offer {
        instance.best_offer(self.opportunity_cost())
    }

    /// What `offer` earns here, less the opportunity cost of its sales.
    pub fn surplus(self, instance: &Instance, offer: Offer) -> f64 {
        self.exposure * instance.reward(offer) - self.cost * offer.rate()
    }

    pub fn best_surplus(self, instance: &Instance) -> f64 {
        self.surplus(instance, self.best_offer(instance))
    }
}

/// Prices on the way to the best.
pub struct Point {
    /// For each band, the opportunity cost to which its offer is the best response.
    pub costs: Vec<f64>,
    pub prices: Prices,
    /// For each period.
    pub margins: Vec<Margin>,
}

pub fn count(bands: &[usize]) -> usize {
    bands.iter().max().map_or(0, |last| last + 1)
}

/// The prices and the periods' margins, or nothing if the objective is below `least`.
fn measure(
    cycle: &mut Cycle,
    bands: &[usize],
    offers: Vec<Offer>,
    least: f64,
) -> Result<Option<(Prices, Vec<Margin>)>, Stopped> {
    let (profile, by_period) = (cycle.profile, Vec::from_iter(bands.iter().map(|band| offers[*band])));
    let orbit = cycle.orbit(&Vec::from_iter(by_period.iter().map(|offer| offer.rate())), FINE)?;
    let prices = Prices::new(cycle.instance, profile, bands, offers, orbit.in_stock.clone());
    if prices.objective() < least {
        return Ok(None);
    }
    let (costs, length) = (cycle.opportunity_costs(&orbit, &by_period)?, profile.length());
    let margins =
        profile.periods().iter().zip(orbit.in_stock).zip(costs).map(|((period, in_stock), cost)| {
            let exposure = period.length * period.factor * in_stock / length;
            Margin { exposure, cost: exposure * cost }
        });
    Ok(Some((prices, margins.collect())))
}

impl Point {
    /// Where each band has the same `offer`, which is the best one price.
    pub fn level(cycle: &mut Cycle, bands: &[usize], offer: Offer) -> Result<Self, Stopped> {
        let measured = measure(cycle, bands, vec![offer; count(bands)], f64::NEG_INFINITY)?;
        let (prices, margins) = measured.expect("no objective is below minus infinity");
        let cost = Margin::totals(&margins, &vec![0; bands.len()], 1)[0].opportunity_cost();
        Ok(Self { costs: vec![cost; count(bands)], prices, margins })
    }

    /// Nothing if its objective is below `least`.
    pub fn at(
        cycle: &mut Cycle,
        bands: &[usize],
        costs: Vec<f64>,
        least: f64,
    ) -> Result<Option<Self>, Stopped> {
        let offers = costs.iter().map(|cost| cycle.instance.best_offer(*cost)).collect();
        Ok(measure(cycle, bands, offers, least)?.map(|(prices, margins)| Self { costs, prices, margins }))
    }

    /// Climbs for at most `rounds`, until no band could add more than the share `tolerance` to its own reward.
    pub fn ascend(
        mut self,
        cycle: &mut Cycle,
        bands: &[usize],
        tolerance: f64,
        rounds: usize,
    ) -> Result<Self, Stopped> {
        let (instance, mut anderson, mut stalled) = (cycle.instance, Anderson::new(8), 0);
        // The step that was last accepted along the plain direction, which overshoots where a fleet is crowded.
        let mut damping = 1.0;
        for _ in 0..rounds {
            let totals = Margin::totals(&self.margins, bands, self.costs.len());
            let by_band = || totals.iter().zip(&self.prices.offers);
            let is_settled = |(total, offer): (&Margin, &Offer)| {
                let gain = total.best_surplus(instance) - total.surplus(instance, *offer);
                gain <= tolerance * total.exposure * instance.reward(*offer)
            };
            if stalled == 3 || by_band().all(is_settled) {
                break;
            }
            let residual =
                totals.iter().zip(&self.costs).map(|(total, cost)| total.opportunity_cost() - cost);
            let residual = Vec::from_iter(residual.map(|change| change / 2.0));
            let weights = Vec::from_iter(by_band().map(|(total, offer)| total.exposure * offer.rate()));
            let target = anderson.next(&self.costs, &residual, &weights);
            let mut direction = Vec::from_iter(target.iter().zip(&self.costs).map(|(to, from)| to - from));
            let slope: f64 = direction.iter().zip(&residual).zip(&weights).map(|((a, b), w)| a * b * w).sum();
            let is_plain = slope.is_nan() || slope <= 0.0;
            let mut step = 1.0;
            if is_plain {
                (direction, step) = (residual, damping);
            }
            let (before, mut found) = (self.prices.objective(), None);
            for _ in 0..MOST_BACKTRACKS {
                let costs = self.costs.iter().zip(&direction).map(|(cost, way)| (cost + step * way).max(0.0));
                found = Point::at(cycle, bands, costs.collect(), before * (1.0 - 1e-11))?;
                if found.is_some() {
                    break;
                }
                step /= 3.0;
            }
            if is_plain {
                damping = f64::min(1.0, 2.0 * step);
            }
            match found {
                Some(next) => self = next,
                None if is_plain => break,
                None => anderson = Anderson::new(8),
            }
            stalled = if self.prices.objective() > before * (1.0 + 1e-13) { 0 } else { stalled + 1 };
        }
        Ok(self)
    }
}

/// The best prices for `bands`, from `same`, in which each band has the best one price.
pub fn best(cycle: &mut Cycle, bands: &[usize], same: Prices) -> Result<Prices, Stopped> {
    let (instance, count) = (cycle.instance, same.offers.len());
    if count == 1 || instance.best_offer(0.0) == Offer::CLOSED {
        return Ok(same);
    }
    // Otherwise best responses jump, and pass over offers that may be best for a whole band.
    let is_smooth = instance.demand().is_concave() && instance.weights().profit() > 0.0;
    let rounds = if is_smooth { MOST_ROUNDS } else { 10 };
    let point = Point::level(cycle, bands, same.offers[0])?.ascend(cycle, bands, 1e-11, rounds)?;
    let totals = Margin::totals(&point.margins, bands, count);
    let mut best = if point.prices.objective() > same.objective() { point.prices } else { same };
    let could_add = |band: usize, best: &Prices| {
        totals[band].best_surplus(instance) - totals[band].surplus(instance, best.offers[band])
    };
    let mut is_stationary =
        is_smooth && (0..count).all(|band| could_add(band, &best) <= 1e-7 * best.objective());
    for _ in 0..if is_stationary && count > MOST_SCANNED { 0 } else { MOST_PASSES } {
        let before = best.objective();
        for band in 0..count {
            best = line_search::best_in_band(cycle, bands, band, best, is_stationary)?;
        }
        if best.objective() <= before * (1.0 + 1e-8) {
            break;
        }
        is_stationary = false;
    }
    // Any price is as good in a band with no demand. It gets the one for a fleet that never runs out.
    for band in (0..count).filter(|band| totals[*band].exposure == 0.0) {
        best.offers[band] = instance.best_offer(0.0);
    }
    Ok(best)
}
