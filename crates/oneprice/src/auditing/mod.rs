//! The reviewer's commands.

pub mod bound;
pub mod check;
mod claim;
pub mod derive;
pub mod enclose;
pub mod explain;
pub mod export;
mod extremum;
pub mod lemmas;
pub mod maximum;
pub mod minimum;
mod proofs;
pub mod prove;
pub mod report;
pub mod roots;
mod save;
pub mod verify;

pub use claim::{Claim, Claims, Status};
pub use extremum::{Extremum, Finding};
pub use proofs::{ClaimFile, Proofs};

/// How what was typed was read, a line each.
fn notes(readings: &[String]) -> String {
    readings.iter().map(|reading| format!("  note: {reading}\n")).collect()
}
