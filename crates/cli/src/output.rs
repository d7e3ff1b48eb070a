//! Results go to stdout, and everything else to stderr.

use serde_json::Value;
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy)]
pub enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Undecided = 3,
}

impl Exit {
    pub fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}

#[derive(Clone, Copy)]
pub struct Output {
    pub format: Format,
}

/// A reader that stops early, as `head` does, is no error.
pub fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

pub fn note(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

impl Output {
    pub fn show(self, text: impl FnOnce() -> String, json: impl FnOnce() -> Value) -> anyhow::Result<()> {
        let text =
            if self.format == Format::Json { serde_json::to_string_pretty(&json())? + "\n" } else { text() };
        let mut stdout = io::stdout().lock();
        Ok(unless_closed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))?)
    }
}

/// `value` to six significant digits.
pub fn figure(value: f64) -> String {
    oneprice_chart::figure(value, 1e12)
}

/// A share in per cent, rounded down so that a floor is never overstated.
pub fn percent(share: f64) -> String {
    format!("{:.2}%", (share * 1e4 + 1e-9).floor() / 100.0)
}

/// Rows as columns, the first to the left and the rest to the right.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| {
            if column == 0 { format!("{cell:<0$}", width(0)) } else { format!("{cell:>0$}", width(column)) }
        };
        format!("  {}\n", row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
