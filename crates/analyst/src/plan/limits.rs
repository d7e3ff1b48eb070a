//! How many units there were, as the log shows it.
//!
//! With no limit, each number of units out is reached less often than the one below, and the highest only a few times.
//! A limit shows as a number that is reached about as often as the one below, and never passed.

use super::history::History;
use super::timeline::{Grid, sweep};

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
        4 * self.at(units + 1) > self.at(units)
    }

    /// The greatest number below `units` that looks like a limit, but for a few rows.
    pub fn limit_below(&self, units: u32) -> Option<u32> {
        (2..units.min(self.peak() + 1)).rfind(|level| {
            let at = self.at(*level);
            at >= REACHED_IN_ALL
                && at as f64 >= AS_OFTEN * self.at(level - 1) as f64
                && 10 * self.at(level + 1) <= at
        })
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
