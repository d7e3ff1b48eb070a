//! The prices for one product whose demand repeats.

use super::{Answer, Dynamic, Request, Solved, Static, ratios};
use crate::pricing::{product::Market, profile, warnings};
use crate::text::figure;
use crate::{Error, Measures, Run, Warning, Warnings};
use oneprice_model::{Instance, Offer, Performance, Profile};
use oneprice_solver::best_static;
use oneprice_solver::periodic::{self, Averages, Prices};
use serde::{Serialize, Serializer};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A price for each band of the cycle.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ByBand {
    /// What they earn.
    #[serde(flatten)]
    pub measures: Measures,
    /// The share of customers who find a unit free.
    pub served: f64,
    /// Each band's name and price, which is `None` where it is best not to sell.
    #[serde(serialize_with = "as_map")]
    pub prices: Vec<(String, Option<f64>)>,
    /// Each band's name, and when it applies, in words.
    #[serde(serialize_with = "as_map")]
    pub hours: Vec<(String, String)>,
    /// Each measure over the dynamic policy's, where that is above zero.
    pub ratios: Measures<Option<f64>>,
}

fn as_map<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

/// One period of the cycle, under each policy.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Period {
    /// In the unit of the lengths. The first is zero, unless the profile says when it starts.
    pub start: f64,
    /// As the profile has it.
    pub length: f64,
    /// As the profile has it.
    pub factor: f64,
    /// The name of its band, if there are bands.
    pub band: Option<String>,
    /// The price of that band.
    pub band_price: Option<f64>,
    /// The share of its customers who find a unit free, under the best one price.
    pub served_static: f64,
    /// The same, under the prices by band.
    pub served_by_band: Option<f64>,
    /// The same, under dynamic prices.
    pub served_dynamic: f64,
    /// What its customers pay on average under dynamic prices, if it has any.
    pub mean_dynamic_price: Option<f64>,
    /// The dynamic prices at its middle, with 1, 2, ... units free. Empty if the profile is flat.
    pub dynamic_prices: Vec<Option<f64>>,
}

impl ByBand {
    fn new((profile, prices): &(Profile, Prices), dynamic: Performance) -> Self {
        let names = || profile.band_names().iter().cloned();
        Self {
            measures: prices.averages.performance.into(),
            served: prices.averages.served,
            prices: names().zip(prices.offers.iter().map(|offer| offer.price())).collect(),
            hours: names().enumerate().map(|(band, name)| (name, profile.band_hours(band, None))).collect(),
            ratios: ratios(prices.averages.performance, dynamic),
        }
    }
}

/// Without what concerns dynamic prices.
fn periods(profile: &Profile, one_price: &Prices, by_band: Option<&(Profile, Prices)>) -> Vec<Period> {
    let mut time = profile.clock().start;
    let period = |(index, own): (usize, &oneprice_model::Period)| {
        let start = time;
        time += own.length;
        Period {
            start,
            length: own.length,
            factor: own.factor,
            band: by_band.map(|(bands, _)| bands.band_names()[bands.bands()[index]].clone()),
            band_price: by_band.and_then(|(bands, prices)| prices.offer_in(bands, index).price()),
            served_static: one_price.averages.in_stock[index],
            served_by_band: by_band.map(|(_, prices)| prices.averages.in_stock[index]),
            served_dynamic: 1.0,
            mean_dynamic_price: None,
            dynamic_prices: Vec::new(),
        }
    };
    profile.periods().iter().enumerate().map(period).collect()
}

/// The mean price paid under a policy with these averages.
fn mean_price(instance: &Instance, of: Performance) -> Option<f64> {
    let billed = of.market_share * instance.billed(instance.mean_usage());
    (billed > 0.0).then(|| instance.cost() + of.profit / billed)
}

/// The best one price, the best prices by band, and the best dynamic policy.
type Policies = (Prices, Option<(Profile, Prices)>, periodic::Dynamic);

/// The dynamic policy takes its tolerances from what a rival earns. With a `first` one, it is found beside the others.
fn policies(
    instance: &Instance,
    profile: &Profile,
    bands: Option<u32>,
    first: Option<&Prices>,
    run: &Run,
) -> Result<Policies, Error> {
    let others_done = AtomicBool::new(false);
    let others = || {
        let found = periodic::best_static(instance, profile, &run.watch("finding one price"))
            .map_err(Error::from)
            .and_then(|one_price| {
                Ok((profile::by_band(instance, profile, bands, &one_price, run)?, one_price))
            });
        others_done.store(true, Relaxed);
        found
    };
    let dynamic = |rival: &Prices| {
        // One task at a time shows its progress.
        let shown = run.watch("finding dynamic prices");
        let watch = |share: f64| if others_done.load(Relaxed) { shown(share) } else { !run.is_cancelled() };
        periodic::optimal_dynamic(instance, profile, rival, &watch)
    };
    let (found, early) = run.on_threads(|| Ok(rayon::join(others, || first.map(dynamic))))?;
    let (by_band, one_price) = found?;
    let rival = by_band.as_ref().map_or(&one_price, |by_band| &by_band.1);
    let mut best = early.unwrap_or_else(|| dynamic(rival))?;
    // The rival is a dynamic policy too, so only the error that the gap bounds can put it ahead.
    if best.averages.performance.objective < rival.averages.performance.objective {
        best.averages.performance = rival.averages.performance;
    }
    Ok((one_price, by_band, best))
}

impl Request {
    /// The steady answer, with the profile's bands and periods added.
    pub(super) fn under_flat(&self, market: Market, profile: &Profile, run: &Run) -> Result<Answer, Error> {
        let instance = &market.instance;
        let one_price = periodic::best_static(instance, profile, &run.watch("pricing"))?;
        let by_band = profile::by_band(instance, profile, self.bands, &one_price, run)?;
        let steady = Market { instance: periodic::at_mean_demand(instance, profile)?, today: market.today };
        let mut answer = self.under_steady(steady)?;
        let Solved::Steady(solved) = &answer.solved else { return Ok(answer) };
        let dynamic = solved.solution.dynamic.performance;
        let (served_dynamic, mean_dynamic_price) = (dynamic.service_level, mean_price(instance, dynamic));
        let periods = periods(profile, &one_price, by_band.as_ref()).into_iter();
        answer.periods =
            Some(periods.map(|period| Period { served_dynamic, mean_dynamic_price, ..period }).collect());
        answer.cycle = profile::in_words(profile, instance.mean_usage());
        answer.by_band = by_band.map(|by_band| ByBand::new(&by_band, dynamic));
        Ok(answer)
    }

    /// Where bands that were found fall short of what was asked for, or of the profile's own.
    fn doubts_on_bands(
        &self,
        instance: &Instance,
        profile: &Profile,
        one_price: &Prices,
        found: &Prices,
        run: &Run,
    ) -> Result<Vec<Warning>, Error> {
        let (Some(asked), mut warnings) = (self.bands, Vec::new()) else { return Ok(Vec::new()) };
        if found.offers.len() < asked as usize {
            let message = format!(
                "{asked} bands were asked for, but more than {} would add next to nothing.",
                found.offers.len()
            );
            warnings.push(Warning::new("fewer_bands", message));
        }
        if (2..=asked as usize).contains(&profile.band_names().len()) {
            let own = periodic::best_by_band(instance, profile, one_price, &run.watch("pricing the bands"))?;
            let (own, found) = (own.averages.performance.objective, found.averages.performance.objective);
            if own > found * (1.0 + 1e-6) {
                let message = format!(
                    "The profile's own bands earn {} more than those found. Leave out --bands to price them.",
                    figure(own - found)
                );
                warnings.push(Warning::new("own_bands_better", message));
            }
        }
        Ok(warnings)
    }

    pub(super) fn under_peaks(&self, market: Market, profile: &Profile, run: &Run) -> Result<Answer, Error> {
        let instance = &market.instance;
        let [at, current] = self.named_offers(&market)?;
        let steady = best_static(&periodic::at_mean_demand(instance, profile)?);
        let for_mean = instance.offer_at_rate(steady.offer.rate() / profile.mean_factor());
        let first = periodic::evaluate(instance, profile, &[for_mean], &run.watch("comparing prices"))?;
        // Where this price earns little, it says too little of the scale of the objective.
        let is_fair = first.averages.performance.objective > 0.5 * steady.performance.objective;
        let (one_price, by_band, dynamic) =
            policies(instance, profile, self.bands, is_fair.then_some(&first), run)?;
        let rival = by_band.as_ref().map_or(&one_price, |by_band| &by_band.1);
        let whole = dynamic.averages.performance;
        let policy = |price: Option<f64>, offer: Offer, averages: &Averages| Static {
            measures: averages.performance.into(),
            served: averages.served,
            rate: offer.rate() * profile.mean_factor(),
            price,
            ratios: ratios(averages.performance, whole),
        };
        let evaluate = |(price, offer): (f64, Offer)| {
            let prices = periodic::evaluate(instance, profile, &[offer], &run.watch("comparing prices"))?;
            Ok::<_, Error>(policy(Some(price), offer, &prices.averages))
        };

        let mut periods = periods(profile, &one_price, by_band.as_ref());
        for (index, period) in periods.iter_mut().enumerate() {
            let price = |free: u32| dynamic.offer(instance, index, period.length / 2.0, free).price();
            period.dynamic_prices = (1..=instance.units()).map(price).collect();
            period.served_dynamic = dynamic.averages.in_stock[index];
            period.mean_dynamic_price = dynamic.mean_prices[index];
        }
        let mut warnings = Vec::<Warning>::new();
        for offer in one_price.offers.iter().chain(&rival.offers) {
            let mut own = warnings::of_advice(&market, offer.price());
            own.retain(|new| warnings.iter().all(|old| old.code != new.code));
            warnings.extend(own);
        }
        warnings.extend(self.doubts_on_bands(instance, profile, &one_price, rival, run)?);
        Ok(Answer {
            dynamic: Dynamic {
                measures: whole.into(),
                served: dynamic.averages.served,
                rates: None,
                prices: None,
                optimality_gap: dynamic.optimality_gap,
            },
            constructed_static: None,
            best_static: policy(one_price.offers[0].price(), one_price.offers[0], &one_price.averages),
            guarantee: None,
            best_static_guarantee: None,
            best_static_guarantee_claim: None,
            concave: instance.demand().is_concave(),
            at: at.map(evaluate).transpose()?,
            current: current.map(evaluate).transpose()?,
            demand: market.today.map(|(_, curve)| curve.to_string()),
            by_band: by_band.map(|by_band| ByBand::new(&by_band, whole)),
            for_mean_demand: steady.offer.price().map(|price| policy(Some(price), for_mean, &first.averages)),
            periods: Some(periods),
            warnings: Warnings(warnings),
            cycle: profile::in_words(profile, instance.mean_usage()),
            solved: Solved::Peaks(market),
        })
    }
}
