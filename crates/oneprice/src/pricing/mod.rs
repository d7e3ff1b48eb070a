//! The analyst's commands.

pub mod catalog;
pub mod classes;
pub mod fit;
pub mod plan;
mod plot;
pub mod price;
mod product;
mod profile;
pub mod simulate;
pub mod size;
pub mod tables;
mod warnings;

pub use product::{Billing, Current, Demand, Product, Weights};

use oneprice_model::Performance;
use serde::Serialize;

/// The paper's three measures of a policy, and their weighted sum.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Measures<T = f64> {
    /// The weighted sum of the other three.
    pub objective: T,
    /// Per unit of time.
    pub profit: T,
    /// Sales per unit of time.
    pub market_share: T,
    /// The share of time that a unit is free.
    pub service_level: T,
}

impl From<Performance> for Measures {
    fn from(Performance { objective, profit, market_share, service_level, .. }: Performance) -> Self {
        Self { objective, profit, market_share, service_level }
    }
}
