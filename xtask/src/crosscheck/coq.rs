//! Coq compiles the export, rests it on nothing unexpected, and refuses a falsified constant.

use super::Finding;
use crate::tools::{has, read};
use anyhow::{Context, ensure};
use std::{collections::BTreeSet, ffi::OsStr, fs, path::Path, process::Command};

/// The axioms of the standard library's real numbers and classical logic.
const STANDARD: [&str; 5] = [
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalEpsilon.constructive_indefinite_description",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
];

/// Files in `tests`, each with what Coq should say that it rests on.
const SAMPLES: [(&str, &[&str]); 5] = [
    ("formats/1/every-rule.claims", &["unknown"]),
    ("formats/2/names.claims", &["mine"]),
    ("formats/2/every-rule.claims", &[]),
    ("formats/2/several-variables.claims", &[]),
    ("formats/3/every-rule.claims", &[]),
];

fn export(oneprice: &Path, arguments: &[&OsStr], folder: &Path) -> anyhow::Result<()> {
    read(Command::new(oneprice).args(["export", "--to", "coq", "--out"]).arg(folder).args(arguments))?;
    read(Command::new("coq_makefile").args(["-f", "_CoqProject", "-o", "Makefile"]).current_dir(folder))
        .map(drop)
}

/// Gives the names that `Print Assumptions` lists, less the standard ones.
fn compile(folder: &Path) -> anyhow::Result<BTreeSet<String>> {
    let jobs = std::thread::available_parallelism()?.to_string();
    let printed = read(Command::new("make").args(["--silent", "--jobs", &jobs]).current_dir(folder))?;
    ensure!(printed.contains("Axioms:"), "Coq printed no assumptions");
    let names = printed.lines().filter_map(|line| line.split(' ').next());
    let ours =
        names.filter(|name| !["", "Axioms:", "COQC", "COQDEP"].contains(name) && !STANDARD.contains(name));
    Ok(ours.map(String::from).collect())
}

/// The project of one bound, proved with the constant `proved` and then rewritten to have `stated`, in the
/// statement and in every step alike. So all the types still match, and only the arithmetic can object.
fn compile_bound(oneprice: &Path, folder: &Path, proved: &str, stated: &str) -> anyhow::Result<()> {
    let file = folder.with_extension("claims");
    let bound = format!("for z1, z2, z3 given z1 >= 0, z2 >= 0, z3 >= 0 show r3(z1, z2, z3) >= {proved}");
    fs::write(&file, format!("format 2 claim bound {bound}"))?;
    export(oneprice, &[file.as_os_str()], folder)?;
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let old = if path.extension().is_some_and(|own| own == "v") {
            fs::read_to_string(&path)?
        } else {
            continue;
        };
        if old.contains(proved) {
            fs::write(&path, old.replace(proved, stated))?;
        }
    }
    ensure!(fs::read_to_string(folder.join("Claims.v"))?.contains(stated), "the statement lacks {stated}");
    compile(folder).map(drop)
}

fn tells_false_from_true(oneprice: &Path, folder: &Path) -> anyhow::Result<()> {
    compile_bound(oneprice, folder, "15 / 19", "30 / 38").context("Coq refuses 30/38, which is 15/19")?;
    compile_bound(oneprice, folder, "14 / 19", "14 / 19").context("Coq refuses 14/19, which is true")?;
    let error =
        compile_bound(oneprice, folder, "15 / 19", "16 / 19").err().context("Coq accepts 16/19")?.to_string();
    let is_arithmetic = error.contains("File \"./Algebra")
        && !error.contains("File \"./Claims")
        && error.contains("applicable tactic");
    ensure!(is_arithmetic, "Coq refuses 16/19, but not for its arithmetic: {error}");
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
    export(oneprice, &["--proofs".as_ref(), crate::root().join("proofs").as_os_str()], &paper)?;
    let listed = compile(&paper)?;
    ensure!(listed == assumed, "Print Assumptions lists {listed:?}, and verify lists {assumed:?}");
    tells_false_from_true(oneprice, &scratch.path().join("bound"))?;

    // The translation is not made for the paper's claims alone.
    for (sample, assumed) in SAMPLES {
        let file = crate::root().join("tests").join(sample);
        export(
            oneprice,
            &[file.as_os_str(), "--allow-assumptions".as_ref(), "--timeout=120".as_ref()],
            &rules,
        )?;
        let listed = compile(&rules).with_context(|| format!("in {sample}"))?;
        ensure!(listed.iter().eq(assumed), "{sample} rests on {listed:?}");
    }
    Ok(Finding::Passed(format!(
        "{} theorems compile on the standard library's axioms{}; the arithmetic refuses a false constant, and passes two true ones",
        claims.len() - assumed.len(),
        assumed.iter().map(|id| format!(" and {id}")).collect::<String>(),
    )))
}
