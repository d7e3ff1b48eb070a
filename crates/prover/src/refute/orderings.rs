//! Splits on the order of the variables. A symmetric bound that is tight where they are equal often has
//! coefficients of one sign in the gaps between them.

use super::{Effort, Refuter, Row};
use crate::Algebra;
use oneprice_kernel::{Polynomial, Proof, Relation};

const MOST_VARIABLES: usize = 4;

impl Refuter {
    pub(super) fn orderings(&mut self, rows: &[Row]) -> Option<Proof> {
        let variables =
            Some(rows.last()?.value.variables()).filter(|own| (2..=MOST_VARIABLES).contains(&own.len()))?;
        self.start("cases on the order of the variables")?;
        let variables: Vec<_> = variables.into_iter().map(Polynomial::variable).collect();
        self.insert(rows, &variables[..1], &variables[1..], 0)
    }

    /// Finds the place, from `place` on, of the first of `rest` among the descending `sorted`.
    fn insert(
        &mut self,
        rows: &[Row],
        sorted: &[Polynomial],
        rest: &[Polynomial],
        place: usize,
    ) -> Option<Proof> {
        let Some((next, later)) = rest.split_first() else { return self.in_order(rows, sorted) };
        let placed = [&sorted[..place], std::slice::from_ref(next), &sorted[place..]].concat();
        let Some(rival) = sorted.get(place) else { return self.insert(rows, &placed, later, 0) };
        self.split(&(next - rival), Relation::AtLeast, |this, above, side| {
            let rows = [&[side], rows].concat();
            if above {
                this.insert(&rows, &placed, later, 0)
            } else {
                this.insert(&rows, sorted, rest, place + 1)
            }
        })
    }

    /// Only the gaps between neighbours are kept, which leaves the change of variables little to try.
    fn in_order(&mut self, rows: &[Row], sorted: &[Polynomial]) -> Option<Proof> {
        let is_long_gap = |row: &Row| {
            (2..sorted.len())
                .any(|low| sorted[..low - 1].iter().any(|high| *row.value == high - &sorted[low]))
        };
        let rows: Vec<_> = rows.iter().filter(|row| !is_long_gap(row)).cloned().collect();
        self.orthant(&rows, Effort::Algebraic)
    }
}
