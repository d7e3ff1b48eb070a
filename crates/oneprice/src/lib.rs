//! One price for reusable units: what to charge, how many units to own, and machine-checked bounds.
//!
//! Each command of `oneprice` is a module here, with a `Request` and an `Answer`. A request has a field for
//! each flag, and is run through [`Command`]. An answer serialises to the command's JSON, and displays as
//! its text.
//!
//! ```
//! use oneprice::{Command, Run, price};
//!
//! let mut request = price::Request::default();
//! request.units = 3;
//! request.product.mean_usage = 10.0;
//! request.product.demand = Some("linear:a=1,b=5".parse()?);
//! let answer = request.run(&Run::default())?;
//! assert!((answer.best_static.price.unwrap() - 4.2584).abs() < 1e-4);
//! # Ok::<(), oneprice::Error>(())
//! ```
//!
//! The library prints nothing and never ends the process. The threads that a request starts have ended when it
//! returns. A [`Run`] hears of its progress, and can cancel it.
#![warn(missing_docs)]

mod auditing;
mod command;
mod data;
mod destination;
mod error;
pub mod number;
mod pricing;
mod run;
mod text;
mod warning;

pub use auditing::{Claim, ClaimFile, Claims, Extremum, Finding, Proofs, Status};
pub use auditing::{
    bound, check, derive, enclose, explain, export, lemmas, maximum, minimum, prove, report, roots, verify,
};
pub use command::{Answer, Command, Outcome};
pub use data::{Data, DateOrder, DecimalMark, Reading, Series, TimeUnit, Values};
pub use error::Error;
pub use oneprice_model::{Curve, Family, MOST_UNITS};
pub use pricing::{Billing, Current, Demand, Measures, Product, Weights};
pub use pricing::{catalog, classes, fit, plan, price, simulate, size, tables};
pub use run::{Event, Run};
pub use warning::{Warning, Warnings};

/// The library that does the exact arithmetic.
pub const ARITHMETIC: &str = oneprice_kernel::Integer::BACKEND;
