//! The `oneprice` command: it parses arguments into the library's requests, and prints the answers.
//!
//! This crate serves the binary and the Python package, and is no stable interface: use the crate `oneprice`.
#![doc(hidden)]

mod auditing;
mod help;
mod memory;
mod output;
mod pricing;
mod progress;

use auditing::{numbers, paper, review};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use oneprice::{Error, Outcome};
use output::{Format, Output};
use std::ffi::OsString;
use std::sync::LazyLock;

const EXITS: &str = "\
Exit codes:
  0  done; every claim has the status that its file declares
  1  a claim failed or is false, or some catalogue rows were refused
  2  bad arguments or unreadable input
  3  undecided within the limits";

static LONG_VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{}\nexact arithmetic: {}", env!("CARGO_PKG_VERSION"), oneprice::ARITHMETIC));

/// One price for reusable units: check the proof that it keeps 97.55% of dynamic pricing, and find it
#[derive(Parser)]
#[command(name = "oneprice", version, long_version = LONG_VERSION.as_str(), after_help = EXITS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// For people, or for scripts
    #[arg(long, global = true, value_enum, default_value = "text")]
    format: Format,
}

// The help lists the commands in this order, under the headings of `help::GROUPS`.
// Only the flags of the command that runs are built, so that a new command slows the start of no other.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Find how many units to own and what to charge, from a log of rentals
    Plan(Box<pricing::plan::Plan>),
    /// Estimate demand from a log of rentals, and find the price to charge
    Fit(pricing::fit::Fit),
    /// Find the one price to charge, and what dynamic pricing would add
    Price(pricing::price::Price),
    /// Find how many units to own, for the most profit or for a service level
    Size(pricing::size::Size),
    /// Price several classes of customer that share the units
    Classes(pricing::classes::Classes),
    /// Price every product in a CSV file or a workbook
    Catalog(pricing::catalog::Catalog),
    /// Simulate a policy event by event, beside the formulas
    Simulate(pricing::simulate::Simulate),

    /// Prove your own inequality, or find a counterexample
    Prove(review::Prove),
    /// Check your own claim file or folder, which may use the paper's definitions and claims
    Check(review::Check),
    /// Find the greatest value of an expression, between checked bounds, and where it is
    Maximum(review::Maximum),
    /// Find the least value of an expression, between checked bounds, and where it is
    Minimum(review::Minimum),
    /// Find lemmas to cite, by words or by the names in their statements
    Lemmas(paper::Lemmas),
    /// Find the real roots of a polynomial, with their multiplicities
    Roots(review::Roots),
    /// Work out an expression to any number of digits, between checked bounds
    Enclose(review::Enclose),

    /// Check the paper's claims by replaying their certificates
    Verify(paper::Verify),
    /// Show one claim: its statement, place, steps, witness and all that it rests on
    Explain(paper::Explain),
    /// Write an audit, of the paper or of your own claims, as one HTML page
    Report(paper::Report),
    /// Write the claims for Coq or for an SMT solver to check again
    Export(paper::Export),
    /// Multiply out R(z) for a capacity, and find its least ratio of coefficients
    Derive(numbers::Derive),
    /// Show G(C), the guarantee for any concave profit rate; `price` gives the higher one for your demand
    Bound(numbers::Bound),
    /// Rerun the paper's Tables 1 and 2
    Tables(pricing::tables::Tables),

    /// Print a script that completes these commands in your shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn script(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "oneprice", &mut script);
    String::from_utf8_lossy(&script).into()
}

/// The script that completes the commands in the shell of this name.
pub fn completions(shell: &str) -> Result<String, String> {
    shell
        .parse()
        .map(script)
        .map_err(|_| format!("expected bash, elvish, fish, powershell or zsh, not `{shell}`"))
}

/// Claims can be written to exhaust the machine, so the process's memory is watched while they are checked.
fn audit(request: &impl oneprice::Command, output: Output) -> Result<Outcome, Error> {
    oneprice_verifier::on_long_work(memory::watch);
    output.answer(request)
}

fn answer(command: Command, output: Output) -> Result<Outcome, Error> {
    match command {
        Command::Plan(flags) => output.answer(&flags.request()?),
        Command::Fit(flags) => output.answer(&flags.request()?),
        Command::Price(flags) => output.answer(&flags.request()?),
        Command::Size(flags) => output.answer(&flags.request()?),
        Command::Classes(flags) => output.answer(&flags.request()?),
        Command::Catalog(flags) => flags.run(output),
        Command::Simulate(flags) => output.answer(&flags.request()?),
        Command::Prove(flags) => audit(&flags.request(), output),
        Command::Check(flags) => audit(&flags.request(), output),
        Command::Maximum(flags) => audit(&flags.request(), output),
        Command::Minimum(flags) => audit(&flags.request(), output),
        Command::Roots(flags) => output.answer(&flags.request()),
        Command::Enclose(flags) => audit(&flags.request(), output),
        Command::Lemmas(flags) => audit(&flags.request(), output),
        Command::Verify(flags) => audit(&flags.request(), output),
        Command::Explain(flags) => audit(&flags.request(), output),
        Command::Report(flags) => audit(&flags.request(), output),
        Command::Export(flags) => audit(&flags.request(), output),
        Command::Derive(flags) => output.answer(&flags.request()),
        Command::Bound(flags) => output.answer(&flags.request()),
        Command::Tables(flags) => output.answer(&flags.request()?),
        Command::Completions { shell } => {
            let script = script(shell);
            output.print(&script, &serde_json::json!({ "script": script })).map(|()| Outcome::Done)
        }
    }
}

/// Runs the command line, whose first word is the program's name, and gives the exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = help::grouped(Arguments::command()).try_get_matches_from(words);
    let Arguments { command, format } =
        match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
            Ok(arguments) => arguments,
            Err(error) => {
                let _ = error.print();
                return if error.use_stderr() { Outcome::BadInput } else { Outcome::Done } as u8;
            }
        };
    answer(command, Output { format }).unwrap_or_else(|error| {
        let label = match error {
            Error::Undefined(_) => "undefined",
            _ if error.outcome() == Outcome::Undecided => "undecided",
            _ => "error",
        };
        output::note(&format!("{label}: {error}"));
        error.outcome()
    }) as u8
}
