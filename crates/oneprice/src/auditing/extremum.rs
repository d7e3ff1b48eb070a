//! What `maximum` and `minimum` say of an expression.

use super::notes;
use crate::{Error, Outcome, Proofs, Run, number::check_count};
use oneprice_review::extremum::{Conclusion, Extreme, MOST_DIGITS, Sense, extreme, open_objective};
use oneprice_verifier::assignments;
use serde::{Serialize, Serializer};
use std::{fmt, time::Duration};

pub(super) const DIGITS: u32 = 9;
pub(super) const TIMEOUT: Duration = Duration::from_secs(20);

/// How the search for an extreme value ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Finding {
    /// It lies between `low` and `high`, which are as close as was asked.
    Enclosed,
    /// The expression passes every bound.
    Unbounded,
    /// The expression has no value at some point that satisfies the hypotheses.
    Undefined,
    /// Nothing satisfies the hypotheses.
    Empty,
    /// Any bounds that are given hold, but they are not as close as was asked.
    Undecided,
}

fn as_object<S: Serializer>(point: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(point.iter().map(|(name, value)| (name, value)))
}

/// The supremum or infimum of an expression. The kernel has checked all of it but `approached`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Extremum {
    /// How the search ended.
    pub status: Finding,
    /// As it was understood.
    pub expression: String,
    /// The hypotheses, as they were understood.
    pub given: Vec<String>,
    /// A decimal that is at most the extreme value.
    pub low: Option<String>,
    /// A decimal that is at least the extreme value.
    pub high: Option<String>,
    /// The `witness` in decimals, rounded where it has no finite ones.
    #[serde(serialize_with = "as_object")]
    pub at: Vec<(String, String)>,
    /// A point at which the expression lies between the bounds.
    #[serde(serialize_with = "as_object")]
    pub witness: Vec<(String, String)>,
    /// The extreme value as a term, where the `witness` is proved to attain it.
    pub exact: Option<String>,
    /// How the value seems to be approached, where it does not seem to be attained.
    pub approached: Vec<String>,
    /// Why it is not enclosed.
    pub reason: Option<String>,
    /// How what was typed was read, where that could surprise.
    pub readings: Vec<String>,
    #[serde(skip)]
    sense: Sense,
}

impl Extremum {
    pub(super) fn find(
        sense: Sense,
        expression: &str,
        given: &[String],
        digits: u32,
        timeout: Duration,
        run: &Run,
    ) -> Result<Self, Error> {
        check_count("--digits", digits, 1..=MOST_DIGITS.into())?;
        let limits = run.limits(timeout)?;
        let (found, readings) = run.on_threads(|| {
            let texts = given.iter().map(String::as_str).chain([expression]);
            let open = |paper| open_objective(paper, expression, given, &limits);
            let (paper, readings) = Proofs::default().open_typed(texts, open)?;
            Ok((extreme(&paper, sense, digits, &limits)?, readings))
        })?;
        let [low, high] = found.ends;
        let (status, reason) = match found.conclusion {
            Conclusion::Enclosed => (Finding::Enclosed, None),
            Conclusion::Unbounded(path) => (Finding::Unbounded, Some(path)),
            Conclusion::Undefined(reason) => (Finding::Undefined, Some(reason)),
            Conclusion::Empty => (Finding::Empty, Some("nothing satisfies the hypotheses".into())),
            Conclusion::Undecided(reason) => (Finding::Undecided, Some(reason)),
            Conclusion::Partial => {
                let reason = match (&low, &high) {
                    (Some(_), Some(_)) => {
                        "no closer bounds were proved: ask for fewer --digits, or raise --timeout"
                    }
                    (None, _) => "no lower bound was proved, and there may be none",
                    (_, None) => "no upper bound was proved, and there may be none",
                };
                (Finding::Undecided, Some(reason.into()))
            }
        };
        let Extreme { expression, given, exact, witness, at, approached, .. } = found;
        Ok(Self {
            status,
            expression,
            given,
            low,
            high,
            at,
            witness,
            exact,
            approached,
            reason,
            readings,
            sense,
        })
    }
}

impl fmt::Display for Extremum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = match (self.sense, self.approached.is_empty()) {
            (Sense::Maximum, true) => "maximum",
            (Sense::Maximum, false) => "supremum",
            (Sense::Minimum, true) => "minimum",
            (Sense::Minimum, false) => "infimum",
        };
        let headline = match self.status {
            Finding::Enclosed => "the",
            Finding::Unbounded => "unbounded: there is no",
            Finding::Undefined => "undefined: there is no",
            Finding::Empty => "empty: there is no",
            Finding::Undecided => "undecided: the",
        };
        let given =
            if self.given.is_empty() { String::new() } else { format!("  given {}", self.given.join(", ")) };
        writeln!(out, "{headline} {name} of {}{given}", self.expression)?;
        for (relation, end) in [(">=", &self.low), ("<=", &self.high)] {
            end.iter().try_for_each(|end| writeln!(out, "  {relation} {end}"))?;
        }
        let place = if self.witness.is_empty() {
            String::new()
        } else {
            format!(", at {}", assignments(&self.witness))
        };
        match &self.exact {
            Some(exact) => writeln!(out, "  It is exactly {exact}{place}.")?,
            None if place.is_empty() => {}
            None => {
                let side = if self.sense == Sense::Maximum { "lower" } else { "upper" };
                writeln!(out, "  The expression reaches the {side} bound{place}.")?;
            }
        }
        if !self.approached.is_empty() {
            writeln!(
                out,
                "  It seems not to be attained, but approached as {}.",
                self.approached.join(" and ")
            )?;
        }
        self.reason.iter().try_for_each(|reason| writeln!(out, "  {reason}"))?;
        write!(out, "{}", notes(&self.readings))
    }
}

impl crate::Answer for Extremum {
    fn outcome(&self) -> Outcome {
        match self.status {
            Finding::Enclosed => Outcome::Done,
            Finding::Undecided => Outcome::Undecided,
            _ => Outcome::Failed,
        }
    }
}
