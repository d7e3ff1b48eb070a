//! `fit`: from a log to a demand curve and a price.

use super::fleet::{Billing, CurveName, as_flag};
use super::reading::{Reading, tell};
use super::{counted, earnings, headings, plot, warnings};
use crate::flags;
use crate::output::{Exit, Output, columns, figure, percent};
use anyhow::{anyhow, ensure};
use oneprice_analyst::fit::{self, Advice, Question, Unfit};
use oneprice_chart::{Chart, Series};
use oneprice_model::{Erlang, Instance};
use oneprice_sheets::{DateOrder, LogOptions, TimeUnit, read_log};
use serde::Serialize;
use std::path::PathBuf;

/// The text lists what happened at each price, if there are no more.
const MOST_PRICES_SHOWN: usize = 12;

#[derive(clap::Args)]
pub struct Fit {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// A log of rentals has a row for each, with the columns start, end and price. That is the posted price,
    /// which holds for a stretch of time. A log of periods has price and sales, and optionally length and
    /// available, the share of time that a unit was free.
    log: PathBuf,
    /// How many units there were, up to a million
    #[arg(long, value_name = "C", value_parser = flags::units, allow_negative_numbers = true)]
    units: u32,
    /// The shape of the demand curve
    #[arg(long, value_enum, value_name = "SHAPE", default_value = "exponential")]
    curve: CurveName,
    /// The unit of all times and rates, from second to year; for a log with dates the default is day
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// How long a customer keeps a unit, on average; a log of periods needs it
    #[arg(long, value_name = "TIME", value_parser = flags::amount, allow_negative_numbers = true)]
    mean_usage: Option<f64>,
    #[command(flatten)]
    billing: Billing,
    /// Draw the fitted curve beside the sales, the profit against price, and the demand by hour
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// How to read 03/04/2024, if no date settles it: day-first, month-first or year-first
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// Leave out the rows that cannot be read, and say how many
    #[arg(long)]
    skip_bad_rows: bool,
}

#[derive(Serialize)]
struct Interval {
    best: f64,
    low: f64,
    high: Option<f64>,
}

#[derive(Serialize)]
struct Json<'a> {
    mean_usage: f64,
    demand: Option<String>,
    price: Option<Interval>,
    profit: Option<f64>,
    rentals: f64,
    time_unit: Option<String>,
    rate: f64,
    load: f64,
    service_level: f64,
    erlang_service_level: f64,
    warnings: &'a [String],
}

struct Answer {
    question: Question,
    fit: fit::Fit,
    /// The fleet under the fitted curve.
    fitted: Option<Instance>,
    unit: Option<TimeUnit>,
    warnings: Vec<String>,
}

impl Answer {
    fn load(&self) -> f64 {
        self.fit.rate * self.fit.mean_usage
    }

    fn fitted_rate(&self, price: f64) -> Option<f64> {
        Some(self.fitted.as_ref()?.offer_at_price(price).ok()?.rate())
    }

    fn per(&self) -> String {
        self.unit.map_or("per unit of time".into(), |unit| format!("per {unit}"))
    }

    fn time(&self, length: f64) -> String {
        self.unit.map_or(format!("{} units of time", figure(length)), |unit| {
            counted(figure(length), &unit.to_string())
        })
    }

    fn advice(&self, Advice { best, low, high, performance }: Advice) -> String {
        format!(
            "Charge {}{}. The 95% interval is {}.\nThat makes {} sales and {} {}. A unit is free {} of the time.\n\n",
            figure(best),
            if self.question.per_time { format!(" {}", self.per()) } else { String::new() },
            high.map_or(format!("{} or more", figure(low)), |high| format!(
                "{} to {}",
                figure(low),
                figure(high)
            )),
            figure(performance.market_share),
            earnings(performance.profit),
            self.per(),
            percent(performance.service_level),
        )
    }

    fn by_price(&self) -> String {
        let mut rows = vec![headings(["price", "sales", "time in stock", "rate", "fitted rate"])];
        rows[0].truncate(4 + usize::from(self.fitted.is_some()));
        for seen in self.fit.seen.iter().filter(|seen| seen.exposure > 0.0) {
            let figures = [seen.price, seen.sales, seen.exposure, seen.sales / seen.exposure];
            rows.push(figures.into_iter().chain(self.fitted_rate(seen.price)).map(figure).collect());
        }
        if (2..=MOST_PRICES_SHOWN).contains(&self.fit.seen.len()) {
            format!("\n{}", columns(&rows))
        } else {
            String::new()
        }
    }

    /// The command that takes these figures further.
    fn next_step(&self) -> String {
        let (usage, Question { cost, per_time, .. }) = (figure(self.fit.mean_usage), self.question);
        let cost = if cost > 0.0 { format!(" --cost {cost}") } else { String::new() };
        let flags = match self.fit.curve {
            Some(curve) => format!(
                "--demand {curve}{cost}{} --unit-cost COST",
                if per_time { " --per-time" } else { "" }
            ),
            None => format!("--rate {} --service-level 0.95", figure(self.fit.rate)),
        };
        format!("\nFor a fleet size:\n  oneprice size --mean-usage {usage} {flags}\n")
    }

    fn text(&self) -> String {
        let fit = &self.fit;
        let log = format!(
            "The log has {} in {}, and the mean usage is {}.\n\
             A unit was free {} of the time. Then {} customers came {}: a load of {} erlangs.\n",
            counted(fit.sales, "rental"),
            self.time(fit.span),
            self.time(fit.mean_usage),
            percent(fit.service_level),
            figure(fit.rate),
            self.per(),
            figure(self.load()),
        );
        let advice = fit.advice.map_or(String::new(), |advice| self.advice(advice));
        let curve = fit.curve.map_or(String::new(), |curve| format!("The curve is --demand {curve}\n"));
        [advice, log, curve, warnings::text(&self.warnings), self.by_price(), self.next_step()].concat()
    }

    fn json(&self) -> Json<'_> {
        let fit = &self.fit;
        Json {
            mean_usage: fit.mean_usage,
            demand: fit.curve.map(|curve| curve.to_string()),
            price: fit.advice.map(|Advice { best, low, high, .. }| Interval { best, low, high }),
            profit: fit.advice.map(|advice| advice.performance.profit),
            rentals: fit.sales,
            time_unit: self.unit.map(|unit| unit.to_string()),
            rate: fit.rate,
            load: self.load(),
            service_level: fit.service_level,
            erlang_service_level: Erlang::new(self.question.units, self.load()).service_level,
            warnings: &self.warnings,
        }
    }

    fn charts(&self) -> Vec<Chart> {
        let (fit, mut charts) = (&self.fit, Vec::new());
        let mut draw = |title: &str, x_label, y_label, series| {
            charts.push(Chart { title: title.into(), x_label, y_label, counts: false, series });
        };
        let ends = fit
            .advice
            .into_iter()
            .flat_map(|advice| [advice.low, advice.high.unwrap_or(advice.best).min(3.0 * advice.best)]);
        let shown: Vec<_> = fit.seen.iter().map(|seen| seen.price).chain(ends).collect();
        let prices = || {
            plot::steps(
                0.8 * shown.iter().copied().fold(f64::MAX, f64::min),
                1.2 * shown.iter().copied().fold(0.0, f64::max),
            )
        };
        if !fit.seen.is_empty() {
            let mut series = vec![Series::scatter(
                "seen",
                fit.seen.iter().map(|seen| (seen.price, seen.sales / seen.exposure)),
            )];
            series.extend(fit.curve.map(|_| {
                Series::line("fitted", prices().filter_map(|price| Some((price, self.fitted_rate(price)?))))
            }));
            draw("Demand by price", "price", "customers while a unit is free", series);
        }
        if let (Some(fleet), Some(advice)) = (&self.fitted, fit.advice) {
            let point = |price: f64| {
                Some((price, fleet.static_performance(fleet.offer_at_price(price).ok()?).profit))
            };
            let inside = prices()
                .filter(|price| *price >= advice.low && advice.high.is_none_or(|high| *price <= high));
            let series = vec![
                Series::line("on the fitted curve", prices().filter_map(point)),
                Series::line("95% interval", inside.filter_map(point)),
                Series::dots("the best price", point(advice.best)),
            ];
            draw("Profit by price", "price", "profit", series);
        }
        let swings = fit
            .warnings
            .iter()
            .any(|warning| matches!(warning, fit::Warning::Swing { cycle: fit::Cycle::Day, .. }));
        if !fit.by_hour.is_empty() && (swings || fit.seen.is_empty()) {
            let series = vec![
                Series::dots("seen", fit.by_hour.clone()),
                Series::line("as the model has it", [(0.0, 1.0), (23.0, 1.0)]),
            ];
            draw("Demand by hour", "hour of the day", "rate, over its mean", series);
        }
        charts
    }
}

impl Fit {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let Billing { cost, per_time } = self.billing;
        let question = Question {
            units: self.units,
            family: self.curve.into(),
            cost,
            per_time,
            mean_usage: self.mean_usage,
        };
        let options = LogOptions {
            unit: self.time_unit,
            dates: self.dates,
            skip_bad_rows: self.skip_bad_rows,
            prefer_periods: self.mean_usage.is_some(),
        };
        let logged = read_log(&self.reading.source(&self.log, per_time), options)?;
        tell(&self.log, &logged.notices);
        let fit = question.fit(logged.log).map_err(|unfit| match unfit {
            Unfit::Invalid(invalid) => as_flag(invalid),
            unfit => anyhow!("{}: {unfit}", self.log.display()),
        })?;
        let fitted = fit.curve.map(|curve| question.instance(curve, fit.mean_usage)).transpose()?;
        let warnings = fit.warnings.iter().map(|warning| warnings::of_log(warning, self.units)).collect();
        let answer = Answer { question, fit, fitted, unit: logged.unit, warnings };
        if let Some(path) = &self.plot {
            let charts = answer.charts();
            ensure!(
                !charts.is_empty(),
                "--plot: the log has no prices and too few times of day, so there is nothing to draw"
            );
            plot::save(path, &charts)?;
        }
        output.show(|| answer.text(), || answer.json()).map(|()| Exit::Done)
    }
}
