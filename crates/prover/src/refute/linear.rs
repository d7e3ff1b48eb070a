//! Farkas certificates: linear combinations of the rows, with each monomial taken as an unknown of its own.

use super::{Refuter, Row, absurd, product, sum};
use crate::algebra::monomial;
use crate::{Algebra, simplex};
use oneprice_kernel::{Monomial, Proof, Sign};
use std::collections::BTreeSet;

impl Refuter {
    /// Contradicts a row that is not zero, where it is a combination of the equations.
    pub(super) fn against_equations(&mut self, nonzero: &Row, rows: &[Row]) -> Option<Proof> {
        (nonzero.sign == Sign::NonZero).then_some(())?;
        let columns: Vec<_> = rows.iter().filter(|row| row.sign == Sign::Zero).chain([nonzero]).collect();
        let signed = columns
            .iter()
            .map(|row| (&*row.value, if row.sign == Sign::Zero { Sign::Zero } else { Sign::Positive }));
        let weights = simplex::cancel(&signed.collect::<Vec<_>>(), &|| self.in_time())?;
        let summands =
            weights.iter().map(|(column, weight)| product([weight.expr(), columns[*column].reason.clone()]));
        Some(absurd(sum(summands.collect::<Option<_>>()?)?))
    }

    pub(super) fn linear(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("linear combinations")?;
        let useful = rows.iter().filter(|row| !row.value.is_zero());
        let signed = useful
            .map(|row| if row.sign == Sign::NonZero { nonzero_as_positive(row) } else { Some(row.clone()) });
        let mut rows = signed.collect::<Option<Vec<_>>>()?;
        let monomials = rows.iter().flat_map(|row| row.value.terms()).map(|term| &term.0);
        let squares = monomials
            .filter(|monomial| !monomial.is_empty() && monomial.iter().all(|power| power.1 % 2 == 0));
        let halves: BTreeSet<Monomial> =
            squares.map(|square| square.iter().map(|power| (power.0, power.1 / 2)).collect()).collect();
        for half in halves {
            rows.push(self.free(monomial(half))?.pow(2)?);
        }
        let one = Row::constant(&1.into());
        let columns: Vec<_> = [&one].into_iter().chain(&rows).collect();
        let signed: Vec<_> = columns.iter().map(|row| (&*row.value, row.sign)).collect();
        let weights = simplex::cancel(&signed, &|| self.in_time())?;
        // The constant is left out, so that what remains comes to a negative number.
        let weighted = weights.iter().filter(|weight| weight.0 > 0);
        let summands =
            weighted.map(|(column, weight)| product([weight.expr(), columns[*column].reason.clone()]));
        Some(absurd(sum(summands.collect::<Option<_>>()?)?))
    }
}

/// Contradicts a row that is not zero by an equation that says the opposite.
pub(super) fn clash(rows: &[Row]) -> Option<Proof> {
    let of_sign = |sign| rows.iter().filter(move |row| row.sign == sign);
    of_sign(Sign::NonZero).find_map(|nonzero| {
        [(-1, (*nonzero.value).clone()), (1, -&*nonzero.value)].into_iter().find_map(|(weight, value)| {
            let equation = of_sign(Sign::Zero).find(|row| *row.value == value)?;
            Some(absurd(nonzero.plus(&Row::constant(&weight.into()).times(equation)?)?.reason))
        })
    })
}

/// The square of a small row that is not zero; of a large one, only that 1 is positive.
fn nonzero_as_positive(row: &Row) -> Option<Row> {
    if row.value.terms().len() <= 6 { row.pow(2) } else { Some(Row::constant(&1.into())) }
}
