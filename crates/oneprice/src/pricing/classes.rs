//! A price for each kind of customer, where all share the units.

use super::plot::{self, Plot};
use crate::number::check_units;
use crate::text::{columns, earnings, figure, headings, percent, price_text};
use crate::{Command, Data, Error, Reading, Run};
use oneprice_analyst::classes::solve;
use oneprice_chart::{Chart, Series};
use oneprice_model::{Instance, guarantee};
use oneprice_sheets::read_classes;
use oneprice_solver::ratio;
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Price several classes of customer that share the units.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A row for each class.
    pub file: Data,
    /// How many units the classes share.
    pub units: u32,
    /// Whether prices and costs are for each unit of usage time, and not for each customer.
    pub per_time: bool,
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read the table.
    pub reading: Reading,
}

/// One class, at its price.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// As the table has it.
    pub name: String,
    /// `None` if it is best not to sell to this class.
    pub price: Option<f64>,
    /// Customers per unit of time while a unit is free.
    pub rate: f64,
    /// Per unit of time.
    pub sales: f64,
    /// Per unit of time.
    pub profit: f64,
}

/// The prices, and how near they come to dynamic pricing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// In the table's order.
    pub classes: Vec<Class>,
    /// Of all the classes, per unit of time.
    pub profit: f64,
    /// The share of time that a unit is free.
    pub service_level: f64,
    /// No dynamic pricing earns more.
    pub upper_bound: f64,
    /// The opportunity cost of one unit for one unit of time.
    pub shadow_price: f64,
    /// The share of dynamic pricing that one price for each class keeps at least.
    pub guarantee: f64,
    /// The id of the claim behind that share.
    pub guarantee_claim: &'static str,
    #[serde(skip)]
    instances: Vec<Instance>,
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
             The guarantee is {}, by an inequality that takes Little's law as given: see `oneprice explain {}`.\n\n{}",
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
    fn chart(&self) -> Chart {
        let instances = &self.instances;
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

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text())
    }
}

impl crate::Answer for Answer {
    fn plot(&self) -> Option<String> {
        plot::svg(&[self.chart()])
    }
}

impl Request {
    fn answer(&self, run: &Run) -> Result<Answer, Error> {
        let read = read_classes(&self.reading.source(&self.file, self.per_time, run))?;
        run.notices(&self.file, &read.notices);
        let prices = solve(&read.instances, self.units);
        let class = |(name, (instance, offer)): (String, (&Instance, &oneprice_model::Offer))| Class {
            name,
            price: offer.price(),
            rate: offer.rate(),
            sales: offer.rate() * prices.service_level,
            profit: instance.profit_rate(*offer) * prices.service_level,
        };
        Ok(Answer {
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
            instances: read.instances,
        })
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_units(self.units)?;
        let plot = Plot::to(self.plot.as_deref(), self.file.path())?;
        plot.save(run.on_threads(|| self.answer(run))?)
    }
}
