//! Prove a typed statement, or find a counterexample.

use super::{claim::outcome_of, notes, save::Save};
use crate::{Command, Error, Proofs, Run};
use oneprice_review::{Review, open_typed};
use oneprice_verifier::{InputError, Limits, Paper};
use std::path::PathBuf;

pub use crate::Claim as Answer;

/// Decide one statement, in plain text or LaTeX.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A claim about all values of its variables, such as `1 + x <= exp(x)`.
    pub claim: String,
    /// Its hypotheses, such as `0 <= x <= 1` or `k integer`.
    pub given: Vec<String>,
    /// Where to write the claim with its certificate, for `check` to replay with no search.
    pub save: Option<PathBuf>,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

impl Request {
    /// The claim over the proofs that it needs, and how it was read.
    fn open(&self, limits: &Limits) -> Result<(Paper, Vec<String>), InputError> {
        let texts = self.given.iter().chain([&self.claim]).map(String::as_str);
        self.proofs.open_typed(texts, |paper| open_typed(paper, &self.claim, &self.given, limits))
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        run.on_threads(|| {
            let rules = self.proofs.rules(run)?;
            let (paper, readings) = self.open(&rules.limits)?;
            let save = Save::new(self.save.as_deref(), &paper, &self.proofs, None)?;
            let review = Review::new(&paper, rules)?;
            run.unless_cancelled()?;
            let text = review.text(false) + &notes(&readings);
            let record = review.records().claims.pop().map(|mut claim| {
                (claim.record.filed, claim.readings) = (None, readings);
                claim
            });
            save.write(&review, run)?;
            Answer::new(text, &record, outcome_of(&review.audit))
        })
    }
}
