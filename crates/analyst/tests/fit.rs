//! `fit` on seeded simulations, whose truth is known.

use oneprice_analyst::fit::{Cycle, Fit, Log, Period, Question, Rental, Unfit, Warning};
use oneprice_analyst::log::RentalLog;
use oneprice_analyst::plan::NoPrice;
use oneprice_analyst::{Curve, Family};
use oneprice_solver::best_static;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const USAGE: f64 = 3.0;
const WEEK: f64 = 7.0;
const PRICES: [f64; 5] = [40.0, 70.0, 55.0, 100.0, 85.0];
const EXPONENTIAL: Curve = Curve { family: Family::Exponential, a: 0.025, b: 12.0, p0: 0.0 };
const LINEAR: Curve = Curve { family: Family::Linear, a: 0.05, b: 6.0, p0: 0.0 };
const LOGISTIC: Curve = Curve { family: Family::Logistic, a: 0.06, b: 5.0, p0: 65.0 };

/// Multiplies the rate at each time, by at most 2.
type Swing = fn(f64) -> f64;

struct Fleet {
    truth: Curve,
    units: u32,
    weeks: usize,
    prices: &'static [f64],
    swing: Swing,
}

const BUSY: Fleet = Fleet { truth: EXPONENTIAL, units: 6, weeks: 100, prices: &PRICES, swing: |_| 1.0 };

impl Fleet {
    fn question(&self) -> Question {
        Question {
            units: self.units,
            family: self.truth.family,
            cost: 5.0,
            per_time: false,
            mean_usage: None,
        }
    }

    fn best_price(&self) -> f64 {
        best_static(&self.question().instance(self.truth, USAGE).unwrap()).offer.price().unwrap()
    }

    fn run(&self, seed: u64) -> (Vec<Rental>, Vec<Period>) {
        let (mut random, market) =
            (ChaCha8Rng::seed_from_u64(seed), self.question().instance(self.truth, USAGE).unwrap());
        let (mut rentals, mut periods, mut back) = (Vec::new(), Vec::new(), vec![0.0; self.units as usize]);
        for (week, price) in (0..self.weeks).zip(self.prices.iter().copied().cycle()) {
            let (mut now, close) = (week as f64 * WEEK, (week + 1) as f64 * WEEK);
            let (rate, mut sales, mut free) = (market.offer_at_price(price).unwrap().rate(), 0.0, 0.0);
            while now < close {
                let next = now - random.random::<f64>().ln() / (2.0 * rate);
                let first = back.iter_mut().min_by(|a: &&mut f64, b| a.total_cmp(b)).unwrap();
                free += (next.min(close) - now.max(*first)).max(0.0);
                now = next;
                if now < close && *first <= now && random.random::<f64>() < (self.swing)(now) / 2.0 {
                    *first = now - USAGE * random.random::<f64>().ln();
                    rentals.push(Rental { start: now, end: *first, price });
                    sales += 1.0;
                }
            }
            periods.push(Period { price, sales, length: WEEK, available: Some(free / WEEK) });
        }
        (rentals, periods)
    }

    fn fit_rentals(&self, rentals: Vec<Rental>) -> Fit {
        self.question()
            .fit(Log::Rentals(RentalLog { rentals, priced: true, ..RentalLog::default() }))
            .unwrap()
    }

    fn fit(&self, seed: u64) -> Fit {
        self.fit_rentals(self.run(seed).0)
    }

    fn fit_periods(&self, periods: Vec<Period>) -> Fit {
        Question { mean_usage: Some(USAGE), ..self.question() }.fit(Log::Periods(periods)).unwrap()
    }

    /// The share of seeds whose interval holds the best price.
    fn coverage(&self, seeds: u64, fit: impl Fn(u64) -> Fit) -> f64 {
        let truth = self.best_price();
        let covers =
            |seed: &u64| fit(*seed).advice.is_some_and(|advice| advice.low <= truth && truth <= advice.high);
        (0..seeds).filter(covers).count() as f64 / seeds as f64
    }
}

#[test]
fn the_interval_covers_the_best_price_95_times_in_100() {
    for (fleet, seeds) in [
        (BUSY, 600),
        (Fleet { units: 30, ..BUSY }, 600),
        (Fleet { weeks: 20, ..BUSY }, 600),
        (Fleet { truth: LINEAR, ..BUSY }, 600),
        (Fleet { truth: LOGISTIC, ..BUSY }, 200),
    ] {
        let covered = fleet.coverage(seeds, |seed| fleet.fit(seed));
        println!("rentals: {} with {} units for {} weeks: {covered}", fleet.truth, fleet.units, fleet.weeks);
        assert!((0.92..=0.98).contains(&covered), "{}: {covered}", fleet.truth);
    }
}

#[test]
fn the_interval_covers_it_from_periods_too() {
    let covered = BUSY.coverage(600, |seed| BUSY.fit_periods(BUSY.run(seed).1));
    println!("periods: {covered}");
    assert!((0.92..=0.98).contains(&covered), "{covered}");
    // With no `available`, a period must be long beside the usage time, so each price stands for twenty weeks.
    let steady = Fleet { prices: Vec::leak(PRICES.iter().flat_map(|price| [*price; 20]).collect()), ..BUSY };
    let bare = |seed| {
        steady.run(seed).1.into_iter().skip(2).map(|period| Period { available: None, ..period }).collect()
    };
    let covered = steady.coverage(600, |seed| steady.fit_periods(bare(seed)));
    println!("periods with no available: {covered}");
    assert!(covered >= 0.92, "{covered}");
    assert!(steady.fit_periods(bare(1)).warnings.contains(&Warning::AddedBack));
}

#[test]
fn counting_stock_outs_keeps_the_profit_that_ignoring_them_loses() {
    let fleet = Fleet { units: 4, weeks: 1500, ..BUSY };
    let market = fleet.question().instance(fleet.truth, USAGE).unwrap();
    let kept = |fit: Fit| {
        let profit = |price| market.static_performance(market.offer_at_price(price).unwrap()).profit;
        profit(fit.advice.unwrap().best) / profit(fleet.best_price())
    };
    let (rentals, periods) = fleet.run(1);
    let naive = periods.into_iter().map(|period| Period { available: Some(1.0), ..period }).collect();
    assert!(kept(fleet.fit_rentals(rentals)) > 0.998 && kept(fleet.fit_periods(naive)) < 0.7);
}

#[test]
fn exact_counts_give_the_curve_back() {
    for truth in [EXPONENTIAL, LINEAR, LOGISTIC] {
        let fleet = Fleet { truth, ..BUSY };
        let market = fleet.question().instance(truth, USAGE).unwrap();
        for told in [true, false] {
            let period = |price: f64| {
                let of = market.static_performance(market.offer_at_price(price).unwrap());
                Period {
                    price,
                    sales: 1e3 * of.market_share,
                    length: 1e3,
                    available: told.then_some(of.service_level),
                }
            };
            let found = fleet.fit_periods(PRICES.map(period).into()).curve.unwrap();
            let near = |found: f64, truth: f64| (found - truth).abs() <= 1e-3 * truth;
            assert!(near(found.a, truth.a) && near(found.b, truth.b) && near(found.p0, truth.p0), "{found}");
        }
    }
}

#[test]
fn only_the_time_with_a_unit_free_counts() {
    // One unit is free from 2 to 3 and from 4 to 7, and the first rental only starts the clock.
    let rentals = [(3.0, 4.0), (0.0, 2.0), (7.0, 10.0)].map(|(start, end)| Rental { start, end, price: 9.0 });
    let fit = Fleet { units: 1, ..BUSY }.fit_rentals(rentals.into());
    assert_eq!((fit.mean_usage, fit.rate, fit.service_level), (2.0, 0.5, 4.0 / 7.0));
    assert_eq!(fit.warnings, [Warning::OnePrice(9.0), Warning::Short]);
    let alone =
        Log::Rentals(RentalLog { rentals: rentals[..1].into(), priced: true, ..RentalLog::default() });
    assert_eq!(BUSY.question().fit(alone).unwrap_err(), Unfit::NoTime);
}

#[test]
fn a_log_that_suits_the_model_seldom_gets_a_warning() {
    assert!((0..200).filter(|seed| !BUSY.fit(*seed).warnings.is_empty()).count() <= 10);
}

#[test]
fn says_what_is_wrong_with_a_log() {
    let rentals = BUSY.run(1).0;
    let with = |change: fn(Rental) -> Rental| BUSY.fit_rentals(rentals.iter().copied().map(change).collect());
    let rising = with(|rental| Rental { price: 140.0 - rental.price, ..rental });
    assert!(
        rising.warnings.contains(&Warning::SalesRise) && rising.curve.is_none() && rising.advice.is_none()
    );
    let paid = with(|rental| Rental { price: rental.price * (rental.end - rental.start), ..rental });
    assert!(matches!(paid.warnings[0], Warning::Refused(NoPrice::ByDuration, _)) && paid.advice.is_none());
    let days = with(|rental| Rental { start: rental.start.floor(), end: rental.end.floor(), ..rental });
    assert!(days.warnings.contains(&Warning::CoarseTimes));
    let open =
        with(|rental| Rental { end: if rental.end > 700.0 { f64::INFINITY } else { rental.end }, ..rental });
    assert!(matches!(open.warnings[..], [Warning::StillOut(1..)]));
    let crowded = Fleet { units: 4, ..BUSY }.fit_rentals(rentals);
    assert!(crowded.warnings.iter().any(|warning| matches!(warning, Warning::Overlap { most: 6, .. })));
    let cheap = Fleet { prices: &[10.0, 30.0], ..BUSY }.fit(1);
    assert!(cheap.warnings.contains(&Warning::OutsidePrices { lowest: 10.0, highest: 30.0 }));
    let close = Fleet { prices: &[70.0, 70.1], ..BUSY };
    let unsure = close.fit(1);
    assert!(unsure.advice.is_none() && matches!(unsure.warnings[0], Warning::Refused(NoPrice::Chance, _)));
    let two = Fleet { truth: LOGISTIC, prices: &[50.0, 80.0], ..BUSY }.fit(1);
    assert!(two.warnings.contains(&Warning::TooFewPrices { needed: 3 }));
}

#[test]
fn names_the_cycle_in_which_demand_swings() {
    let swings: [(Cycle, Swing); 3] = [
        (Cycle::Day, |now| if now.fract() < 0.5 { 0.5 } else { 1.5 }),
        (Cycle::Week, |now| if now % 7.0 < 5.0 { 0.7 } else { 1.8 }),
        (Cycle::Year, |now| if now % 365.0 < 180.0 { 0.5 } else { 1.5 }),
    ];
    for (cycle, swing) in swings {
        let found = Fleet { swing, ..BUSY }.fit(1).warnings.into_iter().filter_map(|warning| match warning {
            Warning::Swing { cycle, .. } => Some(cycle),
            _ => None,
        });
        assert_eq!(Vec::from_iter(found), [cycle]);
    }
}
