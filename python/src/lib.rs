//! `oneprice._native`: keywords become the library's requests, and its answers become Python objects.
//! The documented functions and classes are in `python/oneprice`.
#![cfg(feature = "extension")]

mod answer;
mod auditing;
mod errors;
mod keywords;
mod pricing;
mod running;
mod tables;

use keywords::Keywords;
use pyo3::{prelude::*, types::PyDict};
use running::Call;
use std::ffi::OsString;

/// Runs a command. There is a keyword for each of its flags, which is `None` if it is not given.
#[pyfunction]
fn run(command: &str, keywords: Bound<'_, PyDict>) -> PyResult<answer::Answer> {
    let call = Call::new(Keywords::new(keywords));
    match command {
        "plan" => call.run(pricing::plan),
        "fit" => call.run(pricing::fit),
        "price" => call.run_unless_quick(pricing::price, pricing::is_quick),
        "size" => call.run(pricing::size),
        "classes" => call.run(pricing::classes),
        "catalog" => call.run(pricing::catalog),
        "simulate" => call.run(pricing::simulate),
        "tables" => call.run(pricing::tables),
        "prove" => call.run(auditing::prove),
        "check" => call.run(auditing::check),
        "maximum" => call.run(auditing::maximum),
        "minimum" => call.run(auditing::minimum),
        "roots" => call.run(auditing::roots),
        "enclose" => call.run(auditing::enclose),
        "lemmas" => call.run(auditing::lemmas),
        "verify" => call.run(auditing::verify),
        "explain" => call.run(auditing::explain),
        "report" => call.run(auditing::report),
        "export" => call.run(auditing::export),
        "derive" => call.run(auditing::derive),
        "bound" => call.run(auditing::bound),
        _ => Err(errors::argument(format!("there is no command `{command}`"))),
    }
}

/// The script that completes the commands in a shell.
#[pyfunction]
fn completions(shell: &str) -> PyResult<String> {
    oneprice_cli::completions(shell).map_err(|problem| errors::argument(format!("shell: {problem}")))
}

/// Runs the `oneprice` command line, and gives its exit code.
#[pyfunction]
fn main(python: Python<'_>, words: Vec<OsString>) -> u8 {
    python.detach(|| oneprice_cli::run(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Answer>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(completions, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
