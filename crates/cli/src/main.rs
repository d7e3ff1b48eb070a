//! The `oneprice` command: arguments and printing only.

mod audit;
mod flags;
mod memory;
mod output;
mod pricing;
mod progress;

use clap::{CommandFactory, Parser, Subcommand};
use output::{Exit, Format, Output};
use std::process::ExitCode;

const EXITS: &str = "\
Exit codes:
  0  done; every claim has the status that its file declares
  1  a claim failed or is false, or some catalogue rows were refused
  2  bad arguments or unreadable input
  3  undecided within the limits";

fn long_version() -> &'static str {
    format!("{}\nexact arithmetic: {}", env!("CARGO_PKG_VERSION"), oneprice_kernel::Integer::BACKEND).leak()
}

/// One price for reusable units: check the proof that it keeps 97.55% of dynamic pricing, and find it
#[derive(Parser)]
#[command(name = "oneprice", version, long_version = long_version(), after_help = EXITS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// For people, or for scripts
    #[arg(long, global = true, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Subcommand)]
enum Command {
    /// Check the paper's claims by replaying their certificates
    Verify(audit::paper::Verify),
    /// Show one claim: its statement, place, steps, witness and all that it rests on
    Explain(audit::paper::Explain),
    /// Multiply out R(z) for a capacity, and find its least ratio of coefficients
    Derive(audit::numbers::Derive),
    /// Enclose theta*, beta* and the maximum of h
    Maximum(audit::numbers::Maximum),
    /// Show G(C), the share of dynamic pricing that one price is proved to keep
    Bound(audit::numbers::Bound),
    /// Prove your own inequality, or find a counterexample
    Prove(audit::review::Prove),
    /// Check your own claim file or folder, which may use the paper's definitions and claims
    Check(audit::review::Check),
    /// Find the real roots of a polynomial, with their multiplicities
    Roots(audit::review::Roots),
    /// Work out an expression to any number of digits, between checked bounds
    Enclose(audit::review::Enclose),
    /// Write an audit, of the paper or of your own claims, as one HTML page
    Report(audit::paper::Report),
    /// Write the claims for Coq or for an SMT solver to check again
    Export(audit::paper::Export),
    /// Find the one price to charge, and what dynamic pricing would add
    Price(pricing::price::Price),
    /// Find how many units to own, for the most profit or for a service level
    Size(pricing::size::Size),
    /// Estimate demand from a log of rentals, and find the price to charge
    Fit(pricing::fit::Fit),
    /// Price several classes of customer that share the units
    Classes(pricing::classes::Classes),
    /// Price every product in a CSV file or a workbook
    Catalog(pricing::catalog::Catalog),
    /// Simulate a policy event by event, beside the formulas
    Simulate(pricing::simulate::Simulate),
    /// Rerun the paper's Tables 1 and 2
    Tables(pricing::tables::Tables),
    /// Print a script that completes these commands in your shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command, output: Output) -> anyhow::Result<Exit> {
    match command {
        Command::Verify(command) => command.run(output),
        Command::Explain(command) => command.run(output),
        Command::Derive(command) => command.run(output),
        Command::Maximum(command) => command.run(output),
        Command::Bound(command) => command.run(output),
        Command::Prove(command) => command.run(output),
        Command::Check(command) => command.run(output),
        Command::Roots(command) => command.run(output),
        Command::Enclose(command) => command.run(output),
        Command::Report(command) => command.run(output),
        Command::Export(command) => command.run(output),
        Command::Price(command) => command.run(output),
        Command::Size(command) => command.run(output),
        Command::Fit(command) => command.run(output),
        Command::Classes(command) => command.run(output),
        Command::Catalog(command) => command.run(output),
        Command::Simulate(command) => command.run(output),
        Command::Tables(command) => command.run(output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "oneprice", &mut script);
            let script = String::from_utf8(script)?;
            output.show(|| script.clone(), || serde_json::json!({ "script": script })).map(|()| Exit::Done)
        }
    }
}

fn main() -> ExitCode {
    let Arguments { command, format } = Arguments::parse();
    let exit = oneprice_verifier::with_deep_stacks(|| run(command, Output { format }))
        .unwrap_or_else(|error| Err(error.into()))
        .unwrap_or_else(|error| {
            output::note(&format!("error: {error:#}"));
            Exit::BadInput
        });
    ExitCode::from(exit as u8)
}
