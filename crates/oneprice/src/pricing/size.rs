//! How many units to own.

use super::plot::{self, Plot};
use super::warnings;
use crate::number::{check_amount, check_share, check_units};
use crate::text::{columns, counted, earnings, figure, headings, percent, price_text};
use crate::{Command, Error, MOST_UNITS, Product, Reading, Run, Warning, Warnings};
use oneprice_analyst::size::{self, Fee, Market, Sizing};
use oneprice_chart::{Chart, Series};
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Sizes this near to the answer are shown beside it.
const NEARBY: u32 = 3;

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
    /// Find the least fleet that has a unit free this share of the time.
    pub service_level: Option<f64>,
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read a demand table.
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
    /// The share of time that a unit is free.
    pub service_level: f64,
    /// Customers per unit of time while a unit is free.
    pub rate: f64,
}

impl Size {
    fn new(size::Size { units, price, profit, service_level, rate }: size::Size) -> Self {
        Self { units, price, profit, service_level, rate }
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
}

impl Answer {
    fn advice(&self) -> String {
        let Size { units, price, profit, service_level, .. } = self.chosen;
        if units == 0 {
            return "Own no units: no fleet earns what it costs to own.\n".into();
        }
        let charge = price.map_or(String::new(), |price| format!(", and charge {}", figure(price)));
        let why = self.level.map_or("No fleet earns more.".into(), |level| {
            let start = if matches!(self.sizing.market, Market::Priced(_)) {
                "At its own best price, no"
            } else {
                "No"
            };
            format!("{start} smaller fleet has a unit free {}% of the time.", figure(level * 100.0))
        });
        let makes = profit.map_or(String::new(), |profit| {
            format!("That makes {} per unit of time, after the cost of the units. ", earnings(profit))
        });
        let mut out = format!(
            "Own {}{charge}. {why}\n{makes}A unit is free {} of the time.\n",
            counted(units, "unit"),
            percent(service_level)
        );
        if let Some(best) = self.most_profitable.filter(|best| best.units != units) {
            out += &match best.profit.filter(|_| best.units > 0) {
                None => "No fleet earns what it costs to own.\n".into(),
                Some(most) => format!(
                    "The most profitable fleet has {}, a service level of {} and {}.\n",
                    counted(best.units, "unit"),
                    percent(best.service_level),
                    earnings(most)
                ),
            };
        }
        out
    }

    fn text(&self) -> String {
        let has_prices = self.chosen.profit.is_some();
        let row = |fleet: &Size| {
            let mark = if fleet.units == self.chosen.units { ">" } else { "" };
            let money = fleet.profit.map(|profit| [price_text(fleet.price), figure(profit)]);
            // A level near 100% needs more digits to tell the sizes apart.
            let level = format!("{:.3}%", (fleet.service_level * 1e5 + 1e-9).floor() / 1e3);
            Vec::from_iter(
                [mark.into(), fleet.units.to_string(), level].into_iter().chain(money.into_iter().flatten()),
            )
        };
        let mut rows = vec![headings(["", "units", "service level", "price", "profit"])];
        rows[0].truncate(if has_prices { 5 } else { 3 });
        rows.extend(self.nearby.iter().map(row));
        format!("{}{}\n{}", self.advice(), self.warnings, columns(&rows))
    }
}

fn charts(sizing: &Sizing, units: u32) -> Vec<Chart> {
    let (chosen, units) = (sizing.at(units), f64::from(units));
    let reach = 5.0 + 6.0 * units.sqrt();
    let mut all: Vec<_> = plot::steps((units - reach).max(1.0), (units + reach).min(MOST_UNITS.into()))
        .map(|units| units.round() as u32)
        .collect();
    all.dedup();
    let all: Vec<_> = all.into_iter().map(|units| sizing.at(units)).collect();
    let chart = |title: &str, y_label, of: fn(&size::Size) -> Option<f64>| {
        let point = |size: &size::Size| Some((f64::from(size.units), of(size)?));
        let series = vec![
            Series::line("each fleet", all.iter().filter_map(point)),
            Series::dots("the advice", [point(&chosen)?]),
        ];
        Some(Chart { title: title.into(), x_label: "units", y_label, counts: true, series })
    };
    let profit = chart("Profit by fleet size", "profit, after the units' cost", |size| size.profit);
    let level = chart("Service level by fleet size", "% of time with a unit free", |size| {
        Some(100.0 * size.service_level)
    });
    profit.into_iter().chain(level).collect()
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
        plot::svg(&charts(&self.sizing, self.chosen.units))
    }
}

impl Request {
    fn check(&self) -> Result<(), Error> {
        self.units.map_or(Ok(()), check_units)?;
        check_amount("--rate", self.rate)?;
        check_amount("--price", self.price)?;
        check_amount("--unit-cost", self.unit_cost)?;
        check_share("--service-level", self.service_level)?;
        let has_curve = self.product.demand.is_some() || self.product.current.is_some();
        Error::unless(has_curve != self.rate.is_some(), "give one of --demand, --current and --rate")?;
        Error::unless(self.rate.is_some() || self.price.is_none(), "--price goes with --rate")?;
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

    fn fixed(&self, rate: f64) -> Market {
        let Product { mean_usage, ref billing, .. } = self.product;
        let billed = if billing.per_time { mean_usage } else { 1.0 };
        Market::Fixed {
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
        let plot = Plot::to(self.plot.as_deref(), self.product.file())?;
        let (market, priced) = match self.rate {
            Some(rate) => (self.fixed(rate), None),
            None => {
                let priced = self.product.market(self.units.unwrap_or(1), &self.reading, run)?;
                (Market::Priced(priced.instance.clone()), Some(priced))
            }
        };
        let sizing = Sizing { market, unit_cost: self.unit_cost.unwrap_or(0.0) };
        let best =
            (sizing.unit_cost > 0.0 && sizing.at(1).profit.is_some()).then(|| sizing.most_profitable());
        let chosen = self.service_level.map_or(best, |level| sizing.least_for(level));
        let chosen = chosen.ok_or_else(|| {
            Error::Argument(format!("--service-level needs more than {MOST_UNITS} units, which is the limit"))
        })?;
        let mut warnings = priced.map_or(Vec::new(), |priced| warnings::of_advice(&priced, chosen.price));
        if chosen.units == MOST_UNITS && self.service_level.is_none() {
            let message = format!("The search stops at {MOST_UNITS} units. A larger fleet may earn more.");
            warnings.push(Warning::new("most_units", message));
        }
        plot.save(Answer {
            chosen: Size::new(chosen),
            nearby: sizing.around(chosen.units, NEARBY).into_iter().map(Size::new).collect(),
            most_profitable: best.map(Size::new),
            warnings: Warnings(warnings),
            sizing,
            level: self.service_level,
        })
    }
}
