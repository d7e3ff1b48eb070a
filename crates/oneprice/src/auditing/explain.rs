//! One claim in full: its statement, place, steps, witness and all that it rests on.

use crate::{ClaimFile, Command, Error, Outcome, Proofs, Run};
use oneprice_report::explain::{Depth, Explanation};

pub use crate::Claim as Answer;

/// Check one claim, and explain its proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The claim, as `verify` names it.
    pub id: String,
    /// The user's own claims, if it is one of them.
    pub path: Option<ClaimFile>,
    /// Whether to show every step, and each identity in full.
    pub full: bool,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let depth = if self.full { Depth::Full } else { Depth::Outline };
        self.proofs.audit_of(self.path.as_ref(), std::slice::from_ref(&self.id), run, |audit| {
            let index = audit.paper.find(&self.id)?;
            if !audit.outcomes.contains_key(&index) {
                return Err(Error::Argument(format!(
                    "`{}` is not among these claims, or beneath them",
                    self.id
                )));
            }
            let explanation = Explanation::new(audit, index, depth);
            Answer::new(explanation.text(), &explanation, Outcome::done_if(audit.is_as_declared(index)))
        })
    }
}
