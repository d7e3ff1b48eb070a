//! `classes`: a price for each kind of customer, where all share the units.

use super::reading::{Reading, tell};
use super::{earnings, headings, plot, price_text};
use crate::flags;
use crate::output::{Exit, Output, columns, figure, percent};
use oneprice_analyst::classes::solve;
use oneprice_chart::{Chart, Series};
use oneprice_model::{Instance, guarantee};
use oneprice_sheets::read_classes;
use oneprice_solver::ratio;
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Classes {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// It has a row for each class, with the columns name, mean_usage, demand, a and b, and optionally p0
    /// and cost. The demand is linear, exponential or logistic.
    file: PathBuf,
    /// How many units the classes share, up to a million
    #[arg(long, value_name = "C", value_parser = flags::units, allow_negative_numbers = true)]
    units: u32,
    /// Prices and costs are for each unit of usage time, and not for each customer
    #[arg(long)]
    per_time: bool,
    /// Draw each class's price against its usage time
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Class {
    name: String,
    price: Option<f64>,
    /// While a unit is free.
    rate: f64,
    sales: f64,
    profit: f64,
}

#[derive(Serialize)]
struct Answer {
    classes: Vec<Class>,
    profit: f64,
    service_level: f64,
    upper_bound: f64,
    shadow_price: f64,
    guarantee: f64,
    guarantee_claim: &'static str,
}

impl Answer {
    fn text(&self) -> String {
        let Some(kept) = ratio(self.profit, self.upper_bound) else {
            return "Do not sell: no price that any class will pay covers its cost.\n".into();
        };
        let mut rows = vec![headings(["class", "price", "sales", "profit"])];
        rows.extend(self.classes.iter().map(|class| {
            vec![
                class.name.replace(char::is_whitespace, " "),
                price_text(class.price),
                figure(class.sales),
                figure(class.profit),
            ]
        }));
        format!(
            "Charge each class its price below.\nThat makes {} per unit of time. A unit is free {} of the time.\n\
             No dynamic pricing earns more than {}, so these prices keep at least {} of the best.\n\
             The proven floor is {}: see `oneprice explain {}`.\n\n{}",
            earnings(self.profit),
            percent(self.service_level),
            figure(self.upper_bound),
            percent(kept),
            percent(self.guarantee),
            self.guarantee_claim,
            columns(&rows)
        )
    }

    /// Each price stands above what the class costs, with the unit that it keeps from the others.
    fn chart(&self, instances: &[Instance]) -> Chart {
        let pairs = || instances.iter().zip(&self.classes);
        let prices = pairs().filter_map(|(instance, class)| Some((instance.mean_usage(), class.price?)));
        let costs = instances.iter().map(|instance| {
            let usage = instance.mean_usage();
            (usage, instance.cost() + self.shadow_price * usage / instance.billed(usage))
        });
        let series =
            vec![Series::scatter("price", prices), Series::scatter("cost, with the unit's time", costs)];
        Chart {
            title: "Price by usage time".into(),
            x_label: "mean usage time",
            y_label: "price",
            counts: false,
            series,
        }
    }
}

impl Classes {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let read = read_classes(&self.reading.source(&self.file, self.per_time))?;
        tell(&self.file, &read.notices);
        let prices = solve(&read.instances, self.units);
        let class = |(name, (instance, offer)): (String, (&Instance, &oneprice_model::Offer))| Class {
            name,
            price: offer.price(),
            rate: offer.rate(),
            sales: offer.rate() * prices.service_level,
            profit: instance.profit_rate(*offer) * prices.service_level,
        };
        let answer = Answer {
            classes: read
                .names
                .into_iter()
                .zip(read.instances.iter().zip(&prices.offers))
                .map(class)
                .collect(),
            profit: prices.profit,
            service_level: prices.service_level,
            upper_bound: prices.upper_bound,
            shadow_price: prices.shadow_price,
            guarantee: guarantee(self.units),
            guarantee_claim: "several-classes",
        };
        if let Some(path) = &self.plot {
            plot::save(path, &[answer.chart(&read.instances)])?;
        }
        output.show(|| answer.text(), || &answer).map(|()| Exit::Done)
    }
}
