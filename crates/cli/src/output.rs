//! Results go to stdout, and everything else to stderr.

use oneprice_verifier::{Audit, Status, terminal};
use serde::Serialize;
use textwrap::core::display_width;

pub use terminal::{note, unless_closed};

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
    pub fn of_audit(audit: &Audit) -> Self {
        match audit.surprise() {
            None => Self::Done,
            Some(Status::Undecided) => Self::Undecided,
            Some(_) => Self::Failed,
        }
    }

    pub fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}

#[derive(Clone, Copy)]
pub struct Output {
    pub format: Format,
}

impl Output {
    pub fn show<T: Serialize>(
        self,
        text: impl FnOnce() -> String,
        json: impl FnOnce() -> T,
    ) -> anyhow::Result<()> {
        Ok(if self.format == Format::Json {
            terminal::print_json(&json())
        } else {
            terminal::print(&text())
        }?)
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
        rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(cell)).max().unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width));
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| {
            let padding = " ".repeat(widths[column] - display_width(cell));
            if column == 0 { format!("{cell}{padding}") } else { padding + cell }
        };
        format!("  {}\n", row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
