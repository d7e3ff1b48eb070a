//! Loads the proofs, has the kernel check them in dependency order, and reports and exports the result.
//!
//! This crate serves the `oneprice` command. Its items are public for the workspace's sake and are no
//! stable interface: use the command, or the kernel, model and solver crates.
#![doc(hidden)]

mod assumptions;
mod audit;
mod paper;
mod source;
pub mod summary;

pub use audit::{Audit, Loaded, Outcome, Status, abridged, uses};
pub use paper::Paper;
pub use source::{InputError, Source, Sources, write_atomically, write_text};

/// Runs `work` with a stack deep enough for the deepest proof that the limits allow, on every thread.
pub fn with_deep_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(oneprice_notation::STACK_BYTES).build();
    pool.expect("the system can start threads").install(work)
}
