//! Linear combinations of the rows, their products in pairs, and multiples of the equations.

use super::{Refuter, Row, variables};
use crate::algebra::{exponent, monomial};
use oneprice_kernel::{Monomial, Polynomial, Proof, Sign};
use std::collections::BTreeSet;

/// Only rows with this many terms or fewer are multiplied.
const SHORT: usize = 24;
const MOST_COLUMNS: usize = 4_000;

fn quotient(above: &Monomial, below: &Monomial) -> Option<Monomial> {
    below.iter().all(|power| exponent(above, power.0) >= power.1).then(|| {
        above
            .iter()
            .map(|power| (power.0, power.1 - exponent(below, power.0)))
            .filter(|power| power.1 > 0)
            .collect()
    })
}

impl Refuter {
    pub(super) fn products(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("products of two hypotheses")?;
        let short = || rows.iter().filter(|row| row.value.terms().len() <= SHORT);
        let factors: Vec<_> = short().filter(|row| row.is_inequality()).collect();
        (factors.len().pow(2) < 2 * MOST_COLUMNS).then_some(())?;
        let mut columns = rows.to_vec();
        for (index, left) in factors.iter().enumerate() {
            columns.extend(factors[index..].iter().filter_map(|right| left.times(right)));
        }
        let unknowns = variables(rows);
        if unknowns.len() <= 6 {
            for (&x, &y) in unknowns.iter().flat_map(|x| unknowns.range(..x).map(move |y| (x, y))) {
                let (x, y) = (Polynomial::variable(x), Polynomial::variable(y));
                columns.extend([self.free(&x - &y)?.pow(2)?, self.free(&x + &y)?.pow(2)?]);
            }
        }
        let seen: BTreeSet<&Monomial> =
            rows.iter().flat_map(|row| row.value.terms()).map(|term| &term.0).collect();
        for equation in short().filter(|row| row.sign == Sign::Zero) {
            let own = || equation.value.terms().iter().filter(|term| !term.0.is_empty());
            let mut multipliers: BTreeSet<Monomial> = unknowns.iter().map(|x| vec![(*x, 1)]).collect();
            multipliers
                .extend(seen.iter().flat_map(|above| own().filter_map(|term| quotient(above, &term.0))));
            for multiplier in multipliers.into_iter().filter(|multiplier| !multiplier.is_empty()) {
                columns.push(self.free(monomial(multiplier))?.times(equation)?);
            }
            (columns.len() <= MOST_COLUMNS).then_some(())?;
        }
        self.linear(&columns)
    }
}
