//! Finds a log in which day and month were exchanged wherever the day is 12 or less.
//!
//! A spreadsheet does that when it opens 04/03/2024 in the other country's order. The dates are all valid, so the
//! signs are a calendar with holes of a month, and overnight rentals that last a month.

use crate::cell::calendar::{DAY_SECONDS, date, day_number};
use std::collections::BTreeSet;

/// An exchange moves the next day at least this far.
const MONTH_SECONDS: f64 = 26.0 * DAY_SECONDS;

fn can_exchange(day: i64) -> bool {
    date(day).is_some_and(|date| date.day() <= 12)
}

/// The date with its day and month exchanged, if there is one, and otherwise itself.
pub fn exchanged(day: i64) -> i64 {
    date(day)
        .and_then(|date| day_number(date.year().try_into().ok()?, date.day() as u32, date.month() as u32))
        .unwrap_or(day)
}

/// How many times more than a week passes with no date.
fn holes(days: &BTreeSet<i64>) -> usize {
    days.iter().zip(days.iter().skip(1)).filter(|(day, next)| *next - *day > 7).count()
}

#[derive(PartialEq)]
pub enum Verdict {
    AsWritten,
    /// The dates fit together better if they are exchanged, but could be right.
    Doubtful,
    Swapped,
}

#[derive(Default)]
pub struct Evidence {
    days: BTreeSet<i64>,
    last_day: Option<i64>,
    /// Rentals that the exchange makes possible or much shorter, and the first of them by its line.
    mended: u64,
    pub first_mended: Option<u64>,
    /// Rentals that it makes impossible or much longer.
    spoilt: u64,
    /// Rentals whose length it leaves alone: those of less than a month, and the others.
    unchanged: [u64; 2],
}

impl Evidence {
    /// A rental with these dates, which lasts so many `seconds` as it is written.
    pub fn add(&mut self, line: u64, start: i64, end: Option<i64>, seconds: f64) {
        if self.last_day.replace(start) != Some(start) {
            self.days.insert(start);
        }
        let Some(end) = end else { return };
        let mut shift = 0;
        if end != start {
            self.days.insert(end);
            shift = (exchanged(end) - end) - (exchanged(start) - start);
        }
        let other = seconds + shift as f64 * DAY_SECONDS;
        let is_better =
            |one: f64, other: f64| one >= 0.0 && (other < 0.0 || other > one + MONTH_SECONDS / 2.0);
        if shift == 0 {
            self.unchanged[usize::from(seconds >= MONTH_SECONDS)] += 1;
        } else if is_better(other, seconds) {
            self.mended += 1;
            self.first_mended.get_or_insert(line);
        } else if is_better(seconds, other) {
            self.spoilt += 1;
        }
    }

    pub fn verdict(&self) -> Verdict {
        let (before, after) =
            (holes(&self.days), holes(&self.days.iter().map(|day| exchanged(*day)).collect()));
        let closes_holes = before >= after + 3 && before >= 3 * after;
        // Leases from the 5th of one month to the 5th of the next are also shortened, so others must be short.
        let others_are_short = self.unchanged[0] >= 3 && self.unchanged[0] > 4 * self.unchanged[1];
        let mends_rentals = self.mended >= 2 && self.mended > 10 * self.spoilt && others_are_short;
        // A log of the first of each month also closes up, unless it has later days to join.
        let has_later_days = self.days.iter().filter(|day| !can_exchange(**day)).count() >= 3;
        if 10 * self.spoilt > self.mended || after > before {
            Verdict::AsWritten
        } else if mends_rentals || (closes_holes && has_later_days) {
            Verdict::Swapped
        } else if closes_holes || (self.mended > 0 && others_are_short && after < before) {
            Verdict::Doubtful
        } else {
            Verdict::AsWritten
        }
    }
}
