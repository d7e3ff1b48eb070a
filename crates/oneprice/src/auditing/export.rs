//! The claims, for Coq or an SMT solver to check again.

use super::claim::outcome_of;
use crate::destination::{Destination, Kind};
use crate::{ClaimFile, Command, Error, Outcome, Proofs, Run, Warning};
use oneprice_export::Export;
use oneprice_verifier::{Audit, InputError, Status};
use serde::Serialize;
use std::{fmt, fs, path::PathBuf};

/// What to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A Coq project with every statement and proof.
    #[default]
    Coq,
    /// An SMT-LIB file for each quantifier-free claim, without its proof.
    Smtlib,
}

/// Translate the built-in proofs, or a user's claims.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The user's own claims, to export in place of the built-in ones.
    pub path: Option<ClaimFile>,
    /// What to write.
    pub to: Target,
    /// The folder to write into.
    pub out: PathBuf,
    /// The proofs to stand on.
    pub proofs: Proofs,
}

/// What was written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The folder.
    pub out: String,
    /// The names of its files.
    pub files: Vec<String>,
    /// The ids of the claims that SMT-LIB cannot state.
    pub left_out: Vec<String>,
    #[serde(skip)]
    to: Target,
    #[serde(skip)]
    outcome: Outcome,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "Wrote {} files in {}.", self.files.len(), self.out)?;
        match self.to {
            Target::Coq => {
                writeln!(out, "Check them there with: coq_makefile -f _CoqProject -o Makefile && make")
            }
            Target::Smtlib => {
                writeln!(
                    out,
                    "{} claims need more than real arithmetic, and are left out.",
                    self.left_out.len()
                )
            }
        }
    }
}

impl crate::Answer for Answer {
    fn outcome(&self) -> Outcome {
        self.outcome
    }
}

const COQ_PROJECT: &str = "_CoqProject";

/// An exported script opens with two comments: the claim's id, and its statement.
fn is_script(name: &str, head: &str) -> bool {
    let (mut lines, id) = (head.lines(), name.trim_end_matches(".smt2"));
    lines.next().is_some_and(|line| line.starts_with(&format!("; {id}:")))
        && lines.next().is_some_and(|line| line.starts_with("; "))
        && lines.next().is_none_or(|line| line.starts_with("(set-logic QF_N"))
}

impl Request {
    /// The files of an earlier Coq export to the same folder: those that its project lists, if it lists no others.
    fn earlier_project(&self, files: &[(String, String)]) -> Vec<String> {
        let project = fs::read_to_string(self.out.join(COQ_PROJECT)).unwrap_or_default();
        let mut lines = project.lines();
        let is_exported = lines.next() == Some("-Q . OnePrice")
            && lines.clone().all(|listed| files.iter().any(|(name, _)| name == listed));
        if is_exported { lines.chain([COQ_PROJECT]).map(String::from).collect() } else { vec![] }
    }

    /// Nothing is written unless every file may be.
    fn write(&self, files: &[(String, String)]) -> Result<(), Error> {
        let project = self.earlier_project(files);
        let destination = |(name, _): &(String, String)| {
            let is_earlier = |head: &str| match self.to {
                Target::Coq => project.contains(name),
                Target::Smtlib => is_script(name, head),
            };
            let inputs = self.proofs.inputs(self.path.as_ref());
            Destination::new(&self.out.join(name), &Kind::Text("an export", &is_earlier), inputs)
        };
        let destinations = files.iter().map(destination).collect::<Result<Vec<_>, _>>()?;
        fs::create_dir_all(&self.out)
            .map_err(|error| Error::Output(InputError::of_file(&self.out, error).to_string()))?;
        destinations.iter().zip(files).try_for_each(|(destination, (_, text))| destination.write_text(text))
    }

    fn translate(&self, audit: &Audit) -> Result<Export, Error> {
        if self.to == Target::Smtlib {
            return Ok(oneprice_export::smtlib(audit));
        }
        if audit.orphans.is_empty() && audit.shown().all(|(.., outcome)| outcome.theorem().is_some()) {
            return Ok(oneprice_export::coq(audit)?);
        }
        let message = format!("only proofs that pass can be translated\n{}", audit.failures().trim());
        Err(if audit.surprise() == Some(Status::Undecided) {
            Error::Undecided(message)
        } else {
            Error::NotProved(message)
        })
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        self.proofs.audit_of(self.path.as_ref(), &[], run, |audit| {
            let Export { files, left_out } = run.cancellable(|| self.translate(audit))??;
            self.write(&files)?;
            if !audit.passed() {
                let message = "error: some of these claims lack the status that their file declares";
                run.problem(&Warning::new("not_as_declared", message));
            }
            let (out, files) =
                (self.out.display().to_string(), files.into_iter().map(|file| file.0).collect());
            Ok(Answer { out, files, left_out, to: self.to, outcome: outcome_of(audit) })
        })
    }
}
