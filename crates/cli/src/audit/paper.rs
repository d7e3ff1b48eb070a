//! Commands on a whole paper: ours, or a user's.

use super::Proofs;
use crate::output::{Exit, Output, note};
use oneprice_export as export;
use oneprice_report::explain::{Depth, Explanation};
use oneprice_verifier::{Audit, Detail, InputError, write_text};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Verify {
    /// Check only these claims, and what they rest on
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// List every claim, with the misprints' witnesses and all that the theorems rest on
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    proofs: Proofs,
}

impl Verify {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let detail = if self.all || !self.ids.is_empty() { Detail::All } else { Detail::Main };
        self.proofs.audit(&self.ids, |audit| {
            output.show(|| audit.text(detail), || audit.records(|_, record| record))?;
            Ok(Exit::of_audit(audit))
        })
    }
}

#[derive(clap::Args)]
pub struct Explain {
    /// The claim, as `verify` names it
    id: String,
    /// Your own claim file, or a folder of them, that has the claim
    path: Option<PathBuf>,
    /// Show every step, and each identity in full
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    proofs: Proofs,
}

impl Explain {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let depth = if self.full { Depth::Full } else { Depth::Outline };
        self.proofs.audit_of(self.path.as_deref(), std::slice::from_ref(&self.id), |audit| {
            let index = audit.paper.find(&self.id)?;
            anyhow::ensure!(
                audit.outcomes.contains_key(&index),
                "`{}` is not among these claims, or beneath them",
                self.id
            );
            let explanation = Explanation::new(audit, index, depth);
            output.show(|| explanation.text(), || &explanation)?;
            Ok(Exit::done_if(audit.is_as_declared(index)))
        })
    }
}

#[derive(clap::Args)]
pub struct Report {
    /// Your own claim file, or a folder of them, to audit in place of the built-in paper
    path: Option<PathBuf>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "audit.html")]
    out: PathBuf,
    #[command(flatten)]
    proofs: Proofs,
}

impl Report {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        self.proofs.audit_of(self.path.as_deref(), &[], |audit| {
            let figures =
                if audit.is_ours() { oneprice_paper::figures::sections(audit.paper) } else { vec![] };
            write_text(&self.out, &oneprice_report::page(audit, figures))?;
            let (path, passed) = (self.out.display().to_string(), audit.passed());
            let failure = if passed { "" } else { " The check FAILED: the page says where." };
            output
                .show(|| format!("Wrote {path}.{failure}\n"), || json!({ "out": path, "passed": passed }))?;
            Ok(Exit::of_audit(audit))
        })
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A Coq project with every statement and proof
    Coq,
    /// An SMT-LIB file for each quantifier-free claim, without its proof
    Smtlib,
}

#[derive(clap::Args)]
pub struct Export {
    /// Your own claim file, or a folder of them, to export in place of the built-in paper
    path: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum)]
    to: Target,
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    proofs: Proofs,
}

impl Export {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        self.proofs.audit_of(self.path.as_deref(), &[], |audit| self.write(audit, output))
    }

    fn write(&self, audit: &Audit, output: Output) -> anyhow::Result<Exit> {
        let export::Export { files, left_out } = match self.to {
            Target::Coq
                if !audit.orphans.is_empty()
                    || audit.shown().any(|(.., outcome)| outcome.theorem().is_none()) =>
            {
                note(&format!("{}\nerror: only proofs that pass can be translated", audit.failures().trim()));
                return Ok(Exit::of_audit(audit));
            }
            Target::Coq => export::coq(audit)?,
            Target::Smtlib => export::smtlib(audit),
        };
        std::fs::create_dir_all(&self.out).map_err(|error| InputError::of_file(&self.out, error))?;
        files.iter().try_for_each(|(name, text)| write_text(&self.out.join(name), text))?;
        let (path, names) =
            (self.out.display().to_string(), Vec::from_iter(files.iter().map(|(name, _)| name)));
        let next = match self.to {
            Target::Coq => "Check them there with: coq_makefile -f _CoqProject -o Makefile && make".into(),
            Target::Smtlib => {
                format!("{} claims need more than real arithmetic, and are left out.", left_out.len())
            }
        };
        output.show(
            || format!("Wrote {} files in {path}.\n{next}\n", files.len()),
            || json!({ "out": path, "files": names, "left_out": left_out }),
        )?;
        if !audit.passed() {
            note("error: some of these claims lack the status that their file declares");
        }
        Ok(Exit::of_audit(audit))
    }
}
