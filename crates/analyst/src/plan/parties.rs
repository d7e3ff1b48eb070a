//! Customers who come together. A full fleet turns away the rest of a party, and whole parties, not single customers.

use super::history::{HOUR, History};
use super::statistics::{Hazard, Random, mean, ratio};
use super::timeline::Spell;
use rand::Rng;

/// The members of a party start within this time of each other, and within this share of a mean stay.
const LONGEST_GAP: (f64, f64) = (HOUR / 40.0, 0.03);

pub struct Parties {
    /// For each visit, whether it belongs to the party of the one before.
    pub follows: Vec<bool>,
    /// For each size from 1, the chance that a party which has it has more: the Kaplan-Meier estimate.
    goes_on: Vec<f64>,
    /// The last visit and the size of each party that took the last unit.
    pub cut_short: Vec<(usize, usize)>,
    /// Whether members leave together.
    pub share_stays: bool,
}

impl Parties {
    /// Sees parties where one start follows another at once far more often than a little later.
    pub fn find(history: &History, spells: &[Spell]) -> Option<Self> {
        let (visits, tick) = (&history.visits, history.tick);
        let longest = if history.clock.weekday.is_some() { LONGEST_GAP.0 } else { f64::INFINITY };
        let window = (longest.min(LONGEST_GAP.1 * history.mean_stay) / tick).floor() * tick;
        let gaps = || visits.windows(2).map(|pair| pair[1].start - pair[0].start);
        let afterward = 4.0 * window.max(tick);
        let [ties, soon, later] = [(-tick / 2.0, 0.0), (0.0, window), (window, window + afterward)]
            .map(|(from, to)| Hazard::within(gaps(), from, to));
        let window =
            if soon.exceeds(later, 2.0) { window } else { ties.exceeds(later, 3.0).then_some(0.0)? };
        let follows: Vec<_> = [false].into_iter().chain(gaps().map(|gap| gap <= window)).collect();
        // Few followers do not matter, and where nearly all follow, the gaps are those of a crowd.
        if !(0.03..0.9).contains(&mean(follows.iter().map(|follows| f64::from(*follows)))) {
            return None;
        }
        let (mut tallies, mut cut_short, mut size) = (Vec::<(f64, f64)>::new(), Vec::new(), 0);
        let mut fillers = spells.iter().map(|spell| spell.visit).peekable();
        for visit in 0..visits.len() {
            size = if follows[visit] { size + 1 } else { 1 };
            let more = follows.get(visit + 1) == Some(&true);
            tallies.resize(tallies.len().max(size), (0.0, 0.0));
            if fillers.next_if_eq(&visit).is_some() && !more {
                cut_short.push((visit, size));
            } else {
                tallies[size - 1] = (tallies[size - 1].0 + f64::from(more), tallies[size - 1].1 + 1.0);
            }
        }
        let members = visits.windows(2).zip(&follows[1..]).filter(|pair| *pair.1);
        let alike =
            members.map(|(pair, _)| f64::from((pair[0].stay - pair[1].stay).abs() <= 0.1 * pair[0].stay));
        let goes_on = tallies.into_iter().map(|(more, all)| ratio(more, all)).collect();
        Some(Self { share_stays: mean(alike) > 0.5, follows, goes_on, cut_short })
    }

    /// The expected size of a party that has at least `size` members.
    pub fn mean_size(&self, size: usize) -> f64 {
        size as f64
            + self.goes_on.iter().skip(size - 1).rev().fold(0.0, |further, chance| chance * (1.0 + further))
    }

    /// The size of a party that has at least `size` members.
    pub fn draw_size(&self, size: usize, random: &mut Random) -> usize {
        size + self
            .goes_on
            .iter()
            .skip(size - 1)
            .take_while(|chance| random.random::<f64>() < **chance)
            .count()
    }
}
