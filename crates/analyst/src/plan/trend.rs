//! How demand moved from week to week: whether it has grown, and how long an experiment on price would take.

use super::Experiment;
use super::site::Site;
use super::statistics::{mean, ratio};

/// The recent past is a third of the log, and at most this many weeks.
const RECENT_WEEKS: usize = 13;
const LEAST_CHANGE: f64 = 0.1;
/// An experiment's prices lie this share below and above today's.
const SPREAD: f64 = 0.2;
/// It runs until the elasticity has this standard error. Near an elasticity of 1.5, that costs about 1% of the profit.
const STANDARD_ERROR: f64 = 0.2;

/// The customers in each whole week, with those turned away and without the effect of price. The last ends with the log.
pub struct Weeks {
    customers: Vec<f64>,
    /// The time at which the last ends, and the length of each.
    end: f64,
    length: f64,
    dated: bool,
}

pub struct Change {
    /// The recent rate, over that before.
    pub factor: f64,
    /// And over that of the same weeks a year earlier.
    pub on_last_year: Option<f64>,
    pub since: f64,
}

impl Weeks {
    pub fn new(site: &Site) -> Self {
        let (timeline, demands) = (&site.arrivals().timeline, site.demands());
        let (grid, mut slots) = (timeline.grid, timeline.sales.clone());
        for (slot, customers) in site.prompt.rate.turned_away(&site.prompt.timeline) {
            slots[slot] += site.added_back.likeliest * customers;
        }
        slots.iter_mut().zip(demands).for_each(|(customers, demand)| *customers /= demand);
        // The last slot is cut short where the log ends.
        let (end, week) = (grid.slot_of(timeline.window.1), 7 * grid.per_day);
        let within = &slots[grid.slot_of(timeline.window.0).min(end)..end];
        let customers = within.rchunks_exact(week).rev().map(|week| week.iter().sum()).collect();
        Self {
            customers,
            end: grid.start_of(end),
            length: week as f64 * grid.slot,
            dated: grid.has_calendar(),
        }
    }

    /// That of one week about the trend, from the differences between neighbours. It is at least Poisson's.
    fn variance(&self) -> f64 {
        let differences = self.customers.windows(2).map(|pair| (pair[1] - pair[0]).powi(2) / 2.0);
        mean(differences).max(mean(self.customers.iter().copied()))
    }

    pub fn change(&self) -> Option<Change> {
        let weeks = self.customers.len();
        let count = if self.dated { (weeks / 3).min(RECENT_WEEKS) } else { weeks / 4 };
        let (earlier, recent) = self.customers.split_at(weeks - count);
        let (before, now) = (mean(earlier.iter().copied()), mean(recent.iter().copied()));
        let error = (self.variance() * (1.0 / count as f64 + 1.0 / earlier.len() as f64)).sqrt();
        let last_year = earlier
            .len()
            .checked_sub(52)
            .filter(|_| self.dated)
            .map(|from| &self.customers[from..from + count]);
        (count >= 1
            && weeks >= 4
            && before > 0.0
            && (now - before).abs() > (3.0 * error).max(LEAST_CHANGE * before))
        .then(|| Change {
            factor: now / before,
            on_last_year: last_year
                .map(|weeks| ratio(now, mean(weeks.iter().copied())))
                .filter(|factor| *factor > 0.0),
            since: self.end - count as f64 * self.length,
        })
    }

    /// `rate` is the customers per step of the clock, for a log too short to have weeks.
    pub fn experiment(&self, around: Option<f64>, rate: f64) -> Experiment {
        let (per_week, variance) = match mean(self.customers.iter().copied()) {
            per_week if self.customers.len() >= 4 && per_week > 0.0 => (per_week, self.variance()),
            // Weeks are taken to differ by a tenth, beside chance.
            _ => (rate * self.length, rate * self.length + (0.1 * rate * self.length).powi(2)),
        };
        let contrast = ((1.0 + SPREAD) / (1.0 - SPREAD)).ln();
        let weeks = (4.0 * variance / (per_week * contrast * STANDARD_ERROR).powi(2)).max(12.0);
        let weeks = 4.0 * (weeks / 4.0).ceil();
        Experiment {
            around,
            spread: SPREAD,
            weeks: self.dated.then_some(weeks as u32),
            rentals: (weeks * per_week) as u64,
        }
    }
}
