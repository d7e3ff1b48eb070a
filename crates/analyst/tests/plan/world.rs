//! Seeded markets with peaks, growth and busy days, and a replay that shares no code with the product's.

use oneprice_analyst::fit::Rental;
use oneprice_analyst::log::{Calendar, RentalLog};
use oneprice_analyst::plan::{Plan, Question};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::f64::consts::TAU;

/// Times are in days, from a Monday.
#[derive(Clone, Copy)]
pub struct World {
    pub weeks: usize,
    /// Customers a day at a price of 10, before the factors.
    pub rate: f64,
    pub stay: f64,
    /// The standard deviations of the logarithms of a stay, and of the luck of a day and of a week.
    pub stay_spread: f64,
    pub day_spread: f64,
    pub week_spread: f64,
    /// From the first day to the last.
    pub growth: f64,
    /// The amplitude of the logarithm over a year.
    pub season: f64,
    pub peaks: bool,
    /// The most customers who come together.
    pub party: u32,
    pub demand: fn(f64) -> f64,
    pub stay_factor: fn(f64) -> f64,
    /// From the time, a lot drawn for the week, one for the day, and one for the customer.
    pub price: fn(f64, [f64; 3]) -> f64,
}

pub const TOWN: World = World {
    weeks: 26,
    rate: 30.0,
    stay: 0.125,
    stay_spread: 0.7,
    day_spread: 0.25,
    week_spread: 0.0,
    growth: 1.5,
    season: 0.0,
    peaks: true,
    party: 1,
    demand: |price| (-0.15 * (price - 10.0)).exp(),
    stay_factor: |_| 1.0,
    price: |_, _| 10.0,
};

pub const STEADY: World = World { day_spread: 0.0, growth: 1.0, peaks: false, ..TOWN };

/// One of five prices from 6 to 14.
pub fn one_of_five(lot: f64) -> f64 {
    6.0 + 2.0 * (5.0 * lot).floor()
}

pub fn season(time: f64) -> f64 {
    -(TAU * time / 365.25).cos()
}

fn lognormal(random: &mut ChaCha8Rng, spread: f64) -> f64 {
    let normal = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos();
    (spread * normal - spread * spread / 2.0).exp()
}

impl World {
    fn factor(&self, day: usize, hour: usize) -> f64 {
        let bump = |centre: f64, width: f64| (-((hour as f64 - centre) / width).powi(2) / 2.0).exp();
        let clock = match day % 7 {
            _ if !self.peaks => 1.0,
            0..5 => 0.1 + 3.5 * bump(8.0, 1.3) + 2.2 * bump(17.0, 2.0),
            _ => 0.1 + 1.3 * bump(13.0, 3.0),
        };
        let share = day as f64 / (7 * self.weeks) as f64;
        clock * self.growth.powf(share - 0.5) * (self.season * season(day as f64)).exp()
    }

    /// All who came, at the world's own prices or at `price`. One seed gives the same people at every price.
    pub fn customers_at(&self, seed: u64, price: Option<f64>) -> Vec<Rental> {
        const MOST_DEMAND: f64 = 2.8;
        let (mut random, mut all, mut week) = (ChaCha8Rng::seed_from_u64(seed), Vec::new(), (0.0, 0.0));
        for day in 0..7 * self.weeks {
            if day % 7 == 0 {
                week = (random.random(), lognormal(&mut random, self.week_spread));
            }
            let (lot, luck) = (random.random(), week.1 * lognormal(&mut random, self.day_spread));
            for hour in 0..24 {
                let parties = self.rate / 24.0 / f64::from(1 + self.party) * 2.0;
                let (rate, mut within) = (MOST_DEMAND * parties * luck * self.factor(day, hour), 0.0);
                while {
                    within -= (1.0 - random.random::<f64>()).ln() / rate;
                    within < 1.0
                } {
                    let start = day as f64 + (hour as f64 + within) / 24.0;
                    let own = (self.price)(start, [week.0, lot, random.random()]);
                    let (price, mark) = (price.unwrap_or(own), MOST_DEMAND * random.random::<f64>());
                    let stay =
                        self.stay * lognormal(&mut random, self.stay_spread) * (self.stay_factor)(price);
                    let party = random.random_range(1..=self.party) * u32::from(mark < (self.demand)(price));
                    all.extend((0..party).map(|_| Rental { start, end: start + stay, price }));
                }
            }
        }
        all
    }

    pub fn customers(&self, seed: u64) -> Vec<Rental> {
        self.customers_at(seed, None)
    }

    /// What `units` take in a day, at prices from 4 to 24 in steps of a quarter, over `seeds` other lives of the world.
    pub fn takings(&self, units: u32, per_time: bool, seeds: u64) -> Takings {
        let at = |price: f64| {
            let lives =
                (0..seeds).flat_map(|seed| served(&self.customers_at(1_000_000 + seed, Some(price)), units));
            let billed: f64 =
                lives.map(|rental| if per_time { rental.end - rental.start } else { 1.0 }).sum();
            (price * billed / (7 * self.weeks) as f64 / seeds as f64).ln()
        };
        Takings((4..=24).step_by(2).map(|price| at(f64::from(price))).collect())
    }
}

/// The logarithm of the takings, at the even prices from 4 to 24.
pub struct Takings(Vec<f64>);

impl Takings {
    /// By the cubic through the nearest four.
    pub fn at(&self, price: f64) -> f64 {
        let place = (price - 4.0) / 2.0;
        let first = (place as usize).clamp(1, self.0.len() - 3) - 1;
        let weight = |own: usize| {
            let others = (first..first + 4).filter(|other| *other != own);
            others.map(|other| (place - other as f64) / (own as f64 - other as f64)).product::<f64>()
        };
        (first..first + 4).map(|own| weight(own) * self.0[own]).sum::<f64>().exp()
    }

    pub fn best_price(&self) -> f64 {
        (400..2000)
            .map(|cents| f64::from(cents) / 100.0)
            .max_by(|a, b| self.at(*a).total_cmp(&self.at(*b)))
            .unwrap()
    }
}

/// Those whom `units` serve, first come first, with their waits added to their times.
pub fn served_waiting(customers: &[Rental], units: u32, patience: f64) -> Vec<Rental> {
    let mut free = vec![f64::MIN; units as usize];
    let serve = |own: &Rental| {
        let first = free.iter_mut().min_by(|a, b| a.total_cmp(b))?;
        let start = first.max(own.start);
        (start <= own.start + patience).then(|| {
            *first = own.end + (start - own.start);
            Rental { start, end: *first, ..*own }
        })
    };
    customers.iter().filter_map(serve).collect()
}

pub fn served(customers: &[Rental], units: u32) -> Vec<Rental> {
    served_waiting(customers, units, 0.0)
}

pub fn share(customers: &[Rental], units: u32) -> f64 {
    served(customers, units).len() as f64 / customers.len() as f64
}

pub fn need(customers: &[Rental], level: f64) -> u32 {
    (1..).find(|units| share(customers, *units) >= level).unwrap()
}

pub fn log(rentals: Vec<Rental>) -> RentalLog {
    let lines = (2..).take(rentals.len()).collect();
    // 2024-01-01 was a Monday.
    RentalLog {
        rentals,
        lines,
        priced: true,
        calendar: Calendar { day: Some(1.0), origin: Some(19_723) },
        ..RentalLog::default()
    }
}

pub fn plan(question: Question, rentals: Vec<Rental>) -> Plan {
    question.plan(&log(rentals), &|_| true).unwrap().groups.remove(0).plan.unwrap()
}

pub fn for_95(units: Option<u32>) -> Question {
    Question { units, service_level: Some(0.95), ..Question::default() }
}
