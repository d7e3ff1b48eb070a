//! Reads catalogues and demand tables as people save them, and prices a catalogue row by row.
//!
//! This crate serves the `oneprice` command. Its items are public for the workspace's sake and are no
//! stable interface: use the command, or the kernel, model and solver crates.
#![doc(hidden)]

mod catalog;
mod demand_table;
mod number;
mod product;
mod sheet;
mod text;

pub use catalog::{Catalog, Layout, Progress};
pub use demand_table::read_demand_table;
pub use number::DecimalMark;
pub use sheet::Options;

/// A file that cannot be read, with the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreadable(String);
