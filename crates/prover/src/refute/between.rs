//! Writes the goal in the distances of one variable from its bounds, which may be curved, and shows each
//! coefficient not negative by a search of its own, in one variable fewer.

use super::orthant::Bound;
use super::{Effort, Refuter, Row, absurd, with};
use crate::Algebra;
use crate::positivity::Zeros;
use oneprice_kernel::{Polynomial, Proof, Relation, Sign};

const MOST_DEGREE: u32 = 3;
const MOST_ATTEMPTS: usize = 4;

/// The value is the sum of each coefficient times its row, over `scale`.
struct Expansion {
    terms: Vec<(Polynomial, Row)>,
    scale: Row,
    /// The distance between two bounds, and how often it divides. It may be zero.
    width: Option<(Row, u32)>,
}

fn expansion(value: &Polynomial, rows: &[Row], first: &Bound, upper: Option<&Bound>) -> Option<Expansion> {
    let (coefficients, slack) = (value.coefficients_in(first.variable), Polynomial::variable(u32::MAX));
    let (degree, own) = (coefficients.len() as u32 - 1, &rows[first.row]);
    let Some(upper) = upper else {
        let above = if first.lower { &slack - &first.rest } else { &first.rest - &slack };
        let parts =
            Polynomial::homogeneous(&coefficients, &above, &first.size.value).coefficients_in(u32::MAX);
        let terms =
            (0..).zip(parts).map(|(power, part)| Some((part, own.pow(power)?))).collect::<Option<_>>()?;
        return Some(Expansion { terms, scale: first.size.pow(degree)?, width: None });
    };
    let (above, below) =
        (&(&upper.rest * &slack) - &first.rest, &(&slack * &upper.size.value) + &first.size.value);
    let parts = Polynomial::homogeneous(&coefficients, &above, &below).coefficients_in(u32::MAX);
    let term = |(power, part)| Some((part, own.pow(power)?.times(&rows[upper.row].pow(degree - power)?)?));
    let width = own.times(&upper.size)?.plus(&rows[upper.row].times(&first.size)?)?;
    Some(Expansion {
        terms: (0..).zip(parts).map(term).collect::<Option<_>>()?,
        scale: Row::constant(&1.into()),
        width: Some((width, degree)),
    })
}

impl Refuter {
    pub(super) fn between(&mut self, rows: &[Row]) -> Option<Proof> {
        (rows.last()?.sign == Sign::Positive)
            .then(|| self.start("expansion between a variable's bounds"))??;
        let (mut proof, mut rows) = (Proof::new(), rows.to_vec());
        while let Some(simpler) = self.eliminate_lightly(&mut proof, &rows) {
            rows = simpler;
        }
        let (goal, others) = rows.split_last()?;
        let mut bounds = self.bounds(&mut proof, others, Effort::Algebraic);
        bounds.retain(|bound| (1..=MOST_DEGREE).contains(&goal.value.degree_in(bound.variable)));
        let mut pairs = Vec::new();
        for first in &bounds {
            let uppers =
                bounds.iter().filter(|upper| first.lower && !upper.lower && upper.variable == first.variable);
            pairs.extend(uppers.map(Some).chain([None]).map(|upper| (first, upper)));
        }
        // A variable whose only bound is its sign is left to the methods for homogeneous forms.
        pairs.retain(|(first, upper)| upper.is_some() || !first.rest.is_zero());
        pairs.sort_by_key(|(first, _)| goal.value.degree_in(first.variable));
        let mut attempts = 0;
        let rest = pairs.into_iter().find_map(|(first, upper)| {
            let expansion =
                expansion(&-&*goal.value, others, first, upper).filter(|_| attempts < MOST_ATTEMPTS)?;
            let mut known: Vec<_> =
                others.iter().filter(|row| row.value.degree_in(first.variable) == 0).cloned().collect();
            known.extend(expansion.width.iter().map(|width| width.0.clone()));
            expansion.terms.iter().all(|term| self.may_hold(&known, &term.0)).then(|| attempts += 1)?;
            self.term_by_term(&rows, &known, &expansion, first.row)
        })?;
        Some([proof, rest].concat())
    }

    /// Whether `value` is nonnegative at some sample points, so that a proof is worth trying.
    fn may_hold(&self, rows: &[Row], value: &Polynomial) -> bool {
        let denial = Row { value: (-value).into(), ..Row::constant(&1.into()) };
        let in_time = || self.in_time();
        value.is_zero()
            || self
                .chart(&with(rows, denial), &in_time)
                .is_some_and(|(form, _)| Zeros::of(&form, &in_time).is_some())
    }

    fn term_by_term(
        &mut self,
        rows: &[Row],
        known: &[Row],
        expansion: &Expansion,
        lower: usize,
    ) -> Option<Proof> {
        let (goal, others) = rows.split_last()?;
        let (mut proof, mut terms) = (Proof::new(), Vec::new());
        for (coefficient, row) in expansion.terms.iter().filter(|term| !term.0.is_zero()) {
            let sign = self.have(&mut proof, coefficient, Relation::AtLeast, &mut |this, denial| {
                this.refute(&with(known, denial), Effort::Full)
            })?;
            terms.push(sign.times(row)?);
        }
        let conclude = |scale: &Row| {
            Some(absurd(terms.iter().try_fold(goal.times(scale)?, |sum, term| sum.plus(term))?.reason))
        };
        proof.extend(match &expansion.width {
            None => conclude(&expansion.scale)?,
            Some((width, degree)) => self.split(&width.value, Relation::Greater, |this, is_wide, side| {
                if is_wide { conclude(&side.pow(*degree)?) } else { this.pinned(others, goal, side, lower) }
            })?,
        });
        Some(proof)
    }
}
