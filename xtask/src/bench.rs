//! Builds what is measured, installs the peers in a throwaway environment, and runs `python/bench.py`.

use crate::tools::{self, cargo, python_script, read, show};
use std::{path::PathBuf, process::Command};

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these
    #[arg(value_name = "GROUP", value_parser = ["verify", "derive", "maximum", "search", "roots", "solver", "catalog", "analyst", "peaks", "plan", "python"])]
    groups: Vec<String>,
    /// For `search`: a folder of JSON lists of problems, each with `claim`, `given` and `holds`
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    /// Also time `verify`, the start of `prove` and the lists of problems beside this commit
    #[arg(long, value_name = "COMMIT")]
    beside: Option<String>,
}

fn built_at(commit: &str) -> anyhow::Result<PathBuf> {
    let folder = crate::root().join("target").join("earlier");
    if !folder.exists() {
        show(
            Command::new("git").args(["clone", "--quiet", "--no-checkout"]).arg(crate::root()).arg(&folder),
        )?;
    }
    show(Command::new("git").args(["fetch", "--quiet"]).current_dir(&folder))?;
    show(Command::new("git").args(["checkout", "--quiet", "--detach", commit]).current_dir(&folder))?;
    show(
        cargo()
            .args(["build", "--release", "--locked", "--package", "oneprice-cli", "--target-dir", "target"])
            .current_dir(&folder),
    )?;
    Ok(folder.join("target/release/oneprice"))
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    let (oneprice, on_gmp, scratch) = (tools::oneprice()?, tools::oneprice_on_gmp()?, tempfile::tempdir()?);
    let python = scratch.path().join("bin/python");
    show(Command::new("python3").args(["-m", "venv"]).arg(scratch.path()))?;
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
    show(Command::new(&python).args(install).arg(python_script("peers.txt")))?;
    show(Command::new(&python).args(&install[..4]).arg(crate::root()))?;
    let mut bench = Command::new(&python);
    bench.arg(python_script("bench.py")).args(&arguments.groups).arg("--oneprice").arg(oneprice);
    if let Some(on_gmp) = on_gmp {
        bench.arg("--gmp").arg(on_gmp);
    }
    let is_wanted = |name| arguments.groups.is_empty() || arguments.groups.iter().any(|group| group == name);
    if is_wanted("search") {
        bench.arg("--cases").arg(arguments.cases.clone().unwrap_or(crate::root().join("tests/cases")));
    }
    if let Some(commit) = &arguments.beside {
        bench.arg("--earlier").arg(built_at(commit)?);
    }
    if is_wanted("solver") {
        let times =
            read(cargo().args(["bench", "--quiet", "--package", "oneprice-solver", "--bench", "solve"]))?;
        bench.arg("--solver").arg(times);
    }
    // The peers get one core, with the kernels that their libraries choose for it.
    bench.env("OPENBLAS_NUM_THREADS", "1").env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
    Ok(bench.status()?.success())
}
