//! The maximum of an expression, or of the paper's h, between checked bounds.

use super::{extremum, proofs::built_in};
use crate::{Command, Error, Extremum, Outcome, Run, number::check_count};
use oneprice_paper::maximum::{Enclosures, maximum};
use oneprice_review::extremum::Sense;
use serde::Serialize;
use std::{fmt, time::Duration};

/// The most digits that can be asked for of the paper's numbers.
pub const MOST_DIGITS: u32 = oneprice_paper::maximum::MOST_DIGITS;

/// Enclose the maximum of an expression; or with none, theta*, beta* and the maximum of h.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Such as `x*exp(-x)`.
    pub expression: Option<String>,
    /// The hypotheses on its variables, such as `x >= 0` or `n integer`.
    pub given: Vec<String>,
    /// Each enclosure is less than 10^-`digits` wide: by default 9 for an expression, and 30 for h.
    pub digits: Option<u32>,
    /// How long to search, for an expression: 20 seconds by default.
    pub timeout: Duration,
}

impl Default for Request {
    fn default() -> Self {
        Self { expression: None, given: vec![], digits: None, timeout: extremum::TIMEOUT }
    }
}

/// What was enclosed. It serialises and displays as its contents.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Answer {
    /// For the paper's h.
    Paper(PaperMaximum),
    /// For an expression.
    Expression(Box<Extremum>),
}

/// Each number as a lower and an upper bound.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PaperMaximum {
    /// theta*.
    pub theta: [String; 2],
    /// beta*, which is its square.
    pub beta: [String; 2],
    /// h(beta*).
    pub value: [String; 2],
}

impl fmt::Display for PaperMaximum {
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

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Paper(paper) => paper.fmt(out),
            Self::Expression(extremum) => extremum.fmt(out),
        }
    }
}

impl crate::Answer for Answer {
    fn outcome(&self) -> Outcome {
        if let Self::Expression(extremum) = self { extremum.outcome() } else { Outcome::Done }
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        if let Some(expression) = &self.expression {
            let digits = self.digits.unwrap_or(extremum::DIGITS);
            let found = Extremum::find(Sense::Maximum, expression, &self.given, digits, self.timeout, run)?;
            return Ok(Answer::Expression(found.into()));
        }
        if !self.given.is_empty() {
            return Err(Error::Argument("--given needs an expression to maximise".into()));
        }
        let digits = self.digits.unwrap_or(30);
        check_count("--digits", digits, 1..=MOST_DIGITS.into())?;
        run.on_threads(|| {
            let Enclosures { theta, beta, value } = maximum(&built_in()?, digits, &run.cancel)
                .map_err(|reason| Error::NotProved(format!("the enclosure was not proved: {reason}")))?;
            Ok(Answer::Paper(PaperMaximum { theta, beta, value }))
        })
    }
}
