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
    #[command(flatten)]
    claims: crate::Claims,
    /// For people, or for scripts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    // Freeing the proofs would take a sixth as long as checking them.
    let paper = ManuallyDrop::new(Paper::new(Sources::read(&arguments.claims.folder())?)?);
    let audit = ManuallyDrop::new(Audit::run(&paper, &arguments.claims.ids)?);
    let output =
        if arguments.format == Format::Json { format!("{:#}\n", audit.json()) } else { audit.text() };
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(audit.passed()),
    }
}
