//! Reads catalogues, demand tables and logs as people save them, and prices a catalogue row by row.
//!
//! This crate serves the `oneprice` command. Its items are public for the workspace's sake and are no
//! stable interface: use the command, or the kernel, model and solver crates.
#![doc(hidden)]

mod catalog;
mod cell;
mod demand_table;
mod file;
mod log;
mod priced;
mod product;
mod profile;
mod sheet;

pub use catalog::{Catalog, Layout, Progress};
pub use cell::{DateOrder, DecimalMark, TimeUnit};
pub use demand_table::{demand_table, read_demand_table};
pub use log::{LogOptions, Logged, read_log};
pub use priced::is_priced_catalogue;
pub use product::{Classes, read_classes};
pub use profile::read_profile;

use std::path::{Path, PathBuf};

/// A file that cannot be read, with the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreadable(String);

/// What the user says of a file that would otherwise be ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub encoding: Option<String>,
    pub decimal: Option<DecimalMark>,
}

/// A file, and all that the user says of it.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub options: Options,
    /// Of a workbook.
    pub sheet: Option<String>,
    /// Whether prices and costs are for each unit of usage time.
    pub per_time: bool,
    /// Our name for a column, and the file's.
    pub columns: Vec<(String, String)>,
}

impl Source {
    pub fn new(path: &Path, options: &Options) -> Self {
        Self {
            path: path.into(),
            options: options.clone(),
            sheet: None,
            per_time: false,
            columns: Vec::new(),
        }
    }

    fn fault(&self, problem: impl std::fmt::Display) -> Unreadable {
        Unreadable(format!("{}: {problem}", self.path.display()))
    }
}
