//! Check the built-in claims, by replaying their certificates.

use super::claim::outcome_of;
use crate::{Command, Error, Proofs, Run};
use oneprice_verifier::Detail;

pub use crate::Claims as Answer;

/// Replay the certificates of a folder of proofs. Nothing is searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Only these claims, and what they rest on. With none, all.
    pub ids: Vec<String>,
    /// Whether the text lists every claim, and not only the main ones.
    pub all: bool,
    /// The proofs.
    pub proofs: Proofs,
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let detail = if self.all || !self.ids.is_empty() { Detail::All } else { Detail::Main };
        self.proofs.audit(&self.ids, run, |audit| {
            Answer::new(audit.text(detail), &audit.records(|_, record| record), outcome_of(audit))
        })
    }
}
