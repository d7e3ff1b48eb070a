//! The flags of the analyst's commands.

pub mod catalog;
pub mod classes;
pub mod fit;
pub mod plan;
pub mod price;
mod product;
mod reading;
pub mod simulate;
pub mod size;
pub mod tables;
