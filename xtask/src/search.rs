//! Hands a task to `xtask/search`, which is built only when it is needed.

use std::ffi::OsString;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

pub fn run(task: &str, arguments: Arguments) -> anyhow::Result<bool> {
    let mut command = crate::tools::cargo();
    command.args(["run", "--quiet", "--release", "--package", "xtask-search", "--", task]);
    let status = command.args(arguments.words).current_dir(std::env::current_dir()?).status()?;
    match status.code() {
        Some(code @ (0 | 1)) => Ok(code == 0),
        _ => std::process::exit(2),
    }
}
