//! The paper's ratio R(z) for one capacity, multiplied out.

use crate::{Command, Error, Run, number::check_count};
use oneprice_paper::derive::{derive, monomial_text};
use serde::Serialize;
use std::fmt;

/// The largest capacity. Each unit more has nearly four times the terms.
pub const MOST_UNITS: u32 = oneprice_paper::derive::MOST_UNITS;

/// Multiply out R(z), and find its least ratio of coefficients.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The capacity C.
    pub units: u32,
}

/// R(z) as a quotient of polynomials.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Less the common factor.
    pub numerator: String,
    /// Less the common factor.
    pub denominator: String,
    /// How many terms each has.
    pub terms: usize,
    /// A fraction, which bounds R from below for z >= 0.
    pub least_ratio: String,
    /// The monomial whose coefficients have that ratio.
    pub least_ratio_at: String,
    /// C^C.
    pub common_factor: String,
    #[serde(skip)]
    units: u32,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            numerator,
            denominator,
            terms,
            least_ratio: least,
            least_ratio_at: at,
            common_factor,
            units,
        } = self;
        writeln!(
            out,
            "R(z) for C = {units}, from the steady state and eq. (9), less the common factor {common_factor}.\n\n\
             numerator   = {numerator}\ndenominator = {denominator}\n\n\
             Each has {terms} terms. The least ratio of coefficients is {least}, at {at}, so R >= {least} for z >= 0."
        )
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let units = self.units;
        check_count("--units", units, 1..=MOST_UNITS.into())?;
        run.on_threads(|| {
            let derivation = run.cancellable(|| derive(units))?;
            let ([numerator, denominator], (least, monomial)) =
                (derivation.texts(), derivation.least_ratio());
            Ok(Answer {
                numerator,
                denominator,
                terms: derivation.terms.len(),
                least_ratio: least.to_string(),
                least_ratio_at: monomial_text(monomial),
                common_factor: u64::from(units).pow(units).to_string(),
                units,
            })
        })
    }
}
