//! The one price for one product, and what dynamic pricing would add.

mod peaks;
mod peaks_text;
mod text;

pub use super::profile::BANDS;
pub use peaks::{ByBand, Period};

use super::plot::{self, Plot};
use super::{product::Market, profile, warnings};
use crate::{Command, Data, Error, Measures, Product, Reading, Run, Warning, Warnings, Weights};
use oneprice_model::{Offer, Performance};
use oneprice_solver::{Solution, StaticPolicy, ratio, solve};
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Find the one price to charge.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// How many units there are.
    pub units: u32,
    /// Its demand, usage time and cost.
    pub product: Product,
    /// What to maximise; by default profit.
    pub weights: Weights,
    /// A price to show beside the best.
    pub at: Option<f64>,
    /// Demand that repeats: a row for each period of a cycle, with its `length`, its `factor` and perhaps its `band`.
    pub profile: Option<Data>,
    /// With a profile, find this many bands and price them.
    pub bands: Option<u32>,
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read a demand table and a profile.
    pub reading: Reading,
}

/// A policy of one price.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Static {
    /// What it earns.
    #[serde(flatten)]
    pub measures: Measures,
    /// The share of customers who find a unit free. Under steady demand it is the service level.
    pub served: f64,
    /// Would-be customers per unit of time at this price, on average over time.
    pub rate: f64,
    /// `None` if it is best not to sell.
    pub price: Option<f64>,
    /// Each measure over the dynamic policy's, where that is above zero.
    pub ratios: Measures<Option<f64>>,
}

/// The best price for each number of free units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dynamic {
    /// What it earns.
    #[serde(flatten)]
    pub measures: Measures,
    /// The share of customers who find a unit free.
    pub served: f64,
    /// With 1, 2, ... units free. Under peaks it depends on the time too: see [`Answer::periods`].
    pub rates: Option<Vec<f64>>,
    /// With 1, 2, ... units free; `None` where it does not sell.
    pub prices: Option<Vec<Option<f64>>>,
    /// A bound on how far its objective is from the optimum.
    pub optimality_gap: f64,
}

/// The best one price, beside the other policies.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The best dynamic pricing.
    pub dynamic: Dynamic,
    /// The price of the paper's eq. (9), which is for steady demand.
    pub constructed_static: Option<Static>,
    /// The price to charge.
    pub best_static: Static,
    /// The share that the price of eq. (9) is proved to keep, where the proof applies.
    pub guarantee: Option<f64>,
    /// The share that the best one price is proved to keep, where a proof applies.
    pub best_static_guarantee: Option<f64>,
    /// The id of that proof.
    pub best_static_guarantee_claim: Option<&'static str>,
    /// Whether the profit rate is concave in the rate of customers.
    pub concave: bool,
    /// The price that the request names.
    pub at: Option<Static>,
    /// Today's price, if the request gives today's figures.
    pub current: Option<Static>,
    /// The curve through today's figures, as `--demand` takes it.
    pub demand: Option<String>,
    /// The best price for each band, if the profile names bands or the request asks for them.
    pub by_band: Option<ByBand>,
    /// Under peaks, the price that would be best if demand were steady at its mean.
    pub for_mean_demand: Option<Static>,
    /// Each period of the profile, if there is one.
    pub periods: Option<Vec<Period>>,
    /// Where the advice goes beyond what is known of the demand.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    solved: Solved,
    /// The profile in words, or nothing.
    #[serde(skip)]
    cycle: String,
}

/// A price that the user names, beside the best.
#[derive(Clone, Copy)]
struct Named {
    label: &'static str,
    price: f64,
    policy: StaticPolicy,
}

/// What the text and the plot are made from.
enum Solved {
    Steady(Box<Steady>),
    Peaks(Market),
}

struct Steady {
    market: Market,
    solution: Solution,
    current: Option<Named>,
    at: Option<Named>,
}

fn ratios(own: Performance, whole: Performance) -> Measures<Option<f64>> {
    Measures {
        objective: ratio(own.objective, whole.objective),
        profit: ratio(own.profit, whole.profit),
        market_share: ratio(own.market_share, whole.market_share),
        service_level: ratio(own.service_level, whole.service_level),
    }
}

impl Answer {
    fn steady(solved: Steady) -> Self {
        let Steady { market, solution, current, at } = &solved;
        let (whole, offers) = (solution.dynamic.performance, &solution.dynamic.offers);
        let one_price = |StaticPolicy { offer, performance: own, .. }: StaticPolicy| Static {
            measures: own.into(),
            rate: offer.rate(),
            price: offer.price(),
            served: own.service_level,
            ratios: ratios(own, whole),
        };
        // A price at which nobody buys is still the price that was named.
        let named = |named: Named| Static { price: Some(named.price), ..one_price(named.policy) };
        Self {
            dynamic: Dynamic {
                measures: whole.into(),
                served: whole.service_level,
                rates: Some(offers.iter().map(|offer| offer.rate()).collect()),
                prices: Some(offers.iter().map(|offer| offer.price()).collect()),
                optimality_gap: solution.dynamic.optimality_gap,
            },
            constructed_static: Some(one_price(solution.constructed_static)),
            best_static: one_price(solution.best_static),
            guarantee: solution.guarantee,
            best_static_guarantee: solution.best_static_guarantee.map(|guarantee| guarantee.share),
            best_static_guarantee_claim: solution.best_static_guarantee.map(|guarantee| guarantee.claim),
            concave: market.instance.demand().is_concave(),
            at: at.map(named),
            current: current.map(named),
            demand: market.today.map(|(_, curve)| curve.to_string()),
            warnings: Warnings(warnings::of_advice(market, solution.best_static.offer.price())),
            by_band: None,
            for_mean_demand: None,
            periods: None,
            cycle: String::new(),
            solved: Solved::Steady(Box::new(solved)),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&match &self.solved {
            Solved::Steady(steady) => text::text(steady, self),
            Solved::Peaks(market) => peaks_text::text(market, self),
        })
    }
}

impl crate::Answer for Answer {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn plot(&self) -> Option<String> {
        let Solved::Steady(steady) = &self.solved else { return plot::svg(&peaks_text::charts(self)) };
        let Steady { market, solution, current, at } = &**steady;
        let marks = [("today's price", *current), ("your price", *at)];
        let marks = marks.into_iter().filter_map(|(label, named)| Some((label, named?.price)));
        plot::svg(&plot::of_price(&market.instance, solution, marks))
    }
}

impl Request {
    /// The price that the request names and today's, each with its offer.
    fn named_offers(&self, market: &Market) -> Result<[Option<(f64, Offer)>; 2], Error> {
        let offer = |flag: &str, price: f64| match market.instance.offer_at_price(price) {
            Ok(offer) => Ok((price, offer)),
            Err(invalid) => Err(Error::Argument(format!("{flag} {}", invalid.problem))),
        };
        let at = self.at.map(|price| offer("--at", price)).transpose()?;
        Ok([at, market.today.map(|(today, _)| offer("--current: price", today.price)).transpose()?])
    }

    fn under_steady(&self, market: Market) -> Result<Answer, Error> {
        let [at, current] = self.named_offers(&market)?;
        let named = |label, (price, offer)| Named {
            label,
            price,
            policy: StaticPolicy::new(&market.instance, offer),
        };
        let (at, current) =
            (at.map(|at| named("A price of", at)), current.map(|today| named("Today's price of", today)));
        let solution = solve(&market.instance);
        Ok(Answer::steady(Steady { market, solution, current, at }))
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        profile::check_bands(self.bands, self.profile.as_ref())?;
        let plot = Plot::to(self.plot.as_deref(), self.product.files(self.profile.as_ref()))?;
        let profile = profile::read(self.profile.as_ref(), &self.reading, run)?;
        let market = self
            .product
            .market(self.units, profile.as_ref(), &self.reading, run)?
            .with_weights(self.weights)?;
        plot.save(match &profile {
            None => self.under_steady(market)?,
            Some(flat) if flat.is_flat() => self.under_flat(market, flat, run)?,
            Some(profile) => self.under_peaks(market, profile, run)?,
        })
    }
}
