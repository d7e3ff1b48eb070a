//! The flags of the commands on a whole paper: ours, or a user's.

use super::Proofs;
use oneprice::{explain, export, lemmas, report, verify};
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
    pub fn request(self) -> verify::Request {
        let mut request = verify::Request::default();
        request.ids = self.ids;
        request.all = self.all;
        request.proofs = self.proofs.into();
        request
    }
}

#[derive(clap::Args)]
pub struct Explain {
    /// The claim, as `verify` names it, or the name of a definition
    id: String,
    /// Your own claim file, or a folder of them, that has it
    path: Option<PathBuf>,
    /// Show every step, and each identity in full
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    proofs: Proofs,
}

impl Explain {
    pub fn request(self) -> explain::Request {
        let mut request = explain::Request::default();
        request.id = self.id;
        request.path = self.path.map(Into::into);
        request.full = self.full;
        request.proofs = self.proofs.into();
        request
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
    pub fn request(self) -> report::Request {
        let mut request = report::Request::default();
        request.path = self.path.map(Into::into);
        request.out = Some(self.out);
        request.proofs = self.proofs.into();
        request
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
    pub fn request(self) -> export::Request {
        let mut request = export::Request::default();
        request.path = self.path.map(Into::into);
        request.to = match self.to {
            Target::Coq => export::Target::Coq,
            Target::Smtlib => export::Target::Smtlib,
        };
        request.out = self.out;
        request.proofs = self.proofs.into();
        request
    }
}

#[derive(clap::Args)]
pub struct Lemmas {
    /// Words such as "convex", or names such as "exp" and "erlang_b". With none, every lemma matches
    words: Vec<String>,
    /// Show every match, and not only the best
    #[arg(long)]
    all: bool,
    /// A folder of proofs to use in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    proofs: Option<PathBuf>,
}

impl Lemmas {
    pub fn request(self) -> lemmas::Request {
        let mut request = lemmas::Request::default();
        request.words = self.words;
        request.all = self.all;
        request.proofs.folder = self.proofs;
        request
    }
}
