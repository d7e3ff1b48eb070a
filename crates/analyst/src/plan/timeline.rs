//! A history in slots of time: the sales in each, and how much of it had a unit free.

use super::history::{DAY, HOUR, History, Visit};
use std::{cmp::Reverse, collections::BinaryHeap};

pub const WEEK_HOURS: usize = 168;
/// A log with more slots than this is taken without its calendar.
const MOST_SLOTS: f64 = 4e6;

/// Days of equal slots. With no calendar, a day is the time in which about ten customers come.
#[derive(Clone, Copy)]
pub struct Grid {
    origin: f64,
    pub slot: f64,
    pub per_day: usize,
    pub days: usize,
    /// That of the first day, with Monday as 0.
    weekday: Option<usize>,
    /// Whether rentals start only as a slot does, so that the log does not say when in it the fleet filled.
    pub coarse: bool,
}

impl Grid {
    pub fn new(history: &History) -> Self {
        let (first, last, tick) = (history.first(), history.last(), history.tick);
        let (hours, count) = ((last - first) / HOUR, history.visits.len() as f64);
        let weekday = history.clock.weekday.filter(|_| hours < MOST_SLOTS);
        let (slot, per_day) = if weekday.is_some() {
            let slot = match tick {
                _ if hours > 1000.0 * count => DAY,
                _ if tick >= HOUR / 6.0 && hours * HOUR / tick < MOST_SLOTS => tick,
                _ => HOUR,
            };
            (slot, (DAY / slot) as usize)
        } else {
            let gap = (last - first) / count;
            if gap < 2.0 * tick {
                (tick, (10.0 * gap / tick).ceil() as usize)
            } else {
                ((gap / tick).round() * tick, 10)
            }
        };
        let day = slot * per_day as f64;
        let before = (first / day).floor();
        let origin = if weekday.is_some() { before * day } else { first };
        Self {
            origin,
            slot,
            per_day,
            days: ((last - origin) / day) as usize + 1,
            weekday: weekday.map(|weekday| (weekday as f64 + before).rem_euclid(7.0) as usize),
            coarse: slot == tick,
        }
    }

    pub fn slots(&self) -> usize {
        self.days * self.per_day
    }

    pub fn has_calendar(&self) -> bool {
        self.weekday.is_some()
    }

    pub fn slot_of(&self, time: f64) -> usize {
        (((time - self.origin) / self.slot) as usize).min(self.slots() - 1)
    }

    pub fn start_of(&self, slot: usize) -> f64 {
        self.origin + slot as f64 * self.slot
    }

    /// It is 0 throughout with no calendar.
    pub fn weekday(&self, day: usize) -> usize {
        self.weekday.map_or(0, |first| (first + day) % 7)
    }

    /// The hour of the week in which each slot begins. It is 0 throughout with no calendar.
    fn hours(&self) -> Vec<u8> {
        let per_day = if self.has_calendar() { 24 } else { 0 };
        let hours: Vec<_> = (0..self.per_day).map(|slot| (slot * per_day / self.per_day) as u8).collect();
        (0..self.days)
            .flat_map(|day| hours.iter().map(move |hour| 24 * self.weekday(day) as u8 + hour))
            .collect()
    }
}

/// Calls `each` with every visit's index, the number of units out once it has its own, and when the first is due back.
pub fn sweep<'a>(visits: impl Iterator<Item = (usize, &'a Visit)>, mut each: impl FnMut(usize, usize, f64)) {
    let mut out = BinaryHeap::new();
    for (index, visit) in visits {
        while out.peek().is_some_and(|Reverse(back)| *back as f64 <= visit.start) {
            out.pop();
        }
        out.push(Reverse((visit.start + visit.stay) as i64));
        each(index, out.len(), out.peek().map_or(visit.start, |Reverse(back)| *back as f64));
    }
}

/// A time with no unit free, from the start of the visit that took the last one.
#[derive(Clone, Copy)]
pub struct Spell {
    pub from: f64,
    pub to: f64,
    pub visit: usize,
}

/// In order. One may begin as the last ends. `fleet` has the number of units at each visit.
pub fn full_spells(history: &History, fleet: &[u32]) -> Vec<Spell> {
    let mut spells = Vec::<Spell>::new();
    sweep(history.visits.iter().enumerate(), |visit, out, to| {
        let from = history.visits[visit].start;
        if out >= fleet[visit] as usize {
            match spells.last_mut().filter(|last| last.to > from) {
                Some(last) => last.to = last.to.max(to),
                None => spells.push(Spell { from, to, visit }),
            }
        }
    });
    spells
}

/// The part of a slot in which the fleet was full.
#[derive(Clone, Copy)]
pub struct Piece {
    pub slot: usize,
    pub from: f64,
    pub length: f64,
}

pub struct Timeline {
    pub grid: Grid,
    /// For each slot, its hour of the week.
    pub hours: Vec<u8>,
    pub sales: Vec<f64>,
    /// For each slot, the share that lies within the log and had a unit free. A coarse slot that filled has 0.
    pub open: Vec<f64>,
    pub full: Vec<Piece>,
    /// The first and the last moment at which a customer could have been logged.
    pub window: (f64, f64),
}

impl Timeline {
    /// `starts` are those of the customers who count toward the rate.
    pub fn new(history: &History, spells: &[Spell], starts: impl Iterator<Item = f64>) -> Self {
        let grid = Grid::new(history);
        let window = (history.first(), history.last() + if grid.coarse { grid.slot } else { 0.0 });
        let within = |slot| {
            let from = grid.start_of(slot);
            ((from + grid.slot).min(window.1) - from.max(window.0)).max(0.0) / grid.slot
        };
        let (mut sales, mut open) = (vec![0.0; grid.slots()], Vec::from_iter((0..grid.slots()).map(within)));
        starts.for_each(|start| sales[grid.slot_of(start)] += 1.0);
        let mut full = Vec::<Piece>::new();
        for spell in spells {
            let (mut from, to) = (spell.from, spell.to.min(window.1));
            while from < to {
                let slot = grid.slot_of(from);
                let next = grid.start_of(slot + 1);
                let length = if grid.coarse { grid.slot } else { next.min(to) - from };
                open[slot] = (open[slot] - length / grid.slot).max(0.0);
                full.push(Piece { slot, from, length });
                from = next;
            }
        }
        Self { grid, hours: grid.hours(), sales, open, full, window }
    }
}
