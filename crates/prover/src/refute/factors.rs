//! Divides the goal by factors of known sign. Clearing denominators one by one leaves those that they share.

use super::{Refuter, Row, absurd};
use crate::Algebra;
use oneprice_kernel::{Expr, Op, Polynomial, Proof, Relation, Sign};

fn factors<'a>(term: &'a Expr, found: &mut Vec<&'a Expr>) {
    match term.operation() {
        Some((Op::Mul | Op::Power(_), parts)) => parts.iter().for_each(|part| factors(part, found)),
        _ => found.push(term),
    }
}

impl Refuter {
    fn denominators(&self) -> impl Iterator<Item = &Expr> {
        (0..).map_while(|atom| self.atoms.term(atom)).filter_map(|term| match term.operation() {
            Some((Op::Div, [_, below])) => Some(below),
            _ => None,
        })
    }

    /// Whether the row is curved, and says no more than that a denominator has the sign that was found for it.
    pub(super) fn is_cleared(&self, row: &Row) -> bool {
        row.value.degree() > 1 && self.implied.contains(&row.value)
    }

    pub(super) fn without_factors(&mut self, proof: &mut Proof, rows: &[Row]) -> Option<Vec<Row>> {
        let (goal, others) = rows.split_last()?;
        let (denominators, mut terms) = (Vec::from_iter(self.denominators().cloned()), Vec::new());
        denominators.iter().for_each(|below| factors(below, &mut terms));
        let mut candidates: Vec<_> =
            terms.into_iter().filter_map(|term| self.atoms.polynomial(term).ok()).collect();
        candidates.extend(others.iter().filter(|row| row.is_inequality()).map(|row| (*row.value).clone()));
        let (mut rest, mut common) = ((*goal.value).clone(), Row::constant(&1.into()));
        for factor in candidates.iter().filter(|factor| factor.degree() > 0 && goal.is_inequality()) {
            while let Some(quotient) = rest.divided_by(factor).filter(|quotient| quotient.degree() > 0) {
                let weak = others
                    .iter()
                    .find(|row| goal.sign == Sign::Positive && row.is_inequality() && *row.value == *factor);
                let Some(row) = weak.cloned().or_else(|| self.positive(proof, others, factor)) else { break };
                (rest, common) = (quotient, common.times(&row)?);
            }
        }
        if *common.value == Polynomial::integer(1) {
            return Some(rows.to_vec());
        }
        let relation = if goal.sign == Sign::Positive { Relation::Greater } else { Relation::AtLeast };
        let smaller = self.have(proof, &rest, relation, &mut |_, denial| {
            Some(absurd(goal.plus(&common.times(&denial)?)?.reason))
        })?;
        Some(super::with(others, smaller))
    }
}
