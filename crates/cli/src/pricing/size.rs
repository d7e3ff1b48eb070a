//! `size`: how many units to own.

use super::fleet::Product;
use super::{counted, earnings, headings, plot, price_text, reading::Reading, warnings};
use crate::flags;
use crate::output::{Exit, Output, columns, figure, percent};
use anyhow::{Context, ensure};
use oneprice_analyst::size::{self, Fee, Market, Sizing};
use oneprice_chart::{Chart, Series};
use oneprice_model::MOST_UNITS;
use serde::Serialize;
use std::path::PathBuf;

/// Sizes this near to the answer are shown beside it.
const NEARBY: u32 = 3;

#[derive(clap::Args)]
pub struct Size {
    #[command(flatten)]
    product: Product,
    /// A fixed rate of customers, in place of --demand, for sizing with no prices
    #[arg(long, group = "market", conflicts_with = "curve", value_parser = flags::in_range, allow_negative_numbers = true)]
    rate: Option<f64>,
    /// With --rate, the price that they pay
    #[arg(long, requires = "rate", conflicts_with_all = ["demand", "current"], value_parser = flags::in_range, allow_negative_numbers = true)]
    price: Option<f64>,
    /// With --current, how many units there are today
    #[arg(long, value_name = "C", value_parser = flags::units, allow_negative_numbers = true)]
    units: Option<u32>,
    /// The cost of owning one unit for one unit of time
    #[arg(long, value_name = "COST", value_parser = flags::in_range, allow_negative_numbers = true)]
    unit_cost: Option<f64>,
    /// Find the least fleet that has a unit free this share of the time, such as 0.95 or 95%
    #[arg(long, value_name = "SHARE", value_parser = flags::share, allow_negative_numbers = true)]
    service_level: Option<f64>,
    /// Draw the profit and the service level against the number of units
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Serialize)]
struct Fleet {
    units: u32,
    price: Option<f64>,
    profit: Option<f64>,
    service_level: f64,
    rate: f64,
}

impl From<size::Size> for Fleet {
    fn from(size::Size { units, price, profit, service_level, rate }: size::Size) -> Self {
        Self { units, price, profit, service_level, rate }
    }
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    chosen: Fleet,
    nearby: Vec<Fleet>,
    most_profitable: Option<Fleet>,
    warnings: Vec<String>,
    #[serde(skip)]
    has_free_price: bool,
}

impl Answer {
    fn advice(&self, level: Option<f64>) -> String {
        let Fleet { units, price, profit, service_level, .. } = self.chosen;
        if units == 0 {
            return "Own no units: no fleet earns what it costs to own.\n".into();
        }
        let charge = price.map_or(String::new(), |price| format!(", and charge {}", figure(price)));
        let why = level.map_or("No fleet earns more.".into(), |level| {
            let start = if self.has_free_price { "At its own best price, no" } else { "No" };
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

    fn text(&self, level: Option<f64>) -> String {
        let has_prices = self.chosen.profit.is_some();
        let row = |fleet: &Fleet| {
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
        format!("{}{}\n{}", self.advice(level), warnings::text(&self.warnings), columns(&rows))
    }
}

fn charts(sizing: &Sizing, chosen: size::Size) -> Vec<Chart> {
    let units = f64::from(chosen.units);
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

impl Size {
    fn check(&self) -> anyhow::Result<()> {
        let (has_money, has_cost) =
            (self.rate.is_none() || self.price.is_some(), self.unit_cost.is_some_and(|cost| cost > 0.0));
        ensure!(
            self.units.is_some() == self.product.is_current(),
            "--units and --current go together: today's fleet is needed to add back the customers it turns away"
        );
        ensure!(
            self.service_level.is_some() || has_money,
            "--rate needs --service-level, or else --price and --unit-cost"
        );
        ensure!(
            self.service_level.is_some() || has_cost,
            "give a --unit-cost above zero, or a --service-level: a unit that costs nothing is always worth having"
        );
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

    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        self.check()?;
        let (market, priced) = match self.rate {
            Some(rate) => (self.fixed(rate), None),
            None => {
                let priced = self.product.market(self.units.unwrap_or(1), &self.reading)?;
                (Market::Priced(priced.instance.clone()), Some(priced))
            }
        };
        let sizing = Sizing { market, unit_cost: self.unit_cost.unwrap_or(0.0) };
        let best =
            (sizing.unit_cost > 0.0 && sizing.at(1).profit.is_some()).then(|| sizing.most_profitable());
        let chosen = self.service_level.map_or(best, |level| sizing.least_for(level));
        let chosen = chosen.with_context(|| {
            format!("--service-level needs more than {MOST_UNITS} units, which is the limit")
        })?;
        let mut warnings = priced.map_or(Vec::new(), |priced| warnings::of_advice(&priced, chosen.price));
        if chosen.units == MOST_UNITS && self.service_level.is_none() {
            warnings.push(format!("The search stops at {MOST_UNITS} units. A larger fleet may earn more."));
        }
        if let Some(path) = &self.plot {
            plot::save(path, &charts(&sizing, chosen))?;
        }
        let nearby = sizing.around(chosen.units, NEARBY).into_iter().map(Fleet::from).collect();
        let answer = Answer {
            chosen: chosen.into(),
            nearby,
            most_profitable: best.map(Fleet::from),
            warnings,
            has_free_price: self.rate.is_none(),
        };
        output.show(|| answer.text(self.service_level), || &answer).map(|()| Exit::Done)
    }
}
