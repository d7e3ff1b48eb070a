//! The flags that describe one product.

use super::reading::{Reading, tell};
use crate::flags;
use anyhow::{Context, anyhow, bail, ensure};
use oneprice_analyst::{Curve, Shape, current::Today};
use oneprice_model::{Demand, Instance, Invalid, Weights};
use oneprice_sheets::demand_table;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum CurveName {
    Exponential,
    Linear,
    Logistic,
}

impl From<CurveName> for Shape {
    fn from(name: CurveName) -> Self {
        match name {
            CurveName::Exponential => Self::Exponential,
            CurveName::Linear => Self::Linear,
            CurveName::Logistic => Self::Logistic,
        }
    }
}

#[derive(clap::Args)]
pub struct Billing {
    /// The cost of serving one customer
    #[arg(long, default_value_t = 0.0, value_parser = flags::amount, allow_negative_numbers = true)]
    pub cost: f64,
    /// Prices and the cost are for each unit of usage time, such as a day, and not for each customer
    #[arg(long)]
    pub per_time: bool,
}

/// All but the number of units.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("market").required(true))]
pub struct Product {
    /// How long a customer keeps a unit, on average, in the demand's unit of time
    #[arg(long, value_name = "TIME", value_parser = flags::amount, allow_negative_numbers = true)]
    pub mean_usage: f64,
    /// Customers per unit of time at the price p
    ///
    /// linear:a=1,b=5          b - a p
    /// exponential:a=1,b=5     b exp(-a p)
    /// logistic:a=1,b=5,p0=10  b (1 + exp(-a p0)) / (1 + exp(a (p - p0)))
    /// table:FILE              the columns price and rate, joined by straight lines
    #[arg(long, value_name = "CURVE", group = "market", verbatim_doc_comment)]
    demand: Option<String>,
    /// Today's figures, in place of --demand, as in price=80,sales=9.5,elasticity=-1.4
    ///
    /// The sales are customers served per unit of time: those turned away are added back. An elasticity of
    /// -1.4 means that 1% more on the price brings 1.4% fewer would-be customers.
    #[arg(long, value_name = "FIGURES", group = "market")]
    current: Option<String>,
    /// The curve through today's figures: exponential, which is the default, or linear
    #[arg(
        long,
        value_enum,
        value_name = "SHAPE",
        requires = "current",
        conflicts_with = "demand",
        hide_possible_values = true
    )]
    curve: Option<CurveName>,
    #[command(flatten)]
    pub billing: Billing,
}

#[derive(clap::Args)]
pub struct Fleet {
    /// How many units there are, up to a million
    #[arg(long, value_name = "C", value_parser = flags::units, allow_negative_numbers = true)]
    units: u32,
    #[command(flatten)]
    product: Product,
    /// Weights on profit, market share and service level, which are scaled to sum to one
    #[arg(long, value_name = "P,M,S", default_value = "1,0,0", allow_hyphen_values = true)]
    weights: String,
}

pub struct Market {
    pub instance: Instance,
    /// With `--current`, today's figures and the curve through them.
    pub today: Option<(Today, Curve)>,
}

fn number(text: &str) -> anyhow::Result<f64> {
    flags::amount(text).map_err(anyhow::Error::msg)
}

/// The values of `names` in `a=1,b=5`.
fn parameters<const N: usize>(text: &str, names: [&str; N]) -> anyhow::Result<[f64; N]> {
    let mut values = [None; N];
    for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
        let (name, value) = pair
            .split_once('=')
            .with_context(|| format!("expected name=value, found `{pair}`; write a decimal with a point"))?;
        let place = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        let place = place.with_context(|| {
            format!("there is no parameter `{}`: there are {}", name.trim(), names.join(", "))
        })?;
        ensure!(values[place].replace(number(value)?).is_none(), "{} is given twice", names[place]);
    }
    match values.iter().position(Option::is_none) {
        Some(place) => bail!("{} is missing", names[place]),
        None => Ok(values.map(Option::unwrap_or_default)),
    }
}

pub fn as_flag(invalid: Invalid) -> anyhow::Error {
    anyhow!("--{} {}", invalid.field.replace('_', "-"), invalid.problem)
}

impl Product {
    pub fn is_current(&self) -> bool {
        self.current.is_some()
    }

    fn named_demand(&self, text: &str, reading: &Reading) -> anyhow::Result<Demand> {
        let (kind, rest) = text.split_once(':').unwrap_or((text, ""));
        Ok(match kind.trim().to_lowercase().as_str() {
            "linear" => parameters(rest, ["a", "b"]).map(|[a, b]| Demand::linear(a, b))??,
            "exponential" => parameters(rest, ["a", "b"]).map(|[a, b]| Demand::exponential(a, b))??,
            "logistic" => {
                parameters(rest, ["a", "b", "p0"]).map(|[a, b, p0]| Demand::logistic(a, b, p0))??
            }
            "table" if !rest.is_empty() => {
                let (demand, notices) =
                    demand_table(&reading.source(Path::new(rest), self.billing.per_time))?;
                tell(Path::new(rest), &notices);
                demand
            }
            _ => bail!(
                "expected linear:a=1,b=5, exponential:a=1,b=5, logistic:a=1,b=5,p0=10 or table:FILE.csv, found `{text}`"
            ),
        })
    }

    fn calibrated(&self, text: &str, units: u32) -> anyhow::Result<(Demand, (Today, Curve))> {
        let [price, sales, elasticity] = parameters(text, ["price", "sales", "elasticity"])?;
        let today = Today { price, sales, elasticity };
        let curve =
            today.curve(self.curve.map_or(Shape::Exponential, Shape::from), units, self.mean_usage)?;
        Ok((curve.demand().context("the curve through these figures is too steep")?, (today, curve)))
    }

    fn with(&self, units: u32, demand: Demand) -> anyhow::Result<Instance> {
        let instance = Instance::new(units, self.mean_usage, demand)
            .and_then(|instance| instance.with_cost(self.billing.cost));
        Ok(instance.map_err(as_flag)?.with_per_time(self.billing.per_time))
    }

    /// Refuses a usage time or a cost that the model does not take.
    pub fn check(&self) -> anyhow::Result<()> {
        self.with(1, Demand::linear(1.0, 1.0)?).map(drop)
    }

    pub fn market(&self, units: u32, reading: &Reading) -> anyhow::Result<Market> {
        self.check()?;
        let (demand, today) = match &self.current {
            Some(text) => self
                .calibrated(text, units)
                .map(|(demand, today)| (demand, Some(today)))
                .context("--current")?,
            None => {
                (self.named_demand(self.demand.as_deref().unwrap_or(""), reading).context("--demand")?, None)
            }
        };
        Ok(Market { instance: self.with(units, demand)?, today })
    }
}

impl Fleet {
    fn weights(&self) -> anyhow::Result<Weights> {
        match self.weights.split(',').map(number).collect::<anyhow::Result<Vec<_>>>()?[..] {
            [profit, market_share, service_level] => Ok(Weights::new(profit, market_share, service_level)?),
            _ => bail!("expected three numbers, for profit, market share and service level, such as 1,0,0"),
        }
    }

    pub fn market(&self, reading: &Reading) -> anyhow::Result<Market> {
        let Market { instance, today } = self.product.market(self.units, reading)?;
        Ok(Market { instance: instance.with_weights(self.weights().context("--weights")?), today })
    }
}
