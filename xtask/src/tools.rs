//! Running cargo, the built binaries and other programs.

use anyhow::{Context, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(crate::root());
    command
}

/// Whether the command runs and succeeds.
pub fn has(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

/// Runs the command with its output in view.
pub fn show(command: &mut Command) -> anyhow::Result<()> {
    let status = command.status().with_context(|| format!("{command:?}"))?;
    ensure!(status.success(), "{command:?}: {status}");
    Ok(())
}

/// What the command prints, if it succeeds.
pub fn read(command: &mut Command) -> anyhow::Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// A path in cargo's target folder.
pub fn target(name: &str) -> anyhow::Result<PathBuf> {
    let metadata = metadata()?;
    Ok(Path::new(metadata["target_directory"].as_str().context("cargo names no target folder")?).join(name))
}

pub fn metadata() -> anyhow::Result<serde_json::Value> {
    Ok(serde_json::from_str(&read(cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?)?)
}

/// Builds `oneprice` for release, and gives its path.
pub fn oneprice() -> anyhow::Result<PathBuf> {
    show(cargo().args(["build", "--quiet", "--release", "--package", "oneprice-cli"]))?;
    target("release/oneprice")
}

/// The same on GMP, in a target folder of its own; or `None` without the tools that GMP's build needs.
pub fn oneprice_on_gmp() -> anyhow::Result<Option<PathBuf>> {
    if !["m4", "make", "cc"].iter().all(|tool| has(Command::new(tool).arg("--version"))) {
        return Ok(None);
    }
    let build =
        ["build", "--quiet", "--release", "--package", "oneprice-cli", "--features", "gmp", "--target-dir"];
    show(cargo().args(build).arg(target("gmp")?))?;
    target("gmp/release/oneprice").map(Some)
}

pub fn python_script(name: &str) -> PathBuf {
    crate::root().join("xtask/python").join(name)
}
