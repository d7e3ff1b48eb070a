//! Adds certificates to a user's own file, whose comments and layout stay.

use super::comments::{comments, trimmed};
use super::{Unsaved, seal};
use crate::Review;
use oneprice_kernel::{FORMAT, Scanner};
use oneprice_notation::{certificate, fingerprint};
use oneprice_verifier::Outcome;

/// `text` with the number of this release's format, which the new certificates may need.
fn in_this_format(text: &str) -> String {
    let mut scanner = Scanner::new(text, 0);
    scanner.eat("format");
    let after = scanner.rest().trim_start_matches(|digit: char| digit.is_ascii_digit());
    format!("{}{FORMAT}{after}", &text[..scanner.offset()])
}

impl Review<'_> {
    /// The claim at `index`, which is `written` in its file, with the verdict and the point that were found.
    fn revised(&self, index: usize, written: &str) -> String {
        let stated = &self.audit.paper.claims[index];
        if fingerprint::of_claim(stated) == fingerprint::of_claim(self.audit.claim(index)) {
            return format!("{written}\n");
        }
        // Printing the claim anew drops the comments inside its statement, so they move above it.
        let statement =
            stated.hints.as_ref().map_or(written, |hints| &written[..hints.start - stated.offset]);
        let moved: String =
            comments(statement).into_iter().map(|own| format!("{}\n", &statement[own])).collect();
        moved + &self.restated(index)
    }

    pub(super) fn with_certificates(&self) -> Result<String, Unsaved> {
        let paper = self.audit.paper;
        let text = &*paper.file(paper.top().claims.start).text;
        let (mut out, mut copied) = (String::new(), 0);
        for (index, claim, outcome) in self.audit.shown() {
            let Outcome::Checked(_, proofs) = outcome else { return Err(Unsaved::Unsettled) };
            let stated = &paper.claims[index];
            if stated.certificate.is_some() {
                continue;
            }
            let written = trimmed(&text[stated.offset..stated.end]);
            // A comment on the claim's last line stays on that line.
            let after = &text[stated.offset + written.len()..stated.end];
            let remark = after.split('\n').next().filter(|line| line.contains('#')).unwrap_or("");
            out += &text[copied..stated.offset];
            out += self.revised(index, written).trim_end();
            out += &format!(
                "{remark}\n{}",
                certificate::of_claim(claim, proofs, &paper.top().definitions).trim_end()
            );
            copied = stated.offset + written.len() + remark.len();
        }
        if copied == 0 {
            return Ok(text.into());
        }
        // The file has claims that were written by hand, so it carries no seal.
        Ok(seal::unsealed(&in_this_format(&(out + &text[copied..]))).0)
    }
}
