//! The project's tasks, one module each: `cargo xtask <task>`.

mod prove;
mod verify;

use clap::Parser;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Checks the paper, and keeps the checkout in order")]
enum Task {
    /// Check the claims in proofs/ by replaying their certificates
    Verify(verify::Arguments),
    /// Search again and rewrite the certificates, then check them
    Prove(prove::Arguments),
}

/// The checkout that cargo was run in.
fn root() -> PathBuf {
    let xtask =
        std::env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().unwrap_or(Path::new(".")).to_owned()
}

/// `given`, or else the checkout's proofs, by a short path where there is one.
fn proofs_folder(given: Option<PathBuf>) -> PathBuf {
    given.unwrap_or_else(|| {
        if std::env::current_dir().is_ok_and(|here| here == root()) {
            "proofs".into()
        } else {
            root().join("proofs")
        }
    })
}

fn main() -> ExitCode {
    let task = Task::parse();
    let passed = oneprice_verifier::with_deep_stacks(|| match task {
        Task::Verify(arguments) => verify::run(arguments),
        Task::Prove(arguments) => prove::run(arguments),
    });
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
