//! Several classes of customer that share one fleet (Elmachtoub and Shi, arXiv 2302.11723).
//!
//! Static prices earn R (1 - B(C, load)), where R is the sum of the classes' profit rates. For a given load,
//! R is greatest when every class is charged the same shadow price for each unit of usage time. R is then
//! concave in the load, so the profit has one peak along the shadow price, as it has for one class.

use crate::search::boundary;
use oneprice_model::{Erlang, Instance, Offer};

/// No shadow price is higher, since no price or usage time is beyond 1e30 or its inverse.
const HIGHEST_SHADOW_PRICE: f64 = 1e95;

pub struct Prices {
    /// One for each class.
    pub offers: Vec<Offer>,
    pub profit: f64,
    pub service_level: f64,
    /// The opportunity cost of a unit of usage time.
    pub shadow_price: f64,
    /// No dynamic policy earns more.
    pub upper_bound: f64,
}

/// All classes together, each at its best offer for one shadow price.
struct Total {
    profit_rate: f64,
    load: f64,
}

fn offer(class: &Instance, shadow_price: f64) -> Offer {
    class.best_offer(shadow_price * class.mean_usage())
}

fn total(classes: &[Instance], shadow_price: f64) -> Total {
    let mut total = Total { profit_rate: 0.0, load: 0.0 };
    for class in classes {
        let offer = offer(class, shadow_price);
        total.profit_rate += class.profit_rate(offer);
        total.load += offer.rate() * class.mean_usage();
    }
    total
}

/// The greatest R min(1, C/(1 + load)), by its dual. If a unit is free for the share α of the time, Little's
/// law gives α (1 + load) <= C. So for any shadow price s, and D the greatest R - s load, a policy earns at most
/// α (D + s load) <= s C + α (D - s). Any s gives a true bound, and the search finds the least.
fn dynamic_upper_bound(classes: &[Instance], units: f64) -> f64 {
    let surplus = |total: &Total, shadow: f64| total.profit_rate - shadow * total.load;
    let (low, high) = boundary(HIGHEST_SHADOW_PRICE, |shadow| {
        let total = total(classes, shadow);
        surplus(&total, shadow) < shadow || total.load <= units - 1.0
    });
    let bound = |shadow: f64| shadow * units + (surplus(&total(classes, shadow), shadow) - shadow).max(0.0);
    bound(low).min(bound(high))
}

/// The best static price for each of `classes`, which are priced for profit. Their own units do not count.
pub fn solve(classes: &[Instance], units: u32) -> Prices {
    let (low, high) = boundary(HIGHEST_SHADOW_PRICE, |shadow| {
        let Total { profit_rate, load } = total(classes, shadow);
        let erlang = Erlang::new(units, load);
        load == 0.0
            || shadow >= profit_rate * erlang.blocking * erlang.free_units / (load * erlang.service_level)
    });
    let upper_bound = dynamic_upper_bound(classes, f64::from(units));
    let [low, high] = [low, high].map(|shadow_price| {
        let Total { profit_rate, load } = total(classes, shadow_price);
        let service_level = Erlang::new(units, load).service_level;
        let (offers, profit) =
            (classes.iter().map(|class| offer(class, shadow_price)).collect(), profit_rate * service_level);
        // For one unit the two are equal, but for rounding.
        Prices { offers, profit, service_level, shadow_price, upper_bound: upper_bound.max(profit) }
    });
    if low.profit >= high.profit { low } else { high }
}
