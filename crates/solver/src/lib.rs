//! The best dynamic prices for a fleet, the best single price, and the single price that the paper builds.
//!
//! ```
//! use oneprice_model::{Demand, Instance};
//!
//! let fleet = Instance::new(2, 1.0, Demand::linear(1.0, 5.75)?)?;
//! let solution = oneprice_solver::solve(&fleet);
//! let price = solution.best_static.offer.price().unwrap();
//! assert!((price - 3.8666398).abs() < 1e-6);
//! assert!(solution.best_static.performance.profit > 0.995 * solution.dynamic.performance.profit);
//! # Ok::<(), oneprice_model::Invalid>(())
//! ```
#![warn(missing_docs)]

mod dynamic;
mod one_price;
pub mod periodic;
mod simulation;
mod testbed;
mod watch;

pub use dynamic::{DynamicPolicy, optimal_dynamic};
pub use one_price::{StaticPolicy, StaticSearch, best_static};
pub use oneprice_model::Family;
pub use simulation::{Estimate, Simulated, Usage, simulate, simulate_cancellable, simulate_watched};
pub use testbed::{Sample, Table1Row, Table2Row, Worst, table1, table1_while, table2, table2_while};
pub use watch::{Stopped, Watch};

use oneprice_model::{Guarantee, Instance};

/// The three policies for one instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The best of all policies.
    pub dynamic: DynamicPolicy,
    /// The price of the paper's eq. (9), which sells at the dynamic policy's mean rate.
    pub constructed_static: StaticPolicy,
    /// The best of all single prices.
    pub best_static: StaticPolicy,
    /// G(C), the share of the dynamic objective that either one price is proved to keep. `None` where the profit rate is not
    /// concave, or where a demand table has no price for the rate of eq. (9).
    pub guarantee: Option<f64>,
    /// The greatest share of the dynamic objective that the best one price is proved to keep.
    pub best_static_guarantee: Option<Guarantee>,
}

/// Finds all three policies, in time proportional to the number of units.
pub fn solve(instance: &Instance) -> Solution {
    let (mut dynamic, best_static) = (optimal_dynamic(instance), best_static(instance));
    let mean_rate = dynamic.performance.market_share / dynamic.performance.service_level;
    let constructed_static = StaticPolicy::new(instance, instance.constructed_offer(&dynamic.offers));
    let on_offer = constructed_static.offer.rate() <= mean_rate * (1.0 + 1e-12);
    let guarantee =
        (on_offer && instance.demand().is_concave()).then(|| oneprice_model::guarantee(instance.units()));
    let best_static_guarantee = Guarantee::strongest(instance, guarantee);
    // One price is a dynamic policy too, so only rounding can put it ahead.
    if best_static.performance.objective > dynamic.performance.objective {
        dynamic.performance = best_static.performance;
    }
    Solution { dynamic, constructed_static, best_static, guarantee, best_static_guarantee }
}

/// `part / whole`, unless `whole` is zero or negative, when a ratio would mislead.
pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
