//! Signs, which the other methods need at every step: of denominators, of multipliers and of atoms.

use super::super::Tactic;
use super::context::{Context, Goal, Problem, negated, product, scaled, signed};
use super::factor::factors;
use super::shape::{is_builtin, is_opaque};
use crate::Algebra;
use crate::refute::Row;
use crate::terms::{is, parts};
use oneprice_kernel::{Op, Polynomial, Sign, Sort};

/// What may be spent on a sign: one induction.
pub(super) const CREDIT: u32 = 2;
/// A sign may need others, as that of a sum needs those of its terms, this many levels down.
const MOST_NESTING: u32 = 3;

impl Tactic<'_> {
    /// 1 or -1, and the row that shows `value` times that to be positive, or failing that not negative.
    pub(super) fn sign_of(&mut self, context: &mut Context, value: &Polynomial) -> Option<(i32, Row)> {
        let known = |context: &Context, sign: Sign| {
            [1, -1].into_iter().find_map(|signum| {
                let goal = Goal { value: signed(value, signum), sign };
                Some((signum, context.state.rows.iter().find(|row| goal.is_met_by(row))?.clone()))
            })
        };
        if let Some(constant) = crate::Rational::of_constant(value).filter(|own| own.signum() != 0) {
            return Some((constant.signum(), Row::constant(&constant.abs())));
        }
        let (strict, weak) = (known(context, Sign::Positive), known(context, Sign::NonNegative));
        if strict.is_some() || context.unsigned.contains(value) || (weak.is_some() && context.nesting > 0) {
            return strict.or(weak);
        }
        context.unsigned.push(value.clone());
        context.nesting += 1;
        let found = self.likely_signs(context, value).into_iter().find_map(|(signum, strict)| {
            let goal = Goal::above_zero(signed(value, signum), strict);
            let row = self
                .linearly(context, &goal)
                .or_else(|| self.by_a_sign_lemma(context, &goal))
                .or_else(|| {
                    (context.nesting <= MOST_NESTING)
                        .then(|| self.solve(context, &Problem::new(goal, CREDIT)))?
                })?;
            Some((signum, self.labelled(context, row)))
        });
        context.nesting -= 1;
        found.inspect(|(_, row)| context.remember(row)).or(weak)
    }

    /// The row of `value != 0`.
    pub(super) fn not_zero(&mut self, context: &mut Context, value: &Polynomial) -> Option<Row> {
        let goal = Goal { value: value.clone(), sign: Sign::NonZero };
        match self.sign_of(context, value) {
            Some((1, row)) if row.sign == Sign::Positive => Some(row),
            Some((_, row)) if row.sign == Sign::Positive => negated(&row),
            _ => self.linearly(context, &goal).or_else(|| {
                self.is_plausible(context, &goal).then_some(())?;
                self.by_a_sign_lemma(context, &goal)
                    .or_else(|| self.as_reals(context, &Problem::new(goal, 1), true))
            }),
        }
    }

    /// The signs that nearly every proof needs have lemmas, which keeps the certificates short.
    pub(super) fn by_a_sign_lemma(&mut self, context: &mut Context, goal: &Goal) -> Option<Row> {
        let term = self.term(goal.value.variables().pop_first()?)?;
        (self.expanded(&term)? == goal.value).then_some(())?;
        let lemmas: &[_] = match term.operation()?.0 {
            Op::Exp => {
                return self
                    .cited(context, "exp-positive", &[&parts(&term)[0]])
                    .filter(|row| goal.is_met_by(row));
            }
            Op::Sqrt => &["root-positive", "root-nonnegative"],
            Op::Raise => &["power-positive", "power-nonnegative", "power-nonzero"],
            Op::Sum => &["erlang-sum-positive", "sum-of-positive-terms", "sum-nonnegative"],
            Op::Product => &["product-of-positive-terms", "product-nonnegative"],
            op if is_builtin(op, "factorial") => &["factorial-positive"],
            _ => return None,
        };
        lemmas.iter().find_map(|id| self.cited_for(context, id, &term, &|row| goal.is_met_by(row)))
    }

    /// Looks for the sign of each atom that the methods for real variables do not know.
    pub(super) fn learn_signs(&mut self, context: &mut Context, problem: &Problem) {
        let mut terms = self.terms_in(problem.polynomials(), is_opaque);
        let is_function = |op: &Op, _: &[_]| matches!(op, Op::Exp | Op::Sqrt | Op::Raise);
        terms.extend(
            self.atoms_in(&problem.goal.value, is_function).into_iter().filter_map(|atom| self.term(atom)),
        );
        for term in terms.iter().filter(|term| term.expect(Sort::Real).is_ok()) {
            let Some(value) = self.expanded(term) else { continue };
            if context.rows.iter().any(|row| row.is_inequality() && *row.value == value)
                || context.unsigned.contains(&value)
            {
                continue;
            }
            // These signs may well be of no use, so an inner search spends an induction only on one that would settle it.
            let is_enough = context.nesting < MOST_NESTING
                && problem.goal.value.terms().iter().all(|own| own.1.signum() > 0);
            let is_worth_it = match is(term, &Op::Apply) {
                true => context.nesting == 0 && problem.credit >= CREDIT,
                false => {
                    context.nesting == 0
                        || is_enough && !problem.awaits_a_hypothesis && value != problem.goal.value
                }
            };
            let likely = self.likely_signs(context, &value);
            context.nesting += 1;
            let found = likely.into_iter().find_map(|(signum, strict)| {
                let goal = Goal::above_zero(signed(&value, signum), strict);
                let row = self.linearly(context, &goal).or_else(|| self.by_a_sign_lemma(context, &goal));
                row.or_else(|| is_worth_it.then(|| self.solve(context, &Problem::new(goal, CREDIT)))?)
            });
            context.nesting -= 1;
            if let Some(row) = found {
                let row = self.labelled(context, row);
                context.remember(&row);
            }
        }
    }

    /// Takes out of the goal each factor whose sign can be shown, and gives the rest to `solve`.
    pub(super) fn by_factors(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        solve: fn(&mut Self, &mut Context, &Problem) -> Option<Row>,
    ) -> Option<Row> {
        let (goal, (mut constant, mut all)) = (&problem.goal, factors(&problem.goal.value));
        if goal.sign == Sign::NonZero {
            let rows =
                all.iter().map(|(factor, exponent)| Some((self.not_zero(context, factor)?, *exponent)));
            let row = rows.collect::<Option<Vec<_>>>().and_then(|rows| scaled(&product(&rows)?, &constant));
            return row.filter(|row| goal.is_met_by(row)).or_else(|| solve(self, context, problem));
        }
        if all.iter().map(|own| own.1).sum::<u32>() < 2 {
            return solve(self, context, problem);
        }
        // The factor with the most unknown atoms comes last. It is the one that needs the hypotheses.
        all.sort_by_key(|(factor, _)| {
            (factor.terms().len() > 1, self.terms_in([factor], is_opaque).len(), factor.terms().len())
        });
        if goal.sign == Sign::Zero {
            return all
                .iter()
                .rev()
                .find_map(|(factor, _)| {
                    let own = Goal { value: factor.clone(), sign: Sign::Zero };
                    let row = self
                        .is_plausible(context, &own)
                        .then(|| solve(self, context, &problem.with_goal(own)))??;
                    self.multiple(&row, &goal.value.divided_by(factor)?)
                })
                .or_else(|| {
                    context
                        .samples()
                        .is_blind(&self.refuter.atoms, &goal.value)
                        .then(|| solve(self, context, problem))?
                });
        }
        let (mut known, mut rest, last) = (Vec::new(), super::factor::one(), all.len() - 1);
        for (place, (factor, exponent)) in all.into_iter().enumerate() {
            let is_enough = |row: &Row| goal.sign == Sign::NonNegative || row.sign == Sign::Positive;
            if exponent % 2 == 0 && goal.sign == Sign::NonNegative {
                known.push((self.refuter.free(factor)?, exponent));
            } else if let Some((signum, row)) = (place < last)
                .then(|| self.sign_of(context, &factor))
                .flatten()
                .filter(|own| is_enough(&own.1))
            {
                constant = if signum < 0 && exponent % 2 == 1 { -&constant } else { constant };
                known.push((row, exponent));
            } else {
                rest = &rest * &factor.pow(exponent);
            }
        }
        // Where a factor vanishes, the rest need not have the sign.
        let own = Goal { value: signed(&rest, constant.signum()), sign: goal.sign };
        if !self.is_plausible(context, &own) {
            return solve(self, context, problem);
        }
        let row = self.linearly(context, &own).or_else(|| solve(self, context, &problem.with_goal(own)))?;
        scaled(&product(&known)?.times(&row)?, &constant.abs())
    }
}
