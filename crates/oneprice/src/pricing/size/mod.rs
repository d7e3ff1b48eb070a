//! How many units to own.

mod text;

use super::plot::{self, Plot};
use super::{profile, warnings};
use crate::number::{check_amount, check_share, check_units};
use crate::{Command, Data, Error, Product, Reading, Run, Warning, Warnings};
use oneprice_analyst::size::{self, Customers, Fee, Sizing};
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Sizes this near to the answer are shown beside it.
const NEARBY: u32 = 3;
const HIGHEST_UNDER_PEAKS: f64 = 0.999_999_99;

/// Find how many units to own, for the most profit or for a service level.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Its demand, usage time and cost.
    pub product: Product,
    /// A fixed rate of customers, in place of the product's demand.
    pub rate: Option<f64>,
    /// With a fixed rate, the price that they pay.
    pub price: Option<f64>,
    /// With today's figures, how many units there are today.
    pub units: Option<u32>,
    /// The cost of owning one unit for one unit of time.
    pub unit_cost: Option<f64>,
    /// Find the least fleet that serves this share of customers.
    pub service_level: Option<f64>,
    /// With a fixed rate: customers queue, and the service level is the share who wait at most this long.
    pub within: Option<f64>,
    /// Demand that repeats: a row for each period of a cycle, with its `length` and its `factor`.
    pub profile: Option<Data>,
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read a demand table and a profile.
    pub reading: Reading,
}

/// One size of fleet, at its best price.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// How many units it has.
    pub units: u32,
    /// What it charges, if there are prices and it sells.
    pub price: Option<f64>,
    /// Per unit of time, after the cost of the units.
    pub profit: Option<f64>,
    /// The share of time that a unit is free or, if customers queue, the share who are served in time.
    pub service_level: f64,
    /// The share of customers who are served. It differs from the service level only under peaks.
    pub served: f64,
    /// Would-be customers per unit of time, on average over time.
    pub rate: f64,
    /// If customers queue, and the units can keep up with them: the share who wait at all.
    pub waiting: Option<f64>,
    /// With `waiting`: the mean wait of all customers.
    pub mean_wait: Option<f64>,
}

impl Size {
    fn new(
        size::Size { units, price, profit, service_level, served, rate, queue }: size::Size,
        mean_usage: f64,
    ) -> Self {
        let (waiting, mean_wait) = queue.map(|queue| (queue.waiting, queue.mean_wait * mean_usage)).unzip();
        Self { units, price, profit, service_level, served, rate, waiting, mean_wait }
    }
}

/// The fleet to own, beside its neighbours.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The advice.
    #[serde(flatten)]
    pub chosen: Size,
    /// The sizes around it.
    pub nearby: Vec<Size>,
    /// The fleet that earns most, if there are prices and units have a cost.
    pub most_profitable: Option<Size>,
    /// Where the advice goes beyond what is known of the demand.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    sizing: Sizing,
    /// The service level that was asked for.
    #[serde(skip)]
    level: Option<f64>,
    /// The wait that was allowed.
    #[serde(skip)]
    within: Option<f64>,
    /// The profile in words, or nothing.
    #[serde(skip)]
    cycle: String,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text())
    }
}

impl crate::Answer for Answer {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn plot(&self) -> Option<String> {
        plot::svg(&self.charts())
    }
}

impl Request {
    fn check(&self) -> Result<(), Error> {
        self.units.map_or(Ok(()), check_units)?;
        check_amount("--rate", self.rate)?;
        check_amount("--price", self.price)?;
        check_amount("--unit-cost", self.unit_cost)?;
        check_amount("--within", self.within)?;
        check_share("--service-level", self.service_level)?;
        let has_curve = self.product.demand.is_some() || self.product.current.is_some();
        Error::unless(has_curve != self.rate.is_some(), "give one of --demand, --current and --rate")?;
        Error::unless(self.rate.is_some() || self.price.is_none(), "--price goes with --rate")?;
        Error::unless(
            self.within.is_none() || (self.rate.is_some() && self.service_level.is_some()),
            "--within goes with --rate and --service-level: it is the wait that this share of customers may have",
        )?;
        let (has_money, has_cost) =
            (self.rate.is_none() || self.price.is_some(), self.unit_cost.is_some_and(|cost| cost > 0.0));
        Error::unless(
            self.units.is_some() == self.product.current.is_some(),
            "--units and --current go together: today's fleet is needed to add back the customers it turns away",
        )?;
        Error::unless(
            self.service_level.is_some() || has_money,
            "--rate needs --service-level, or else --price and --unit-cost",
        )?;
        Error::unless(
            self.service_level.is_some() || has_cost,
            "give a --unit-cost above zero, or a --service-level: a unit that costs nothing is always worth having",
        )?;
        self.product.check()
    }

    fn fixed(&self, rate: f64) -> Customers {
        let Product { mean_usage, ref billing, .. } = self.product;
        let billed = if billing.per_time { mean_usage } else { 1.0 };
        Customers::Fixed {
            within: self.within,
            rate,
            mean_usage,
            fee: self.price.map(|price| Fee { price, margin: (price - billing.cost) * billed }),
        }
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        self.check()?;
        let plot = Plot::to(self.plot.as_deref(), self.product.files(self.profile.as_ref()))?;
        let profile = profile::read(self.profile.as_ref(), &self.reading, run)?;
        let (customers, priced) = match self.rate {
            Some(rate) => (self.fixed(rate), None),
            None => {
                let priced =
                    self.product.market(self.units.unwrap_or(1), profile.as_ref(), &self.reading, run)?;
                (Customers::Priced(priced.instance.clone()), Some(priced))
            }
        };
        let has_bands = profile.as_ref().is_some_and(|profile| profile.band_names().len() > 1);
        let (unit_cost, watch) = (self.unit_cost.unwrap_or(0.0), run.watch("sizing"));
        let cycle = profile.as_ref().map(|profile| profile::in_words(profile, self.product.mean_usage));
        let sizing = Sizing::new(customers, profile, unit_cost)?;
        Error::unless(
            !sizing.has_peaks() || self.service_level.is_none_or(|level| level <= HIGHEST_UNDER_PEAKS),
            "--service-level can be at most 0.99999999 with a profile: the share served is found to about 1e-10",
        )?;
        // A queue loses no customer, so its most profitable fleet would be one that only just keeps up.
        let has_profit =
            unit_cost > 0.0 && (priced.is_some() || self.price.is_some()) && self.within.is_none();
        let best = has_profit.then(|| sizing.most_profitable(&watch)).transpose()?;
        let chosen = self.service_level.map_or(Ok(best), |level| sizing.least_for(level, &watch))?;
        let most = sizing.most_units();
        let chosen = chosen.ok_or_else(|| {
            Error::Argument(format!("--service-level needs more than {most} units, which is the limit"))
        })?;
        let mut warnings = priced.map_or(Vec::new(), |priced| warnings::of_advice(&priced, chosen.price));
        if best.is_some_and(|best| best.units == most) {
            let message = format!("The search stops at {most} units. A larger fleet may earn more.");
            warnings.push(Warning::new("most_units", message));
        }
        if has_bands && sizing.has_peaks() && sizing.sets_prices() {
            let message = "The fleet is sized for one price at all times, and the profile's bands are not used. \
                           `price` with these units says what they would add.";
            warnings.push(Warning::new("bands_unused", message));
        }
        let size = |size| Size::new(size, self.product.mean_usage);
        plot.save(Answer {
            chosen: size(chosen),
            nearby: sizing.around(chosen.units, NEARBY, &watch)?.into_iter().map(size).collect(),
            most_profitable: best.map(size),
            warnings: Warnings(warnings),
            sizing,
            level: self.service_level,
            within: self.within,
            cycle: cycle.unwrap_or_default(),
        })
    }
}
