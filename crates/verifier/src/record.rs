//! An audit as JSON.

use crate::{Audit, Outcome, Status, Warning, values};
use oneprice_kernel::Claim;
use oneprice_notation::print;
use serde::{Serialize, Serializer};

pub(crate) const ORPHAN: &str = "its certificate is here, but the claim is gone";

/// Variables with their values, as an object.
#[derive(Clone, Debug, Default)]
pub struct Point(pub Vec<(String, String)>);

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// What a claim's file says of it.
#[derive(Default, Serialize)]
pub struct Filed {
    pub id: String,
    pub source: String,
    pub constant: Option<String>,
    pub note: String,
    pub place: String,
    pub title: String,
    pub role: &'static str,
    pub says: String,
    /// Present, if only as `null`, for a refuted claim.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected_by: Option<Option<String>>,
}

#[derive(Default, Serialize)]
pub struct Record {
    #[serde(flatten)]
    pub filed: Option<Filed>,
    pub status: &'static str,
    pub statement: String,
    pub depends_on: Vec<String>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    /// A stable code for each of `warnings`.
    pub warning_codes: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The limit that left it undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<&'static str>,
}

#[derive(Serialize)]
pub struct Records<T> {
    pub title: Option<String>,
    pub warnings: Vec<String>,
    /// A stable code for each of `warnings`.
    pub warning_codes: Vec<&'static str>,
    pub claims: Vec<T>,
}

fn with_codes(warnings: Vec<Warning>) -> (Vec<String>, Vec<&'static str>) {
    warnings.into_iter().map(|warning| (warning.message, warning.code)).unzip()
}

/// On one line.
pub fn statement(claim: &Claim) -> String {
    print::statement(claim).join("  ")
}

/// The constant that the file declares, if the conclusion has it.
pub fn constant(claim: &Claim) -> Option<String> {
    let (declared, mut is_there) = (claim.prose.constant.as_ref()?, false);
    print::walk(&claim.conclusion, &mut |part| is_there |= part == declared);
    is_there.then(|| print::text(declared))
}

impl Audit<'_> {
    /// The witness of a refuted claim, or the example of another.
    pub fn point(&self, index: usize) -> Point {
        Point(if let Outcome::Checked(theorem, proofs) = &self.outcomes[&index] {
            values(theorem, proofs)
        } else {
            vec![]
        })
    }

    pub fn record(&self, index: usize) -> Record {
        let (outcome, claim) = (&self.outcomes[&index], self.claim(index));
        let (theorem, is_refuted) = (outcome.theorem(), outcome.status() == Status::Refuted);
        let (warnings, warning_codes) = with_codes(self.claim_warnings(index));
        Record {
            filed: Some(Filed {
                id: claim.id.clone(),
                source: claim.source.clone(),
                constant: constant(claim),
                note: claim.note.clone(),
                place: self.paper.place(index),
                title: claim.prose.title.clone(),
                role: claim.prose.role.word(),
                says: claim.prose.says.clone(),
                corrected_by: is_refuted.then(|| claim.correction.clone()),
            }),
            status: outcome.status().word(),
            statement: statement(claim),
            depends_on: theorem.into_iter().flat_map(|theorem| theorem.depends_on()).cloned().collect(),
            assumptions: theorem.into_iter().flat_map(|theorem| theorem.assumptions()).cloned().collect(),
            warnings,
            warning_codes,
            witness: is_refuted.then(|| self.point(index)),
            reason: outcome.reason(),
            stopped: outcome.stop().map(crate::Stop::code),
        }
    }

    /// The record of each claim that is shown, as `extend` makes it, which is told the claim's index.
    pub fn records<T>(&self, extend: impl Fn(Option<usize>, Record) -> T) -> Records<T> {
        let orphan = |id: &&str| {
            let filed = Some(Filed { id: (*id).into(), ..Filed::default() });
            extend(
                None,
                Record {
                    filed,
                    status: Status::Failed.word(),
                    reason: Some(ORPHAN.into()),
                    ..Record::default()
                },
            )
        };
        let claims = self.shown.iter().map(|index| extend(Some(*index), self.record(*index)));
        let (warnings, warning_codes) = with_codes(self.file_warnings());
        Records {
            title: self.paper.top().heading.as_ref().map(|heading| heading.title.clone()),
            warnings,
            warning_codes,
            claims: claims.chain(self.orphans.iter().map(orphan)).collect(),
        }
    }
}
