//! The checks on the source: layout, lints, documentation and the kernel's independence.

use crate::tools::{cargo, metadata, show};
use anyhow::{Context, ensure};
use serde_json::Value;

/// The crates of ours that the kernel's manifest names, for any purpose.
fn kernel_needs(metadata: &Value) -> anyhow::Result<Vec<&str>> {
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let kernel =
        packages.iter().find(|package| package["name"] == "oneprice-kernel").context("there is no kernel")?;
    let names =
        kernel["dependencies"].as_array().into_iter().flatten().filter_map(|needed| needed["name"].as_str());
    Ok(names.filter(|name| packages.iter().any(|package| package["name"] == *name)).collect())
}

pub fn run() -> anyhow::Result<bool> {
    let metadata = metadata()?;
    let needs = kernel_needs(&metadata)?;
    ensure!(
        needs.is_empty(),
        "the kernel must depend on no crate of ours, and depends on {}",
        needs.join(", ")
    );
    show(cargo().args(["fmt", "--all", "--check"]))?;
    show(cargo().args(["clippy", "--workspace", "--all-targets", "--locked", "--", "--deny", "warnings"]))?;
    show(cargo().args(["doc", "--workspace", "--no-deps", "--lib"]).env("RUSTDOCFLAGS", "--deny warnings"))?;
    println!("Layout, lints and documentation pass, and the kernel depends on no crate of ours.");
    Ok(true)
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_a_crate_of_ours_beneath_the_kernel() {
        let metadata = serde_json::json!({ "packages": [
            { "name": "oneprice-kernel", "dependencies": [{ "name": "num-bigint" }, { "name": "oneprice-model" }] },
            { "name": "oneprice-model" },
        ] });
        assert_eq!(super::kernel_needs(&metadata).unwrap(), ["oneprice-model"]);
    }
}
