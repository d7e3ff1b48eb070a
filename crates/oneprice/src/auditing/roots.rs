//! The real roots of a polynomial, with their multiplicities.

use crate::{Command, Error, Run, number::check_count, text::counted};
use serde::Serialize;
use std::{fmt, time::Duration};

/// The most digits that can be asked for.
pub const MOST_DIGITS: u32 = oneprice_review::roots::MOST_DIGITS;

/// Isolate the real roots of a polynomial in one variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Such as `x^3 - 2`.
    pub polynomial: String,
    /// The interval's lower end, which is included.
    pub from: Option<String>,
    /// The interval's upper end, which is included.
    pub to: Option<String>,
    /// Each enclosure is less than 10^-`digits` wide: 30 by default.
    pub digits: u32,
    /// How long to search: a minute by default.
    pub timeout: Duration,
}

impl Default for Request {
    fn default() -> Self {
        Self { polynomial: String::new(), from: None, to: None, digits: 30, timeout: Duration::from_secs(60) }
    }
}

/// A root between two exact numbers, which are equal if it is rational.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Root {
    /// A decimal or a fraction.
    pub low: String,
    /// A decimal or a fraction.
    pub high: String,
    /// How many times it is a root.
    pub multiplicity: u32,
}

/// All the roots, as the kernel has counted them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Ascending.
    pub roots: Vec<Root>,
    #[serde(skip)]
    in_interval: bool,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let place = if self.in_interval { " in the interval" } else { "" };
        writeln!(out, "{}{place}, counted by the kernel", counted(self.roots.len(), "distinct real root"))?;
        self.roots.iter().try_for_each(|Root { low, high, multiplicity }| {
            let times =
                if *multiplicity > 1 { format!("  (multiplicity {multiplicity})") } else { String::new() };
            if low == high {
                writeln!(out, "  {low}{times}")
            } else {
                writeln!(out, "  between {low} and {high}{times}")
            }
        })
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_count("--digits", self.digits, 0..=MOST_DIGITS.into())?;
        let (interval, limits) = ((self.from.as_deref(), self.to.as_deref()), run.limits(self.timeout)?);
        let found = run.on_threads(|| {
            Ok(oneprice_review::roots::roots(&self.polynomial, interval, self.digits, &limits)?)
        })?;
        let roots = found.into_iter().map(|root| {
            let [low, high] = root.ends;
            Root { low, high, multiplicity: root.multiplicity }
        });
        Ok(Answer { roots: roots.collect(), in_interval: interval != (None, None) })
    }
}
