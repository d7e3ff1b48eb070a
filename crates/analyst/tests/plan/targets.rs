//! How good the advice is on seeded logs. The ignored tests measure it widely, for docs/planning.md:
//! `cargo test --release -p oneprice-analyst --test plan -- --ignored --nocapture`

use crate::world::*;
use oneprice_analyst::fit::Rental;
use oneprice_analyst::plan::Question;

#[derive(Debug, Default)]
struct Fleets {
    /// The share of logs whose fleet serves 93% with at most a fifth more units than needed, and whose range holds the need.
    met: f64,
    covered: f64,
    least_served: f64,
    most_over_need: f64,
    mean_over_need: f64,
}

/// Each log is from the least fleet that turns at most `lost` of the customers away.
fn fleets(customers: impl Fn(u64) -> Vec<Rental>, lost: f64, seeds: u64) -> Fleets {
    let mut all = Fleets { least_served: 1.0, ..Fleets::default() };
    for seed in 0..seeds {
        let customers = customers(seed);
        let (had, needed) = (need(&customers, 1.0 - lost), need(&customers, 0.95));
        // Every other log leaves the number of units to be found.
        let fleet = plan(for_95((seed % 2 == 0).then_some(had)), served(&customers, had)).need;
        let (served, over) =
            (share(&customers, fleet.size.units), f64::from(fleet.size.units) / f64::from(needed));
        all.met += f64::from(served >= 0.93 && over <= 1.2) / seeds as f64;
        all.covered += f64::from((fleet.low..=fleet.high).contains(&needed)) / seeds as f64;
        (all.least_served, all.most_over_need) = (all.least_served.min(served), all.most_over_need.max(over));
        all.mean_over_need += over / seeds as f64;
    }
    all
}

#[derive(Debug, Default)]
struct Prices {
    /// The share of logs that get a price.
    priced: f64,
    /// Of those: the share whose interval holds the best price, and the share of the best takings that they earn.
    covered: f64,
    mean_earned: f64,
    least_earned: f64,
    /// The mean of the advice, and of its interval's width, over the best price.
    mean_price: f64,
    width: f64,
}

fn prices(world: World, units: u32, per_time: bool, seeds: u64) -> Prices {
    // The best price must be known far better than one log gives it.
    let lives = if seeds > 20 { (150_000.0 / (7.0 * world.weeks as f64 * world.rate)) as u64 } else { 2 };
    let takings = world.takings(units, per_time, lives.max(2));
    let (best, question) =
        (takings.best_price(), Question { units: Some(units), per_time, ..Question::default() });
    let found: Vec<_> = (0..seeds)
        .filter_map(|seed| plan(question, served(&world.customers(seed), units)).price.ok())
        .collect();
    let mut all =
        Prices { priced: found.len() as f64 / seeds as f64, least_earned: 1.0, ..Prices::default() };
    for price in &found {
        let (earned, count) = (takings.at(price.best) / takings.at(best), found.len() as f64);
        all.covered += f64::from(price.low <= best && price.high.is_none_or(|high| best <= high)) / count;
        (all.mean_earned, all.least_earned) =
            (all.mean_earned + earned / count, all.least_earned.min(earned));
        all.mean_price += price.best / best / count;
        all.width += (price.high.unwrap_or(21.0) - price.low) / best / count;
    }
    all
}

fn share_priced(world: World, units: u32, seeds: u64) -> f64 {
    let question = |seed| Question { units: Some(units), per_time: seed % 2 == 0, ..Question::default() };
    (0..seeds)
        .filter(|seed| plan(question(*seed), served(&world.customers(*seed), units)).price.is_ok())
        .count() as f64
        / seeds as f64
}

/// Whole days, as in a hotel's log.
fn nights(customers: Vec<Rental>) -> Vec<Rental> {
    let night = |own: Rental| Rental {
        start: own.start.floor(),
        end: own.start.floor() + (own.end - own.start).ceil(),
        ..own
    };
    customers.into_iter().map(night).collect()
}

const BY_LOT: World = World { price: |_, lots| one_of_five(lots[0]), ..TOWN };
const SHORTER_STAYS: World = World {
    demand: |price| (-0.07 * (price - 10.0)).exp(),
    stay_factor: |price| (-0.08 * (price - 10.0)).exp(),
    ..BY_LOT
};
const DEAF: World = World { demand: |_| 1.0, ..BY_LOT };
const SEASONAL: World = World { weeks: 52, rate: 15.0, season: 0.5, ..TOWN };

#[test]
fn the_fleet_for_95_serves_93_with_at_most_a_fifth_too_many() {
    for lost in [0.1, 0.25] {
        let found = fleets(|seed| TOWN.customers(seed), lost, 6);
        assert!(found.met > 0.999 && found.covered > 0.8, "{found:?}");
    }
}

#[test]
fn a_price_set_by_lot_earns_97_and_its_interval_covers() {
    let found = prices(BY_LOT, 9, false, 20);
    assert!(found.priced == 1.0 && found.least_earned >= 0.97 && found.covered > 0.89, "{found:?}");
}

#[test]
fn a_price_by_time_allows_for_shorter_stays() {
    let found = prices(SHORTER_STAYS, 9, true, 6);
    assert!(found.priced == 1.0 && found.least_earned >= 0.97, "{found:?}");
}

#[test]
fn at_most_1_log_in_20_gets_a_price_from_noise() {
    assert!(share_priced(World { rate: 10.0, ..DEAF }, 4, 60) <= 0.05);
    assert_eq!(share_priced(World { price: |_, lots| one_of_five(lots[2]), ..DEAF }, 9, 2), 0.0);
}

#[test]
#[ignore = "it takes a minute"]
fn fleets_measured_widely() {
    let worlds = [
        ("peaks, growth, busy days", TOWN),
        ("eight weeks", World { weeks: 8, ..TOWN }),
        ("very busy days", World { day_spread: 0.5, ..TOWN }),
        ("large", World { rate: 150.0, weeks: 12, ..TOWN }),
        ("small", World { rate: 8.0, ..TOWN }),
        ("stays of three days", World { rate: 6.0, stay: 3.0, weeks: 52, ..TOWN }),
        ("stays of a working day", World { stay: 0.35, stay_spread: 0.2, ..TOWN }),
        ("seasons and busy weeks", World { week_spread: 0.2, ..SEASONAL }),
        ("parties of up to three", World { party: 3, ..TOWN }),
    ];
    for lost in [0.1, 0.25] {
        for (name, world) in worlds {
            println!("{lost} {name}: {:.3?}", fleets(|seed| world.customers(seed), lost, 40));
        }
        let hotel = World { rate: 12.0, stay: 2.0, weeks: 52, ..TOWN };
        println!("{lost} dates only: {:.3?}", fleets(|seed| nights(hotel.customers(seed)), lost, 40));
    }
}

#[test]
#[ignore = "it takes a minute"]
fn prices_measured_widely() {
    let worlds = [
        ("by lot each week", BY_LOT, 9),
        ("by lot each day", World { price: |_, lots| one_of_five(lots[1]), weeks: 12, ..TOWN }, 9),
        ("two prices", World { price: |_, lots| if lots[0] < 0.5 { 8.0 } else { 12.0 }, ..TOWN }, 9),
        ("a fleet that is often full", BY_LOT, 6),
        ("seasons and busy weeks", World { week_spread: 0.15, price: BY_LOT.price, ..SEASONAL }, 6),
        ("a linear curve", World { demand: |price| (2.2 - 0.12 * price).max(1e-3), ..BY_LOT }, 9),
        ("constant elasticity", World { demand: |price| (price / 10.0).powf(-1.8), ..BY_LOT }, 6),
        (
            "a tariff and a lot",
            World { price: |time, lots| one_of_five(lots[0]) + f64::from(time.fract() < 0.5) * 2.0, ..TOWN },
            9,
        ),
        ("stays of three days", World { rate: 6.0, stay: 3.0, weeks: 52, ..BY_LOT }, 18),
    ];
    for (name, world, units) in worlds {
        println!("{name}: {:.3?}", prices(world, units, false, 100));
    }
    println!("shorter stays: {:.3?}", prices(SHORTER_STAYS, 9, true, 100));
}

#[test]
#[ignore = "it takes a minute"]
fn refusals_measured_widely() {
    let worlds = [
        ("noise by week", World { rate: 15.0, ..DEAF }, 400),
        ("noise by week, busy weeks", World { rate: 15.0, week_spread: 0.2, ..DEAF }, 400),
        (
            "noise by day",
            World { rate: 15.0, week_spread: 0.2, price: |_, lots| one_of_five(lots[1]), ..DEAF },
            400,
        ),
        (
            "noise by day, few customers",
            World { rate: 3.0, price: |_, lots| one_of_five(lots[1]), ..DEAF },
            400,
        ),
        ("noise by customer", World { rate: 15.0, price: |_, lots| one_of_five(lots[2]), ..DEAF }, 40),
        (
            "monthly, by season",
            World { price: |time, _| 10.0 + 3.0 * season((time / 30.4).floor() * 30.4 + 15.0), ..SEASONAL },
            40,
        ),
        (
            "high and low season",
            World { weeks: 104, price: |time, _| 10.0 + 3.0 * season(time).signum(), ..SEASONAL },
            40,
        ),
        ("rising with growth", World { price: |time, _| 8.0 + (time / 28.0).floor(), ..TOWN }, 40),
        (
            "dearer on weekdays",
            World { price: |time, _| if time % 7.0 < 5.0 { 12.0 } else { 8.0 }, ..TOWN },
            40,
        ),
    ];
    for (name, world, seeds) in worlds {
        println!("{name}: {:.3} get a price", share_priced(world, 6, seeds));
    }
}
