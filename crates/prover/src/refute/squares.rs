//! Sums of squares: by completing the square, and by linear combinations of squared binomials.

use super::{Refuter, Row};
use crate::algebra::{exponent, monomial};
use crate::{Algebra, Rational};
use oneprice_kernel::{Monomial, Polynomial, Proof};
use std::collections::BTreeMap;

const MOST_MONOMIALS: usize = 40;

fn times(a: &Monomial, b: &Monomial) -> Monomial {
    (&monomial(a.clone()) * &monomial(b.clone())).terms()[0].0.clone()
}

/// The monomials that a square summing to `value` could have, with the constant last.
fn basis(value: &Polynomial) -> Option<Vec<Monomial>> {
    let mut basis = vec![Monomial::new()];
    for variable in value.variables() {
        let mut longer = Vec::new();
        for start in &basis {
            let room = value.degree() / 2 - start.iter().map(|power| power.1).sum::<u32>();
            longer.extend(
                (1..=room.min(value.degree_in(variable) / 2))
                    .map(|power| [&start[..], &[(variable, power)]].concat()),
            );
        }
        basis.extend(longer);
        (basis.len() <= 10 * MOST_MONOMIALS).then_some(())?;
    }
    // A monomial whose square nothing can cancel has no place.
    loop {
        let occurs = |candidate: &Monomial| {
            let square = times(candidate, candidate);
            let splits = |a: &Monomial| {
                a != candidate && {
                    let rest = square
                        .iter()
                        .map(|power| Some((power.0, power.1.checked_sub(exponent(a, power.0))?)));
                    let rest: Option<Monomial> =
                        rest.filter(|power| power.is_none_or(|power| power.1 > 0)).collect();
                    a.iter().all(|power| exponent(&square, power.0) > 0)
                        && rest.is_some_and(|rest| basis.contains(&rest))
                }
            };
            value.terms().iter().any(|term| term.0 == square) || basis.iter().any(splits)
        };
        match basis.iter().position(|candidate| !occurs(candidate)) {
            Some(place) => drop(basis.remove(place)),
            None => break,
        }
    }
    basis.reverse();
    (basis.len() <= MOST_MONOMIALS).then_some(basis)
}

/// What to square, by Gaussian elimination on a Gram matrix of `value`.
pub(super) fn completed_squares(value: &Polynomial, basis: &[Monomial]) -> Vec<Polynomial> {
    let mut places = BTreeMap::new();
    for (row, column) in (0..basis.len()).flat_map(|row| (0..=row).map(move |column| (row, column))) {
        let place = places.entry(times(&basis[row], &basis[column])).or_insert((row, column));
        *place = if row == column { (row, column) } else { *place };
    }
    let mut gram = vec![vec![Rational::from(0); basis.len()]; basis.len()];
    for (monomial, coefficient) in value.terms() {
        if let Some(&(row, column)) = places.get(monomial) {
            gram[row][column] = Rational::new(coefficient, &if row == column { 1 } else { 2 }.into());
            gram[column][row] = gram[row][column].clone();
        }
    }
    let mut roots = Vec::new();
    for pivot in 0..basis.len() {
        let top = gram[pivot].clone();
        if top[pivot].signum() > 0 {
            let root = Polynomial::sum(
                top.iter().zip(basis).map(|(weight, m)| &weight.polynomial() * &monomial(m.clone())),
            );
            roots.push(&root * &root.normaliser().polynomial());
            for (row, weight) in gram.iter_mut().zip(&top) {
                let share = weight / &top[pivot];
                row.iter_mut().zip(&top).for_each(|(entry, above)| *entry = &*entry - &(&share * above));
            }
        }
    }
    roots
}

impl Refuter {
    pub(super) fn squares(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("sums of squares")?;
        let value = -&*rows.last()?.value;
        let basis = basis(&value)?;
        let binomials =
            basis.iter().enumerate().flat_map(|(index, a)| basis[..index].iter().map(move |b| (a, b)));
        let binomials = binomials.map(|(a, b)| (monomial(a.clone()), monomial(b.clone())));
        let binomials = binomials.flat_map(|(a, b)| [&a - &b, &a + &b]).collect();
        [completed_squares(&value, &basis), binomials].into_iter().find_map(|roots| {
            let squares =
                roots.into_iter().map(|root| self.free(root)?.pow(2)).collect::<Option<Vec<_>>>()?;
            self.linear(&[rows, &squares].concat())
        })
    }
}
