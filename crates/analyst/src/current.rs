//! A demand curve from today's price, sales and elasticity.

use crate::{Curve, Family, search};
use oneprice_model::Erlang;

#[derive(Clone, Copy, Debug)]
pub struct Today {
    pub price: f64,
    /// Customers served per unit of time.
    pub sales: f64,
    /// Of the rate of would-be customers, at `price`.
    pub elasticity: f64,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Impossible {
    #[error("{0} must be a number from 1e-30 to 1e30, not {1}")]
    OutOfRange(&'static str, f64),
    #[error(
        "elasticity must be below zero, since a higher price brings fewer customers: -1.4 means 1.4% fewer for 1% more"
    )]
    Elasticity,
    #[error(
        "{units} units cannot carry these sales: {sales} per unit of time, each lasting {mean_usage}, would keep {busy} \
         busy on average, and that must be below {units}. Are the sales and the usage in the same unit of time?"
    )]
    Overfull { units: u32, sales: f64, mean_usage: f64, busy: f64 },
    #[error("one price, its sales and an elasticity fix two parameters, and a logistic curve has three")]
    Logistic,
}

impl Today {
    /// The rate of would-be customers: the sales, with those added back who found no unit free.
    pub fn arrivals(self, units: u32, mean_usage: f64) -> Result<f64, Impossible> {
        let busy = self.sales * mean_usage;
        if busy >= f64::from(units) {
            let busy = format!("{busy:.5e}").parse().unwrap_or(busy);
            return Err(Impossible::Overfull { units, sales: self.sales, mean_usage, busy });
        }
        let load = search::boundary(1e40, |load| load * Erlang::new(units, load).service_level >= busy).1;
        Ok(load / mean_usage)
    }

    pub fn curve(self, family: Family, units: u32, mean_usage: f64) -> Result<Curve, Impossible> {
        if self.elasticity >= 0.0 {
            return Err(Impossible::Elasticity);
        }
        let steepness = -self.elasticity;
        for (name, value) in
            [("price", self.price), ("sales", self.sales), ("minus the elasticity", steepness)]
        {
            if !(1e-30..=1e30).contains(&value) {
                return Err(Impossible::OutOfRange(name, value));
            }
        }
        let rate = self.arrivals(units, mean_usage)?;
        let (a, b) = match family {
            Family::Exponential => (steepness / self.price, rate * steepness.exp()),
            Family::Linear => (steepness * rate / self.price, rate * (1.0 + steepness)),
            Family::Logistic => return Err(Impossible::Logistic),
        };
        Ok(Curve { family, a, b, p0: 0.0 })
    }
}
