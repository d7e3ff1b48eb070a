//! Coq compiles the export, rests it on nothing unexpected, and refuses a falsified constant.

use super::Finding;
use crate::tools::{has, read};
use anyhow::{Context, ensure};
use std::{collections::BTreeSet, fs, path::Path, process::Command};

/// The axioms of the standard library's real numbers and classical logic.
const STANDARD: [&str; 5] = [
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalEpsilon.constructive_indefinite_description",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
];

/// Exports into `folder` and compiles it. Gives the names that `Print Assumptions` lists, less the standard ones.
fn compile(oneprice: &Path, proofs: &Path, folder: &Path) -> anyhow::Result<BTreeSet<String>> {
    read(
        Command::new(oneprice)
            .args(["export", "--to", "coq", "--out"])
            .arg(folder)
            .arg("--proofs")
            .arg(proofs),
    )?;
    read(Command::new("coq_makefile").args(["-f", "_CoqProject", "-o", "Makefile"]).current_dir(folder))?;
    let jobs = std::thread::available_parallelism()?.to_string();
    let printed = read(Command::new("make").args(["--silent", "--jobs", &jobs]).current_dir(folder))?;
    ensure!(printed.contains("Axioms:"), "Coq printed no assumptions");
    let names = printed.lines().filter_map(|line| line.split(' ').next());
    let ours =
        names.filter(|name| !["", "Axioms:", "COQC", "COQDEP"].contains(name) && !STANDARD.contains(name));
    Ok(ours.map(String::from).collect())
}

fn refuses(folder: &Path, theorem: &str, right: &str, wrong: &str) -> anyhow::Result<()> {
    let claims = fs::read_to_string(folder.join("Claims.v"))?;
    let start = claims.find(&format!("Theorem {theorem} :")).context("the theorem is missing")?;
    let end = start + claims[start..].find("Qed.").context("the proof has no end")?;
    // The constant changes in the proof too, so that only the arithmetic is left to object.
    fs::write(
        folder.join("Falsified.v"),
        format!("{}{}Qed.\n", &claims[..start], claims[start..end].replace(right, wrong)),
    )?;
    let output =
        Command::new("coqc").args(["-Q", ".", "OnePrice", "Falsified.v"]).current_dir(folder).output()?;
    let error = String::from_utf8_lossy(&output.stderr);
    let line = error.split("line ").nth(1).and_then(|rest| rest.split(',').next()?.parse::<usize>().ok());
    ensure!(!output.status.success(), "Coq accepts {theorem} with {wrong}");
    ensure!(line > Some(claims[..start].lines().count()), "Coq failed before {theorem}: {error}");
    Ok(())
}

pub fn check(oneprice: &Path) -> anyhow::Result<Finding> {
    if !["coqc", "make"].iter().all(|tool| has(Command::new(tool).arg("--version"))) {
        return Ok(Finding::Skipped("coqc and make"));
    }
    let scratch = tempfile::tempdir()?;
    let (paper, rules) = (scratch.path().join("paper"), scratch.path().join("rules"));
    let verdicts: serde_json::Value =
        serde_json::from_str(&read(Command::new(oneprice).args(["verify", "--format", "json"]))?)?;
    let claims = verdicts["claims"].as_array().context("there are no claims")?;
    let assumed = claims.iter().filter(|claim| claim["status"] == "assumed");
    let assumed: BTreeSet<_> =
        assumed.filter_map(|claim| Some(claim["id"].as_str()?.replace('-', "_"))).collect();
    let listed = compile(oneprice, &crate::root().join("proofs"), &paper)?;
    ensure!(listed == assumed, "Print Assumptions lists {listed:?}, and verify lists {assumed:?}");
    refuses(&paper, "r3_bound", "15 / 19", "16 / 19")?;
    refuses(&paper, "theorem_2", "955 / 1000", "996 / 1000")?;

    // The translation is not made for the paper's claims alone.
    fs::create_dir(&rules)?;
    fs::copy(crate::root().join("tests/formats/1/every-rule.claims"), rules.join("every-rule.claims"))?;
    let listed = compile(oneprice, &rules, &rules)?;
    ensure!(listed.iter().eq(["unknown"]), "the sample of every rule rests on {listed:?}");
    Ok(Finding::Passed(format!(
        "{} theorems compile on the standard library's axioms and {}; two falsified constants fail",
        claims.len() - assumed.len(),
        Vec::from_iter(assumed).join(" and "),
    )))
}
