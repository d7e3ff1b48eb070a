//! The solver for demand that repeats, against a plain integration, the steady solver and simulation.

use oneprice_model::{Demand, Instance, Offer, Period, Profile, Weights};
use oneprice_solver::periodic::{
    self, Policy, Prices, best_by_band, best_static, evaluate, find_bands, optimal_dynamic,
};
use oneprice_solver::{Stopped, Usage, Watch, solve};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const GO: Watch = &|_| true;

fn profile(periods: &[(f64, f64)]) -> Profile {
    Profile::new(periods.iter().map(|&(length, factor)| Period { length, factor }).collect()).unwrap()
}

/// With a band for each period.
fn banded(periods: &[(f64, f64)]) -> Profile {
    profile(periods).with_bands(&Vec::from_iter((0..periods.len()).map(|at| at.to_string()))).unwrap()
}

fn hourly(hours: usize, factor: impl Fn(usize) -> f64) -> Profile {
    profile(&Vec::from_iter((0..hours).map(|hour| (1.0, factor(hour)))))
}

fn exponential(units: u32, usage: f64, rate: f64) -> Instance {
    Instance::new(units, usage, Demand::exponential(0.5, rate).unwrap()).unwrap()
}

fn objective(prices: &Prices) -> f64 {
    prices.averages.performance.objective
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found - wanted).abs() <= share * wanted.abs(), "{found} is not {wanted}");
}

fn random_market(random: &mut ChaCha8Rng) -> (Instance, Profile) {
    let (units, usage) = (random.random_range(1..7), random.random_range(0.5..3.0));
    let top = f64::from(units) / usage * random.random_range(0.5..4.0);
    let kinked = [
        (1.0, top),
        (3.0, 0.45 * top),
        (5.0, 0.4 * top),
        (6.0, 0.15 * top),
        (9.0, 0.12 * top),
        (12.0, 0.02 * top),
    ];
    let demands = [
        Demand::linear(top / 9.0, top),
        Demand::exponential(0.3, top),
        Demand::logistic(1.0, top, 5.0),
        Demand::table(&kinked),
    ];
    let weights =
        [Weights::PROFIT, Weights::new(1.0, 2.0, 5.0).unwrap(), Weights::new(0.0, 1.0, 1.0).unwrap()];
    let instance = Instance::new(units, usage, demands[random.random_range(0..4)].clone().unwrap()).unwrap();
    let instance = instance.with_cost(random.random_range(0.0..2.0)).unwrap().with_per_time(random.random());
    let periods =
        [0.0, 0.5, 3.0].map(|most| (random.random_range(0.1..2.0), most * random.random_range(0.3..1.0)));
    (instance.with_weights(weights[random.random_range(0..5_usize).saturating_sub(2)]), banded(&periods))
}

/// The objective by the classical Runge-Kutta method on the values of the states, for many cycles. `offer` is
/// given the period and the opportunity cost.
fn integrated(instance: &Instance, profile: &Profile, offer: impl Fn(usize, f64) -> Offer) -> f64 {
    let (units, usage) = (instance.units() as usize, instance.mean_usage());
    let (mut values, mut gain) = (vec![0.0; units + 1], 0.0);
    for _ in 0..=(25.0 * usage / profile.length()) as usize + 1 {
        let before = values[0];
        for (index, period) in profile.periods().iter().enumerate().rev() {
            let slope = |values: &[f64]| {
                Vec::from_iter((0..=units).map(|busy| {
                    let returns = busy as f64 / usage * (values[busy.saturating_sub(1)] - values[busy]);
                    let Some(next) = values.get(busy + 1) else { return returns };
                    let (cost, offer) = (values[busy] - next, offer(index, values[busy] - next));
                    returns
                        + instance.weights().service_level()
                        + period.factor * (instance.reward(offer) - offer.rate() * cost)
                }))
            };
            let step = period.length / 300.0;
            for _ in 0..300 {
                let (start, mut last) = (values.clone(), vec![0.0; units + 1]);
                for (ahead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                    last = slope(&Vec::from_iter(start.iter().zip(&last).map(|(a, b)| a + ahead * step * b)));
                    values.iter_mut().zip(&last).for_each(|(a, b)| *a += weight * step * b / 6.0);
                }
            }
        }
        gain = (values[0] - before) / profile.length();
    }
    gain
}

#[test]
fn objectives_are_those_of_a_plain_integration() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..10 {
        let (instance, profile) = random_market(&mut random);
        let one = best_static(&instance, &profile, GO).unwrap();
        let bands = best_by_band(&instance, &profile, &one, GO).unwrap();
        assert_near(
            objective(&bands),
            integrated(&instance, &profile, |period, _| bands.offers[period]),
            1e-7,
        );
        let dynamic = optimal_dynamic(&instance, &profile, &one, GO).unwrap();
        let (found, optimum) = (
            dynamic.averages.performance.objective,
            integrated(&instance, &profile, |_, cost| instance.best_offer(cost)),
        );
        assert!(
            found <= optimum * (1.0 + 2e-7) && optimum <= found * (1.0 + 2e-7) + dynamic.optimality_gap,
            "{instance:?}"
        );
        assert!(dynamic.optimality_gap < 1e-5 * optimum, "{instance:?}");
    }
}

#[test]
fn the_gap_of_a_large_fleet_bounds_its_optimum() {
    let instance = exponential(100, 2.0, 100.0);
    let profile = hourly(60, |hour| [0.1, 1.0, 4.5, 2.0, 0.5, 3.0][hour % 6]);
    let dynamic = optimal_dynamic(&instance, &profile, &best_static(&instance, &profile, GO).unwrap(), GO);
    let (dynamic, optimum) =
        (dynamic.unwrap(), integrated(&instance, &profile, |_, cost| instance.best_offer(cost)));
    let shortfall = optimum - dynamic.averages.performance.objective;
    assert!((0.0..dynamic.optimality_gap).contains(&shortfall), "{shortfall}");
    assert!(dynamic.optimality_gap < 1e-5 * optimum);
}

#[test]
fn no_prices_on_a_grid_beat_the_best() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..40 {
        let (instance, profile) = random_market(&mut random);
        let one = best_static(&instance, &profile, GO).unwrap();
        let bands = best_by_band(&instance, &profile, &one, GO).unwrap();
        let grid = |steps: u32| {
            Vec::from_iter((0..=steps).map(|step| {
                instance.offer_at_price(1.0 + 11.0 * f64::from(step) / f64::from(steps)).unwrap()
            }))
        };
        let at = |offers: &[Offer]| objective(&evaluate(&instance, &profile, offers, GO).unwrap());
        assert!(
            grid(110).iter().all(|offer| at(&[*offer]) <= objective(&one) * (1.0 + 1e-8)),
            "{instance:?}"
        );
        for low in grid(11) {
            assert!(
                grid(11).iter().all(|high| at(&[low, low, *high]) <= objective(&bands) * (1.0 + 1e-7)),
                "{instance:?}"
            );
        }
    }
}

#[test]
fn the_higher_of_two_maxima_is_found() {
    // One price can serve the long quiet period, or take all that the short rush will pay.
    let instance = exponential(20, 1.0, 10.0);
    for (rush, is_high) in [(0.3, false), (3.0, true)] {
        let profile = profile(&[(100.0, 1.0), (rush, 1e6)]);
        let best = best_static(&instance, &profile, GO).unwrap();
        let at = |price: u32| {
            objective(
                &evaluate(&instance, &profile, &[instance.offer_at_price(price.into()).unwrap()], GO)
                    .unwrap(),
            )
        };
        assert!(at(8) < at(2) && at(8) < at(22));
        assert_eq!(best.offers[0].price().unwrap() > 8.0, is_high);
        assert!((1..30).all(|price| at(price) <= objective(&best)));
    }
}

#[test]
fn a_cycle_much_shorter_than_a_stay_is_steady_demand_at_its_mean() {
    let (instance, steady) = (exponential(40, 1e5, 1e-3), solve(&exponential(40, 1e5, 1.5e-3)));
    let profile = profile(&[(0.5, 0.0), (0.5, 3.0)]);
    let one = best_static(&instance, &profile, GO).unwrap();
    assert_near(one.offers[0].price().unwrap(), steady.best_static.offer.price().unwrap(), 1e-5);
    assert_near(objective(&one), steady.best_static.performance.objective, 1e-7);
    let dynamic = optimal_dynamic(&instance, &profile, &one, GO).unwrap();
    assert_near(dynamic.averages.performance.objective, steady.dynamic.performance.objective, 1e-6);
}

#[test]
fn periods_much_longer_than_a_stay_are_each_steady() {
    let (instance, profile) = (exponential(40, 1.0, 100.0), banded(&[(3e9, 1.0), (1e-9, 50.0), (1e9, 4.0)]));
    let [quiet, busy] = [100.0, 400.0].map(|rate| solve(&exponential(40, 1.0, rate)));
    let bands =
        best_by_band(&instance, &profile, &best_static(&instance, &profile, GO).unwrap(), GO).unwrap();
    assert_near(bands.offers[0].price().unwrap(), quiet.best_static.offer.price().unwrap(), 1e-5);
    assert_near(bands.offers[2].price().unwrap(), busy.best_static.offer.price().unwrap(), 1e-5);
    let dynamic = optimal_dynamic(&instance, &profile, &bands, GO).unwrap();
    let mean = 0.75 * quiet.dynamic.performance.objective + 0.25 * busy.dynamic.performance.objective;
    assert_near(dynamic.averages.performance.objective, mean, 1e-6);
    assert_near(
        dynamic.offer(&instance, 2, 5e8, 3).price().unwrap(),
        busy.dynamic.offers[2].price().unwrap(),
        1e-4,
    );
}

#[test]
fn a_fleet_that_never_runs_out_charges_the_myopic_price() {
    let profile = banded(&[(1.0, 0.5), (1.0, 1.5)]);
    for units in [12, 16, 20, 24, 200] {
        let instance = exponential(units, 1.0, 3.0);
        let one = best_static(&instance, &profile, GO).unwrap();
        let bands = best_by_band(&instance, &profile, &one, GO).unwrap();
        for offer in one.offers.iter().chain(&bands.offers) {
            assert_near(offer.price().unwrap(), 2.0, 1e-4);
        }
        let dynamic = optimal_dynamic(&instance, &profile, &bands, GO).unwrap();
        assert_near(dynamic.averages.performance.profit, 6.0 / std::f64::consts::E, 1e-6);
    }
}

fn hours(instance: &Instance, profile: &Profile, count: usize) -> Vec<String> {
    let one = best_static(instance, profile, GO).unwrap();
    let found = find_bands(instance, profile, count, &one, GO).unwrap().0;
    found
        .band_names()
        .iter()
        .enumerate()
        .map(|(band, name)| format!("{name}: {}", found.band_hours(band, None)))
        .collect()
}

#[test]
fn found_bands_follow_the_peaks() {
    let instance = exponential(10, 0.2, 40.0);
    let rush = |hour: usize| if matches!(hour % 24, 7..10 | 16..19) { 6.0 } else { 0.5 };
    assert_eq!(hours(&instance, &hourly(24, rush), 2)[1], "peak: 7 to 10 and 16 to 19");
    let week = hourly(168, |hour| {
        if hour < 120 {
            rush(hour)
        } else if matches!(hour % 24, 11..15) {
            6.0
        } else {
            0.5
        }
    });
    assert_eq!(
        hours(&instance, &week, 2)[1],
        "peak: day 1 to day 5, 07:00 to 10:00 and 16:00 to 19:00; day 6 and day 7, 11:00 to 15:00"
    );
    assert_eq!(hours(&instance, &hourly(24, |_| 2.0), 3), ["all: at all times"]);
    // A price that changed with every one of these hours would earn more, but nobody could remember it.
    let jagged = hours(&instance, &hourly(24, |hour| if hour % 2 == 0 { 6.0 } else { 0.5 }), 2);
    assert!(jagged.iter().all(|band| band.matches(" to ").count() <= 2), "{jagged:?}");
}

#[test]
fn found_bands_are_as_good_as_the_best_single_stretch() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..12 {
        let (centre, width) = (random.random_range(2.0..8.0), random.random_range(1.0..3.0));
        let profile = hourly(10, |hour| 0.1 + 4.0 * (-((hour as f64 - centre) / width).powi(2)).exp());
        let usage = random.random_range(0.3..3.0);
        let instance = exponential(6, usage, random.random_range(5.0..20.0) / usage);
        let one = best_static(&instance, &profile, GO).unwrap();
        let gain = |(first, length): (usize, usize)| {
            let names =
                Vec::from_iter((0..10).map(|hour| if (hour + 10 - first) % 10 < length { "a" } else { "b" }));
            objective(
                &best_by_band(&instance, &profile.clone().with_bands(&names).unwrap(), &one, GO).unwrap(),
            ) - objective(&one)
        };
        let most = (0..10)
            .flat_map(|first| (1..=5).map(move |length| (first, length)))
            .map(gain)
            .fold(0.0, f64::max);
        let found = objective(&find_bands(&instance, &profile, 2, &one, GO).unwrap().1) - objective(&one);
        assert!(found >= 0.99 * most, "{found} of {most}");
    }
}

#[test]
fn simulation_agrees_for_exponential_usage_and_not_for_fixed() {
    let (instance, profile) = (exponential(6, 2.0, 8.0), banded(&[(2.0, 6.0), (3.0, 0.3), (5.0, 0.0)]));
    let bands =
        best_by_band(&instance, &profile, &best_static(&instance, &profile, GO).unwrap(), GO).unwrap();
    let dynamic = optimal_dynamic(&instance, &profile, &bands, GO).unwrap();
    for (policy, wanted) in
        [(Policy::Prices(&bands), &bands.averages), (Policy::Dynamic(&dynamic), &dynamic.averages)]
    {
        let play = |usage| periodic::simulate(&instance, &profile, policy, usage, (300_000, 1), GO).unwrap();
        let seen = play(Usage::Exponential);
        assert_near(seen.measures.profit.mean, wanted.performance.profit, 0.006);
        assert_near(seen.measures.service_level.mean, wanted.performance.service_level, 0.006);
        assert_near(seen.served.mean, wanted.served, 0.006);
        let fixed = play(Usage::Fixed).measures;
        assert!(fixed.profit.high < 0.97 * wanted.performance.profit && fixed.sales >= 300_000);
    }
}

#[test]
fn limits_are_named_and_a_watch_cancels() {
    let day = hourly(24, |hour| hour as f64);
    let limit = |instance: Instance| best_static(&instance, &day, GO).unwrap_err().to_string();
    assert!(limit(exponential(10_001, 1.0, 1.0)).contains("at most 10000 units"));
    assert!(limit(exponential(5, 1e9, 1e-9)).contains("mean usage times"));
    assert!(limit(exponential(5, 1.0, 1e9)).contains("the limit is 1e7"));
    assert_eq!(best_static(&exponential(5, 1.0, 1.0), &day, &|_| false), Err(Stopped::Cancelled));
}

#[test]
fn stretches_with_units_to_spare_are_crossed_without_loss() {
    // The fleet fills in the rush, and has no chance of it in the periods before, which run through the cycle's end.
    let periods = [(1.0, 0.2), (0.3, 0.6), (1.0, 9.0), (1.5, 0.1), (1.5, 0.0), (0.4, 0.5)];
    let names = ["a", "a", "b", "a", "a", "c"];
    let (instance, profile) = (exponential(60, 1.0, 60.0), profile(&periods).with_bands(&names).unwrap());
    let best = best_by_band(&instance, &profile, &best_static(&instance, &profile, GO).unwrap(), GO).unwrap();
    assert_eq!(best.averages.in_stock.iter().filter(|share| **share == 1.0).count(), 4);
    assert_near(objective(&best), integrated(&instance, &profile, |at, _| best.offer_in(&profile, at)), 1e-8);
    // A sale before the rush may still hold a unit in it, so its price is above the myopic 2.
    assert!(best.offers[0].price().unwrap() > 2.01);
    for (band, ratio) in (0..3).flat_map(|band| [(band, 0.9995), (band, 1.0005)]) {
        let mut offers = best.offers.clone();
        offers[band] = instance.offer_at_rate(offers[band].rate() * ratio);
        assert!(objective(&evaluate(&instance, &profile, &offers, GO).unwrap()) < objective(&best));
    }
}
