//! Fixed points by Anderson acceleration, which on a linear map is GMRES.

use crate::watch::Stopped;
use std::collections::VecDeque;

const MOST_ROUNDS: usize = 400;
/// An iteration that has not improved for so many rounds has reached its rounding error.
const PATIENCE: usize = 25;

pub struct Anderson {
    memory: usize,
    /// Points and their residuals, the newest first.
    history: VecDeque<(Vec<f64>, Vec<f64>)>,
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

impl Anderson {
    pub fn new(memory: usize) -> Self {
        Self { memory, history: VecDeque::new() }
    }

    /// The point to try next, where plain iteration would go to `point + residual`. It comes from the mix of
    /// recent points whose residual has the least sum of squares, each times its entry of `weights`.
    pub fn next(&mut self, point: &[f64], residual: &[f64], weights: &[f64]) -> Vec<f64> {
        self.history.truncate(self.memory);
        self.history.push_front((point.to_vec(), residual.to_vec()));
        let dot =
            |a: &[f64], b: &[f64]| a.iter().zip(b).zip(weights).map(|((a, b), w)| a * b * w).sum::<f64>();
        let (mut point, mut residual) = self.history[0].clone();
        // Modified Gram-Schmidt on the changes of the residual, with the same steps on those of the point.
        let mut basis: Vec<(Vec<f64>, Vec<f64>, f64)> = Vec::new();
        for (newer, older) in self.history.iter().zip(self.history.iter().skip(1)) {
            let (mut moved, mut changed) = (difference(&newer.0, &older.0), difference(&newer.1, &older.1));
            let whole = dot(&changed, &changed);
            for (other_moved, other_changed, square) in &basis {
                let along = dot(&changed, other_changed) / square;
                add(&mut moved, -along, other_moved);
                add(&mut changed, -along, other_changed);
            }
            let square = dot(&changed, &changed);
            if square > 1e-10 * whole {
                let along = dot(&residual, &changed) / square;
                add(&mut point, -along, &moved);
                add(&mut residual, -along, &changed);
                basis.push((moved, changed, square));
            }
        }
        add(&mut point, 1.0, &residual);
        point
    }
}

/// How to find the state that one cycle leaves unchanged.
pub struct Settling<'a> {
    /// The size of the change over a cycle, as a multiple of what is tolerated.
    pub size: &'a dyn Fn(&[f64]) -> f64,
    /// Turns the change over a cycle into an estimate of the way to the fixed point.
    pub precondition: &'a dyn Fn(&mut [f64]),
    /// How much each entry of the state counts.
    pub weights: &'a [f64],
    pub memory: usize,
}

impl Settling<'_> {
    /// Calls `sweep`, which takes a state through one cycle, until that changes it no more or rounding stops the
    /// progress. Gives the size of the last call's change.
    pub fn run(
        &self,
        mut state: Vec<f64>,
        mut sweep: impl FnMut(&mut [f64]) -> Result<(), Stopped>,
    ) -> Result<f64, Stopped> {
        let mut anderson = Anderson::new(self.memory);
        let (mut least, mut best, mut since_best) = (f64::INFINITY, state.clone(), 0);
        for _ in 0..MOST_ROUNDS {
            let mut after = state.clone();
            sweep(&mut after)?;
            let mut change = difference(&after, &state);
            let size = (self.size)(&change);
            if size <= 1.0 {
                return Ok(size);
            }
            if size < least {
                (least, best, since_best) = (size, state.clone(), 0);
            }
            since_best += 1;
            if since_best > PATIENCE {
                break;
            }
            (self.precondition)(&mut change);
            state = anderson.next(&state, &change, self.weights);
        }
        sweep(&mut best)?;
        Ok(least)
    }
}
