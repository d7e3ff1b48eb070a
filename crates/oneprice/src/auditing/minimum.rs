//! The minimum of an expression, between checked bounds.

use super::extremum::{DIGITS, TIMEOUT};
use crate::{Command, Error, Run};
use oneprice_review::extremum::Sense;
use std::time::Duration;

pub use crate::Extremum as Answer;

/// The most digits that can be asked for.
pub const MOST_DIGITS: u32 = oneprice_review::extremum::MOST_DIGITS;

/// Enclose the minimum of an expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Such as `x^x`.
    pub expression: String,
    /// The hypotheses on its variables, such as `x > 0` or `n integer`.
    pub given: Vec<String>,
    /// The enclosure is less than 10^-`digits` wide: 9 by default.
    pub digits: u32,
    /// How long to search: 20 seconds by default.
    pub timeout: Duration,
}

impl Default for Request {
    fn default() -> Self {
        Self { expression: String::new(), given: vec![], digits: DIGITS, timeout: TIMEOUT }
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        Answer::find(Sense::Minimum, &self.expression, &self.given, self.digits, self.timeout, run)
    }
}
