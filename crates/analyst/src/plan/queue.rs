//! Logs of customers who waited. Such a log has the times at which they got a unit, and not those at which they came.

use super::history::History;
use super::rate::Rate;
use super::statistics::{Hazard, Random, exponential};
use super::timeline::{Spell, Timeline};

/// A unit is handed over if it goes out again within this share of the mean time between returns.
const HANDOVER: f64 = 0.1;
/// The rate of handovers is compared with that of starts for this many times as long afterward.
const AFTERWARD: f64 = 20.0;

pub struct Queue {
    /// For each time that the fleet stayed full, the spell of it and the visits that began by a handover.
    periods: Vec<(Spell, Vec<usize>)>,
    pub waited: usize,
}

impl Queue {
    /// Sees a queue where a unit that comes back to a full fleet is taken at once far more often than a little later.
    pub fn find(history: &History, spells: &[Spell], units: u32) -> Option<Self> {
        let (visits, tick) = (&history.visits, history.tick);
        let between_returns = history.mean_stay / f64::from(units);
        // Where units come back at almost every tick, a handover cannot be told from chance.
        if tick > 0.5 * between_returns {
            return None;
        }
        let window = (HANDOVER * between_returns).max(tick);
        let next_after = |spell: &Spell| {
            spell.visit
                + 1
                + visits[spell.visit + 1..].iter().take_while(|visit| visit.start < spell.to).count()
        };
        let gaps = || spells.iter().filter_map(|spell| Some(visits.get(next_after(spell))?.start - spell.to));
        let soon = Hazard::within(gaps(), -tick / 2.0, window);
        let later = Hazard::within(gaps(), window, (1.0 + AFTERWARD) * window);
        // A queue that never empties leaves no later starts to compare with.
        let always = soon.events >= 8.0 && soon.events > 0.9 * spells.len() as f64;
        if !(always || soon.exceeds(later, 3.0)) {
            return None;
        }
        // Where handovers take no time, a start that comes a little later is a new customer's.
        let delayed = Hazard::within(gaps(), tick, window);
        let is_instant = delayed.events <= 2.0 * later.rate() * delayed.exposure + 3.0;
        let (window, mut periods) =
            (if is_instant { tick } else { window }, Vec::<(Spell, Vec<usize>)>::new());
        for spell in spells {
            let next = next_after(spell);
            match periods.last_mut().filter(|(period, _)| spell.from <= period.to) {
                Some((period, _)) => period.to = period.to.max(spell.to),
                None => periods.push((*spell, Vec::new())),
            }
            if let Some((visit, (period, waited))) = visits.get(next).zip(periods.last_mut())
                && visit.start - spell.to <= window
            {
                // Units that come back together are handed over together.
                let together = visits[next..].iter().take_while(|other| other.start == visit.start).count();
                let from = waited.last().map_or(next, |last| next.max(last + 1));
                waited.extend(from..next + together);
                period.to = period.to.max(visit.start);
            }
        }
        Some(Self { waited: periods.iter().map(|period| period.1.len()).sum(), periods })
    }

    /// The times in which a new customer would have had to wait.
    pub fn spells(&self) -> Vec<Spell> {
        self.periods.iter().map(|period| period.0).collect()
    }

    /// The starts of those who did not wait.
    pub fn prompt_starts(&self, history: &History) -> Vec<f64> {
        let mut waited = self.periods.iter().flat_map(|period| &period.1).copied().peekable();
        let prompt =
            history.visits.iter().enumerate().filter(|(index, _)| waited.next_if_eq(index).is_none());
        prompt.map(|(_, visit)| visit.start).collect()
    }

    /// For each visit, a time at which its customer may have come.
    ///
    /// Those who waited came while the fleet was full, in their order, and no later than they were served. They are
    /// drawn from the last backward, as order statistics of the fitted rate: a simple form of Larson's queue inference.
    pub fn arrivals(
        &self,
        history: &History,
        timeline: &Timeline,
        rate: &Rate,
        patience: f64,
        random: &mut Random,
    ) -> Vec<f64> {
        let grid = timeline.grid;
        let mut expected = vec![0.0];
        for slot in 0..grid.slots() {
            expected.push(expected[slot] + rate.mean(slot).max(1e-9));
        }
        let forward = |time: f64| {
            let slot = grid.slot_of(time);
            expected[slot] + (time - grid.start_of(slot)) / grid.slot * (expected[slot + 1] - expected[slot])
        };
        let backward = |mass: f64| {
            let slot = expected.partition_point(|sum| *sum <= mass).clamp(1, grid.slots()) - 1;
            grid.start_of(slot) + grid.slot * (mass - expected[slot]) / (expected[slot + 1] - expected[slot])
        };
        let mut times: Vec<_> = history.visits.iter().map(|visit| visit.start).collect();
        for (period, waited) in &self.periods {
            let (from, mut latest) = (forward(period.from), f64::INFINITY);
            for (earlier, visit) in waited.iter().enumerate().rev() {
                let served = times[*visit];
                latest = from
                    + (latest.min(forward(served)) - from)
                        * (-exponential(random) / (earlier + 1) as f64).exp();
                if patience > 0.0 {
                    latest = latest.max(forward((served - patience).max(period.from)));
                }
                times[*visit] = backward(latest).round().min(served).max(period.from);
            }
        }
        times
    }
}
