//! Loads claims, has the kernel replay their certificates in dependency order, and gives each a status.
//!
//! This crate serves the `oneprice` command. Its items are public for the workspace's sake and are no
//! stable interface: use the command, or the kernel, model and solver crates.
#![doc(hidden)]

mod assumptions;
mod audit;
mod cautions;
mod claims;
mod error;
mod folder;
mod literals;
mod outcome;
mod paper;
pub mod record;
mod saved;
mod schedule;
mod source;
mod summary;
pub mod terminal;
mod threads;
mod witness;
mod writing;

pub use audit::{Audit, Rules, Submission};
pub use cautions::{Comparison, Warning};
pub use claims::Claims;
pub use error::InputError;
pub use folder::{Embedded, Sources};
pub use oneprice_limits::{Budget, Cancel, Limits, Stop};
pub use outcome::{Failure, Outcome, Status};
pub use paper::{Layer, Paper};
pub use saved::uses;
pub use source::Source;
pub use summary::Detail;
pub use threads::{NoThreads, on_long_work, with_deep_stacks};
pub use witness::{assignments, values};
pub use writing::{is_open_stream, write_atomically, write_text};
