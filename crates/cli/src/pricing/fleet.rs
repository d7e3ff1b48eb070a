//! The flags that describe one product, and how to read its files.

use crate::output::note;
use anyhow::{Context, anyhow, bail, ensure};
use oneprice_catalog::{DecimalMark, Options, read_demand_table};
use oneprice_model::{Demand, Instance, Invalid, Weights};
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(clap::Args)]
pub struct Reading {
    /// The CSV file's encoding, such as windows-1251, if it is not Unicode
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The CSV file's decimal mark, if its numbers leave that open
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<Decimal>,
}

impl Reading {
    pub fn options(&self) -> Options {
        let decimal = self
            .decimal
            .map(|mark| if matches!(mark, Decimal::Point) { DecimalMark::Point } else { DecimalMark::Comma });
        Options { encoding: self.encoding.clone(), decimal }
    }
}

#[derive(clap::Args)]
pub struct Fleet {
    /// How many units there are, up to a million
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    units: u32,
    /// How long a customer keeps a unit, on average, in the demand's unit of time
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    mean_usage: f64,
    /// Customers per unit of time at the price p
    ///
    /// linear:a=1,b=5          b - a p
    /// exponential:a=1,b=5     b exp(-a p)
    /// logistic:a=1,b=5,p0=10  b (1 + exp(-a p0)) / (1 + exp(a (p - p0)))
    /// table:FILE.csv          the columns price and rate, joined by straight lines
    #[arg(long, value_name = "CURVE", verbatim_doc_comment)]
    demand: String,
    /// The cost of serving one customer
    #[arg(long, default_value_t = 0.0, allow_negative_numbers = true)]
    cost: f64,
    /// Weights on profit, market share and service level, which are scaled to sum to one
    #[arg(long, value_name = "P,M,S", default_value = "1,0,0", allow_hyphen_values = true)]
    weights: String,
    #[command(flatten)]
    reading: Reading,
}

fn number(text: &str) -> anyhow::Result<f64> {
    text.trim().parse().map_err(|_| anyhow!("`{}` is not a number", text.trim()))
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
            format!("there is no parameter `{}`: this curve has {}", name.trim(), names.join(", "))
        })?;
        ensure!(values[place].replace(number(value)?).is_none(), "{} is given twice", names[place]);
    }
    match values.iter().position(Option::is_none) {
        Some(place) => bail!("{} is missing", names[place]),
        None => Ok(values.map(Option::unwrap_or_default)),
    }
}

impl Fleet {
    fn demand(&self) -> anyhow::Result<Demand> {
        let (kind, rest) = self.demand.split_once(':').unwrap_or((&self.demand, ""));
        Ok(match kind.trim().to_lowercase().as_str() {
            "linear" => parameters(rest, ["a", "b"]).map(|[a, b]| Demand::linear(a, b))??,
            "exponential" => parameters(rest, ["a", "b"]).map(|[a, b]| Demand::exponential(a, b))??,
            "logistic" => {
                parameters(rest, ["a", "b", "p0"]).map(|[a, b, p0]| Demand::logistic(a, b, p0))??
            }
            "table" if !rest.is_empty() => {
                let (demand, notices) = read_demand_table(Path::new(rest), &self.reading.options())?;
                notices.iter().for_each(|notice| note(&format!("note: {rest}: {notice}")));
                demand
            }
            _ => bail!(
                "expected linear:a=1,b=5, exponential:a=1,b=5, logistic:a=1,b=5,p0=10 or table:FILE.csv, found `{}`",
                self.demand
            ),
        })
    }

    fn weights(&self) -> anyhow::Result<Weights> {
        match self.weights.split(',').map(number).collect::<anyhow::Result<Vec<_>>>()?[..] {
            [profit, market_share, service_level] => Ok(Weights::new(profit, market_share, service_level)?),
            _ => bail!("expected three numbers, for profit, market share and service level, such as 1,0,0"),
        }
    }

    pub fn instance(&self) -> anyhow::Result<Instance> {
        let as_flag = |invalid: Invalid| anyhow!("--{} {}", invalid.field.replace('_', "-"), invalid.problem);
        let instance = Instance::new(self.units, self.mean_usage, self.demand().context("--demand")?);
        Ok(instance
            .and_then(|instance| instance.with_cost(self.cost))
            .map_err(as_flag)?
            .with_weights(self.weights().context("--weights")?))
    }
}
