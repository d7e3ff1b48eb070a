//! Sizes, classes and today's figures, against plain searches and an exact dynamic program.

use oneprice_analyst::Family;
use oneprice_analyst::classes;
use oneprice_analyst::current::{Impossible, Today};
use oneprice_analyst::size::{Customers, Size, Sizing};
use oneprice_model::{Demand, Erlang, Instance, Period, Profile, guarantee};
use oneprice_solver::{Watch, best_static};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const GO: Watch = &|_| true;

fn fixed(rate: f64, within: Option<f64>) -> Sizing {
    Sizing::new(Customers::Fixed { rate, mean_usage: 1.0, fee: None, within }, None, 0.0).unwrap()
}

fn random_class(random: &mut ChaCha8Rng, most_rate: f64) -> Instance {
    let (usage, a, b) =
        (random.random_range(0.3..3.0), random.random_range(0.2..2.0), random.random_range(0.5..most_rate));
    let demands = [Demand::linear(a * b / 3.0, b), Demand::exponential(a, b), Demand::logistic(a, b, 3.0)];
    let class = Instance::new(1, usage, demands[random.random_range(0..3)].clone().unwrap()).unwrap();
    class.with_cost(random.random_range(0.0..0.5)).unwrap().with_per_time(random.random())
}

#[test]
fn todays_curve_gives_todays_sales_and_elasticity() {
    let today = Today { price: 80.0, sales: 11.9, elasticity: -1.4 };
    for family in [Family::Exponential, Family::Linear] {
        let fleet = Instance::new(50, 4.0, today.curve(family, 50, 4.0).unwrap().demand().unwrap()).unwrap();
        let [offer, dearer] = [80.0, 80.000_08].map(|price| fleet.offer_at_price(price).unwrap());
        assert!((fleet.static_performance(offer).market_share - 11.9).abs() < 1e-9 && offer.rate() > 15.0);
        assert!(((dearer.rate() / offer.rate() - 1.0) * 1e6 + 1.4).abs() < 1e-4);
    }
    let refusal = |today: Today| today.curve(Family::Linear, 50, 4.0).unwrap_err();
    assert!(matches!(refusal(Today { sales: 12.5, ..today }), Impossible::Overfull { busy: 50.0, .. }));
    assert_eq!(refusal(Today { elasticity: 1.4, ..today }), Impossible::Elasticity);
}

#[test]
fn a_fixed_rate_needs_what_erlangs_tables_say() {
    for (rate, level, units) in [(17.0, 0.99, 27), (10.0, 0.99, 18), (100.0, 0.99, 117), (0.001, 0.5, 1)] {
        assert_eq!(fixed(rate, None).least_for(level, GO).unwrap().unwrap().units, units);
    }
    assert_eq!(fixed(2e6, None).least_for(0.9, GO), Ok(None));
}

#[test]
fn a_queue_needs_what_pyworkforce_says() {
    // From pyworkforce 0.5.1's ErlangC.required_positions: a load, a wait in mean usage times and a share, and
    // then the units and the share that they reach.
    let cases = [
        (10.0, 0.1111, 0.8, 14, 0.8883450568),
        (0.3, 0.5, 0.95, 2, 0.9832750679),
        (2.5, 0.01, 0.99, 8, 0.9957245047),
        (47.5, 0.05, 0.9, 57, 0.9217919504),
        (400.0, 0.1, 0.8, 410, 0.8123024432),
        (3000.0, 0.002, 0.95, 3092, 0.9509343233),
    ];
    for (load, within, level, units, served) in cases {
        let size = fixed(load, Some(within)).least_for(level, GO).unwrap().unwrap();
        assert!(size.units == units && (size.served - served).abs() < 1e-9, "{size:?}");
    }
    assert_eq!(fixed(10.0, Some(1e6)).at(10, GO).unwrap().served, 0.0);
}

/// Checks both searches against every size below `sizes`.
fn try_every_size(sizing: impl Fn() -> Sizing, sizes: u32, level: f64) {
    let all = sizing().around(0, sizes, GO).unwrap();
    let (none, profit) = (sizing().at(0, GO).unwrap(), |size: &Size| size.profit.unwrap());
    let best = all.iter().chain([&none]).max_by(|a, b| profit(a).total_cmp(&profit(b)));
    assert_eq!(sizing().most_profitable(GO).as_ref().ok(), best);
    assert_eq!(sizing().least_for(level, GO).unwrap().as_ref(), all.iter().find(|size| size.served >= level));
}

#[test]
fn sizes_under_peaks_are_those_that_trying_every_size_finds() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..20 {
        let (instance, unit_cost) =
            (random_class(&mut random, 12.0), 10_f64.powf(random.random_range(-2.0..0.5)));
        let periods = [0.0, 1.0, 3.0].map(|factor| Period { length: random.random_range(0.2..3.0), factor });
        let profile = Profile::new(periods.into()).unwrap();
        let sizing =
            || Sizing::new(Customers::Priced(instance.clone()), Some(profile.clone()), unit_cost).unwrap();
        try_every_size(sizing, 110, random.random_range(0.5..0.999));
    }
}

#[test]
fn the_least_fleet_under_peaks_is_found_where_the_price_drops_or_rises() {
    let profile = |periods: &[(f64, f64)]| {
        Profile::new(periods.iter().map(|&(length, factor)| Period { length, factor }).collect()).unwrap()
    };
    let kinked = Demand::table(&[(6.0, 29.0), (8.0, 28.0), (9.0, 8.0), (15.0, 7.0), (16.0, 0.0)]).unwrap();
    let day = profile(&[(8.0, 0.2), (4.0, 2.5), (6.0, 1.0), (6.0, 0.5)]);
    // Even for a concave profit rate, the price rises while the fleet grows into a rush, and then falls.
    let (smooth, rush) = (Demand::exponential(0.5, 6.0).unwrap(), profile(&[(20.0, 1.0), (2.0, 30.0)]));
    let share_falls: fn(&[Size]) -> bool = |all| all[24].served > 0.9 && all[25].served < 0.5;
    let rate_dips: fn(&[Size]) -> bool = |all| all[12].rate < all[11].rate.min(all[14].rate);
    for (demand, profile, is_hard) in [(kinked, day, share_falls), (smooth, rush, rate_dips)] {
        let market = Instance::new(1, 2.0, demand).unwrap();
        let sizing = Sizing::new(Customers::Priced(market), Some(profile), 0.0).unwrap();
        let all = sizing.around(0, 50, GO).unwrap();
        assert!(is_hard(&all));
        for level in all.iter().map(|size| size.served - 1e-6) {
            let least = sizing.least_for(level, GO).unwrap();
            assert_eq!(least.as_ref(), all.iter().find(|size| size.served >= level));
        }
    }
}

#[test]
fn sizes_are_those_that_trying_every_size_finds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let kinked = Demand::table(&[(1.0, 60.0), (2.0, 6.0), (10.0, 4.0), (11.0, 0.0)]).unwrap();
    for round in 0..300 {
        let market = match round % 5 {
            0 => Instance::new(1, random.random_range(0.3..2.0), kinked.clone()).unwrap(),
            _ => random_class(&mut random, 30.0),
        };
        let unit_cost = 10_f64.powf(random.random_range(-2.0..1.0));
        let sizing = || Sizing::new(Customers::Priced(market.clone()), None, unit_cost).unwrap();
        try_every_size(sizing, 200, random.random_range(0.5..0.999));
    }
}

/// Bounds on the profit of the best policy, which may see how many of each class are being served.
fn exact_dynamic(classes: &[Instance], units: usize) -> (f64, f64) {
    let stride = |class: usize| (units + 1).pow(class as u32);
    let count = |state: usize, class: usize| state / stride(class) % (units + 1);
    let busy = |state: usize| (0..classes.len()).map(|class| count(state, class)).sum::<usize>();
    let states: Vec<_> = (0..stride(classes.len())).filter(|state| busy(*state) <= units).collect();
    let pace: f64 =
        classes.iter().map(|class| class.best_offer(-1e9).rate() + units as f64 / class.mean_usage()).sum();
    let mut value = vec![0.0; stride(classes.len())];
    loop {
        let gain = |state: usize| {
            let of_class = |(index, class): (usize, &Instance)| {
                let mut gain = 0.0;
                if busy(state) < units {
                    let loss = value[state] - value[state + stride(index)];
                    let offer = class.best_offer(loss);
                    gain += class.profit_rate(offer) - offer.rate() * loss;
                }
                if count(state, index) > 0 {
                    gain += count(state, index) as f64 / class.mean_usage()
                        * (value[state - stride(index)] - value[state]);
                }
                gain
            };
            classes.iter().enumerate().map(of_class).sum::<f64>()
        };
        let gains: Vec<_> = states.iter().map(|state| gain(*state)).collect();
        let (low, high) =
            gains.iter().fold((f64::MAX, f64::MIN), |(low, high), gain| (gain.min(low), gain.max(high)));
        if high - low < 1e-10 {
            return (low, high);
        }
        states.iter().zip(gains).for_each(|(state, gain)| value[*state] += gain / pace);
    }
}

#[test]
fn the_best_dynamic_policy_lies_between_the_static_prices_and_the_upper_bound() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..150 {
        let units = random.random_range(1..=5);
        let all: Vec<_> = (0..random.random_range(1..=3)).map(|_| random_class(&mut random, 8.0)).collect();
        let (prices, (low, high)) = (classes::solve(&all, units), exact_dynamic(&all, units as usize));
        assert!(prices.profit <= high + 1e-9 && low <= prices.upper_bound + 1e-9, "{all:?}");
        assert!(prices.profit >= guarantee(units) * prices.upper_bound - 1e-9, "{all:?}");
        assert!(units > 1 || prices.upper_bound - prices.profit < 1e-9);
    }
}

#[test]
fn no_other_static_prices_earn_more() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..200 {
        let units = random.random_range(1..=12);
        let all: Vec<_> = (0..4).map(|_| random_class(&mut random, 8.0)).collect();
        let prices = classes::solve(&all, units);
        for reach in [0.0, 0.01, 0.1, 1.0].repeat(10) {
            let (mut reward, mut load) = (0.0, 0.0);
            for (class, offer) in all.iter().zip(&prices.offers) {
                let offer = class.offer_at_rate(offer.rate() + reach * random.random_range(-1.0..1.0));
                (reward, load) =
                    (reward + class.profit_rate(offer), load + offer.rate() * class.mean_usage());
            }
            let gain = reward * Erlang::new(units, load).service_level - prices.profit;
            assert!(gain < 1e-9 && (reach > 0.0 || gain > -1e-9), "{all:?}");
        }
        let alone = best_static(&all[0].clone().with_units(units).unwrap()).performance.profit;
        assert!((classes::solve(&all[..1], units).profit - alone).abs() < 1e-9);
    }
}
