//! Reads catalogues, demand tables and logs as people save them, and prices a catalogue row by row.
//!
//! This crate serves the `oneprice` library. Its items are public for the workspace's sake and are no
//! stable interface.
#![doc(hidden)]

mod catalog;
mod cell;
mod data;
mod demand_table;
mod file;
mod log;
mod priced;
mod product;
mod profile;
mod sheet;

pub use catalog::{Catalog, Layout, PricedTable, Progress};
pub use cell::{DateOrder, DecimalMark, TimeUnit};
pub use data::{Data, Series, Values};
pub use demand_table::demand_table;
pub use log::{LogOptions, Logged, Rentals, Selection, read_log, read_rentals};
pub use priced::is_priced_catalogue;
pub use product::{Classes, read_classes};
pub use profile::read_profile;

use std::io;
use std::sync::Arc;

/// A table that cannot be read, with the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreadable(String);

/// Something that was taken for granted in reading a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    /// Its kind, which keeps its meaning in later releases. docs/files.md lists them.
    pub code: &'static str,
    pub message: String,
}

impl Notice {
    fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// Asks whether the caller still wants the table. By default it always does.
#[derive(Clone, Default)]
pub struct Interrupt(Option<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Interrupt {
    pub fn when(is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(is_cancelled)))
    }

    fn check(&self) -> io::Result<()> {
        match &self.0 {
            // Not `ErrorKind::Interrupted`, on which readers try again.
            Some(is_cancelled) if is_cancelled() => Err(io::Error::other("the reading was cancelled")),
            _ => Ok(()),
        }
    }
}

/// A table, and all that the user says of it.
#[derive(Clone, Default)]
pub struct Source {
    pub data: Data,
    pub encoding: Option<String>,
    pub decimal: Option<DecimalMark>,
    /// Of a workbook.
    pub sheet: Option<String>,
    /// Whether prices and costs are for each unit of usage time.
    pub per_time: bool,
    /// Our name for a column, and the table's own heading for it.
    pub columns: Vec<(String, String)>,
    pub interrupt: Interrupt,
}

impl Source {
    pub fn new(data: impl Into<Data>) -> Self {
        Self { data: data.into(), ..Self::default() }
    }

    fn fault(&self, problem: impl std::fmt::Display) -> Unreadable {
        Unreadable(format!("{}: {problem}", self.data))
    }
}
