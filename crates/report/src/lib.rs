//! An audit for readers: one claim explained, or all of them as a page.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

mod claims;
pub mod explain;
mod formula;
mod graph;
mod identity;
mod outline;
mod page;
mod typeset;

pub use page::{Section, page};
