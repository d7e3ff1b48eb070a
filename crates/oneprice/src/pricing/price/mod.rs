//! The one price for one product, and what dynamic pricing would add.

mod text;

use super::plot::{self, Plot};
use super::{product::Market, warnings};
use crate::{Command, Error, Measures, Product, Reading, Run, Warning, Warnings, Weights};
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
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read a demand table.
    pub reading: Reading,
}

/// A policy of one price.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Static {
    /// What it earns.
    #[serde(flatten)]
    pub measures: Measures,
    /// Customers per unit of time while a unit is free.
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
    /// With 1, 2, ... units free.
    pub rates: Vec<f64>,
    /// With 1, 2, ... units free; `None` where it does not sell.
    pub prices: Vec<Option<f64>>,
    /// A bound on how far its objective is from the optimum.
    pub optimality_gap: f64,
}

/// The best one price, beside the other policies.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The best dynamic pricing.
    pub dynamic: Dynamic,
    /// The price of the paper's eq. (9).
    pub constructed_static: Static,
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
    /// Where the advice goes beyond what is known of the demand.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    solved: Solved,
}

/// A price that the user names, beside the best.
#[derive(Clone, Copy)]
struct Named {
    label: &'static str,
    price: f64,
    policy: StaticPolicy,
}

/// What the text and the plot are made from.
struct Solved {
    market: Market,
    solution: Solution,
    current: Option<Named>,
    at: Option<Named>,
}

impl Answer {
    fn new(solved: Solved) -> Self {
        let Solved { market, solution, current, at } = &solved;
        let (whole, offers) = (solution.dynamic.performance, &solution.dynamic.offers);
        let one_price = |StaticPolicy { offer, performance: own, .. }: StaticPolicy| Static {
            measures: own.into(),
            rate: offer.rate(),
            price: offer.price(),
            ratios: Measures {
                objective: ratio(own.objective, whole.objective),
                profit: ratio(own.profit, whole.profit),
                market_share: ratio(own.market_share, whole.market_share),
                service_level: ratio(own.service_level, whole.service_level),
            },
        };
        // A price at which nobody buys is still the price that was named.
        let named = |named: Named| Static { price: Some(named.price), ..one_price(named.policy) };
        Self {
            dynamic: Dynamic {
                measures: whole.into(),
                rates: offers.iter().map(|offer| offer.rate()).collect(),
                prices: offers.iter().map(|offer| offer.price()).collect(),
                optimality_gap: solution.dynamic.optimality_gap,
            },
            constructed_static: one_price(solution.constructed_static),
            best_static: one_price(solution.best_static),
            guarantee: solution.guarantee,
            best_static_guarantee: solution.best_static_guarantee.map(|guarantee| guarantee.share),
            best_static_guarantee_claim: solution.best_static_guarantee.map(|guarantee| guarantee.claim),
            concave: market.instance.demand().is_concave(),
            at: at.map(named),
            current: current.map(named),
            demand: market.today.map(|(_, curve)| curve.to_string()),
            warnings: Warnings(warnings::of_advice(market, solution.best_static.offer.price())),
            solved,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&text::text(self))
    }
}

impl crate::Answer for Answer {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn plot(&self) -> Option<String> {
        let Solved { market, solution, current, at } = &self.solved;
        let marks = [("today's price", *current), ("your price", *at)];
        let marks = marks.into_iter().filter_map(|(label, named)| Some((label, named?.price)));
        plot::svg(&plot::of_price(&market.instance, solution, marks))
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let plot = Plot::to(self.plot.as_deref(), self.product.file())?;
        let market = self.product.market(self.units, &self.reading, run)?.with_weights(self.weights)?;
        let instance = &market.instance;
        let named = |flag, label, price: f64| match instance.offer_at_price(price) {
            Ok(offer) => Ok(Named { label, price, policy: StaticPolicy::new(instance, offer) }),
            Err(invalid) => Err(Error::Argument(format!("{flag} {}", invalid.problem))),
        };
        let at = self.at.map(|price| named("--at", "A price of", price)).transpose()?;
        let current = market
            .today
            .map(|(today, _)| named("--current: price", "Today's price of", today.price))
            .transpose()?;
        let solution = solve(instance);
        plot.save(Answer::new(Solved { market, solution, current, at }))
    }
}
