//! Whether demand swings with the clock or the calendar, beyond what chance and the prices explain.

use super::rentals::{Arrival, arrivals};
use super::{Rental, Warning, stretches::z_score};

/// A swing must be this many standard deviations from chance, which is one log in ten thousand.
const LEAST_Z_SCORE: f64 = 3.7;
/// And the rate must vary by this share of its mean, to matter.
const LEAST_SPREAD: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cycle {
    Day,
    Week,
    Year,
    /// The whole log, once.
    Drift,
}

pub struct Swings {
    pub warnings: Vec<Warning>,
    pub by_hour: Vec<(f64, f64)>,
}

/// The sales seen and expected in each part of a cycle.
struct Tally {
    cycle: Cycle,
    origin: f64,
    width: f64,
    seen: Vec<f64>,
    expected: Vec<f64>,
}

impl Tally {
    fn new(cycle: Cycle, origin: f64, length: f64, parts: usize) -> Self {
        Self {
            cycle,
            origin,
            width: length / parts as f64,
            seen: vec![0.0; parts],
            expected: vec![0.0; parts],
        }
    }

    /// In parts since the origin. The nudge keeps a time that is on the hour from rounding to the hour before.
    fn position(&self, time: f64) -> f64 {
        (time - self.origin) / self.width + 1e-7
    }

    fn part(&self, position: f64) -> usize {
        (position.floor() as i64).rem_euclid(self.seen.len() as i64) as usize
    }

    fn expect(&mut self, from: f64, to: f64, rate: f64) {
        let (from, parts, in_a_part) = (self.position(from), self.seen.len(), rate * self.width);
        let length = self.position(to) - from;
        let rounds = (length / parts as f64).floor();
        if rounds > 0.0 {
            self.expected.iter_mut().for_each(|expected| *expected += rounds * in_a_part);
        }
        let (mut left, mut room) = (length - rounds * parts as f64, from.floor() + 1.0 - from);
        for part in self.part(from)..=self.part(from) + parts {
            self.expected[part % parts] += left.min(room) * in_a_part;
            (left, room) = (left - room, 1.0);
            if left <= 0.0 {
                break;
            }
        }
    }

    /// Each part with enough to go on: its index, and the sales seen and expected.
    fn parts(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        (0..self.seen.len())
            .map(|part| (part, self.seen[part], self.expected[part]))
            .filter(|part| part.2 >= 3.0)
    }

    /// The sales seen and expected in each part, with the thin parts joined into one, and scaled to the same total.
    /// A part that was hardly ever in stock expects few sales, but may hold most of them.
    fn compared(&self) -> Vec<(f64, f64)> {
        let mut parts: Vec<_> = self.parts().map(|(_, seen, expected)| (seen, expected)).collect();
        let total = |parts: &[(f64, f64)]| {
            parts.iter().fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
        };
        let thin = (
            self.seen.iter().sum::<f64>() - total(&parts).0,
            self.expected.iter().sum::<f64>() - total(&parts).1,
        );
        parts.extend((thin.1 >= 3.0 || (thin.0 >= 15.0 && thin.1 > 1e-6)).then_some(thin));
        let (seen, expected) = total(&parts);
        parts.into_iter().map(|part| (part.0, part.1 * seen / expected)).collect()
    }

    fn warning(&self) -> Option<Warning> {
        let parts = self.compared();
        let statistic: f64 = parts.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
        let (freedom, all) = (parts.len() as f64 - 1.0, self.seen.iter().sum::<f64>());
        let ratios = || parts.iter().map(|(seen, expected)| seen / expected);
        let swings = freedom >= 1.0
            && z_score(statistic, freedom) > LEAST_Z_SCORE
            && statistic - freedom > LEAST_SPREAD * LEAST_SPREAD * all;
        swings.then(|| Warning::Swing {
            cycle: self.cycle,
            least: ratios().fold(f64::INFINITY, f64::min),
            most: ratios().fold(0.0, f64::max),
        })
    }
}

/// `rentals` are in order, and start at two times or more.
pub fn find(rentals: &[Rental], units: u32, day: f64, rate_at: impl Fn(f64) -> f64) -> Swings {
    let (first, span) = (rentals[0].start, rentals[rentals.len() - 1].start - rentals[0].start);
    let has_hours =
        rentals.iter().any(|rental| (rental.start / day - (rental.start / day).round()).abs() > 1e-6);
    let cycles = [(Cycle::Day, day, 24), (Cycle::Week, 7.0 * day, 7), (Cycle::Year, 365.2425 * day, 12)];
    let mut tallies: Vec<_> = cycles
        .into_iter()
        .filter(|(cycle, length, _)| span > 0.5 * length && (has_hours || *cycle != Cycle::Day))
        .map(|(cycle, length, parts)| Tally::new(cycle, 0.0, length, parts))
        .collect();
    // Where starts are whole days, a part of a few days would catch one more of them or one fewer.
    if has_hours || span > 240.0 * day {
        tallies.push(Tally::new(Cycle::Drift, first, span * (1.0 + 1e-6), 12));
    }
    for Arrival { rental, free_since, busy } in arrivals(rentals, units) {
        let rate = rate_at(rental.price);
        for tally in tallies.iter_mut().filter(|_| busy < units as usize) {
            let part = tally.part(tally.position(rental.start));
            tally.seen[part] += 1.0;
            tally.expect(free_since, rental.start, rate);
        }
    }
    let mut warnings: Vec<_> = tallies.iter().filter_map(Tally::warning).collect();
    // A season shows as a drift too.
    if let [.., Warning::Swing { cycle: Cycle::Year, .. }, _] = warnings[..] {
        warnings.pop();
    }
    let hours = tallies.iter().filter(|tally| tally.cycle == Cycle::Day).flat_map(Tally::parts);
    Swings { warnings, by_hour: hours.map(|(hour, seen, expected)| (hour as f64, seen / expected)).collect() }
}
