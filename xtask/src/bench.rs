//! Builds what is measured, installs the peers in a throwaway environment, and runs `python/bench.py`.

use crate::tools::{self, cargo, python_script, read, show};
use std::process::Command;

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these
    #[arg(value_name = "GROUP", value_parser = ["verify", "derive", "maximum", "prove", "roots", "solver", "catalog"])]
    groups: Vec<String>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    let (oneprice, on_gmp, scratch) = (tools::oneprice()?, tools::oneprice_on_gmp()?, tempfile::tempdir()?);
    let python = scratch.path().join("bin/python");
    show(Command::new("python3").args(["-m", "venv"]).arg(scratch.path()))?;
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
    show(Command::new(&python).args(install).arg(python_script("peers.txt")))?;
    let mut bench = Command::new(&python);
    bench.arg(python_script("bench.py")).args(&arguments.groups).arg("--oneprice").arg(oneprice);
    if let Some(on_gmp) = on_gmp {
        bench.arg("--gmp").arg(on_gmp);
    }
    if arguments.groups.is_empty() || arguments.groups.iter().any(|group| group == "solver") {
        let times =
            read(cargo().args(["bench", "--quiet", "--package", "oneprice-solver", "--bench", "solve"]))?;
        bench.arg("--solver").arg(times);
    }
    // The peers get one core, with the kernels that their libraries choose for it.
    bench.env("OPENBLAS_NUM_THREADS", "1").env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
    Ok(bench.status()?.success())
}
