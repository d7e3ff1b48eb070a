//! Untrusted search. Whatever it finds counts for nothing until the kernel has checked it.
//!
//! This crate serves the `oneprice` command. Its items are public for the workspace's sake and are no
//! stable interface: use the command, or the kernel, model and solver crates.
#![doc(hidden)]

mod algebra;
mod decide;
mod float;
mod positivity;
mod prune;
mod rational;
mod refute;
mod sampling;
mod simplex;
mod tactic;
mod terms;
mod tried;
mod univariate;

use algebra::Algebra;
pub use decide::{Bracket, Decision, Drift, Evidence, Extremum, Margin, decide, least_margin, maximise};
pub use float::approximate;
pub use oneprice_limits::{Budget, Limits, Stop};
use oneprice_notation::print;
pub use rational::Rational;
pub use tactic::{Library, Stuck, is_discrete, search};
pub use tactic::{estimate, has_floor, has_limit, why_no_value};
pub use terms::is_analytic;
pub use tried::{Findings, OpenGoal, Seen, Tried};
pub use univariate::{Dense, isolate_roots};
