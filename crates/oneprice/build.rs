//! Builds the proofs into the library.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The files in `folder` with this extension, in the order of their names.
fn files(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    // An editor's lock file is no proof.
    paths.retain(|path| path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with(['.', '~'])));
    paths.sort();
    Ok(paths)
}

/// `("name", include_str!("path"))` for each of those files.
fn entries(folder: &Path, extension: &str) -> io::Result<String> {
    Ok(files(folder, extension)?
        .iter()
        .map(|path| format!("({:?}, include_str!({path:?})),\n", path.file_stem().unwrap_or_default()))
        .collect())
}

/// The names that the claim files of `folder` define.
fn defined_names(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for path in files(folder, "claims")? {
        for line in fs::read_to_string(path)?.lines() {
            if let Some(("define" | "recurrence" | "sealed", rest)) = line.split_once(' ') {
                names.extend(rest.split(['(', ' ']).next().map(String::from));
            }
        }
    }
    Ok(names)
}

fn main() -> io::Result<()> {
    let folder = |name: &str| PathBuf::from(env::var_os(name).unwrap_or_default());
    // `proofs` here is a link, which `cargo package` follows. A checkout without links has only the original.
    let linked = folder("CARGO_MANIFEST_DIR").join("proofs");
    let proofs = if linked.is_dir() { linked } else { folder("CARGO_MANIFEST_DIR").join("../../proofs") };
    println!("cargo::rerun-if-changed={}", proofs.canonicalize()?.display());
    let (order, mut code) = (fs::read_to_string(proofs.join("folders.order"))?, String::new());
    for name in order.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let claims = entries(&proofs.join(name), "claims")?;
        let certificates = entries(&proofs.join(name).join("certificates"), "cert")?;
        let defines = defined_names(&proofs.join(name))?;
        code += &format!(
            "Embedded {{ name: {name:?}, defines: &{defines:?}, claims: &[{claims}], certificates: &[{certificates}] }},\n"
        );
    }
    let code = format!(
        "const FOLDERS: &[oneprice_verifier::Embedded] = {{ use oneprice_verifier::Embedded; &[{code}] }};\n"
    );
    fs::write(folder("OUT_DIR").join("proofs.rs"), code)
}
