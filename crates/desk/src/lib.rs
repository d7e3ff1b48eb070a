//! A reviewer's own claims: typed input, the search under a deadline, and saving.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

mod reprove;
mod review;
pub mod roots;
mod typed;

pub use reprove::reprove;
pub use review::{Desk, Review};

/// What the hints of a claim in `paper` may mention.
pub fn library(paper: &oneprice_verifier::Paper) -> oneprice_prover::Library<'_> {
    oneprice_prover::Library { definitions: &paper.definitions, claims: &paper.claims }
}
