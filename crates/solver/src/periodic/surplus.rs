//! The greatest surplus, reward less opportunity cost, as a function of the cost of a sale.
//!
//! It is a maximum of lines, so it is convex, and its chords lie above it. A table of chords is therefore safe in an
//! upper bound, and is several times as quick as finding each best offer.

use oneprice_model::Instance;

/// The table covers costs up to four times the reward of a sale at no cost.
const CHORDS_PER_REWARD: f64 = 1024.0;
const CHORDS: usize = 4096;

/// The surplus at a cost is `reward - rate * cost`.
#[derive(Clone, Copy)]
pub struct Line {
    pub reward: f64,
    pub rate: f64,
}

pub struct Surplus<'a> {
    instance: &'a Instance,
    per_cost: f64,
    /// The first is centred on zero, where most costs are. One that is too far above the curve has a negative rate.
    chords: Vec<Line>,
}

#[cold]
#[inline(never)]
fn tangent(instance: &Instance, cost: f64) -> Line {
    let offer = instance.best_offer(cost);
    Line { reward: instance.reward(offer), rate: offer.rate() }
}

impl Line {
    pub fn at(self, cost: f64) -> f64 {
        self.reward - self.rate * cost
    }
}

impl<'a> Surplus<'a> {
    /// It overstates the surplus by at most twice `excess`.
    pub fn new(instance: &'a Instance, excess: f64) -> Self {
        let myopic = tangent(instance, 0.0);
        let width = myopic.reward / myopic.rate / CHORDS_PER_REWARD;
        let exact = |cost: f64| tangent(instance, cost).at(cost);
        let ends = Vec::from_iter((0..=CHORDS).map(|at| exact((at as f64 - 0.5) * width)));
        let chord = |(at, ends): (usize, &[f64])| {
            let (middle, height, rate) =
                (at as f64 * width, ends[0].midpoint(ends[1]), (ends[0] - ends[1]) / width);
            let is_close = height - exact(middle) <= excess;
            Line { reward: height + rate * middle, rate: if is_close { rate } else { -1.0 } }
        };
        Self { instance, per_cost: 1.0 / width, chords: ends.windows(2).enumerate().map(chord).collect() }
    }

    /// A line that is on or just above the surplus at `cost`.
    #[inline(always)]
    pub fn line(&self, cost: f64) -> Line {
        // Adding this leaves the nearest whole number in the last bits, in fewer steps than a cast takes.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let place = (cost * self.per_cost + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
        match usize::try_from(place).ok().and_then(|place| self.chords.get(place)) {
            Some(chord) if chord.rate >= 0.0 => *chord,
            _ => tangent(self.instance, cost),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Surplus, tangent};
    use oneprice_model::{Demand, Instance};

    #[test]
    fn the_table_is_never_below_the_surplus_nor_far_above() {
        let kinked = Demand::table(&[(1.0, 9.0), (3.0, 4.0), (5.0, 3.6), (6.0, 1.3), (12.0, 0.2)]);
        for demand in [Demand::linear(1.0, 9.0), Demand::exponential(0.3, 9.0), kinked] {
            let instance = Instance::new(3, 1.0, demand.unwrap()).unwrap();
            let surplus = Surplus::new(&instance, 2e-6);
            for cost in (-100..30_000).map(|step| f64::from(step) * 7e-4) {
                let excess = surplus.line(cost).at(cost) - tangent(&instance, cost).at(cost);
                assert!((-1e-12..=4e-6).contains(&excess), "{excess} at {cost}");
            }
        }
    }
}
