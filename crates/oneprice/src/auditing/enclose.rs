//! The digits of an expression, between checked bounds.

use super::{notes, proofs::built_in};
use crate::{Command, Error, Run, number::check_count};
use oneprice_review::enclose::{Enclosed, Enclosure, enclose};
use serde::Serialize;
use std::{fmt, time::Duration};

pub use super::roots::MOST_DIGITS;

/// Work out an expression that has no variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Such as `1 - 1/e`.
    pub expression: String,
    /// The enclosure is less than 10^-`digits` wide: 30 by default.
    pub digits: u32,
    /// How long to work: a minute by default.
    pub timeout: Duration,
}

impl Default for Request {
    fn default() -> Self {
        Self { expression: String::new(), digits: 30, timeout: Duration::from_secs(60) }
    }
}

/// Two decimals with the value between them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// As it was understood.
    pub expression: String,
    /// At most the value.
    pub low: String,
    /// At least the value.
    pub high: String,
    /// How what was typed was read, where that could surprise.
    pub readings: Vec<String>,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}\n  >= {}\n  <= {}\n{}", self.expression, self.low, self.high, notes(&self.readings))
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_count("--digits", self.digits, 0..=MOST_DIGITS.into())?;
        let limits = run.limits(self.timeout)?;
        match run.on_threads(|| Ok(enclose(&built_in()?, &self.expression, self.digits, &limits)?))? {
            Enclosed::Between(Enclosure { expression, low, high, readings }) => {
                Ok(Answer { expression, low, high, readings })
            }
            Enclosed::Undefined(reason) => Err(Error::Undefined(reason)),
            Enclosed::Undecided(reason) => Err(Error::Undecided(reason)),
        }
    }
}
