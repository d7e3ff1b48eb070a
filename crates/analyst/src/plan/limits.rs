//! How many units there were, as the log shows it.
//!
//! With no limit, each number of units out is reached less often than the one below, and the highest only a few times.
//! A limit shows as a number that is reached about as often as the one below, and never passed.

use super::history::History;
use super::rate::Rate;
use super::statistics::ratio;
use super::timeline::{Grid, Timeline, sweep};
use std::{cmp::Reverse, collections::BinaryHeap};

/// A limit must have been reached this often in a part of the log, or in the whole of it.
const REACHED_IN_PART: usize = 20;
const REACHED_IN_ALL: usize = 40;
/// And this share as often as the number below it.
const AS_OFTEN: f64 = 0.6;
/// The parts in which a fleet may have been smaller last so many weeks.
const PART_WEEKS: [usize; 2] = [4, 12];

pub struct Levels {
    /// For each visit, the units out once it has its own. It is 0 for one with a guessed end, which is left out.
    of_visit: Vec<u32>,
    /// For each number of units, how many visits brought the units out to it.
    reached: Vec<usize>,
}

impl Levels {
    pub fn new(history: &History) -> Self {
        let (mut of_visit, mut reached) = (vec![0; history.visits.len()], vec![0; 2]);
        sweep(history.visits.iter().enumerate().filter(|(_, visit)| !visit.is_guessed()), |index, out, _| {
            reached.resize(reached.len().max(out + 1), 0);
            (of_visit[index], reached[out]) = (out as u32, reached[out] + 1);
        });
        Self { of_visit, reached }
    }

    pub fn peak(&self) -> u32 {
        self.reached.len() as u32 - 1
    }

    fn at(&self, units: u32) -> usize {
        self.reached.get(units as usize).copied().unwrap_or(0)
    }

    /// How many visits found `units` out already.
    pub fn beyond(&self, units: u32) -> usize {
        self.reached.iter().skip(units as usize + 1).sum()
    }

    /// Whether `units` was passed too often to have been a limit.
    pub fn often_passed(&self, units: u32) -> bool {
        4 * self.at(units + 1) > self.at(units) && self.limit_below(units + 1) != Some(units)
    }

    /// Whether the visit with this index found `units` out already.
    pub fn is_beyond(&self, visit: usize, units: u32) -> bool {
        self.of_visit[visit] > units
    }

    /// Whether `units` looks like a limit, but for a few rows.
    pub fn is_limit(&self, units: u32) -> bool {
        let [below, at, above] = [units - 1, units, units + 1].map(|level| self.at(level) as f64);
        at >= REACHED_IN_ALL as f64 && at >= AS_OFTEN * below && above <= 0.1 * at
    }

    /// The greatest number below `units` that looks like a limit, even if some late ends blur it.
    pub fn limit_below(&self, units: u32) -> Option<u32> {
        let is_blurred = |level: u32| {
            let [below, at, above] = [level - 1, level, level + 1].map(|level| self.at(level) as f64);
            level >= 3 && at >= 100.0 && at >= 0.75 * below && above <= 0.35 * at * (at / below).min(1.2)
        };
        (2..units.min(self.peak() + 1)).rfind(|level| self.is_limit(*level) || is_blurred(*level))
    }

    /// The share of customers who are missing because rentals began less often while many units were out, short of
    /// a full fleet. It is `None` unless that is clear.
    pub fn taper(&self, history: &History, timeline: &Timeline, rate: &Rate, fleet: &[u32]) -> Option<f64> {
        let (grid, visits) = (timeline.grid, &history.visits);
        // For each number of units out, the starts that found it and those expected while it lasted.
        let (mut tallies, mut out) = (vec![(0.0, 0.0); self.reached.len() + 1], BinaryHeap::new());
        for (index, pair) in visits.windows(2).enumerate() {
            out.push(Reverse((pair[0].start + pair[0].stay) as i64));
            let mut from = pair[0].start;
            loop {
                while out.peek().is_some_and(|Reverse(back)| *back as f64 <= from) {
                    out.pop();
                }
                let slot = grid.slot_of(from);
                let back = out.peek().map_or(f64::MAX, |Reverse(back)| *back as f64);
                let to = back.min(grid.start_of(slot + 1)).min(pair[1].start);
                if let Some(tally) = tallies.get_mut(out.len()).filter(|_| out.len() < fleet[index] as usize)
                {
                    tally.0 += f64::from(from == pair[1].start);
                    tally.1 += rate.mean(slot) * (to - from) / grid.slot;
                }
                if from == pair[1].start {
                    break;
                }
                from = to;
            }
        }
        let total =
            |part: &[(f64, f64)]| part.iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let (all, mut below) = (total(&tallies).0, 0.0);
        let split = tallies.iter().position(|tally| {
            below += tally.0;
            below >= 0.6 * all
        })?;
        let (low, high) = (total(&tallies[..=split]), total(&tallies[split + 1..]));
        let due = high.1 * ratio(low.0, low.1);
        let (missing, error) = (due - high.0, (due * (1.0 + ratio(due, low.0))).sqrt());
        (missing > 5.0 * error && missing > 0.06 * all).then(|| missing / (all + missing))
    }

    /// For each visit, the units that there were: `units`, or fewer in the weeks that show a lower limit.
    pub fn fleet_over_time(&self, history: &History, units: u32) -> Vec<u32> {
        let (grid, mut fleet) = (Grid::new(history), vec![units; self.of_visit.len()]);
        let weeks = grid.days.div_ceil(7);
        let first_in = |week: usize| {
            history.visits.partition_point(|visit| visit.start < grid.start_of(7 * week * grid.per_day))
        };
        let firsts: Vec<_> = (0..=weeks).map(first_in).collect();
        for part in
            PART_WEEKS.iter().flat_map(|length| firsts.windows(length + 1).map(|ends| ends[0]..ends[*length]))
        {
            let levels = &self.of_visit[part.clone()];
            let top = levels.iter().copied().max().unwrap_or(0);
            let count = |level: u32| levels.iter().filter(|own| **own == level).count();
            // A few regular customers look like a limit of one or two.
            if (3..units).contains(&top)
                && count(top) >= REACHED_IN_PART
                && count(top) as f64 >= AS_OFTEN * count(top - 1) as f64
            {
                fleet[part].iter_mut().for_each(|own| *own = top.min(*own));
            }
        }
        fleet
    }
}
