//! `plan` on seeded logs, whose truth is known.

mod faults;
mod targets;
mod world;
