//! Check a user's own claim file or folder.

use super::{claim::outcome_of, save::Save};
use crate::{ClaimFile, Command, Error, Proofs, Run};
use std::path::PathBuf;

pub use crate::Claims as Answer;

/// Replay the claims that have certificates, and search for the others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The claims. They may use the definitions and claims of the proofs.
    pub path: ClaimFile,
    /// Where to write the claims with their certificates. If that is the claim file itself, the certificates are
    /// added to it, and its comments and layout stay.
    pub save: Option<PathBuf>,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        run.on_threads(|| {
            let paper = self.proofs.open(&self.path, run)?;
            let save = Save::new(self.save.as_deref(), &paper, &self.proofs, Some(&self.path))?;
            self.proofs.review(paper, run, |review| {
                save.write(review, run)?;
                Answer::new(review.text(true), &review.records(), outcome_of(&review.audit))
            })
        })
    }
}
