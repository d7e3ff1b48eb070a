//! An audit as one HTML page.

use super::claim::outcome_of;
use crate::destination::{Destination, Kind};
use crate::{ClaimFile, Command, Error, Outcome, Proofs, Run};
use serde::Serialize;
use std::{fmt, path::PathBuf};

/// Audit the built-in proofs or a user's claims, as a page.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The user's own claims, to audit in place of the built-in ones.
    pub path: Option<ClaimFile>,
    /// Where to write the page. Without it, only the answer holds the page.
    pub out: Option<PathBuf>,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

/// The page, and whether the audit passed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Where it was written.
    pub out: Option<String>,
    /// Whether every claim has the status that its file declares.
    pub passed: bool,
    /// The page as HTML, which needs no other file.
    #[serde(skip)]
    pub page: String,
    #[serde(skip)]
    outcome: Outcome,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let failure = if self.passed { "" } else { " The check FAILED: the page says where." };
        writeln!(out, "Wrote {}.{failure}", self.out.as_deref().unwrap_or("the page"))
    }
}

impl crate::Answer for Answer {
    fn outcome(&self) -> Outcome {
        self.outcome
    }

    fn page(&self) -> Option<String> {
        Some(self.page.clone())
    }
}

fn is_report(head: &str) -> bool {
    let before_style = head.split("<style>").next().unwrap_or("");
    head.starts_with("<!DOCTYPE html><html lang=\"en\"><head>")
        && before_style.contains("default-src 'none'")
        && before_style.contains("<title>Audit of ")
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let (kind, inputs) = (Kind::Text("a report", &is_report), self.proofs.inputs(self.path.as_ref()));
        let destination = self.out.as_ref().map(|out| Destination::new(out, &kind, inputs)).transpose()?;
        self.proofs.audit_of(self.path.as_ref(), &[], run, |audit| {
            let figures =
                if audit.is_ours() { oneprice_paper::figures::sections(audit.paper) } else { vec![] };
            let page = run.cancellable(|| oneprice_report::page(audit, figures))?;
            destination.map(|destination| destination.write_text(&page)).transpose()?;
            let out = self.out.as_ref().map(|out| out.display().to_string());
            Ok(Answer { out, passed: audit.passed(), page, outcome: outcome_of(audit) })
        })
    }
}
