//! Installs from git and from the packaged crates, and uses each binary away from the checkout.

use super::Finding;
use crate::tools::{cargo, has, read, target};
use anyhow::ensure;
use std::{fs, path::Path, process::Command};

fn install_and_use(install: &mut Command, scratch: &Path) -> anyhow::Result<()> {
    let root = tempfile::tempdir_in(scratch)?;
    read(
        install
            // What is shipped is in question here, not its speed, and optimising takes minutes.
            .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")
            .arg("--root")
            .arg(root.path())
            .arg("--target-dir")
            .arg(target("install")?)
            .current_dir(scratch),
    )?;
    let run = |line: &str| {
        read(Command::new(root.path().join("bin/oneprice")).args(line.split(' ')).current_dir(root.path()))
    };
    ensure!(
        run("verify theorem-1 theorem-2")?.contains("2 proved") && run("verify")?.contains(" 0 failed"),
        "the paper is not verified"
    );
    ensure!(
        run("price --units 1 --mean-usage 2 --demand linear:a=1,b=4")?.starts_with("Charge 3."),
        "the price is wrong"
    );
    Ok(())
}

pub fn check() -> anyhow::Result<Finding> {
    if !has(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(crate::root()))
        || !has(Command::new("tar").arg("--version"))
    {
        return Ok(Finding::Skipped("a git checkout and tar"));
    }
    let scratch = tempfile::tempdir()?;
    let url = format!("file://{}", crate::root().display());
    install_and_use(cargo().args(["install", "--locked", "oneprice-cli", "--git", &url]), scratch.path())?;

    let packaged = target("install")?;
    read(
        cargo()
            .args([
                "package",
                "--workspace",
                "--exclude",
                "oneprice-python",
                "--allow-dirty",
                "--no-verify",
                "--target-dir",
            ])
            .arg(&packaged),
    )?;
    let mut install = cargo();
    install.arg("install");
    for folder in fs::read_dir(crate::root().join("crates"))? {
        let name = match folder?.file_name() {
            library if library == "oneprice" => "oneprice".into(),
            part => format!("oneprice-{}", part.display()),
        };
        let unpacked = scratch.path().join(format!("{name}-{}", env!("CARGO_PKG_VERSION")));
        let archive = packaged.join(format!("package/{name}-{}.crate", env!("CARGO_PKG_VERSION")));
        read(Command::new("tar").arg("-xzmf").arg(archive).current_dir(scratch.path()))?;
        if name == "oneprice-cli" {
            install.arg("--path").arg(unpacked);
        } else {
            install.arg("--config").arg(format!("patch.crates-io.{name}.path={unpacked:?}"));
        }
    }
    install_and_use(&mut install, scratch.path())?;
    Ok(Finding::Passed(
        "installed from the last commit and from the packages, it verifies the paper and prices a fleet"
            .into(),
    ))
}
