//! An SMT solver decides each quantifier-free claim from its statement alone.

use super::Finding;
use crate::tools::{has, python_script, read};
use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use std::{fs, path::Path, process::Command};

/// Whether the solver agrees with the file's `:status`, which it is not shown; `None` if it has no answer.
fn agrees(solver: &str, file: &Path, seconds: u32) -> anyhow::Result<Option<bool>> {
    let answer = read(
        Command::new("python3").arg(python_script("smt.py")).arg(solver).arg(file).arg(seconds.to_string()),
    )?;
    match answer.trim() {
        "unknown" => Ok(None),
        answer @ ("sat" | "unsat") => {
            Ok(Some(fs::read_to_string(file)?.contains(&format!("(set-info :status {answer})"))))
        }
        other => bail!("{}: {other}", file.display()),
    }
}

pub fn check(oneprice: &Path, solver: &str, seconds: u32) -> anyhow::Result<Finding> {
    if !has(Command::new("python3").args(["-c", &format!("import {solver}")])) {
        return Ok(Finding::Skipped(if solver == "z3" {
            "python3 with z3-solver"
        } else {
            "python3 with cvc5"
        }));
    }
    let folder = tempfile::tempdir()?;
    read(Command::new(oneprice).args(["export", "--to", "smtlib", "--out"]).arg(folder.path()))?;
    let mut files =
        fs::read_dir(folder.path())?.map(|entry| Ok(entry?.path())).collect::<anyhow::Result<Vec<_>>>()?;
    files.sort();
    let answers = files
        .par_iter()
        .with_max_len(1)
        .map(|file| agrees(solver, file, seconds))
        .collect::<anyhow::Result<Vec<_>>>()?;
    let with = |wanted| {
        let own = files.iter().zip(&answers).filter(|answer| *answer.1 == wanted);
        own.map(|answer| answer.0.file_stem().unwrap_or_default().to_string_lossy()).collect::<Vec<_>>()
    };
    let (agreed, contradicted, unanswered) = (with(Some(true)), with(Some(false)), with(None));
    ensure!(contradicted.is_empty(), "it contradicts {}", contradicted.join(", "));
    ensure!(!agreed.is_empty(), "it answered none of {} claims", files.len());

    let file = folder.path().join("r2-bound.smt2");
    fs::write(&file, fs::read_to_string(&file)?.replace("(/ 4.0 5.0)", "(/ 5.0 6.0)"))?;
    let falsified =
        agrees(solver, &file, seconds.max(60))?.context("it has no answer for a falsified bound")?;
    ensure!(!falsified, "it accepts r2-bound with 5/6");
    Ok(Finding::Passed(format!(
        "it agrees on {} of {} claims, contradicts none and refutes a falsified one; no answer in {seconds} s on [{}]",
        agreed.len(),
        files.len(),
        unanswered.join(", "),
    )))
}
