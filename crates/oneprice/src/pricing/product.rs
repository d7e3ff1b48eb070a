//! What a request says of one product.

use crate::number::{amount, check_units};
use crate::{Curve, Data, Error, Family, Reading, Run};
use oneprice_analyst::current::{Impossible, Today};
use oneprice_model::{CurveError, Instance, Profile, parse_parameters};
use oneprice_sheets::demand_table;
use std::{path::Path, str::FromStr};

/// How many customers come per unit of time, at each price.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Demand {
    /// By a formula.
    Curve(Curve),
    /// By the columns `price` and `rate`, joined by straight lines.
    Table(Data),
}

/// Reads a curve such as `linear:a=1,b=5`, or `table:FILE`.
impl FromStr for Demand {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, file) = text.split_once(':').unwrap_or((text, ""));
        if kind.trim().eq_ignore_ascii_case("table") && !file.is_empty() {
            return Ok(Self::Table(Path::new(file).into()));
        }
        text.parse().map(Self::Curve).map_err(|error| match error {
            CurveError::UnknownFamily(_) => Error::Argument(format!(
                "--demand: expected linear:a=1,b=5, exponential:a=1,b=5, logistic:a=1,b=5,p0=10 or table:FILE.csv, found `{text}`"
            )),
            error => Error::in_flag("--demand", error),
        })
    }
}

/// Today's figures, through which a demand curve is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Current {
    /// Today's price.
    pub price: f64,
    /// Customers served per unit of time. Those turned away are added back.
    pub sales: f64,
    /// -1.4 means that 1% more on the price brings 1.4% fewer would-be customers.
    pub elasticity: f64,
}

/// Reads `price=80,sales=9.5,elasticity=-1.4`.
impl FromStr for Current {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let [price, sales, elasticity] = parse_parameters(text, ["price", "sales", "elasticity"])
            .map_err(|error| Error::in_flag("--current", error))?;
        Ok(Self { price, sales, elasticity })
    }
}

/// Weights on profit, market share and service level. They are scaled to sum to one.
#[derive(Clone, Copy, Debug)]
pub struct Weights(pub [f64; 3]);

/// Profit alone.
impl Default for Weights {
    fn default() -> Self {
        Self([1.0, 0.0, 0.0])
    }
}

/// Reads `8,1,1`.
impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers: Result<Vec<_>, _> = text.split(',').map(amount).collect();
        let three = numbers.and_then(|numbers| {
            numbers.try_into().map_err(|_| {
                "expected three numbers, for profit, market share and service level, such as 1,0,0".into()
            })
        });
        three.map(Self).map_err(|problem| Error::in_flag("--weights", problem))
    }
}

/// The cost, and what it and a price are for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Billing {
    /// The cost of serving one customer.
    pub cost: f64,
    /// Whether prices and the cost are for each unit of usage time, and not for each customer.
    pub per_time: bool,
}

/// All that describes a product but its number of units.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Product {
    /// How long a customer keeps a unit, on average, in the demand's unit of time.
    pub mean_usage: f64,
    /// Its demand, unless `current` gives that.
    pub demand: Option<Demand>,
    /// Today's figures, in place of `demand`.
    pub current: Option<Current>,
    /// The curve through today's figures: exponential, which is the default, or linear.
    pub curve: Option<Family>,
    /// The cost, and what a price is for.
    pub billing: Billing,
}

/// A product with its fleet, as the model has it.
pub(crate) struct Market {
    pub instance: Instance,
    /// Today's figures and the curve through them, if the demand came from those.
    pub today: Option<(Today, Curve)>,
}

impl Market {
    pub fn with_weights(
        self,
        Weights([profit, market_share, service_level]): Weights,
    ) -> Result<Self, Error> {
        let weights = oneprice_model::Weights::new(profit, market_share, service_level)
            .map_err(|invalid| Error::in_flag("--weights", invalid))?;
        Ok(Self { instance: self.instance.with_weights(weights), ..self })
    }
}

impl Product {
    /// The files that its demand is read from, with `profile`.
    pub(crate) fn files<'a>(&'a self, profile: Option<&'a Data>) -> impl Iterator<Item = &'a Path> {
        let table = if let Some(Demand::Table(table)) = &self.demand { Some(table) } else { None };
        table.into_iter().chain(profile).filter_map(Data::path)
    }

    fn instance(&self, units: u32, demand: oneprice_model::Demand) -> Result<Instance, Error> {
        let instance = Instance::new(units, self.mean_usage, demand)?.with_cost(self.billing.cost)?;
        Ok(instance.with_per_time(self.billing.per_time))
    }

    /// Refuses a usage time or a cost that the model does not take.
    pub(crate) fn check(&self) -> Result<(), Error> {
        Error::unless(self.curve.is_none() || self.current.is_some(), "--curve goes with --current")?;
        self.instance(1, oneprice_model::Demand::linear(1.0, 1.0)?).map(drop)
    }

    fn through_today(
        &self,
        Current { price, sales, elasticity }: Current,
        units: u32,
        profile: Option<&Profile>,
        run: &Run,
    ) -> Result<Market, Error> {
        let today = Today { price, sales, elasticity };
        let (family, watch) = (self.curve.unwrap_or(Family::Exponential), run.watch("drawing the curve"));
        let curve = match profile {
            Some(profile) => today.curve_under(profile, family, units, self.mean_usage, &watch),
            None => today.curve(family, units, self.mean_usage),
        };
        let curve = curve.map_err(|problem| match problem {
            Impossible::Stopped(stopped) => stopped.into(),
            problem => Error::in_flag("--current", problem),
        })?;
        let demand = curve.demand().map_err(|invalid| {
            Error::in_flag("--current: the curve through these figures is too steep", invalid)
        })?;
        Ok(Market { instance: self.instance(units, demand)?, today: Some((today, curve)) })
    }

    pub(crate) fn market(
        &self,
        units: u32,
        profile: Option<&Profile>,
        reading: &Reading,
        run: &Run,
    ) -> Result<Market, Error> {
        check_units(units)?;
        self.check()?;
        let demand = match (&self.demand, self.current) {
            (None, Some(current)) => return self.through_today(current, units, profile, run),
            (Some(Demand::Curve(curve)), None) => {
                curve.demand().map_err(|invalid| Error::in_flag("--demand", invalid))?
            }
            (Some(Demand::Table(table)), None) => {
                let reading = reading.without(if profile.is_some() { &super::profile::COLUMNS } else { &[] });
                let (demand, notices) = demand_table(&reading.source(table, self.billing.per_time, run))
                    .map_err(|problem| Error::Input(format!("--demand: {problem}")))?;
                run.notices(table, &notices);
                demand
            }
            _ => return Err(Error::Argument("give one of --demand and --current".into())),
        };
        Ok(Market { instance: self.instance(units, demand)?, today: None })
    }
}
