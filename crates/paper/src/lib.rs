//! What is special to the paper of Besbes, Elmachtoub and Sun: its numbers, tables and plots.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

pub mod derive;
pub mod figures;
pub mod guarantee;
pub mod maximum;
pub mod printed;
mod worst;
