//! Stretches of the cycle in which the fleet has no chance of running out.
//!
//! There it is an infinite-server queue: each busy unit stays busy on its own, and those that join it are a Poisson
//! number. So the law crosses a whole stretch, such as a night, in one step of about C operations.

use super::uniformization::{add, dot, normalise, trimmed};
use oneprice_model::Period;
use std::ops::Range;

/// Some periods in a row, in which no customer is turned away.
#[derive(Clone, Debug)]
pub struct Slack {
    pub periods: Range<usize>,
    /// In mean usage times.
    length: f64,
    /// The mean number who come in the stretch, and are still there at its end.
    joined: f64,
}

/// The runs of periods whose chance of turning anyone away is below `negligible`.
/// `loads` are the rates of customers times the mean `usage`.
///
/// No more units are busy than in a fleet without limit, whose number is Poisson. Chernoff's bound gives its tail.
pub fn stretches(periods: &[Period], loads: &[f64], usage: f64, units: usize, negligible: f64) -> Vec<Slack> {
    let after = |mean: f64, length: f64, load: f64| mean * (-length).exp() - load * (-length).exp_m1();
    let lengths = Vec::from_iter(periods.iter().map(|period| period.length / usage));
    let from_idle = lengths.iter().zip(loads).fold(0.0, |mean, (length, load)| after(mean, *length, *load));
    let mut mean = -from_idle / (-lengths.iter().sum::<f64>()).exp_m1();
    let (units, mut found) = (units as f64, Vec::<Slack>::new());
    for (index, (&length, &load)) in lengths.iter().zip(loads).enumerate() {
        let before = mean;
        mean = after(before, length, load);
        let most = mean.max(before);
        let tail = (units - most + units * (most / units).ln()).exp();
        if most >= units || tail * (1.0 + load * length.min(1.0)) >= negligible {
            continue;
        }
        if found.last().is_none_or(|last| last.periods.end < index) {
            found.push(Slack { periods: index..index, length: 0.0, joined: 0.0 });
        }
        if let Some(last) = found.last_mut() {
            last.periods.end = index + 1;
            (last.length, last.joined) = (last.length + length, after(last.joined, length, load));
        }
    }
    found
}

/// The first count that is not negligible, and the chances from there, of a law that peaks at `mode`. `ratio(n)` is
/// the chance of n + 1 over that of n.
fn around(mode: usize, negligible: f64, ratio: impl Fn(f64) -> f64) -> (usize, Vec<f64>) {
    let go_on = |chance: &mut f64, factor: f64| {
        *chance *= factor;
        (*chance > negligible).then_some(*chance)
    };
    let mut chances = Vec::from_iter((0..mode).rev().map(|count| 1.0 / ratio(count as f64)).scan(1.0, go_on));
    let first = mode - chances.len();
    chances.reverse();
    chances.push(1.0);
    chances.extend((mode..).map(|count| ratio(count as f64)).scan(1.0, go_on));
    normalise(&mut chances);
    (first, chances)
}

impl Slack {
    /// Shows `visit` each number of busy units in `starts`, the least number that it may lead to, and the chances
    /// from there up.
    fn each_row(&self, starts: Range<usize>, negligible: f64, mut visit: impl FnMut(usize, usize, &[f64])) {
        let (stays, leaves, fewest) = ((-self.length).exp(), -(-self.length).exp_m1(), starts.start as f64);
        let mode = (((fewest + 1.0) * stays) as usize).min(starts.start);
        let stayed = around(mode, negligible, |count| (fewest - count) * stays / ((count + 1.0) * leaves));
        let joined = around(self.joined as usize, negligible, |count| self.joined / (count + 1.0));
        // Each further unit at the start adds a place. The first place stays zero.
        let width = stayed.1.len() + joined.1.len();
        let (mut row, mut next) = (vec![0.0; width + starts.len() + 1], vec![0.0; width + starts.len() + 1]);
        for (count, chance) in stayed.1.iter().enumerate() {
            add(&mut row[1 + count..], *chance, &joined.1);
        }
        let mut window = 1..width;
        for start in starts {
            window = trimmed(&row, window, |chance| chance < 1e-2 * negligible);
            visit(start, stayed.0 + joined.0 + window.start - 1, &row[window.clone()]);
            (row[window.start - 1], row[window.end]) = (0.0, 0.0);
            window.end += 1;
            let pairs = row[window.clone()].iter().zip(&row[window.start - 1..]);
            next[window.clone()].iter_mut().zip(pairs).for_each(|(next, (own, below))| {
                *next = leaves * own + stays * below;
            });
            std::mem::swap(&mut row, &mut next);
        }
    }

    /// Takes `law` through the stretch.
    pub fn advance(&self, law: &mut [f64], negligible: f64) {
        let (before, units) = (law.to_vec(), law.len() - 1);
        law.fill(0.0);
        let likely = trimmed(&before, 0..before.len(), |share| share.abs() < negligible);
        self.each_row(likely, negligible, |start, first, chances| {
            // Only a first guess at the law can overflow the fleet.
            let (inside, beyond) = chances.split_at(chances.len().min(units.saturating_sub(first)));
            add(&mut law[first.min(units)..], before[start], inside);
            law[units] += before[start] * beyond.iter().sum::<f64>();
        });
        normalise(law);
    }

    /// Takes `costs`, the opportunity costs of a sale, from the end of the stretch back to its start, when the law
    /// is `law`. Gives the expected cost at the end. An earlier sale costs that, times the chance that it lasts.
    pub fn retreat(&self, law: &[f64], negligible: f64, costs: &mut [f64]) -> f64 {
        let (later, units, stays) = (costs.to_vec(), costs.len(), (-self.length).exp());
        costs.fill(0.0);
        let likely = trimmed(law, 0..units, |share| share.abs() < 1e-2 * negligible);
        let mut expected = 0.0;
        self.each_row(likely.start.saturating_sub(1)..likely.end, negligible, |start, first, chances| {
            let reached = &later[first.min(units)..units.min(first + chances.len())];
            let cost = dot(&chances[..reached.len()], reached);
            costs[start] = stays * cost;
            expected += law[start] * cost;
        });
        expected
    }
}
