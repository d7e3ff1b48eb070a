//! One site's rentals, in order and with their doubtful rows dealt with.

use super::statistics::{mean, quantile};
use super::{Doubt, Rows};
use crate::fit::{Rental, Unfit};
use crate::log::{Calendar, RentalLog};

/// With a calendar, a step is a millisecond.
pub const DAY: f64 = 86_400_000.0;
pub const HOUR: f64 = DAY / 24.0;
/// A stay is outlying at this many times the length that nine in ten stays keep within.
const OUTLYING: f64 = 20.0;
/// And at this many it is taken for a wrong date, unless such stays are common.
const IMPOSSIBLE: f64 = 100.0;
/// The share of rows up to which a fault counts as rare.
const RARE: f64 = 0.02;

/// Times are held as whole numbers of steps, so that a return and a start at one instant compare as equal.
#[derive(Clone, Copy)]
pub struct Clock {
    /// The steps in the log's unit of time.
    pub steps: f64,
    /// The weekday of time zero, with Monday as 0. `None` if the length of a day is not known.
    pub weekday: Option<usize>,
}

impl Clock {
    fn new(calendar: Calendar, largest: f64) -> Self {
        match calendar.day.filter(|day| largest / day < 1e7) {
            // 1970-01-01 was a Thursday.
            Some(day) => Self {
                steps: DAY / day,
                weekday: Some(calendar.origin.map_or(0, |origin| (origin + 3).rem_euclid(7) as usize)),
            },
            None => Self { steps: 10_f64.powf((1e13 / largest.max(1e-200)).log10().floor()), weekday: None },
        }
    }

    fn steps_in(self, time: f64) -> f64 {
        (time * self.steps).round()
    }
}

/// What became of a row's end.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    AsLogged,
    /// Kept as logged.
    Outlying,
    StillOut,
    /// Replaced by the mean stay.
    NeverClosed,
    /// Replaced by the mean stay.
    Impossible,
}

#[derive(Clone, Copy)]
pub struct Visit {
    pub start: f64,
    pub stay: f64,
    pub price: f64,
    /// Its place in the log.
    pub row: u32,
    pub end: End,
}

impl Visit {
    /// Whether its stay is known, and an ordinary one.
    pub fn is_measured(&self) -> bool {
        self.end == End::AsLogged
    }

    pub fn is_guessed(&self) -> bool {
        matches!(self.end, End::NeverClosed | End::Impossible)
    }
}

#[derive(Clone)]
pub struct History {
    pub clock: Clock,
    /// By start.
    pub visits: Vec<Visit>,
    /// Every start is a multiple of this.
    pub tick: f64,
    /// It allows for the stays that have not ended.
    pub mean_stay: f64,
    /// The part of each visit's stay that follows its logged end, and is not paid for. It is negative if ends are logged late.
    pub turnaround: f64,
    /// The last start of the whole log.
    pub now: f64,
}

/// The rows of a log, without the few whose starts lie far from all the others.
pub struct Dated {
    pub rows: Vec<u32>,
    /// The last start.
    pub now: f64,
    pub left_out: Option<Doubt>,
}

impl Dated {
    pub fn new(log: &RentalLog) -> Self {
        let mut starts: Vec<_> = log.rentals.iter().map(|rental| rental.start).collect();
        starts.sort_unstable_by(f64::total_cmp);
        let (count, mut kept) = (starts.len(), f64::NEG_INFINITY..=f64::INFINITY);
        if count >= 10 {
            let few = ((count as f64 * RARE) as usize).max(1);
            let bulk = starts[count - 1 - few] - starts[few];
            let gap = (bulk / 2.0).max(log.calendar.day.map_or(bulk, |day| 14.0 * day));
            let is_gap = |after: &usize| gap > 0.0 && starts[*after] - starts[after - 1] > gap;
            let first = (1..=few).rfind(is_gap).unwrap_or(0);
            kept = starts[first]..=starts[(count - few..count).find(is_gap).unwrap_or(count) - 1];
        }
        let (rows, far): (Vec<_>, Vec<_>) =
            (0..count as u32).partition(|row| kept.contains(&log.rentals[*row as usize].start));
        let now = starts.iter().copied().rfind(|start| kept.contains(start)).unwrap_or(0.0);
        Self { rows, now, left_out: Rows::new(log, far).map(Doubt::FarDates) }
    }
}

fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Sorts the ends into kinds, gives a stay to those without a true one, and returns the mean stay.
fn mend(visits: &mut [Visit], now: f64) -> Option<f64> {
    let closed = || visits.iter().map(|visit| visit.stay).filter(|stay| stay.is_finite());
    let mut lengths: Vec<_> = closed().filter(|stay| *stay > 0.0).collect();
    if lengths.is_empty() {
        return None;
    }
    let long = if lengths.len() < 10 { f64::INFINITY } else { quantile(&mut lengths, 0.9) };
    let extreme = closed().filter(|stay| *stay > IMPOSSIBLE * long).count();
    // Many long stays are a kind of customer, unless they end long after the log does.
    let rare = extreme as f64 <= (RARE * visits.len() as f64).max(1.0);
    let far = now + (now - visits[0].start).max(IMPOSSIBLE * long);
    let impossible =
        |visit: &Visit| visit.stay > IMPOSSIBLE * long && (rare || visit.start + visit.stay > far);
    let mean_stay = mean(
        visits.iter().filter(|visit| visit.stay.is_finite() && !impossible(visit)).map(|visit| visit.stay),
    );
    let longest = closed().filter(|stay| *stay <= OUTLYING * long).fold(10.0 * mean_stay, f64::max);
    // The log was written no sooner than the last return that it knows.
    let ends = visits.iter().filter(|visit| visit.stay <= longest).map(|visit| visit.start + visit.stay);
    let written = ends.fold(now, f64::max);
    // Returns known well after the last start show that the log waited for them, so less is still out.
    let waited = written > now + mean_stay;
    let longest = if waited { quantile(&mut lengths, 0.99).max(10.0 * mean_stay) } else { longest };
    // A rental that is still out adds its time so far, and no count: that is likeliest for exponential stays.
    let ages = visits.iter().filter(|visit| visit.stay.is_infinite()).map(|visit| written - visit.start);
    let mean_stay = mean_stay + ages.filter(|age| *age <= longest).sum::<f64>() / closed().count() as f64;
    for visit in visits {
        let age = written - visit.start;
        (visit.end, visit.stay) = match visit.stay {
            f64::INFINITY if age <= longest => (End::StillOut, age + mean_stay.ceil()),
            f64::INFINITY => (End::NeverClosed, mean_stay.round()),
            _ if impossible(visit) => (End::Impossible, mean_stay.round()),
            stay if stay > OUTLYING * long => (End::Outlying, stay),
            stay => (End::AsLogged, stay),
        };
    }
    Some(mean_stay)
}

impl History {
    pub fn new(log: &RentalLog, rows: &[u32], now: f64) -> Result<Self, Unfit> {
        let rental = |row: &u32| log.rentals[*row as usize];
        let clock = Clock::new(
            log.calendar,
            rows.iter().map(|row| rental(row).start.abs()).fold(now.abs(), f64::max),
        );
        let visit = |row: &u32| {
            let Rental { start, end, price } = rental(row);
            let start = clock.steps_in(start);
            Visit {
                start,
                stay: (clock.steps_in(end) - start).max(0.0),
                price,
                row: *row,
                end: End::AsLogged,
            }
        };
        let mut visits: Vec<_> = rows.iter().map(visit).collect();
        // A rental of no length goes first, so that it finds the unit that the next one takes.
        visits.sort_by(|a, b| a.start.total_cmp(&b.start).then((a.stay > 0.0).cmp(&(b.stay > 0.0))));
        if visits.first().zip(visits.last()).is_none_or(|(first, last)| first.start == last.start) {
            return Err(Unfit::NoTime);
        }
        let whole = if clock.weekday.is_some() { DAY as u64 } else { 0 };
        let tick =
            visits.iter().fold(whole, |tick, visit| greatest_common_divisor(visit.start.abs() as u64, tick));
        let mut price = visits.iter().map(|visit| visit.price).find(|price| !price.is_nan()).unwrap_or(0.0);
        for visit in &mut visits {
            price = if visit.price.is_nan() { price } else { visit.price };
            visit.price = price;
        }
        let now = clock.steps_in(now);
        let mean_stay = mend(&mut visits, now).ok_or(Unfit::NoUsage)?;
        Ok(Self { clock, visits, tick: tick as f64, mean_stay, turnaround: 0.0, now })
    }

    pub fn has_whole_days(&self) -> bool {
        self.clock.weekday.is_some() && self.tick == DAY
    }

    /// In a log of dates alone, has each rental that ends on its first day hold a unit for that day.
    pub fn hold_same_day_rentals(&mut self) -> Option<Doubt> {
        if !self.has_whole_days() {
            return None;
        }
        let same_day = self.visits.iter().filter(|visit| visit.stay < DAY).count();
        self.visits.iter_mut().filter(|visit| visit.stay == 0.0).for_each(|visit| visit.stay = DAY / 2.0);
        Some(Doubt::WholeDays { same_day: same_day as f64 / self.visits.len() as f64 })
    }

    pub fn first(&self) -> f64 {
        self.visits[0].start
    }

    pub fn last(&self) -> f64 {
        self.visits[self.visits.len() - 1].start
    }

    /// The time that the log covers: whole days if it has a few, or else one mean gap for each rental.
    pub fn span(&self) -> f64 {
        let (first, last, count) = (self.first(), self.last(), self.visits.len() as f64);
        if self.clock.weekday.is_some() && (last - first > 2.0 * DAY || self.tick == DAY) {
            ((last / DAY).floor() + 1.0 - (first / DAY).floor()) * DAY
        } else {
            last - first + self.tick.max((last - first) / (count - 1.0))
        }
    }

    /// Whether the log seems to hold only the rentals that had ended when it was written, and stays are long enough
    /// for that to matter: nothing is out much past its last start, though several units usually are.
    pub fn is_closed_only(&self) -> bool {
        let last_end = self.visits.iter().map(|visit| visit.start + visit.stay).fold(f64::MIN, f64::max);
        let share = self.mean_stay / self.span();
        share > 0.025
            && share * self.visits.len() as f64 >= 5.0
            && self.visits.len() >= 30
            && (last_end - self.now).abs() < 0.4 * self.mean_stay
    }

    /// When the span begins.
    pub fn beginning(&self) -> f64 {
        let is_whole = self.clock.weekday.is_some() && self.span() % DAY == 0.0;
        if is_whole { (self.first() / DAY).floor() * DAY } else { self.first() }
    }

    /// For each visit, when its customer came, if the log has that apart from the start.
    pub fn logged_arrivals(&self, log: &RentalLog) -> Option<Vec<f64>> {
        let came = |visit: &Visit| {
            Some(self.clock.steps_in(*log.arrivals.get(visit.row as usize)?).min(visit.start))
        };
        self.visits.iter().map(came).collect()
    }

    pub fn rows(&self, log: &RentalLog, end: End) -> Option<Rows> {
        Rows::new(log, self.visits.iter().filter(|visit| visit.end == end).map(|visit| visit.row).collect())
    }

    /// The stay of a visit on the other reading of its end: the one that was not taken.
    pub fn other_stay(&self, log: &RentalLog, visit: &Visit) -> f64 {
        match visit.end {
            End::AsLogged | End::StillOut => visit.stay,
            End::Outlying => self.mean_stay,
            End::NeverClosed => self.now - visit.start + 1.0,
            End::Impossible => self.clock.steps_in(log.rentals[visit.row as usize].end) - visit.start,
        }
    }

    /// The mean number of units out in each hour of the week, from Monday. It is empty with no calendar.
    pub fn occupancy(&self) -> Vec<f64> {
        let Some(weekday) = self.clock.weekday else { return Vec::new() };
        let from = (self.first() / DAY).floor() * DAY;
        let to = ((self.last() / DAY).floor() + 1.0) * DAY;
        let busy = self.visits.iter().map(|visit| (visit.start, (visit.start + visit.stay).min(to)));
        let (busy, all) = (hours_of_week(weekday, busy), hours_of_week(weekday, [(from, to)].into_iter()));
        busy.iter()
            .zip(all)
            .map(|(busy, all)| if all > 0.5 { busy.max(0.0) / all } else { f64::NAN })
            .collect()
    }
}

/// How many hours the intervals spend in each hour of the week.
fn hours_of_week(weekday: usize, intervals: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    let (mut weeks, mut ends, mut hours) = (0.0, [0.0; 168], vec![0.0; 168]);
    for (time, sign) in intervals.flat_map(|(from, to)| [(from, -1.0), (to, 1.0)]) {
        let since_monday = time / HOUR + 24.0 * weekday as f64;
        let hour = since_monday.floor().rem_euclid(168.0) as usize;
        weeks += sign * (since_monday / 168.0).floor();
        ends[hour] += sign;
        hours[hour] += sign * (since_monday - since_monday.floor());
    }
    for hour in (0..168).rev() {
        hours[hour] += weeks;
        weeks += ends[hour];
    }
    hours
}
