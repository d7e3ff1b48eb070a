//! The checks on the source: layout, lints, documentation and the trusted crates' independence.

use crate::tools::{cargo, metadata, show};
use anyhow::bail;
use serde_json::Value;

/// Each package, and the only crates of ours that it may be built from. The last is what `verify` builds.
const LAYERS: [(&str, &[&str]); 5] = [
    ("oneprice-kernel", &[]),
    ("oneprice-limits", &["oneprice-kernel"]),
    ("oneprice-notation", &["oneprice-kernel"]),
    ("oneprice-verifier", &["oneprice-kernel", "oneprice-limits", "oneprice-notation"]),
    ("xtask", &["oneprice-kernel", "oneprice-limits", "oneprice-notation", "oneprice-verifier"]),
];

/// The first dependency that a trusted package's manifest should not name.
fn breach(metadata: &Value) -> Option<String> {
    let packages = metadata["packages"].as_array()?;
    LAYERS.iter().find_map(|(name, allowed)| {
        let needs = packages.iter().find(|package| package["name"] == *name)?["dependencies"].as_array()?;
        let mut names = needs.iter().filter_map(|needed| needed["name"].as_str());
        let stranger = names.find(|needed| {
            !allowed.contains(needed) && packages.iter().any(|ours| ours["name"] == *needed)
        })?;
        Some(format!("{name} is trusted, and must not depend on {stranger}"))
    })
}

pub fn run() -> anyhow::Result<bool> {
    if let Some(breach) = breach(&metadata()?) {
        bail!(breach);
    }
    show(cargo().args(["fmt", "--all", "--check"]))?;
    show(cargo().args(["clippy", "--workspace", "--all-targets", "--locked", "--", "--deny", "warnings"]))?;
    show(cargo().args(["doc", "--workspace", "--no-deps", "--lib"]).env("RUSTDOCFLAGS", "--deny warnings"))?;
    println!("Layout, lints and documentation pass, and the trusted crates depend on no others of ours.");
    Ok(true)
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_search_beneath_a_trusted_crate() {
        let with = |needed: &str| {
            serde_json::json!({ "packages": [
            { "name": "oneprice-verifier", "dependencies": [{ "name": "rayon" }, { "name": needed }] },
            { "name": "oneprice-kernel" }, { "name": "oneprice-prover" },
        ] })
        };
        assert_eq!(super::breach(&with("oneprice-kernel")), None);
        assert!(super::breach(&with("oneprice-prover")).unwrap().ends_with("depend on oneprice-prover"));
    }
}
