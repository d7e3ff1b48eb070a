//! The polynomials that the squares are made of. Rounding needs a strictly feasible solution, so facial
//! reduction first removes, exactly, whatever no solution can contain.

use super::zeros::{Line, restricted};
use super::{Form, InTime, Zeros, exponents, sheared, sparse, tuples};
use crate::algebra::{content, monomial};
use crate::{Algebra, Dense, Rational};
use oneprice_kernel::{Integer, Polynomial, Sign};
use std::collections::BTreeSet;

/// The highest order to which the squared polynomials are made to vanish at a zero.
const MOST_ORDER: u32 = 4;
const MOST_ZEROS_EXPANDED: usize = 30;
/// The weight of a coordinate that stays at the zero, while the others leave it.
const STILL: i64 = 1_000;

pub(super) type Powers = Vec<u32>;

/// The squares that share one factor: a product of coordinates and of sides.
#[derive(Clone)]
pub(super) struct Block {
    pub coordinates: Powers,
    pub sides: Vec<usize>,
    pub factor: Polynomial,
    pub monomials: Vec<Powers>,
    /// Each by its coefficients on the monomials.
    pub basis: Vec<Vec<Integer>>,
}

/// All the monomials of one degree that are within `most`.
pub(super) fn monomials(degree: u32, most: &[u32]) -> Vec<Powers> {
    let Some((last, others)) = most.split_last() else {
        return if degree == 0 { vec![vec![]] } else { vec![] };
    };
    let least = degree.saturating_sub(others.iter().sum());
    let with_last = |power: u32| {
        monomials(degree - power, others).into_iter().map(move |start| [start, vec![power]].concat())
    };
    (least..=degree.min(*last)).flat_map(with_last).collect()
}

fn weighed(weights: &[i64], powers: &[u32]) -> i64 {
    weights.iter().zip(powers).map(|(weight, power)| weight * i64::from(*power)).sum()
}

fn support(value: &Polynomial, count: usize) -> Vec<Powers> {
    value.terms().iter().map(|term| exponents(&term.0, count)).collect()
}

/// For each list of weights, the least weight of a term.
fn orders(value: &Polynomial, all_weights: Vec<Vec<i64>>) -> Vec<(Vec<i64>, i64)> {
    let support = support(value, all_weights.first().map_or(0, Vec::len));
    let order = |weights: Vec<i64>| {
        let least = support.iter().map(|powers| weighed(&weights, powers)).min()?;
        Some((weights, least))
    };
    all_weights.into_iter().filter_map(order).collect()
}

fn binomial(whole: u32, part: u32) -> Integer {
    (0..part).fold(1.into(), |value, done| {
        &(&value * &i64::from(whole - done).into()) / &i64::from(done + 1).into()
    })
}

/// The blocks for `target`, each with all the monomials that its degree and Newton's polytope allow.
pub(super) fn blocks(form: &Form, target: &Polynomial, most_monomials: usize) -> Option<Vec<Block>> {
    let (count, degree) = (form.signs.len(), target.degree());
    let unequal: Vec<_> = (0..form.sides.len()).filter(|side| form.sides[*side].sign != Sign::Zero).collect();
    let mut side_sets: Vec<Vec<usize>> =
        [vec![]].into_iter().chain(unequal.iter().map(|side| vec![*side])).collect();
    if unequal.len() <= 3 {
        side_sets.extend(
            (0..unequal.len())
                .flat_map(|high| (0..high).map(move |low| (low, high)))
                .map(|(low, high)| vec![unequal[low], unequal[high]]),
        );
    }
    let signed: Powers = (0..count).map(|coordinate| u32::from(!form.is_free(coordinate))).collect();
    let is_plain = form.sides.is_empty();
    let walls = if is_plain && count <= 6 { orders(target, tuples(&[-1, 0, 1], count)) } else { vec![] };
    let most: Powers =
        (0..count as u32).map(|own| if is_plain { target.degree_in(own) / 2 } else { degree }).collect();
    let mut blocks = Vec::new();
    for sides in side_sets {
        let product = sides.iter().fold(Polynomial::integer(1), |all, side| &all * &form.sides[*side].value);
        let Some(room) = degree.checked_sub(product.degree()) else { continue };
        for size in (room % 2..=room.min(if count <= 6 { 6 } else { 2 })).step_by(2) {
            let half = (room - size) / 2;
            (binomial(half + count as u32 - 1, half.min(count as u32 - 1)) <= 5_000.into()).then_some(())?;
            for coordinates in monomials(size, &signed) {
                let mut own = monomials(half, &most);
                own.retain(|powers| {
                    walls.iter().all(|(weights, least)| {
                        2 * weighed(weights, powers) + weighed(weights, &coordinates) >= *least
                    })
                });
                (own.len() <= most_monomials).then_some(())?;
                let factor = &product * &monomial(sparse(&coordinates));
                blocks.push(Block {
                    coordinates,
                    sides: sides.clone(),
                    factor,
                    monomials: own,
                    basis: vec![],
                });
            }
        }
    }
    Some(blocks)
}

impl Block {
    pub fn start(&mut self) {
        let count = self.monomials.len();
        self.basis =
            (0..count).map(|own| (0..count).map(|place| i64::from(place == own).into()).collect()).collect();
    }

    pub fn polynomial(&self, coefficients: &[Integer]) -> Polynomial {
        let terms = self.monomials.iter().zip(coefficients).filter(|term| term.1.signum() != 0);
        Polynomial::new(
            terms.map(|(powers, coefficient)| (sparse(powers), coefficient.clone())).collect(),
            1.into(),
        )
    }

    /// Keeps the combinations on which a linear function vanishes. `function` gives its value on a monomial.
    fn require(&mut self, function: impl Fn(&Powers) -> Integer) {
        let on_monomials: Vec<_> = self.monomials.iter().map(function).collect();
        let value = |member: &Vec<Integer>| {
            let mut sum = Integer::default();
            member
                .iter()
                .zip(&on_monomials)
                .filter(|pair| pair.0.signum() != 0)
                .for_each(|(a, b)| sum += &(a * b));
            sum
        };
        let mut values: Vec<_> = self.basis.iter().map(value).collect();
        // The largest pivot keeps the basis far from dependent.
        let size = |place: &usize| {
            let largest = self.basis[*place].iter().map(Integer::abs).max().unwrap_or(1.into());
            Rational::new(&values[*place].abs(), &largest)
        };
        let Some(place) = (0..values.len()).filter(|place| values[*place].signum() != 0).max_by_key(size)
        else {
            return;
        };
        let (pivot, at_pivot) = (self.basis.remove(place), values.remove(place));
        for (member, value) in self.basis.iter_mut().zip(&values).filter(|pair| pair.1.signum() != 0) {
            member
                .iter_mut()
                .zip(&pivot)
                .for_each(|(own, other)| *own = &(&*own * &at_pivot) - &(other * value));
            let common = content(&*member);
            member.iter_mut().for_each(|own| *own = &*own / &common);
        }
    }

    /// Every root must vanish on the line, at all the roots of `factor`.
    fn require_conjugates(&mut self, line: &Line, factor: &Dense) {
        let own = restricted(&self.factor, line);
        if own.coefficients().is_empty() || own.divided_by(factor).is_some() {
            return;
        }
        let degree = self.monomials.first().map_or(0, |powers| powers.iter().sum::<u32>() as usize);
        let remainder = |powers: &Powers| {
            let mut rest = restricted(&monomial(sparse(powers)), line).coefficients().to_vec();
            rest.resize(degree.max(factor.degree()) + 1, Integer::default());
            while rest.len() > factor.degree() {
                let (top, offset) = (rest[rest.len() - 1].clone(), rest.len() - 1 - factor.degree());
                rest.iter_mut().for_each(|entry| *entry *= &factor.coefficients()[factor.degree()]);
                rest[offset..]
                    .iter_mut()
                    .zip(factor.coefficients())
                    .for_each(|(entry, own)| *entry = &*entry - &(own * &top));
                rest.pop();
            }
            rest
        };
        (0..factor.degree()).for_each(|place| self.require(|powers| remainder(powers)[place].clone()));
    }
}

fn value_at(value: &Polynomial, point: &[Integer]) -> Integer {
    let mut sum = Integer::default();
    for (monomial, coefficient) in value.terms() {
        sum += &monomial
            .iter()
            .fold(coefficient.clone(), |term, power| &term * &point[power.0 as usize].pow(power.1));
    }
    sum
}

/// The coefficient of `order` in a monomial's expansion about `point`.
fn expansion(powers: &[u32], point: &[Integer], order: &[u32]) -> Integer {
    let factor = |((power, at), order): ((&u32, &Integer), &u32)| match power.checked_sub(*order) {
        Some(left) => &binomial(*power, *order) * &at.pow(left),
        None => Integer::default(),
    };
    powers.iter().zip(point).zip(order).map(factor).fold(1.into(), |all, factor| &all * &factor)
}

/// Near a zero no square can be larger than the target, whichever way the zero is left.
fn require_orders(blocks: &mut [Block], target: &Polynomial, point: &[Integer]) -> Option<()> {
    let count = point.len();
    let fixed = point.iter().position(|at| at.signum() != 0)?;
    let moving = (0..count).filter(|own| *own != fixed && point[*own].signum() != 0);
    let local = moving.fold(target.clone(), |value, own| {
        sheared(&value, own, fixed, &Rational::new(&point[own], &point[fixed]), &1.into())
    });
    let mut weights = tuples(if count <= 5 { &[1, 2, STILL][..] } else { &[1] }, count - 1);
    weights.iter_mut().for_each(|weights| weights.insert(fixed, 0));
    let walls = orders(&local, weights);
    let most: Powers = (0..count).map(|own| if own == fixed { 0 } else { MOST_ORDER }).collect();
    for block in blocks {
        let small: Powers = block
            .coordinates
            .iter()
            .zip(point)
            .map(|(power, at)| if at.signum() == 0 { *power } else { 0 })
            .collect();
        for order in (0..=MOST_ORDER).flat_map(|degree| monomials(degree, &most)) {
            if walls
                .iter()
                .any(|(weights, least)| 2 * weighed(weights, &order) + weighed(weights, &small) < *least)
            {
                block.require(|powers| expansion(powers, point, &order));
            }
        }
    }
    Some(())
}

/// Narrows each basis to what the zeros allow.
pub(super) fn fit_to_zeros(
    blocks: &mut [Block],
    form: &Form,
    target: &Polynomial,
    zeros: &Zeros,
    in_time: InTime,
) -> Option<()> {
    let mut directions = BTreeSet::new();
    for (place, point) in zeros.points.iter().enumerate() {
        in_time()?;
        if !directions.insert(Vec::from_iter(point.iter().map(|at| -at))) || directions.contains(point) {
            continue;
        }
        if place < MOST_ZEROS_EXPANDED
            && form.sides.iter().all(|side| value_at(&side.value, point).signum() > 0)
        {
            require_orders(blocks, target, point)?;
        } else {
            let live = blocks.iter_mut().filter(|block| value_at(&block.factor, point).signum() > 0);
            live.for_each(|block| block.require(|powers| expansion(powers, point, &vec![0; point.len()])));
        }
    }
    for (line, factor) in &zeros.conjugates {
        blocks.iter_mut().for_each(|block| block.require_conjugates(line, factor));
    }
    Some(())
}
