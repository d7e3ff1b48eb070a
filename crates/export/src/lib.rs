//! The claims in other tools' languages, so that nobody need take this kernel's word.
//!
//! This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

mod coq;
mod smtlib;

pub use coq::coq;
pub use smtlib::smtlib;

#[derive(Default)]
pub struct Export {
    /// Names and contents.
    pub files: Vec<(String, String)>,
    /// The ids of claims that the language cannot state.
    pub left_out: Vec<String>,
}
