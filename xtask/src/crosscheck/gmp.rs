//! The two arithmetics print the same bytes.

use super::Finding;
use crate::tools::{self, cargo, read, show};
use anyhow::ensure;
use std::{path::Path, process::Command};

const COMMANDS: [&str; 11] = [
    "verify",
    "verify --format json",
    "explain theorem-2",
    "derive --units 8",
    "maximum --digits 40",
    "maximum --digits 10000",
    "bound --units 100",
    "roots (x^20-2*(100x-1)^2)*(3-7x)^2 --digits 300",
    "prove h_beta(b)<=0.0432 --given b>=0",
    "prove x^4-4x^2+4>0",
    "check examples/own.claims --save /dev/stdout --timeout 600",
];

pub fn check(oneprice: &Path) -> anyhow::Result<Finding> {
    let Some(on_gmp) = tools::oneprice_on_gmp()? else {
        return Ok(Finding::Skipped("m4, make and a C compiler"));
    };
    let is_gmp =
        |binary: &Path| read(Command::new(binary).arg("--version")).map(|version| version.contains("GMP"));
    ensure!(is_gmp(&on_gmp)? && !is_gmp(oneprice)?, "the two binaries are not on the two arithmetics");
    for line in COMMANDS {
        let run =
            |binary: &Path| Command::new(binary).args(line.split(' ')).current_dir(crate::root()).output();
        let (ours, theirs) = (run(oneprice)?, run(&on_gmp)?);
        ensure!(
            ours == theirs && ours.stderr.is_empty() && !ours.stdout.is_empty(),
            "they differ, or fail, on `{line}`"
        );
    }
    let kernel =
        ["--quiet", "--release", "--package", "oneprice-kernel", "--features", "gmp", "--target-dir"];
    show(cargo().arg("test").args(kernel).arg(tools::target("gmp")?))?;
    show(cargo().arg("clippy").args(kernel).arg(tools::target("gmp")?).args(["--", "--deny", "warnings"]))?;
    Ok(Finding::Passed(format!(
        "{} commands print the same bytes on both arithmetics, and the kernel's tests pass on GMP",
        COMMANDS.len()
    )))
}
