//! `plan` on seeded logs, whose truth is known.

mod faults;
mod hidden;
mod targets;
mod world;
