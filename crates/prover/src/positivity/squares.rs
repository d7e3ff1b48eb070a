//! Writes a form, times a multiplier, as a sum of squares times its coordinates and sides. The squares are found
//! in floating point, and made exact.

use super::basis::{Block, blocks, fit_to_zeros};
use super::gram::{Equations, Ideal};
use super::matrix::{Matrix, Pivot, add_to};
use super::rounding::Rounding;
use super::semidefinite::{Outcome, solve};
use super::{Certificate, Form, InTime, Zeros};
use crate::algebra::content;
use crate::float::simplest;
use crate::{Algebra, Rational};
use oneprice_kernel::{Integer, Polynomial, Sign};

const MOST_MONOMIALS: usize = 130;
const MOST_EQUATIONS: usize = 900;
/// Multiplications in one round of the numerical search.
const MOST_WORK: usize = 400_000_000;
/// How often the bases are narrowed by what the numerical search shows.
const MOST_NARROWINGS: usize = 5;

/// A power of a sum that is zero only where all the coordinates are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Multiplier {
    One,
    Coordinates(u32),
    Squares(u32),
}

impl Multiplier {
    pub fn of_order(form: &Form, order: u32) -> Self {
        match order {
            0 => Self::One,
            _ if form.signs.contains(&Sign::Unknown) => Self::Squares(order),
            _ => Self::Coordinates(order),
        }
    }

    /// The power of each coordinate, and that of their sum.
    pub fn powers(self) -> (u32, u32) {
        match self {
            Self::One => (1, 0),
            Self::Coordinates(outer) => (1, outer),
            Self::Squares(outer) => (2, outer),
        }
    }
}

/// The pivots' span in echelon form, if its entries are plainly fractions.
fn span(pivots: &[Pivot], shifts: &[i64]) -> Option<Vec<Vec<Rational>>> {
    let mut rows: Vec<_> = pivots.iter().map(|pivot| pivot.column.clone()).collect();
    for later in (0..rows.len()).rev() {
        let (before, after) = rows.split_at_mut(later);
        for row in before {
            let weight = -row[pivots[later].place];
            add_to(row, weight, &after[0]);
        }
    }
    [1e-9, 1e-7, 1e-5, 1e-4, 1e-3].into_iter().find_map(|tolerance: f64| {
        let entry = |pivot: &Pivot, place: usize, value: f64| {
            let fraction = simplest(value - tolerance, value + tolerance)?;
            let is_plain = Rational::from(fraction.denominator().clone()).to_f64().powi(2) * tolerance < 0.03;
            is_plain.then(|| &fraction * &Rational::power_of_two(shifts[pivot.place] - shifts[place]))
        };
        let row = |(row, pivot): (&Vec<f64>, &Pivot)| {
            row.iter().enumerate().map(|(place, value)| entry(pivot, place, *value)).collect()
        };
        rows.iter().zip(pivots).map(row).collect()
    })
}

fn combination(block: &Block, weights: &[Rational]) -> Vec<Integer> {
    let common = weights
        .iter()
        .fold(Integer::from(1), |all, own| &all * &(own.denominator() / &all.gcd(own.denominator())));
    let mut sum = vec![Integer::default(); block.monomials.len()];
    for (member, weight) in block.basis.iter().zip(weights).filter(|pair| pair.1.signum() != 0) {
        let whole = weight.numerator() * &(&common / weight.denominator());
        sum.iter_mut().zip(member).for_each(|(sum, own)| *sum += &(own * &whole));
    }
    let shared = content(&sum);
    sum.iter().map(|own| own / &shared).collect()
}

/// Narrows the bases to the ranges of nearly singular Gram matrices. `None` if no block shows its range.
fn narrow(blocks: &mut [Block], equations: &Equations, grams: &[Matrix], nearness: f64) -> Option<()> {
    let pivots: Vec<_> = grams.iter().map(|gram| gram.pivots(0.0)).collect();
    let mut sizes: Vec<_> = pivots.iter().flatten().map(|pivot| pivot.size.max(nearness)).collect();
    sizes.sort_by(f64::total_cmp);
    let mut gaps: Vec<_> =
        sizes.windows(2).filter(|pair| pair[0] < 1e-3 && pair[1] > 20.0 * pair[0]).collect();
    gaps.sort_by(|a, b| (b[1] / b[0]).total_cmp(&(a[1] / a[0])));
    gaps.into_iter().find_map(|gap| {
        let mut narrowed = None;
        for ((block, map), pivots) in blocks.iter_mut().zip(&equations.maps).zip(&pivots) {
            let rank = pivots.partition_point(|pivot| pivot.size > gap[0]);
            if let Some(span) =
                (rank < block.basis.len()).then(|| span(&pivots[..rank], &map.shifts)).flatten()
            {
                block.basis = span.iter().map(|weights| combination(block, weights)).collect();
                narrowed = Some(());
            }
        }
        narrowed
    })
}

/// The blocks, less the monomials that no solution can have.
fn useful_blocks(form: &Form, target: &Polynomial, ideal: &Ideal, in_time: InTime) -> Option<Vec<Block>> {
    let mut blocks = blocks(form, target, MOST_MONOMIALS)?;
    blocks.iter_mut().for_each(|block| block.monomials.retain(|powers| ideal.is_normal(powers)));
    (blocks.iter().map(|block| block.monomials.len().pow(4)).sum::<usize>() <= 4 * MOST_WORK).then_some(())?;
    loop {
        in_time()?;
        let unusable = Equations::new(&blocks, target, ideal).unusable();
        if unusable.is_empty() {
            blocks.iter_mut().for_each(Block::start);
            return Some(blocks);
        }
        unusable.into_iter().rev().for_each(|(block, place)| drop(blocks[block].monomials.remove(place)));
    }
}

pub(crate) fn sum_of_squares(form: &Form, multiplier: Multiplier, in_time: InTime) -> Option<Certificate> {
    let (zeros, ideal, (inner, outer)) = (Zeros::of(form, in_time)?, Ideal::new(form), multiplier.powers());
    let base = Polynomial::sum((0..form.signs.len() as u32).map(|own| Polynomial::variable(own).pow(inner)));
    let whole = &form.value * &base.pow(outer);
    let largest =
        whole.terms().iter().map(|term| term.1.bits()).max()? as i64 - whole.denominator().bits() as i64;
    let target = &whole * &Rational::power_of_two(-largest).polynomial();
    let mut blocks = useful_blocks(form, &target, &ideal, in_time)?;
    fit_to_zeros(&mut blocks, form, &target, &zeros, in_time)?;
    for _ in 0..MOST_NARROWINGS {
        blocks.retain(|block| !block.basis.is_empty());
        let equations = Equations::new(&blocks, &target, &ideal);
        let work: usize = blocks.iter().map(|block| block.monomials.len().pow(4)).sum();
        (!blocks.is_empty() && equations.target.len() <= MOST_EQUATIONS && work <= MOST_WORK).then_some(())?;
        match solve(&equations, in_time)? {
            Outcome::Boundary(grams, nearness) => narrow(&mut blocks, &equations, &grams, nearness)?,
            Outcome::Inside(grams, rank) => {
                let rounding = Rounding {
                    blocks: &blocks,
                    equations: &equations,
                    target: &target,
                    ideal: &ideal,
                    in_time,
                };
                let mut summands = rounding.summands(&grams, rank)?;
                summands
                    .iter_mut()
                    .for_each(|own| own.weight = &own.weight * &Rational::power_of_two(largest).polynomial());
                return Some(Certificate::Sum { value: form.value.clone(), multiplier, summands });
            }
        }
    }
    None
}
