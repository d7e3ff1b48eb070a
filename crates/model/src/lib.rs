//! The model of Besbes, Elmachtoub and Sun (arXiv 1905.00731): a firm rents out a fixed number of units,
//! customers arrive at a rate that its price sets, and those who find no unit free are lost.
//!
//! ```
//! use oneprice_model::{Demand, Instance};
//!
//! let fleet = Instance::new(1, 2.0, Demand::linear(1.0, 4.0)?)?;
//! let offer = fleet.offer_at_rate(1.0);
//! assert_eq!(offer.price(), Some(3.0));
//! assert!((fleet.static_performance(offer).profit - 1.0).abs() < 1e-12);
//! # Ok::<(), oneprice_model::Invalid>(())
//! ```
#![warn(missing_docs)]

mod curve;
mod demand;
mod erlang;
mod guarantee;
mod hours;
mod instance;
mod invalid;
mod number;
mod profile;
mod steady_state;
mod table;

pub use curve::{Curve, CurveError, Family, parse_parameters};
pub use demand::{Demand, Offer};
pub use erlang::{Erlang, ErlangC, guarantee};
#[allow(deprecated)]
pub use guarantee::Floor;
pub use guarantee::Guarantee;
pub use instance::{Instance, MOST_UNITS, Performance, Weights};
pub use invalid::Invalid;
pub use number::parse_number;
pub use profile::{Clock, MOST_PERIODS, Period, Profile};
pub use steady_state::SteadyState;
