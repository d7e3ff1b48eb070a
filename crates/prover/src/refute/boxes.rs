//! Bernstein subdivision: halves a box until, on each piece, the Bernstein coefficients of some row contradict its sign.

use super::orthant::nested;
use super::{Refuter, Row, Value, absurd, product, sum, variables};
use crate::algebra::{content, exponent};
use crate::{Algebra, Dense, Rational};
use oneprice_kernel::{Integer, Monomial, Polynomial, Proof, Relation, Sign};

const MOST_COEFFICIENTS: usize = 200_000;
const MOST_DEPTH: usize = 300;
/// Coefficients over all the pieces of one proof. Past this, the certificate is too large to be of use.
const BUDGET: usize = 20_000_000;

/// A closed range, with the rows `variable - low >= 0` and `high - variable >= 0`.
#[derive(Clone)]
pub(super) struct Side {
    pub variable: u32,
    pub ends: [Rational; 2],
    pub slacks: [Row; 2],
}

impl Side {
    /// The tightest constant bound on `variable` from below, or from above, and the row of its slack.
    pub fn bound(rows: &[Row], variable: u32, lower: bool) -> Option<(Rational, Row)> {
        let bounds =
            rows.iter().filter(|row| row.is_inequality() && row.value.degree() == 1).filter_map(|row| {
                let parts = row.value.coefficients_in(variable);
                let (rest, slope) =
                    (Rational::of_constant(&parts[0])?, Rational::of_constant(parts.get(1)?)?);
                let scale = Row::constant(&(&1.into() / &slope.abs()));
                ((slope.signum() > 0) == lower).then_some((&rest / &slope.abs(), scale.times(row)?))
            });
        let (offset, slack) = bounds.min_by_key(|bound| (bound.0.clone(), bound.1.sign != Sign::Positive))?;
        Some((if lower { -&offset } else { offset }, slack))
    }
}

/// A polynomial on a box: `scale` times it is the sum of each coefficient times its product of slacks.
/// The coefficients are Bernstein's times binomials.
#[derive(Clone)]
pub(super) struct Tensor {
    degrees: Vec<usize>,
    coefficients: Vec<Integer>,
    scale: Rational,
}

impl Tensor {
    pub fn new(value: &Polynomial, sides: &[Side], degrees: &[usize]) -> Self {
        let mut coefficients = vec![Integer::default(); degrees.iter().map(|degree| degree + 1).product()];
        for (monomial, coefficient) in value.terms() {
            let powers = sides.iter().map(|side| exponent(monomial, side.variable) as usize);
            coefficients
                [powers.zip(degrees).fold(0, |index, (power, degree)| index * (degree + 1) + power)] =
                coefficient.clone();
        }
        let mut tensor =
            Self { degrees: degrees.to_vec(), coefficients, scale: value.denominator().clone().into() };
        for (axis, Side { ends: [low, high], .. }) in sides.iter().enumerate() {
            let common = low.denominator() * high.denominator();
            let (start, width) =
                (low.numerator() * high.denominator(), (&(high - low) * &common.clone().into()).floor());
            tensor.along(axis, |line| Dense::onto_slacks(line, &start, &width, &common));
            tensor.scale = &tensor.scale * &width.pow(degrees[axis] as u32).into();
        }
        tensor
    }

    fn stride(&self, axis: usize) -> usize {
        self.degrees[axis + 1..].iter().map(|degree| degree + 1).product()
    }

    fn along(&mut self, axis: usize, change: impl Fn(&mut [Integer])) {
        let (stride, length) = (self.stride(axis), self.degrees[axis] + 1);
        let mut line = vec![Integer::default(); length];
        for block in self.coefficients.chunks_mut(stride * length) {
            for start in 0..stride {
                line.iter_mut()
                    .zip(block[start..].iter_mut().step_by(stride))
                    .for_each(|(a, b)| std::mem::swap(a, b));
                change(&mut line);
                line.iter_mut()
                    .zip(block[start..].iter_mut().step_by(stride))
                    .for_each(|(a, b)| std::mem::swap(a, b));
            }
        }
    }

    fn half(&self, axis: usize, upper: bool) -> Self {
        let mut half = self.clone();
        half.along(axis, |line| Dense::halve(line, upper));
        half
    }

    /// The power of each side's lower slack in the coefficient at `index`.
    fn powers(&self, mut index: usize) -> Vec<usize> {
        let mut powers = vec![0; self.degrees.len()];
        for (power, degree) in powers.iter_mut().zip(&self.degrees).rev() {
            (*power, index) = (index % (degree + 1), index / (degree + 1));
        }
        powers
    }

    /// The index of the corner that is high on the sides where `is_high`.
    fn corner(&self, is_high: impl Fn(usize) -> bool) -> usize {
        (0..self.degrees.len())
            .filter(|axis| is_high(*axis))
            .map(|axis| self.degrees[axis] * self.stride(axis))
            .sum()
    }

    /// The sign that every coefficient has, or 0.
    pub fn strict_sign(&self) -> i32 {
        let first = self.coefficients[0].signum();
        if self.coefficients.iter().all(|coefficient| coefficient.signum() == first) { first } else { 0 }
    }

    /// A contradiction from a row with these coefficients, if none is positive.
    pub fn contradict(&self, row: &Row, sides: &[Side]) -> Option<Proof> {
        let vanishes = self.coefficients.iter().any(|coefficient| coefficient.signum() == 0);
        if self.coefficients.iter().any(|coefficient| coefficient.signum() > 0) {
            return None;
        }
        let common = content(&self.coefficients);
        let slack = |number: u32| &sides[number as usize / 2].slacks[number as usize % 2];
        let mut terms = Vec::new();
        for (index, coefficient) in self.coefficients.iter().enumerate().filter(|entry| entry.1.signum() < 0)
        {
            let powers = self
                .powers(index)
                .into_iter()
                .zip(&self.degrees)
                .flat_map(|(power, degree)| [power, degree - power]);
            let monomial: Monomial =
                (0..).zip(powers.map(|power| power as u32)).filter(|power| power.1 > 0).collect();
            terms.push((monomial, &coefficient.abs() / &common));
        }
        let mut scaled = Polynomial::new(terms, 1.into());
        let mut scale = &self.scale / &common.into();
        let is_positive =
            |term: &(Monomial, Integer)| term.0.iter().all(|power| slack(power.0).sign == Sign::Positive);
        if row.sign != Sign::Positive && !scaled.terms().iter().any(is_positive) {
            (!vanishes).then_some(())?;
            // The two slacks of a side have a constant sum, so taking a little of 1 from every coefficient
            // leaves the combination below zero.
            let pairs = (0..).zip(&self.degrees).map(|(axis, degree)| {
                (&Polynomial::variable(2 * axis) + &Polynomial::variable(2 * axis + 1)).pow(*degree as u32)
            });
            let room = Rational::power_of_two(self.degrees.iter().sum::<usize>() as i64);
            scaled = &(&scaled * &room.polynomial())
                - &pairs.fold(Polynomial::integer(1), |all, pair| &all * &pair);
            scale = &scale * &room;
        }
        let mut summands = vec![product([scale.expr(), row.reason.clone()])?];
        if !scaled.is_zero() {
            summands.push(nested(scaled.terms(), 0, &|number| Some(slack(number).reason.clone()))?);
        }
        Some(absurd(sum(summands)?))
    }

    /// `self + weight * other`, for a weight above zero that leaves every coefficient negative.
    fn outweighed(&self, other: &Self) -> Option<(Self, Rational)> {
        let (mut least, mut most) =
            ((Integer::from(0), Integer::from(1)), (Integer::from(1), Integer::from(0)));
        for (own, theirs) in self.coefficients.iter().zip(&other.coefficients) {
            match theirs.signum() {
                _ if own.signum() >= 0 && theirs.signum() >= 0 => return None,
                -1 if own * &least.1 > &least.0 * &-theirs => least = (own.clone(), -theirs),
                1 if &-own * &most.1 < &most.0 * theirs => most = (-own, theirs.clone()),
                _ => {}
            }
        }
        let least = Rational::new(&least.0, &least.1);
        let most = if most.1.signum() == 0 {
            &(&least + &least) + &1.into()
        } else {
            Rational::new(&most.0, &most.1)
        };
        let middle = (least < most).then(|| least.midpoint(&most))?;
        let weight = Rational::simplest_between(&least.midpoint(&middle), &middle);
        let pairs = self.coefficients.iter().zip(&other.coefficients);
        let coefficients = pairs
            .map(|(own, theirs)| &(own * weight.denominator()) + &(theirs * weight.numerator()))
            .collect();
        let scale = &self.scale * &weight.denominator().clone().into();
        Some((
            Self { degrees: self.degrees.clone(), coefficients, scale },
            &(&weight * &other.scale) / &self.scale,
        ))
    }

    /// Bernstein's own coefficients, roughly, up to a common factor.
    fn heights(&self) -> Vec<f64> {
        let unit = &Integer::from(1)
            << self.coefficients.iter().map(Integer::bits).max().unwrap_or(0).saturating_sub(200) as usize;
        let binomial =
            |n: usize, k: usize| (0..k).fold(1.0, |value, j| value * (n - j) as f64 / (j + 1) as f64);
        let height = |(index, coefficient): (usize, &Integer)| {
            let binomials = self
                .powers(index)
                .into_iter()
                .zip(&self.degrees)
                .map(|(power, degree)| binomial(*degree, power));
            Rational::from(coefficient / &unit).to_f64() / binomials.product::<f64>()
        };
        self.coefficients.iter().enumerate().map(height).collect()
    }

    /// The side along which the polynomial bends most near its worst coefficient, and whether that
    /// coefficient lies in the upper half. Splitting a straight side gains nothing.
    fn worst_side(&self) -> Option<(usize, bool)> {
        let heights = self.heights();
        let worst = (0..heights.len()).max_by(|a, b| heights[*a].total_cmp(&heights[*b]))?;
        let powers = self.powers(worst);
        let bend = |axis: usize| {
            let (stride, degree) = (self.stride(axis), self.degrees[axis]);
            let line: Vec<_> =
                (0..=degree).map(|power| heights[worst - powers[axis] * stride + power * stride]).collect();
            let inside = 0 < powers[axis] && powers[axis] < degree;
            (inside, line.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).sum::<f64>())
        };
        let axis = (0..powers.len())
            .max_by(|a, b| bend(*a).partial_cmp(&bend(*b)).unwrap_or(std::cmp::Ordering::Equal))?;
        Some((axis, 2 * powers[axis] > self.degrees[axis]))
    }
}

impl Refuter {
    pub(super) fn boxes(&mut self, rows: &[Row]) -> Option<Proof> {
        let sides = variables(rows).into_iter().filter_map(|variable| {
            let (low, high) = (Side::bound(rows, variable, true)?, Side::bound(rows, variable, false)?);
            (low.0 < high.0).then_some(Side { variable, ends: [low.0, high.0], slacks: [low.1, high.1] })
        });
        let sides: Vec<_> = sides.collect();
        let on_box = |row: &&Row| {
            row.value.variables().iter().all(|variable| sides.iter().any(|side| side.variable == *variable))
        };
        let is_side = |row: &&Row| row.value.degree() == 1 && row.value.variables().len() == 1;
        rows.last().filter(on_box)?;
        self.start("subdivision of a box")?;
        let mut curved = Vec::new();
        for row in rows.iter().filter(on_box).filter(|row| !is_side(row)) {
            match row.sign {
                Sign::Zero => curved.extend(row.as_inequalities()?),
                _ => curved.push(row.clone()),
            }
        }
        let degree = |side: &Side| {
            curved.iter().map(|row| row.value.degree_in(side.variable) as usize).max().unwrap_or(0)
        };
        let degrees: Vec<_> = sides.iter().map(degree).collect();
        degrees.iter().try_fold(1, |size: usize, degree| {
            Some(size * (degree + 1)).filter(|size| *size <= MOST_COEFFICIENTS)
        })?;
        let tensors: Vec<_> = curved.iter().map(|row| Tensor::new(&row.value, &sides, &degrees)).collect();
        self.subdivide(&curved, &tensors, &sides, 0, &mut { BUDGET })
    }

    fn subdivide(
        &mut self,
        rows: &[Row],
        tensors: &[Tensor],
        sides: &[Side],
        depth: usize,
        budget: &mut usize,
    ) -> Option<Proof> {
        self.in_time()?;
        let ((goal, others), main) = (rows.split_last()?, tensors.last()?);
        *budget = budget.checked_sub(main.coefficients.len() + 100).filter(|_| depth < MOST_DEPTH)?;
        let alone = rows.iter().zip(tensors).rev().find_map(|(row, tensor)| tensor.contradict(row, sides));
        let paired = || {
            others.iter().zip(tensors).find_map(|(row, tensor)| {
                let (combined, weight) = main.outweighed(tensor)?;
                combined.contradict(&goal.plus(&Row::constant(&weight).times(row)?)?, sides)
            })
        };
        if let Some(proof) = alone.or_else(paired) {
            return Some(proof);
        }
        for corner in 0..1_usize << sides.len().min(12) {
            let index = main.corner(|axis| corner >> axis & 1 == 1);
            let point = || sides.iter().enumerate().map(|(axis, side)| (side, corner >> axis & 1));
            let closed = || point().all(|(side, end)| side.slacks[end].sign != Sign::Positive);
            if rows
                .iter()
                .zip(tensors)
                .all(|(row, tensor)| row.sign.allows(tensor.coefficients[index].signum()))
                && closed()
            {
                self.clues.push(
                    point()
                        .map(|(side, end)| (side.variable, Value::Exact(side.ends[end].clone())))
                        .collect(),
                );
                return None;
            }
        }
        let (mut axis, upper_first) = main.worst_side()?;
        if !others.is_empty() || depth % 16 == 15 {
            axis = (0..sides.len()).filter(|axis| main.degrees[*axis] > 0).cycle().nth(depth + depth / 16)?;
        }
        let middle = sides[axis].ends[0].midpoint(&sides[axis].ends[1]);
        let offset = &Polynomial::variable(sides[axis].variable) - &middle.polynomial();
        // The half that is likelier to hold a counterexample goes first.
        self.split(
            &offset,
            if upper_first { Relation::AtLeast } else { Relation::AtMost },
            |this, first, slack| {
                let (upper, mut sides) = (first == upper_first, sides.to_vec());
                let end = usize::from(!upper);
                (sides[axis].ends[end], sides[axis].slacks[end]) = (middle.clone(), slack);
                let halves: Vec<_> = tensors.iter().map(|tensor| tensor.half(axis, upper)).collect();
                this.subdivide(rows, &halves, &sides, depth + 1, budget)
            },
        )
    }
}
