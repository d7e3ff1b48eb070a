//! Looks for points at which a formula holds, in floating point.

use crate::float::{Float, compile};
use oneprice_kernel::{Expr, Op, Variable};
use rand::{Rng, SeedableRng};

/// A search for points at which a formula holds.
pub(super) struct Landscape {
    formula: Float,
    /// Terms that must be zero too.
    equations: Vec<Float>,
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
    pub fn new(facts: &[Expr], equations: &[Expr], variables: &[Variable]) -> Option<Self> {
        let equations = equations.iter().map(|term| compile(term, variables)).collect::<Option<_>>()?;
        let formula =
            Float::Op(Op::And, facts.iter().map(|fact| compile(fact, variables)).collect::<Option<_>>()?);
        let mut landmarks = vec![Vec::new(); variables.len()];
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
        Some(Self { formula, equations, landmarks, random: rand_chacha::ChaCha8Rng::seed_from_u64(15_19) })
    }

    pub fn holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 0.0 && self.is_on_equations(point, 1e-12)
    }

    pub fn nearly_holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 1e-9 && self.is_on_equations(point, 1e-9)
    }

    fn is_on_equations(&self, point: &[f64], tolerance: f64) -> bool {
        let is_met = |(value, error): (f64, f64)| value.abs() <= tolerance + 16.0 * error;
        self.equations.iter().all(|equation| is_met(equation.with_error(point)))
    }

    /// Takes Newton's step onto each equation in turn, and says whether all are met.
    fn project(&self, point: &mut [f64]) -> bool {
        for _ in 0..60 {
            if self.is_on_equations(point, 1e-10) {
                return true;
            }
            for equation in &self.equations {
                let value = equation.value(point);
                let slope = |axis: usize| {
                    let (old, step) = (point[axis], 1e-7 * point[axis].abs().max(1e-3));
                    point[axis] += step;
                    let there = equation.value(point);
                    point[axis] = old;
                    (there - value) / step
                };
                let slopes: Vec<_> = (0..self.landmarks.len()).map(slope).collect();
                let steepness: f64 = slopes.iter().map(|slope| slope * slope).sum();
                point.iter_mut().zip(slopes).for_each(|(at, slope)| *at -= value * slope / steepness);
            }
            if !point.iter().all(|at| at.is_finite()) {
                break;
            }
        }
        false
    }

    /// The least value of `term` that some walks find where the formula holds, and that point.
    pub fn least(&mut self, term: &Float, whole: &[bool]) -> Option<(f64, Vec<f64>)> {
        let snapped = |point: &[f64]| {
            Vec::from_iter(point.iter().zip(whole).map(|(at, whole)| if *whole { at.round() } else { *at }))
        };
        let height = |this: &Self, point: &[f64]| {
            let point = snapped(point);
            let (value, error) = term.with_error(&point);
            if this.nearly_holds(&point)
                && this.formula.value(&point) <= 0.0
                && error < 1e-9 * value.abs().max(1.0)
            {
                value
            } else {
                f64::MAX
            }
        };
        let ends = (0..4).map(|round| {
            let start = if round == 0 { self.plain_point(0) } else { self.descend(0) };
            let end = self.walk(start, 1.0, &height, f64::MIN);
            (height(self, &end), snapped(&end))
        });
        ends.filter(|end| end.0 < f64::MAX).min_by(|a, b| a.0.total_cmp(&b.0))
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
        let point: Vec<_> =
            start.iter().zip(other).map(|(a, b)| a + (b - a) * reach * self.random.random::<f64>()).collect();
        self.walk(point, reach, &|this, point| this.formula.value(point), -1e-3)
    }

    /// Lowers `height` along the equations, until it is below `enough`.
    fn walk(
        &mut self,
        mut point: Vec<f64>,
        reach: f64,
        height: &dyn Fn(&Self, &[f64]) -> f64,
        enough: f64,
    ) -> Vec<f64> {
        let settle =
            |this: &Self, point: &mut [f64]| if this.project(point) { height(this, point) } else { f64::MAX };
        let (mut steps, mut height) = (vec![0.3 * reach; point.len() + 1], settle(self, &mut point));
        let mut moved = point.clone();
        let sweeps = match (&point[..], &self.equations[..]) {
            ([], _) => 0,
            (_, []) => 400,
            _ => 40,
        };
        for turn in 0..sweeps * steps.len() {
            oneprice_kernel::meter::spend(256);
            let axis = turn % steps.len();
            for (index, (new, old)) in moved.iter_mut().zip(&point).enumerate() {
                let is_moved = axis == index || axis == point.len();
                *new = old + if is_moved { steps[axis] * self.random.random_range(-1.0..1.0) } else { 0.0 };
            }
            let there = settle(self, &mut moved);
            steps[axis] *= if there < height { 2.0 } else { 0.85 };
            if there < height {
                std::mem::swap(&mut point, &mut moved);
                height = there;
            }
            if height < enough {
                break;
            }
        }
        point
    }
}
