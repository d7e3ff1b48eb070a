//! The tasks that search. They are a program of their own, so that `cargo xtask verify` builds no search.

mod cells;
mod prove;

use clap::Parser;
use std::process::ExitCode;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Search again and rewrite the certificates, then check them
    Prove(prove::Arguments),
    /// Write the tables of cells behind the 97.55% theorem again, and prove them
    Cells,
}

/// The checkout's folder of proofs.
fn proofs() -> std::path::PathBuf {
    let here = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    std::path::Path::new(&here).ancestors().nth(2).unwrap_or(".".as_ref()).join("proofs")
}

fn main() -> ExitCode {
    let task = Task::parse();
    let passed = oneprice_verifier::with_deep_stacks(|| match task {
        Task::Prove(arguments) => prove::run(arguments),
        Task::Cells => cells::run(),
    });
    passed
        .unwrap_or_else(|error| Err(error.into()))
        .map(|passed| ExitCode::from(u8::from(!passed)))
        .unwrap_or_else(|error| {
            oneprice_verifier::terminal::note(&format!("error: {error:#}"));
            ExitCode::from(2)
        })
}
