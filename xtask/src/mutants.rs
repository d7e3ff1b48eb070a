//! Mutation testing of the kernel. Every mutant that its tests miss must be accounted for.

use crate::tools::{cargo, has, read};
use anyhow::{Context, ensure};
use std::process::Command;

/// Each line is a mutant, less its line and column. Comments give the reason for those below them.
const ACCOUNTED: &str = include_str!("../mutants.txt");

#[derive(clap::Args)]
pub struct Arguments {
    /// Mutate only the lines that differ from this commit
    #[arg(long, value_name = "COMMIT")]
    since: Option<String>,
    /// Passed on to cargo-mutants, such as `--file sign.rs`
    #[arg(last = true)]
    options: Vec<String>,
}

/// `crates/kernel/src/sign.rs:12:5: replace ...` as `sign.rs: replace ...`.
fn without_place(mutant: &str) -> String {
    let (place, change) = mutant.split_once(": ").unwrap_or_default();
    format!(
        "{}: {change}",
        place.split(':').next().unwrap_or_default().trim_start_matches("crates/kernel/src/")
    )
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    ensure!(
        has(cargo().args(["mutants", "--version"])),
        "this needs cargo-mutants: cargo install --locked cargo-mutants"
    );
    // nextest stops at the first failure, which saves most of the time.
    let runner = if has(cargo().args(["nextest", "--version"])) { "nextest" } else { "cargo" };
    let mut command = cargo();
    command.args(["mutants", "--package", "oneprice-kernel", "--exclude", "gmp.rs", "--profile", "mutants"]);
    // A time-out counts as caught, so the limit follows the unmutated run's time on this machine.
    command.args(["--timeout-multiplier", "2", "--minimum-test-timeout", "60", "--cargo-arg=--test=kernel"]);
    command.args(["--test-tool", runner]).args(&arguments.options);
    let diff = tempfile::NamedTempFile::new()?;
    if let Some(commit) = &arguments.since {
        let mut git = Command::new("git");
        git.args(["diff", "--no-color", commit, "--", "crates/kernel/src"]).current_dir(crate::root());
        std::fs::write(&diff, read(&mut git)? + "\n")?;
        command.arg("--in-diff").arg(diff.path());
    }
    let status = command.status()?;
    // 2 and 3 say that mutants were missed or timed out.
    ensure!(matches!(status.code(), Some(0 | 2 | 3)), "cargo-mutants failed: {status}");
    let missed =
        std::fs::read_to_string(crate::root().join("mutants.out/missed.txt")).context("missed.txt")?;
    let (mut accounted, mut passed) = (Vec::from_iter(ACCOUNTED.lines()), true);
    for mutant in missed.lines() {
        match accounted.iter().position(|line| *line == without_place(mutant)) {
            Some(place) => drop(accounted.swap_remove(place)),
            None => {
                println!("not in xtask/mutants.txt: {mutant}");
                passed = false;
            }
        }
    }
    println!(
        "{} mutants survived{}.",
        missed.lines().count(),
        if passed { ", all accounted for" } else { "" }
    );
    Ok(passed)
}
