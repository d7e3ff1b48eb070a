//! Commands on the paper's claims.

use super::Proofs;
use crate::output::{Exit, Output, note};
use oneprice_export as export;
use oneprice_report::explain;
use oneprice_verifier::{Audit, InputError, write_text};
use serde_json::json;
use std::{mem::ManuallyDrop, path::PathBuf};

#[derive(clap::Args)]
pub struct Verify {
    /// Check only these claims, and what they rest on
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    #[command(flatten)]
    proofs: Proofs,
}

impl Verify {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        // Freeing the proofs would take a sixth as long as checking them.
        let paper = ManuallyDrop::new(self.proofs.load()?);
        let audit = ManuallyDrop::new(Audit::run(&paper, &self.ids)?);
        output.show(|| audit.text(), || audit.json())?;
        Ok(Exit::done_if(audit.passed()))
    }
}

#[derive(clap::Args)]
pub struct Explain {
    /// The claim, as `verify` names it
    id: String,
    #[command(flatten)]
    proofs: Proofs,
}

impl Explain {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let paper = self.proofs.load()?;
        let (index, audit) = (paper.find(&self.id)?, Audit::run(&paper, &[self.id])?);
        output.show(|| explain::text(&audit, index), || explain::json(&audit, index))?;
        Ok(Exit::done_if(audit.passed()))
    }
}

#[derive(clap::Args)]
pub struct Report {
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "audit.html")]
    out: PathBuf,
    #[command(flatten)]
    proofs: Proofs,
}

impl Report {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let paper = self.proofs.load()?;
        let audit = Audit::run(&paper, &[])?;
        write_text(&self.out, &oneprice_report::page(&audit, oneprice_numbers::figures::sections(&paper)))?;
        let (path, passed) = (self.out.display().to_string(), audit.passed());
        let failure = if passed { "" } else { " The check FAILED: the page says where." };
        output.show(|| format!("Wrote {path}.{failure}\n"), || json!({ "out": path, "passed": passed }))?;
        Ok(Exit::done_if(passed))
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
        let paper = self.proofs.load()?;
        let audit = Audit::run(&paper, &[])?;
        let export::Export { files, left_out } = match self.to {
            Target::Coq if !audit.passed() => {
                note(&format!("{}error: only proofs that pass can be translated", audit.text()));
                return Ok(Exit::Failed);
            }
            Target::Coq => export::coq(&audit)?,
            Target::Smtlib => export::smtlib(&paper),
        };
        std::fs::create_dir_all(&self.out).map_err(|error| InputError::of_file(&self.out, error))?;
        files.iter().try_for_each(|(name, text)| write_text(&self.out.join(name), text))?;
        let (path, names) =
            (self.out.display().to_string(), Vec::from_iter(files.iter().map(|file| &file.0)));
        let next = match self.to {
            Target::Coq => "Check them there with: coq_makefile -f _CoqProject -o Makefile && make".into(),
            Target::Smtlib => {
                format!("{} claims need quantifiers, sums or recurrences, and are left out.", left_out.len())
            }
        };
        output.show(
            || format!("Wrote {} files in {path}.\n{next}\n", files.len()),
            || json!({ "out": path, "files": names, "left_out": left_out }),
        )?;
        if !audit.passed() {
            note("error: some of these claims fail `verify`");
        }
        Ok(Exit::done_if(audit.passed()))
    }
}
