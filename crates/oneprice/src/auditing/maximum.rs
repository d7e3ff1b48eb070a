//! The maximum of the paper's h, between checked bounds.

use super::proofs::built_in;
use crate::{Command, Error, Run, number::check_count};
use oneprice_paper::maximum::{Enclosures, maximum};
use serde::Serialize;
use std::fmt;

/// The most digits that can be asked for.
pub const MOST_DIGITS: u32 = oneprice_paper::maximum::MOST_DIGITS;

/// Enclose theta*, beta* and the maximum of h.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Each enclosure is less than 10^-`digits` wide: 30 by default.
    pub digits: u32,
}

impl Default for Request {
    fn default() -> Self {
        Self { digits: 30 }
    }
}

/// Each number as a lower and an upper bound.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// theta*.
    pub theta: [String; 2],
    /// beta*, which is its square.
    pub beta: [String; 2],
    /// h(beta*).
    pub value: [String; 2],
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "Over all beta >= 0, h is greatest at beta* = theta*^2. The kernel has checked that\n"
        )?;
        [("theta*", &self.theta), ("beta*", &self.beta), ("h(beta*)", &self.value)]
            .iter()
            .try_for_each(|(name, [low, high])| writeln!(out, "{name:8} >= {low}\n{:8} <= {high}", ""))
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_count("--digits", self.digits, 1..=MOST_DIGITS.into())?;
        run.on_threads(|| {
            let Enclosures { theta, beta, value } = maximum(&built_in()?, self.digits, &run.cancel)
                .map_err(|reason| Error::NotProved(format!("the enclosure was not proved: {reason}")))?;
            Ok(Answer { theta, beta, value })
        })
    }
}
