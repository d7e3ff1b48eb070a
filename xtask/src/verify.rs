//! Checks the checkout's proofs. They are read from disk, so editing one rebuilds nothing.

use oneprice_verifier::{Audit, Paper, Sources};
use std::{io::Write, mem::ManuallyDrop};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Only these claims
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// Another folder of proofs
    #[arg(long, value_name = "DIR")]
    proofs: Option<std::path::PathBuf>,
    /// For people, or for scripts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

/// The checkout's proofs, by a short path where there is one.
fn own_proofs() -> std::path::PathBuf {
    let at_root = std::env::current_dir().is_ok_and(|here| here == crate::root());
    if at_root { "proofs".into() } else { crate::root().join("proofs") }
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    // Freeing the proofs would take a sixth as long as checking them.
    let paper = ManuallyDrop::new(Paper::new(Sources::read(&arguments.proofs.unwrap_or_else(own_proofs))?)?);
    let audit = ManuallyDrop::new(Audit::run(&paper, &arguments.ids)?);
    let output =
        if arguments.format == Format::Json { format!("{:#}\n", audit.json()) } else { audit.text() };
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(audit.passed()),
    }
}
