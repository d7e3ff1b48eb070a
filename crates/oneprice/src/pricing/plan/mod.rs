//! From a log of rentals to a fleet size and a price, by replaying the log's own customers.

mod answer;
mod decision;
mod figures;
mod page;
mod profile;
mod text;
pub(super) mod warnings;
pub(super) mod words;

pub use answer::{Answer, Band, Bands, Experiment, Group, Price, Size, Trend};

use crate::destination::{Destination, Kind};
use crate::number::{amount, check_amount, check_share, check_units};
use crate::{Billing, Command, Data, DateOrder, Error, Reading, Run, TimeUnit};
use oneprice_analyst::plan::Question;
use oneprice_sheets::{LogOptions, Selection, read_rentals};
use std::{path::PathBuf, str::FromStr};

const MOST_GROWTH: f64 = 100.0;
/// Growth may bring a log to this many customers, who are all held in memory.
const MOST_GROWN_CUSTOMERS: f64 = 2e7;

/// How long a customer waits for a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patience {
    /// How many of `unit`.
    pub amount: f64,
    /// By default, the log's unit of time.
    pub unit: Option<TimeUnit>,
}

/// In the log's unit of time.
impl From<f64> for Patience {
    fn from(amount: f64) -> Self {
        Self { amount, unit: None }
    }
}

/// Reads `0.25`, `15min` or `2 hours`.
impl FromStr for Patience {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let word = &text.trim()[number.len()..];
        let refuse = || {
            Error::Argument(format!("--patience: expected a time such as 15min, 2h or 0.5, found `{text}`"))
        };
        let unit = (!word.is_empty()).then(|| word.parse().map_err(|_| refuse())).transpose()?;
        Ok(Self { amount: amount(number.trim()).map_err(|_| refuse())?, unit })
    }
}

/// Find how many units to own and what to charge, from a log of rentals.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A row for each rental.
    pub log: Data,
    /// How many units there were, in each group. By default, the most that were ever out at once.
    pub units: Option<u32>,
    /// Find the least fleet that serves this share of the customers.
    pub service_level: Option<f64>,
    /// The cost of owning one unit for one unit of time. With no service level, find the most profitable fleet.
    pub unit_cost: Option<f64>,
    /// The cost, and what a price is for.
    pub billing: Billing,
    /// The heading of a column of sites or products, each of which gets its own plan.
    pub by: Option<String>,
    /// For `--where`: headings and values. A row is kept if each of these columns has one of its values.
    pub only: Vec<(String, String)>,
    /// The first date on which a rental may start.
    pub from: Option<String>,
    /// The last such date.
    pub to: Option<String>,
    /// Plan for this many times the log's demand.
    pub growth: Option<f64>,
    /// Today's price, where the log gives no demand curve.
    pub price: Option<f64>,
    /// The elasticity to assume where the log gives no demand curve, such as -1.4.
    pub elasticity: Option<f64>,
    /// How long a customer waits for a unit. By default, one who finds none leaves.
    pub patience: Option<Patience>,
    /// For the customers who are added to the log's. The same seed gives the same answer.
    pub seed: Option<u64>,
    /// Where to write the plan as one HTML page.
    pub out: Option<PathBuf>,
    /// Where to write the log's mean week, as `price` takes it for a profile.
    pub write_profile: Option<PathBuf>,
    /// The unit of all times and rates; for a log with dates the default is a day.
    pub time_unit: Option<TimeUnit>,
    /// How to read the log.
    pub reading: Reading,
    /// How to read 03/04/2024, if no date settles it.
    pub dates: Option<DateOrder>,
    /// Whether to leave out the rows that cannot be read.
    pub skip_bad_rows: bool,
}

impl Request {
    fn check(&self) -> Result<(), Error> {
        self.units.map_or(Ok(()), check_units)?;
        check_share("--service-level", self.service_level)?;
        check_amount("--unit-cost", self.unit_cost)?;
        check_amount("--cost", Some(self.billing.cost))?;
        check_amount("--price", self.price)?;
        check_amount("--patience", self.patience.map(|patience| patience.amount))?;
        Error::unless(self.price != Some(0.0), "--price must be above zero")?;
        Error::unless(
            self.unit_cost != Some(0.0) || self.service_level.is_some(),
            "--unit-cost must be above zero: if units are free, give --service-level",
        )?;
        Error::unless(
            self.growth.is_none_or(|growth| (1.0 / MOST_GROWTH..=MOST_GROWTH).contains(&growth)),
            "--growth must be a factor from 0.01 to 100: for 20% more customers write 1.2",
        )?;
        Error::unless(
            self.elasticity.is_none_or(|elasticity| (-50.0..=-0.01).contains(&elasticity)),
            "--elasticity must be from -50 to -0.01, since a higher price brings fewer customers: -1.4 means 1.4% \
             fewer for 1% more",
        )?;
        Error::unless(
            self.out.is_none() || self.out != self.write_profile,
            "--out and --write-profile name the same file",
        )
    }

    fn question(&self, unit: Option<TimeUnit>) -> Result<Question, Error> {
        let patience = match (self.patience, unit) {
            (None, _) => 0.0,
            (Some(Patience { amount, unit: None }), _) => amount,
            (Some(Patience { amount, unit: Some(own) }), Some(unit)) => amount * own.seconds / unit.seconds,
            (Some(_), None) => {
                return Err(Error::in_flag(
                    "--patience",
                    "the log's times are bare numbers: give their unit with --time-unit",
                ));
            }
        };
        let usual = Question::default();
        Ok(Question {
            units: self.units,
            service_level: self.service_level,
            unit_cost: self.unit_cost,
            cost: self.billing.cost,
            per_time: self.billing.per_time,
            growth: self.growth.unwrap_or(usual.growth),
            price: self.price,
            elasticity: self.elasticity,
            patience,
            seed: self.seed.unwrap_or(usual.seed),
        })
    }

    fn answer(&self, run: &Run) -> Result<Answer, Error> {
        let options = LogOptions {
            unit: self.time_unit,
            dates: self.dates,
            skip_bad_rows: self.skip_bad_rows,
            ..LogOptions::default()
        };
        let selection = Selection {
            by: self.by.clone(),
            only: self.only.clone(),
            from: self.from.clone(),
            to: self.to.clone(),
        };
        let read =
            read_rentals(&self.reading.source(&self.log, self.billing.per_time, run), options, &selection)?;
        run.notices(&self.log, &read.notices);
        let question = self.question(read.unit)?;
        Error::unless(
            self.elasticity.is_none() || self.price.is_some() || read.log.priced,
            "--elasticity needs --price, since the log has no prices",
        )?;
        Error::unless(
            question.growth <= 1.0 || question.growth * read.log.rentals.len() as f64 <= MOST_GROWN_CUSTOMERS,
            "--growth would bring the log to over 20 million customers: plan a part of it, with --from or --where",
        )?;
        let watch = |share| {
            run.progress("planning", share);
            !run.is_cancelled()
        };
        let plans = question.plan(&read.log, &watch).map_err(|_| Error::Cancelled)?;
        let notices = read.notices.into_iter().map(|notice| notice.message).collect();
        Answer::new(self, question, plans, &read.log, read.unit, notices)
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        self.check()?;
        let destination = |path: &Option<PathBuf>, kind: Kind| {
            path.as_deref().map(|path| Destination::new(path, &kind, self.log.path())).transpose()
        };
        let page = destination(&self.out, Kind::Text("a plan", &page::is_ours))?;
        let profile = destination(&self.write_profile, Kind::Text("a profile", &profile::is_ours))?;
        let answer = run.on_threads(|| self.answer(run))?;
        if let Some(destination) = profile {
            destination.write_text(&answer.profile()?)?;
        }
        if let Some(destination) = page {
            destination.write_text(&answer.html())?;
        }
        Ok(answer)
    }
}
