//! From a fleet's own records to a demand curve, a price and a fleet size. It reads no file and prints nothing.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

pub mod classes;
pub mod current;
pub mod fit;
pub mod log;
pub mod plan;
mod search;
pub mod size;

pub use oneprice_model::{Curve, Family};
