//! Looks for points at which a formula holds, in floating point.

use crate::float::{Float, compile};
use oneprice_kernel::{Expr, Op, Variable};
use rand::{Rng, SeedableRng};

/// A search for points at which a formula holds.
pub(super) struct Landscape {
    formula: Float,
    /// For each variable: small numbers, and those that it is compared with.
    landmarks: Vec<Vec<f64>>,
    random: rand_chacha::ChaCha8Rng,
}

fn collect_landmarks(formula: &Float, landmarks: &mut [Vec<f64>]) {
    fn is_constant(term: &Float) -> bool {
        matches!(term, Float::Constant(_))
            || matches!(term, Float::Op(_, parts) if parts.iter().all(is_constant))
    }
    match formula {
        Float::Op(Op::Compare(_), sides) => match &sides[..] {
            [Float::Variable(index), other] | [other, Float::Variable(index)] if is_constant(other) => {
                landmarks[*index].extend(Some(other.value(&[])).filter(|value| value.is_finite()));
            }
            _ => {}
        },
        Float::Op(_, parts) => parts.iter().for_each(|part| collect_landmarks(part, landmarks)),
        _ => {}
    }
}

impl Landscape {
    pub fn new(formula: &Expr, variables: &[Variable]) -> Option<Self> {
        let (formula, mut landmarks) = (compile(formula, variables)?, vec![Vec::new(); variables.len()]);
        collect_landmarks(&formula, &mut landmarks);
        for own in &mut landmarks {
            let (low, high) =
                own.iter().fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)));
            match own.len() {
                0 => own.extend([1.0, 0.0, -1.0, 2.0, 0.5, -2.0, 3.0]),
                _ if low == high => own.extend([low + 1.0, low - 1.0, low + 0.5, low + 2.0, low - 0.5]),
                _ => own.insert(0, low.midpoint(high)),
            }
        }
        Some(Self { formula, landmarks, random: rand_chacha::ChaCha8Rng::seed_from_u64(15_19) })
    }

    pub fn holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 0.0
    }

    pub fn nearly_holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 1e-9
    }

    /// A point made of landmarks. The first few rounds take the same one for every variable.
    pub fn plain_point(&mut self, round: usize) -> Vec<f64> {
        let pick = |own: &Vec<f64>| {
            own[if round < 3 { round } else { self.random.random_range(0..own.len()) } % own.len()]
        };
        self.landmarks.iter().map(pick).collect()
    }

    /// Walks downhill from a random start, by steps that grow when they help and shrink when they do not.
    pub fn descend(&mut self, round: usize) -> Vec<f64> {
        let (start, other) = (self.plain_point(3), self.plain_point(3));
        let reach = [1.0, 1.0, 10.0, 1.0, 1e3, 1.0, 1e6][round % 7];
        let mut point: Vec<_> =
            start.iter().zip(other).map(|(a, b)| a + (b - a) * reach * self.random.random::<f64>()).collect();
        let (mut height, mut steps) = (self.formula.value(&point), vec![0.3 * reach; point.len() + 1]);
        for turn in 0..400 * steps.len() {
            let axis = turn % steps.len();
            let moved = point.iter().enumerate().map(|(index, value)| {
                value
                    + if axis == index || axis == point.len() {
                        steps[axis] * self.random.random_range(-1.0..1.0)
                    } else {
                        0.0
                    }
            });
            let moved: Vec<_> = moved.collect();
            let there = self.formula.value(&moved);
            steps[axis] *= if there < height { 2.0 } else { 0.85 };
            if there < height {
                (point, height) = (moved, there);
            }
            if height < -1e-3 {
                break;
            }
        }
        point
    }
}
