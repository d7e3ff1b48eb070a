//! One claim in full: its statement, place, steps, witness and all that it rests on.

use crate::{ClaimFile, Command, Error, Outcome, Proofs, Run};
use oneprice_report::explain::{Defined, Depth, Explanation};

pub use crate::Claim as Answer;

/// Check one claim, and explain its proof; or show one definition.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The claim, as `verify` names it, or the name of a definition.
    pub id: String,
    /// The user's own claims, if it is one of them.
    pub path: Option<ClaimFile>,
    /// Whether to show every step, and each identity in full.
    pub full: bool,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

impl Request {
    /// The definition that `id` names, unless a claim has that id too.
    fn definition(&self, run: &Run) -> Result<Option<Defined>, Error> {
        if self.id.contains('-') {
            return Ok(None);
        }
        run.on_threads(|| {
            let paper = match &self.path {
                Some(own) => self.proofs.open(own, run)?,
                None => self.proofs.load()?,
            };
            Ok(Defined::new(&paper, &self.id).filter(|_| paper.index(&self.id).is_none()))
        })
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        if let Some(defined) = self.definition(run)? {
            return Answer::new(defined.text.clone(), &defined, Outcome::Done);
        }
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
