//! A review as one claim file, with every verdict and certificate in it.

mod comments;
mod in_place;
mod seal;

pub use seal::is_saved;

use crate::Review;
use oneprice_kernel::{FORMAT, Heading};
use oneprice_notation::{certificate, print};
use oneprice_verifier::{Audit, Outcome, Source};

#[derive(Debug, thiserror::Error)]
pub enum Unsaved {
    #[error("a claim has no certificate")]
    Unsettled,
    #[error("it would not replay: {0}")]
    Unfaithful(String),
}

fn heading(heading: &Heading) -> String {
    let parts = [("paper", &heading.title), ("  by", &heading.by), ("  note", &heading.note)];
    let parts = parts.iter().filter(|(word, text)| *word == "paper" || !text.is_empty());
    parts.map(|(word, text)| format!("\n{word} \"{text}\"")).collect::<String>() + "\n"
}

impl Review<'_> {
    /// The claim with the verdict and the point that were found, and with its hints.
    fn restated(&self, index: usize) -> String {
        let paper = self.audit.paper;
        let hints = paper.claims[index].hints.clone();
        let hints = hints.map(|hints| format!("  proof{}qed\n", &paper.file(index).text[hints]));
        print::claim(self.audit.claim(index)) + &hints.unwrap_or_default()
    }

    fn file(&self) -> Result<String, Unsaved> {
        let own = self.audit.paper.top();
        let (mut out, mut section) = (format!("format {FORMAT}\n"), "");
        out.extend(own.heading.as_ref().map(heading));
        out.extend(own.defined.iter().map(|definition| format!("\n{}\n", print::definition(definition))));
        for (index, claim, outcome) in self.audit.shown() {
            let Outcome::Checked(_, proofs) = outcome else { return Err(Unsaved::Unsettled) };
            if claim.prose.section != section {
                section = &claim.prose.section;
                out += &format!("\nsection \"{section}\"\n");
            }
            let certificate = certificate::of_claim(claim, proofs, &own.definitions);
            out += &format!("\n{}{certificate}", self.restated(index));
        }
        Ok(out)
    }

    /// A new file with all the claims.
    pub fn saved(&self) -> Result<String, Unsaved> {
        self.replayed(seal::sealed(self.file()?))
    }

    /// The user's one file with the certificates that it lacked.
    pub fn saved_in_place(&self) -> Result<String, Unsaved> {
        self.replayed(self.with_certificates()?)
    }

    /// `text`, once it has been read back and has passed with the same statements.
    fn replayed(&self, text: String) -> Result<String, Unsaved> {
        let paper = self.audit.paper;
        let unfaithful = |error: oneprice_verifier::InputError| Unsaved::Unfaithful(error.to_string());
        let again =
            paper.without_own().with(Source::new("the saved file", &text).into()).map_err(unfaithful)?;
        let audit = Audit::run(&again, &[], self.audit.rules.clone()).map_err(unfaithful)?;
        let formulas = |audit: &Audit| -> Vec<_> {
            audit
                .shown()
                .map(|(.., outcome)| outcome.theorem().map(|theorem| theorem.formula().clone()))
                .collect()
        };
        if formulas(&audit) == formulas(&self.audit) {
            Ok(text)
        } else {
            Err(Unsaved::Unfaithful(audit.failures()))
        }
    }
}
