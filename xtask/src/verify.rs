//! Checks the checkout's proofs. They are read from disk, so editing one rebuilds nothing.

use oneprice_verifier::{Audit, Comparison, Detail, Limits, Paper, Rules, Sources, terminal};
use std::{mem::ManuallyDrop, time::Duration};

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
    /// List every claim, with the misprints' witnesses and all that the theorems rest on
    #[arg(long)]
    all: bool,
    /// Take the files' own `assume` claims on trust, and list them under all that rests on them
    #[arg(long)]
    allow_assumptions: bool,
    /// How long to spend on each claim
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    timeout: u32,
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
    let read = |folder: &std::path::Path| Paper::new(Sources::read(folder)?);
    let rules = Rules {
        any_assumption: arguments.allow_assumptions,
        limits: Limits::of_time(Duration::from_secs(arguments.timeout.into())),
    };
    // Freeing the proofs would take a sixth as long as checking them.
    let paper = ManuallyDrop::new(read(arguments.proofs.as_ref().unwrap_or(&own_proofs()))?);
    let mut audit = ManuallyDrop::new(Audit::run(&paper, &arguments.ids, rules)?);
    if arguments.proofs.is_some() {
        audit.comparison = Comparison::new(&paper, &read(&own_proofs())?);
    }
    let detail = if arguments.all || !arguments.ids.is_empty() { Detail::All } else { Detail::Main };
    match arguments.format {
        Format::Json => terminal::print_json(&audit.records(|_, record| record))?,
        Format::Text => terminal::print(&audit.text(detail))?,
    }
    Ok(audit.passed())
}
