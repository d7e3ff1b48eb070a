//! G(C), the guarantee for any demand whose profit rate is concave.

use crate::{Command, Error, Run, number::check_units, text::percent};
use oneprice_paper::guarantee::{MOST_EXACT_UNITS, exact};
use serde::Serialize;
use std::fmt;

/// Work out G(C). Where demand has a monotone hazard rate, `price` gives a higher guarantee.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The capacity C.
    pub units: u32,
}

/// The guarantee of the claim `sharp-bound`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The capacity C.
    pub units: u32,
    /// G(C), as a share.
    pub guarantee: f64,
    /// The same as a fraction, up to 100 units.
    pub exact: Option<String>,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { units, guarantee, exact } = self;
        writeln!(
            out,
            "G({units}) = {}{guarantee:.12}\n\
             With {units} units, one price keeps at least {} of what the best dynamic pricing earns.\n\
             The bound is due to Elmachtoub and Shi (arXiv 2302.11723). For its proof: oneprice explain sharp-bound",
            exact.as_ref().map_or(String::new(), |exact| format!("{exact} = ")),
            percent(*guarantee),
        )
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, _: &Run) -> Result<Answer, Error> {
        let units = self.units;
        check_units(units)?;
        let exact = (units <= MOST_EXACT_UNITS).then(|| exact(units).to_string());
        Ok(Answer { units, guarantee: oneprice_model::guarantee(units), exact })
    }
}
