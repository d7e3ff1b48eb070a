//! Trusted text: what is printed of a statement is what the kernel checked.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

pub mod certificate;
pub mod fingerprint;
pub mod lookalike;
pub mod print;
pub mod upgrade;
pub mod visible;

/// Proofs nest, and so do the functions that read, find and check them.
pub const STACK_BYTES: usize = 64 << 20;
