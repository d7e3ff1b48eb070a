//! From a log to a demand curve and a price.

mod charts;
mod text;
mod warnings;

use super::plan::words::{Times, quoted};
use super::plot::{self, Plot};
use crate::number::check_units;
use crate::{
    Billing, Command, Data, DateOrder, DecimalMark, Error, Family, Reading, Run, TimeUnit, Warning, Warnings,
};
use oneprice_analyst::fit::{Advice, Fit, Log, Question, Unfit};
use oneprice_model::{Erlang, Instance};
use oneprice_sheets::{LogOptions, read_log};
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Estimate demand from a log, and find the price to charge.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A row for each rental, or for each period.
    pub log: Data,
    /// How many units there were.
    pub units: u32,
    /// The shape of the demand curve; by default exponential.
    pub curve: Option<Family>,
    /// The unit of all times and rates; for a log with dates the default is a day.
    pub time_unit: Option<TimeUnit>,
    /// How long a customer keeps a unit, on average. A log of periods needs it.
    pub mean_usage: Option<f64>,
    /// The cost, and what a price is for.
    pub billing: Billing,
    /// Where to write the plot.
    pub plot: Option<PathBuf>,
    /// How to read the log.
    pub reading: Reading,
    /// How to read 03/04/2024, if no date settles it.
    pub dates: Option<DateOrder>,
    /// Whether to leave out the rows that cannot be read.
    pub skip_bad_rows: bool,
}

/// The best price, with its 95% interval.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// On the fitted curve.
    pub best: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end. A log that gives none gets no price.
    pub high: Option<f64>,
}

/// What a log says of demand.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// How long a customer keeps a unit, on average.
    pub mean_usage: f64,
    /// The fitted curve, as `--demand` takes it.
    pub demand: Option<String>,
    /// The price to charge, if the log supports one.
    pub price: Option<Interval>,
    /// At that price, per unit of time.
    pub profit: Option<f64>,
    /// How many the log has.
    pub rentals: f64,
    /// Unless the log's times are bare numbers.
    pub time_unit: Option<String>,
    /// Customers per unit of time while a unit was free.
    pub rate: f64,
    /// The rate times the mean usage, in erlangs.
    pub load: f64,
    /// The share of time that a unit was free.
    pub service_level: f64,
    /// What Erlang's formula gives for that share.
    pub erlang_service_level: f64,
    /// Whether customers come at a rate that only the price moves. If not, `plan` gives the fleet and the price.
    pub steady: bool,
    /// Where the log departs from the model.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    question: Question,
    #[serde(skip)]
    fit: Fit,
    /// The fleet under the fitted curve.
    #[serde(skip)]
    fitted: Option<Instance>,
    #[serde(skip)]
    unit: Option<TimeUnit>,
    /// The command that replays the log, if it is one of rentals.
    #[serde(skip)]
    plan: Option<String>,
}

impl Answer {
    fn new(
        question: Question,
        fit: Fit,
        unit: Option<TimeUnit>,
        plan: Option<String>,
    ) -> Result<Self, Error> {
        let load = fit.rate * fit.mean_usage;
        Ok(Self {
            mean_usage: fit.mean_usage,
            demand: fit.curve.map(|curve| curve.to_string()),
            price: fit.advice.map(|Advice { best, low, high, .. }| Interval { best, low, high: Some(high) }),
            profit: fit.advice.map(|advice| advice.performance.profit),
            rentals: fit.sales,
            time_unit: unit.map(|unit| unit.to_string()),
            rate: fit.rate,
            load,
            service_level: fit.service_level,
            erlang_service_level: Erlang::new(question.units, load).service_level,
            warnings: Warnings(
                fit.warnings.iter().map(|own| warnings::of_log(own, question.units, Times(unit))).collect(),
            ),
            fitted: fit.curve.map(|curve| question.instance(curve, fit.mean_usage)).transpose()?,
            steady: fit.is_steady(),
            plan,
            question,
            fit,
            unit,
        })
    }

    fn fitted_rate(&self, price: f64) -> Option<f64> {
        Some(self.fitted.as_ref()?.offer_at_price(price).ok()?.rate())
    }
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

fn order_name(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayFirst => "day-first",
        DateOrder::MonthFirst => "month-first",
        DateOrder::YearFirst => "year-first",
    }
}

impl Request {
    /// With the flags that `plan` shares.
    fn plan_command(&self) -> String {
        let Reading { encoding, decimal, sheet, columns, .. } = &self.reading;
        let columns =
            Vec::from_iter(columns.iter().map(|(ours, theirs)| format!("{ours}={theirs}"))).join(",");
        let values = [
            ("cost", Some(self.billing.cost).filter(|cost| *cost > 0.0).map(|cost| cost.to_string())),
            ("time-unit", self.time_unit.map(|unit| unit.to_string())),
            ("columns", Some(columns).filter(|columns| !columns.is_empty())),
            ("sheet", sheet.clone()),
            ("encoding", encoding.clone()),
            (
                "decimal",
                decimal.map(|mark| if mark == DecimalMark::Comma { "comma" } else { "point" }.into()),
            ),
            ("dates", self.dates.map(|order| order_name(order).into())),
        ];
        let values =
            values.into_iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", quoted(&value?))));
        let switches = [(" --per-time", self.billing.per_time), (" --skip-bad-rows", self.skip_bad_rows)];
        let flags: String =
            values.chain(switches.into_iter().filter(|own| own.1).map(|own| own.0.into())).collect();
        let log = self.log.path().map_or("LOG".into(), |path| quoted(&path.to_string_lossy()));
        format!("oneprice plan {log} --units {} --service-level 0.95{flags}", self.units)
    }

    fn answer(&self, run: &Run) -> Result<Answer, Error> {
        let Billing { cost, per_time } = self.billing;
        let family = self.curve.unwrap_or(Family::Exponential);
        let question = Question { units: self.units, family, cost, per_time, mean_usage: self.mean_usage };
        let options = LogOptions {
            unit: self.time_unit,
            dates: self.dates,
            skip_bad_rows: self.skip_bad_rows,
            prefer_periods: self.mean_usage.is_some(),
        };
        let logged = read_log(&self.reading.source(&self.log, per_time, run), options)?;
        run.notices(&self.log, &logged.notices);
        let plan = matches!(logged.log, Log::Rentals(_)).then(|| self.plan_command());
        let fit = question.fit(logged.log).map_err(|unfit| match unfit {
            Unfit::Invalid(invalid) => invalid.into(),
            unfit => Error::Input(format!("{}: {unfit}", self.log)),
        })?;
        Answer::new(question, fit, logged.unit, plan)
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_units(self.units)?;
        let plot = Plot::to(self.plot.as_deref(), self.log.path())?;
        let answer = run.on_threads(|| self.answer(run))?;
        Error::unless(
            self.plot.is_none() || !answer.charts().is_empty(),
            "--plot: the log has no prices and too few times of day, so there is nothing to draw",
        )?;
        plot.save(answer)
    }
}
