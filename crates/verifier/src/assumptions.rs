//! The allow-list: the only claims that may be assumed, unless a run allows others.
//!
//! The built-in proofs assume nothing. The list keeps valid the copies of them in format 2, where the long-run
//! averages and V* are opaque.

use crate::Failure;
use oneprice_kernel::{Claim, LIBRARY};
use oneprice_notation::fingerprint;

/// Each id with the digest of its statement, so that an allowed name cannot come to mean something else.
const ALLOWED: [(&str, &str); 2] = [
    ("long-run-averages", "83e10a4893bb24e72c3715b2aabddaafc485e78931f1b549114a9350a08f325d"),
    ("optimal-policy", "e4c2217862acc4a046ddbf18fc20145bba2715bd39065e15966c7c165c52cbdb"),
];

/// Whether `claim` is on the list.
pub fn allow(claim: &Claim) -> Result<(), Failure> {
    let digest = fingerprint::of_statement(claim);
    match ALLOWED.iter().find(|(id, _)| *id == claim.id.trim_start_matches(LIBRARY)) {
        Some((_, allowed)) if *allowed == digest => Ok(()),
        Some(_) => Err(Failure::OtherAssumption { digest }),
        None => Err(Failure::UnlistedAssumption),
    }
}
