//! The project's tasks, one module each: `cargo xtask <task>`.

mod bench;
mod ci;
mod crosscheck;
mod mutants;
mod search;
mod tools;
mod verify;

use clap::Parser;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Checks the paper, and keeps the checkout in order")]
enum Task {
    /// Check the claims in proofs/ by replaying their certificates
    Verify(verify::Arguments),
    /// Search again and rewrite the certificates, then check them
    #[command(disable_help_flag = true)]
    Prove(search::Arguments),
    /// Write the tables of cells behind the 97.55% theorem again, and prove them
    #[command(disable_help_flag = true)]
    Cells(search::Arguments),
    /// Have Coq, z3, cvc5, GMP, Chromium and cargo install check the result, where they are present
    Crosscheck(crosscheck::Arguments),
    /// Measure speed and memory beside peers from PyPI
    Bench(bench::Arguments),
    /// Run cargo-mutants on the kernel, and compare the survivors with xtask/mutants.txt
    Mutants(mutants::Arguments),
    /// Check layout, lints and documentation, and that the trusted crates stand alone
    Ci,
}

/// The checkout that cargo was run in.
fn root() -> PathBuf {
    let xtask =
        std::env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().unwrap_or(Path::new(".")).to_owned()
}

fn main() -> ExitCode {
    let task = Task::parse();
    let passed = oneprice_verifier::with_deep_stacks(|| match task {
        Task::Verify(arguments) => verify::run(arguments),
        Task::Prove(arguments) => search::run("prove", arguments),
        Task::Cells(arguments) => search::run("cells", arguments),
        Task::Crosscheck(arguments) => crosscheck::run(arguments),
        Task::Bench(arguments) => bench::run(arguments),
        Task::Mutants(arguments) => mutants::run(arguments),
        Task::Ci => ci::run(),
    });
    match passed.unwrap_or_else(|error| Err(error.into())) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            oneprice_verifier::terminal::note(&format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
