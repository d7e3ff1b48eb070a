//! Reads a claim's saved certificate.

use crate::{Failure, Paper, Source, Submission};
use oneprice_kernel::{LIBRARY, Proof, Rule, Scanner, SyntaxError};
use oneprice_notation::{certificate, fingerprint, upgrade};
use std::collections::BTreeSet;

/// Where a certificate was read, and what it was written for.
pub(crate) struct Saved {
    pub source: Source,
    pub start: usize,
    pub fingerprint: String,
}

/// The ids that `proofs` cite.
pub fn uses(proofs: &[Proof]) -> BTreeSet<&str> {
    let mut ids = BTreeSet::new();
    certificate::walk(proofs, &mut |step| {
        ids.extend(if let Rule::Use(id) = &step.rule { Some(id.as_str()) } else { None })
    });
    ids
}

impl Paper {
    pub fn has_certificate(&self, index: usize) -> bool {
        let claim = &self.claims[index];
        claim.certificate.is_some() || self.layer(index).certificates.contains_key(&claim.id)
    }

    /// The certificate of a claim: in its own file, or else in the folder.
    pub(crate) fn load(&self, index: usize) -> Result<Submission, Failure> {
        let (claim, layer) = (&self.claims[index], self.layer(index));
        let id = claim.id.trim_start_matches(LIBRARY);
        let (source, start, end) = match (&claim.certificate, layer.certificates.get(id)) {
            (Some(inline), _) => {
                (self.file(index), inline.start - "certificate".len(), inline.end + "qed".len())
            }
            (None, Some(source)) => (source, 0, source.text.len()),
            (None, None) => return Err(Failure::Missing(id.into())),
        };
        // Only its own text is read, so that a file of many certificates takes linear time.
        let text = &source.text[start..end];
        let unreadable = |SyntaxError { offset, message: cause }| match source.place(start + offset) {
            place if text.contains("qed") => Failure::Unreadable { place, cause },
            place => Failure::Truncated { place, cause },
        };
        let mut scanner = Scanner::new(text, 0);
        let header = scanner
            .expect("certificate")
            .and_then(|()| certificate::read_header(&mut scanner))
            .map_err(unreadable)?;
        if header.id != id && !scanner.rest().is_empty() {
            return Err(Failure::Foreign { place: source.place(start), id: header.id });
        }
        let (proofs, after) =
            certificate::read_proofs(text, scanner.offset(), &layer.definitions).map_err(|error| {
                match unreadable(error) {
                    reason @ Failure::Unreadable { .. }
                        if header.fingerprint != fingerprint::of_claim(claim) =>
                    {
                        Failure::Stale { place: source.place(start), reason: reason.into() }
                    }
                    failure => failure,
                }
            })?;
        if after < text.len() {
            return Err(unreadable(SyntaxError {
                offset: after,
                message: "text follows the certificate's `qed`".into(),
            }));
        }
        let proofs = if header.format < 3 { upgrade::to_format_3(claim, proofs) } else { proofs };
        Ok(Submission {
            claim: claim.clone(),
            proofs,
            saved: Some(Saved { source: source.clone(), start, fingerprint: header.fingerprint }),
        })
    }
}
