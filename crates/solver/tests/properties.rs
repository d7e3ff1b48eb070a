//! Seeded property tests that tie the solver to the proofs, and known values at the extremes.

use oneprice_model::{Demand, Erlang, Instance, Offer, SteadyState, Weights, guarantee};
use oneprice_solver::{Solution, Usage, simulate, solve};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

fn random_instance(random: &mut ChaCha8Rng, units: u32, load: f64) -> Instance {
    let mut spread = |low: f64, high: f64| random.random_range(low.ln()..high.ln()).exp();
    let (mean_usage, a, p0, cost) =
        (spread(0.01, 100.0), spread(0.1, 10.0), spread(0.1, 20.0), spread(0.01, 5.0));
    let b = load * f64::from(units) / mean_usage;
    let demands = [Demand::linear(a * b, b), Demand::exponential(a, b), Demand::logistic(a, b, p0)];
    let weights = [
        (1.0, 0.0, 0.0),
        (0.0, 1.0, 0.0),
        (0.0, 0.0, 1.0),
        (0.0, 1.0, 1.0),
        (1.0, 0.0, 5.0),
        (spread(0.01, 1.0), spread(0.01, 1.0), 0.5),
    ];
    let (demand, weights) =
        (demands.choose(random).unwrap().clone().unwrap(), weights.choose(random).unwrap());
    let instance =
        Instance::new(units, mean_usage, demand).unwrap().with_cost(if random.random() { cost } else { 0.0 });
    instance.unwrap().with_weights(Weights::new(weights.0, weights.1, weights.2).unwrap())
}

fn each_solution(seed: u64, count: u32, check: impl Fn(&Instance, &Solution)) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for _ in 0..count {
        let (units, load) = (
            *[1, 2, 3, 4, 7, 20, 150].choose(&mut random).unwrap(),
            10_f64.powf(random.random_range(-6.0..6.0)),
        );
        let instance = random_instance(&mut random, units, load);
        check(&instance, &solve(&instance));
    }
}

fn at_most(small: f64, large: f64) -> bool {
    small <= large + 1e-9 * large.abs()
}

fn assert_consistent(instance: &Instance, solution: &Solution) {
    let (dynamic, constructed) = (solution.dynamic.performance, solution.constructed_static.performance);
    let (best, proved) = (solution.best_static.performance.objective, guarantee(instance.units()));
    assert!(solution.dynamic.optimality_gap <= 1e-9 * dynamic.objective, "{instance:?}");
    assert!(at_most(constructed.objective, best) && at_most(best, dynamic.objective), "{instance:?}");
    assert_eq!(solution.guarantee, Some(proved));
    for (part, whole) in [
        (constructed.objective, dynamic.objective),
        (constructed.market_share, dynamic.market_share),
        (constructed.service_level, dynamic.service_level),
        (constructed.profit, dynamic.profit),
    ] {
        assert!(whole < 0.0 || at_most(proved * whole, part), "{instance:?}");
    }
}

#[test]
fn the_ratios_reach_the_guarantee() {
    each_solution(1, 5000, assert_consistent);
}

#[test]
fn the_rates_are_ordered_as_in_lemma_1() {
    each_solution(2, 5000, |instance, solution| {
        let rates: Vec<_> = solution
            .dynamic
            .offers
            .iter()
            .chain([&instance.best_offer(0.0)])
            .map(|offer| offer.rate())
            .collect();
        assert!(rates.windows(2).all(|pair| at_most(pair[0], pair[1])), "{instance:?}: {rates:?}");
    });
}

#[test]
fn no_change_of_one_rate_and_no_other_price_does_better() {
    each_solution(3, 300, |instance, solution| {
        let top = instance.demand().pieces()[0].1;
        let near = |offer: Offer| [0.0, 0.5, 0.999, 1.001, 2.0].map(|factor| offer.rate() * factor);
        for rate in (0..200).map(|step| top * 0.9_f64.powi(step)).chain(near(solution.best_static.offer)) {
            let other = instance.static_performance(instance.offer_at_rate(rate));
            assert!(
                at_most(other.objective, solution.best_static.performance.objective),
                "{instance:?} at {rate}"
            );
        }
        for (state, offer) in solution.dynamic.offers.iter().enumerate().take(7) {
            for rate in near(*offer).into_iter().chain([top]) {
                let mut offers = solution.dynamic.offers.clone();
                offers[state] = instance.offer_at_rate(rate);
                assert!(
                    at_most(
                        SteadyState::new(instance, &offers).performance().objective,
                        solution.dynamic.performance.objective
                    ),
                    "{instance:?}"
                );
            }
        }
    });
}

#[test]
fn a_million_units_lose_no_digits() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for load in [1e-6, 0.5, 2.0, 10.0, 1e6] {
        let instance = random_instance(&mut random, 1_000_000, load).with_weights(Weights::PROFIT);
        assert_consistent(&instance, &solve(&instance));
    }
    // Here rounding alone keeps the residuals above zero.
    let flooded = Instance::new(1_000_000, 1.0, Demand::linear(1e12, 1e12).unwrap())
        .unwrap()
        .with_weights(Weights::new(0.0, 1.0, 1.0).unwrap());
    assert_consistent(&flooded, &solve(&flooded));
}

#[test]
fn a_table_that_is_not_concave_still_gets_its_global_best() {
    let (mut random, mut kinked) = (ChaCha8Rng::seed_from_u64(5), 0);
    for _ in 0..200 {
        let (mut price, mut rate) = (0.0, 10.0);
        let points = [(); 6].map(|()| {
            (price, rate) = (price + random.random_range(0.1..5.0), rate * random.random_range(0.1..1.0));
            (price, rate)
        });
        let instance =
            Instance::new(2, random.random_range(0.05..5.0), Demand::table(&points).unwrap()).unwrap();
        let solution = solve(&instance);
        assert!(instance.demand().is_concave() || solution.guarantee.is_none());
        kinked += u32::from(!instance.demand().is_concave());
        let grid = (0..=60)
            .map(|step| points[0].1 * 0.9_f64.powi(step))
            .chain(points.map(|point| point.1))
            .chain([0.0]);
        let offers: Vec<_> = grid.map(|rate| instance.offer_at_rate(rate)).collect();
        for first in &offers {
            assert!(
                at_most(
                    instance.static_performance(*first).objective,
                    solution.best_static.performance.objective
                ),
                "{points:?}"
            );
            let best = offers
                .iter()
                .map(|second| SteadyState::new(&instance, &[*first, *second]).performance().objective);
            assert!(at_most(best.fold(0.0, f64::max), solution.dynamic.performance.objective), "{points:?}");
        }
    }
    assert!(kinked > 100);
}

/// The mean rate is within rounding of the greatest, where the price is zero.
#[test]
fn a_profit_made_only_in_rare_states_keeps_its_ratio() {
    for demand in
        [Demand::linear(1e-3, 1e-3), Demand::exponential(1.0, 1e-3), Demand::logistic(1.0, 1e-3, 2.0)]
    {
        let instance = Instance::new(7, 2.0, demand.unwrap())
            .unwrap()
            .with_weights(Weights::new(1.0, 30.0, 105.0).unwrap());
        let solution = solve(&instance);
        let (constructed, dynamic) =
            (solution.constructed_static.performance.profit, solution.dynamic.performance.profit);
        assert!(dynamic > 0.0 && dynamic < 1e-15 && constructed >= dynamic, "{constructed} of {dynamic}");
    }
}

#[test]
fn erlang_b_is_right_where_the_textbook_formula_overflows() {
    for (units, load, known) in [
        (144, 143.0, 0.059_622_533_163_802_3),
        (500, 487.0, 0.020_540_867_179_131_1),
        (200, 77.0, 9.132_323_511_151_58e-32),
    ] {
        assert!((Erlang::new(units, load).blocking / known - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_worst_case_of_two_units_is_the_proved_one() {
    let solution = solve(&Instance::new(2, 1.0, Demand::linear(1.0, 5.747_688_67).unwrap()).unwrap());
    let ratio = solution.constructed_static.performance.profit / solution.dynamic.performance.profit;
    assert!((ratio - 0.995_338_857_033_240_2).abs() < 1e-12);
}

fn kept(solution: &Solution) -> f64 {
    solution.best_static.performance.objective / solution.dynamic.performance.objective
}

#[test]
fn the_best_price_stays_above_its_guarantee() {
    let mut random = ChaCha8Rng::seed_from_u64(11);
    let mut least: f64 = 1.0;
    for _ in 0..6000 {
        let (units, load) = (random.random_range(1..80), random.random_range(-1.0..5.0_f64).exp());
        let mut instance = random_instance(&mut random, units, load);
        if random.random_ratio(1, 4) {
            // A concave table, which may stop short of no sales.
            let (mut price, mut rate, mut fall) = (20.0, random.random_range(-0.3..0.3_f64).max(0.0), 0.0);
            let mut points = vec![(price, rate)];
            for _ in 0..4 {
                fall += random.random_range(0.01..2.0);
                (price, rate) = (price - fall, rate + 1.0);
                points.push((price, rate));
            }
            instance =
                Instance::new(units, load * f64::from(units) / 4.0, Demand::table(&points).unwrap()).unwrap();
        }
        let share = *[0.0, 0.0, 0.1, 30.0].choose(&mut random).unwrap();
        let solution = solve(&instance.clone().with_weights(Weights::new(1.0, share, 0.0).unwrap()));
        let proved = solution.best_static_guarantee.unwrap().share;
        if solution.dynamic.performance.objective > 0.0 {
            assert!(proved >= 0.9755 && at_most(proved, kept(&solution)), "{instance:?}");
            least = least.min(kept(&solution));
        }
    }
    assert!(least < 0.976, "the samples come nowhere near the guarantee: {least}");
}

#[test]
fn the_two_worst_markets_are_reached() {
    for (units, demand, share) in [
        (22, Demand::exponential(1.0, 22.0 * 2.3218_f64.exp()), 0.975_538_3),
        (38, Demand::linear(38.0, 38.0 * 3.3539), 0.985_069_2),
    ] {
        assert!((kept(&solve(&Instance::new(units, 1.0, demand.unwrap()).unwrap())) - share).abs() < 1e-6);
    }
}

#[test]
fn dynamic_pricing_is_never_below_one_price_at_the_extremes() {
    let mut random = ChaCha8Rng::seed_from_u64(11);
    for round in 0..6000 {
        let [usage, a, b] = [(); 3].map(|()| 10_f64.powi(random.random_range(-29..30)));
        let demands = [Demand::linear(a, b), Demand::exponential(a, b), Demand::logistic(a, b, 1e-29)];
        let units = *[1, 2, 5, 40].choose(&mut random).unwrap();
        let instance = Instance::new(units, usage, demands[round % 3].clone().unwrap()).unwrap();
        let Solution { dynamic, best_static, .. } = solve(&instance);
        let (whole, part) = (dynamic.performance.objective, best_static.performance.objective);
        assert!(part <= whole && 0.9755 * whole <= part, "{instance:?}");
        let played = SteadyState::new(&instance, &dynamic.offers).performance().objective;
        assert!((played - whole).abs() <= 1e-9 * whole, "{instance:?}: {played} for {whole}");
    }
    // One unit, always busy at nearly the highest price, 1e12.
    let fleet = Instance::new(1, 1e30, Demand::linear(0.001, 1e9).unwrap()).unwrap();
    assert!((solve(&fleet).dynamic.performance.profit / 1e-18 - 1.0).abs() < 1e-9);
}

#[test]
fn a_price_by_time_is_a_price_by_customer_over_the_mean_usage() {
    let daily = Instance::new(6, 4.0, Demand::exponential(0.05, 9.0).unwrap()).unwrap();
    let daily = daily.with_cost(3.0).unwrap().with_per_time(true);
    let whole = Instance::new(6, 4.0, Demand::exponential(0.0125, 9.0).unwrap()).unwrap();
    let whole = whole.with_cost(12.0).unwrap();
    for weights in [Weights::PROFIT, Weights::new(1.0, 20.0, 90.0).unwrap()] {
        let [daily, whole] = [&daily, &whole].map(|fleet| solve(&fleet.clone().with_weights(weights)));
        let price = |solution: &Solution| solution.best_static.offer.price().unwrap();
        assert!((4.0 * price(&daily) / price(&whole) - 1.0).abs() < 1e-9);
        assert!(
            (daily.dynamic.performance.objective / whole.dynamic.performance.objective - 1.0).abs() < 1e-9
        );
    }
}

#[test]
fn the_simulated_service_level_is_covered_however_rare_a_stock_out_is() {
    for (units, rate) in [(10, 2.0), (10, 2.8), (10, 4.0), (3, 2.0), (1, 9.0), (60, 42.0)] {
        let fleet = Instance::new(units, 1.0, Demand::linear(1.0, 100.0).unwrap()).unwrap();
        let offers = vec![fleet.offer_at_rate(rate); units as usize];
        let truth = Erlang::new(units, rate).service_level;
        let covers = |seed: &u64| {
            let seen = simulate(&fleet, &offers, Usage::Exponential, 10_000, *seed).service_level;
            assert!(0.0 <= seen.low && seen.low <= seen.mean && seen.mean <= seen.high && seen.high <= 1.0);
            assert!(seen.high - seen.low < 0.05);
            (seen.low..=seen.high).contains(&truth)
        };
        let covered = (0..200).filter(covers).count();
        assert!(covered >= 183, "{units} units at {rate}: {covered} of 200");
    }
}
