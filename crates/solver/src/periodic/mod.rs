//! Prices for demand that repeats, with exponential usage times, in the periodic steady state.
//!
//! ```
//! use oneprice_model::{Demand, Instance, Period, Profile};
//! use oneprice_solver::periodic;
//!
//! let vans = Instance::new(6, 2.0, Demand::linear(0.1, 9.0)?)?.with_cost(10.0)?;
//! let week = vec![Period { length: 5.0, factor: 0.6 }, Period { length: 2.0, factor: 2.4 }];
//! let week = Profile::new(week)?.with_bands(&["weekdays", "weekend"])?;
//! let one = periodic::best_static(&vans, &week, &|_| true)?;
//! let two = periodic::best_by_band(&vans, &week, &one, &|_| true)?;
//! assert!(two.offers[0].price() < one.offers[0].price() && one.offers[0].price() < two.offers[1].price());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bands;
mod bellman;
mod cycle;
mod dynamic;
mod fixed_point;
mod line_search;
mod simulation;
mod slack;
mod surplus;
mod timetable;
mod tridiagonal;
mod uniformization;

pub use dynamic::{Dynamic, optimal_dynamic};
pub use simulation::{Policy, Simulated, simulate};

use crate::watch::{Stopped, Watch};
use cycle::Cycle;
use oneprice_model::{Instance, Offer, Performance, Profile};

/// The most bands that [`find_bands`] looks for.
pub const MOST_BANDS: usize = 12;
/// The most units under a profile that is not flat.
const MOST_UNITS: usize = 10_000;
/// The most units times periods, which the dynamic policy's memory is proportional to.
const MOST_UNIT_PERIODS: usize = 1_000_000;

/// The most units that can be priced under `profile`.
pub fn most_units(profile: &Profile) -> u32 {
    if profile.is_flat() { oneprice_model::MOST_UNITS } else { most_units_in(profile.periods().len()) }
}

fn most_units_in(periods: usize) -> u32 {
    MOST_UNITS.min(MOST_UNIT_PERIODS / periods) as u32
}

/// A policy's averages over the cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Averages {
    /// The paper's three measures, and the objective.
    pub performance: Performance,
    /// The share of customers who find a unit free. Under dynamic prices nobody is quoted a price while none is
    /// free, so each period counts by its factor, as it does under one price.
    pub served: f64,
    /// For each period, the share of it in which a unit is free.
    pub in_stock: Vec<f64>,
}

/// Prices that do not depend on the stock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prices {
    /// One for all periods, or one for each band. Its rate is that of a period whose factor is one.
    pub offers: Vec<Offer>,
    /// What they earn.
    pub averages: Averages,
}

impl Prices {
    /// The offer in the period with this index.
    pub fn offer_in(&self, profile: &Profile, period: usize) -> Offer {
        self.offers[if self.offers.len() == 1 { 0 } else { profile.bands()[period] }]
    }

    /// From each period's band, and its share of time `in_stock`.
    fn new(
        instance: &Instance,
        profile: &Profile,
        bands: &[usize],
        offers: Vec<Offer>,
        in_stock: Vec<f64>,
    ) -> Self {
        let (mut profit, mut sales, mut arrivals, mut stocked) = (0.0, 0.0, 0.0, 0.0);
        for ((period, band), share) in profile.periods().iter().zip(bands).zip(&in_stock) {
            let (offer, demand) = (offers[*band], period.length * period.factor);
            profit += demand * share * instance.profit_rate(offer);
            sales += demand * share * offer.rate();
            arrivals += demand * offer.rate();
            stocked += period.length * share;
        }
        let length = profile.length();
        let performance = instance.performance(profit / length, sales / length, stocked / length);
        let served = if arrivals > 0.0 { sales / arrivals } else { 1.0 };
        Self { offers, averages: Averages { performance, served, in_stock } }
    }

    fn objective(&self) -> f64 {
        self.averages.performance.objective
    }
}

/// The instance whose steady demand is the profile's mean.
pub fn at_mean_demand(instance: &Instance, profile: &Profile) -> Result<Instance, Stopped> {
    let factor = if profile.is_flat() { profile.peak_factor() } else { profile.mean_factor() };
    let demand = instance.demand().scaled(factor).map_err(|invalid| {
        Stopped::Limit(format!("the demand curve times the profile's factors is out of range: {invalid}"))
    })?;
    Ok(instance.clone().with_demand(demand))
}

/// What `offers` earn.
///
/// # Panics
/// Unless there is one offer, or one for each band.
pub fn evaluate(
    instance: &Instance,
    profile: &Profile,
    offers: &[Offer],
    watch: Watch,
) -> Result<Prices, Stopped> {
    assert!([1, profile.band_names().len()].contains(&offers.len()), "one offer, or one for each band");
    let periods = profile.periods().len();
    let bands = if offers.len() == 1 { vec![0; periods] } else { profile.bands().to_vec() };
    if profile.is_flat() && offers.iter().all(|offer| *offer == offers[0]) {
        let load = offers[0].rate() * profile.peak_factor() * instance.mean_usage();
        let in_stock = vec![oneprice_model::Erlang::new(instance.units(), load).service_level; periods];
        return Ok(Prices::new(instance, profile, &bands, offers.to_vec(), in_stock));
    }
    let fastest = offers.iter().map(|offer| offer.rate()).fold(0.0, f64::max);
    Cycle::new(instance, profile, fastest, watch, 1.0)?.evaluate(&bands, offers.to_vec())
}

/// The one price with the greatest objective, or no sales if that is as good.
pub fn best_static(instance: &Instance, profile: &Profile, watch: Watch) -> Result<Prices, Stopped> {
    if profile.is_flat() {
        let steady = crate::best_static(&at_mean_demand(instance, profile)?).offer;
        return evaluate(
            instance,
            profile,
            &[instance.offer_at_rate(steady.rate() / profile.peak_factor())],
            watch,
        );
    }
    let mut cycle = Cycle::for_search(instance, profile, watch, 16.0)?;
    let bands = vec![0; profile.periods().len()];
    let closed = Prices::new(instance, profile, &bands, vec![Offer::CLOSED], vec![1.0; bands.len()]);
    line_search::best_in_band(&mut cycle, &bands, 0, closed, false)
}

/// The best price for each of the profile's bands. The search starts at `one_price`, and never does worse.
pub fn best_by_band(
    instance: &Instance,
    profile: &Profile,
    one_price: &Prices,
    watch: Watch,
) -> Result<Prices, Stopped> {
    let same = Prices { offers: vec![one_price.offers[0]; profile.band_names().len()], ..one_price.clone() };
    if same.offers.len() == 1 || (profile.is_flat() && instance.demand().is_concave()) {
        return Ok(same);
    }
    bands::best(&mut Cycle::for_search(instance, profile, watch, 50.0)?, profile.bands(), same)
}

/// Divides the cycle into at most `count` bands of few stretches, and prices them. The profile comes back with
/// those bands, named by their prices. There are fewer if further prices would add next to nothing.
pub fn find_bands(
    instance: &Instance,
    profile: &Profile,
    count: usize,
    one_price: &Prices,
    watch: Watch,
) -> Result<(Profile, Prices), Stopped> {
    if !(1..=MOST_BANDS).contains(&count) {
        return Err(Stopped::Limit(format!("the number of bands must be from 1 to {MOST_BANDS}")));
    }
    let mut found = (vec![0; profile.periods().len()], one_price.clone());
    if count > 1 && !profile.is_flat() && instance.best_offer(0.0) != Offer::CLOSED {
        let mut cycle = Cycle::for_search(instance, profile, watch, 150.0)?;
        let bands = timetable::find(&mut cycle, count, one_price.offers[0])?;
        let offers = vec![one_price.offers[0]; bands::count(&bands)];
        let prices = bands::best(&mut cycle, &bands, Prices { offers, ..one_price.clone() })?;
        if prices.objective() > one_price.objective() * (1.0 + 1e-7) {
            found = (bands, prices);
        }
    }
    Ok(timetable::named(profile, &found.0, found.1))
}
