//! A demand curve from today's price, sales and elasticity.

use crate::{Curve, Family, search};
use oneprice_model::{Demand, Erlang, Instance, Profile};
use oneprice_solver::{Stopped, Watch, periodic};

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
    #[error(
        "{0} units cannot carry these sales with this profile's peaks. Are the sales, the usage and the lengths in the same unit of time?"
    )]
    OverfullAtPeaks(u32),
    #[error(transparent)]
    Stopped(#[from] Stopped),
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

    /// As [`Self::arrivals`], for a period whose factor is one. The sales are a mean over the cycle.
    fn arrivals_under(
        self,
        profile: &Profile,
        units: u32,
        mean_usage: f64,
        watch: Watch,
    ) -> Result<f64, Impossible> {
        // Peaks only turn more customers away than steady demand does.
        let steady = self.arrivals(units, mean_usage)? / profile.mean_factor();
        if profile.is_flat() {
            return Ok(steady);
        }
        let (mut low, mut high) = (steady / 2.0, steady);
        let is_enough = |rate: f64| {
            let instance = Demand::linear(1.0, rate).and_then(|line| Instance::new(units, mean_usage, line));
            let instance = instance.map_err(|_| Impossible::OutOfRange("the rate of customers", rate))?;
            let prices = periodic::evaluate(&instance, profile, &[instance.offer_at_rate(rate)], watch)?;
            Ok::<_, Impossible>(prices.averages.performance.market_share >= self.sales)
        };
        while !is_enough(high)? {
            if high > 1e3 * steady {
                return Err(Impossible::OverfullAtPeaks(units));
            }
            (low, high) = (high, 2.0 * high);
        }
        while high - low > 1e-9 * high {
            let middle = low.midpoint(high);
            *(if is_enough(middle)? { &mut high } else { &mut low }) = middle;
        }
        Ok(high)
    }

    pub fn curve(self, family: Family, units: u32, mean_usage: f64) -> Result<Curve, Impossible> {
        self.curve_at(family, || self.arrivals(units, mean_usage))
    }

    /// The curve that the factors of `profile` multiply.
    pub fn curve_under(
        self,
        profile: &Profile,
        family: Family,
        units: u32,
        mean_usage: f64,
        watch: Watch,
    ) -> Result<Curve, Impossible> {
        self.curve_at(family, || self.arrivals_under(profile, units, mean_usage, watch))
    }

    fn curve_at(
        self,
        family: Family,
        arrivals: impl FnOnce() -> Result<f64, Impossible>,
    ) -> Result<Curve, Impossible> {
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
        let rate = arrivals()?;
        let (a, b) = match family {
            Family::Exponential => (steepness / self.price, rate * steepness.exp()),
            Family::Linear => (steepness * rate / self.price, rate * (1.0 + steepness)),
            Family::Logistic => return Err(Impossible::Logistic),
        };
        Ok(Curve { family, a, b, p0: 0.0 })
    }
}
