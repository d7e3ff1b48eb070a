//! The allow-list: the only claims that may be assumed.

use oneprice_kernel::Claim;
use oneprice_notation::fingerprint;

/// Each id with the digest of its statement, so that an allowed name cannot come to mean something else.
const ALLOWED: [(&str, &str); 2] = [
    ("long-run-averages", "83e10a4893bb24e72c3715b2aabddaafc485e78931f1b549114a9350a08f325d"),
    ("optimal-policy", "e4c2217862acc4a046ddbf18fc20145bba2715bd39065e15966c7c165c52cbdb"),
];

/// Why `claim` may not be assumed, unless it may.
pub fn objection(claim: &Claim) -> Option<String> {
    let digest = fingerprint::of_statement(claim);
    match ALLOWED.iter().find(|allowed| allowed.0 == claim.id) {
        Some(allowed) if allowed.1 == digest => None,
        Some(_) => Some(format!(
            "this assumption is not the one on the allow-list: its statement's digest is {digest}"
        )),
        None => Some(format!(
            "this assumption is not on the allow-list, which has {} and {}",
            ALLOWED[0].0, ALLOWED[1].0
        )),
    }
}
