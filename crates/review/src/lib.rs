//! A reviewer's own claims: typed input, the search within its limits, and saving.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

pub mod enclose;
pub mod extremum;
mod open;
mod render;
mod reprove;
mod review;
pub mod roots;
mod save;
mod typed;
mod undecided;
mod undefined;

pub use open::{needs_lemmas, open, open_typed};
pub use reprove::reprove;
pub use review::Review;
pub use save::is_saved;
pub use typed::{Objective, objective};

/// What the hints of the claim at `index` may mention.
pub fn library(paper: &oneprice_verifier::Paper, index: usize) -> oneprice_prover::Library<'_> {
    let layer = paper.layer(index);
    let is_general = |index: &usize| {
        std::path::Path::new(&paper.file(*index).name)
            .parent()
            .is_some_and(|folder| folder.ends_with("library"))
    };
    let general = paper.library.claims.clone().take_while(is_general).count();
    oneprice_prover::Library {
        definitions: &layer.definitions,
        claims: &paper.claims,
        ids: &layer.ids,
        general,
    }
}
