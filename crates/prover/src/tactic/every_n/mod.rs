//! Comparisons with sums, products, recurrences, sequences and whole powers. `docs/every-n.md` describes the methods.
//!
//! A goal is a polynomial in the atoms, with a sign. Each method brings it down to other goals, which are first
//! looked at on samples. The search is depth first, and is repeated with more and more credit for the costly methods.

mod citing;
mod context;
mod eliminate;
mod entry;
mod factor;
mod formulas;
mod functional;
mod induction;
mod integrals;
mod matching;
mod normal;
mod reals;
mod rules;
mod shape;
mod signs;
mod slopes;
mod strengthen;
mod sums;
mod tails;

use super::Tactic;
use crate::refute::{Effort, Row};
use citing::Citing;
use context::{Context, Problem};
pub(super) use factor::{factors, gcd};
use oneprice_kernel::{Expr, Proof, Sign, Variable};
use rustc_hash::FxBuildHasher;
pub use shape::is_discrete;
use std::hash::BuildHasher;

/// A statement about real numbers that has been tried.
pub(super) struct Attempt {
    lemma: Expr,
    scope: Vec<Variable>,
    effort: Effort,
    proof: Option<Proof>,
}

type Method = fn(&mut Tactic, &mut Context, &Problem) -> Option<Row>;

/// Whether a method goes on from the hypotheses, or starts afresh on the goal alone.
#[derive(PartialEq)]
enum Start {
    Onward,
    Afresh,
}

/// For a goal in normal form that has unknown atoms: each method with its cost, in the order in which they are tried.
const METHODS: &[(u32, Start, Method)] = {
    use Start::*;
    &[
        (0, Onward, |tactic, context, problem| tactic.by_substituting(context, problem)),
        (0, Onward, |tactic, context, problem| tactic.by_subtracting(context, problem)),
        (0, Onward, |tactic, context, problem| tactic.with_no_index_to_move(context, problem)),
        (0, Onward, |tactic, context, problem| tactic.by_signs_and_multipliers(context, problem)),
        (0, Onward, |tactic, context, problem| tactic.as_reals(context, problem, false)),
        (1, Onward, |tactic, context, problem| tactic.by_instances(context, problem)),
        (1, Afresh, |tactic, context, problem| tactic.by_partial_terms_of_one(context, problem)),
        (1, Onward, |tactic, context, problem| tactic.by_creative_telescoping(context, problem)),
        (2, Afresh, |tactic, context, problem| tactic.by_induction(context, problem)),
        (2, Afresh, |tactic, context, problem| tactic.by_general_induction(context, problem)),
        (2, Afresh, |tactic, context, problem| tactic.by_partial_terms(context, problem)),
        (3, Onward, |tactic, context, problem| tactic.by_telescoping(context, problem)),
        (1, Afresh, |tactic, context, problem| tactic.by_an_empty_range(context, problem)),
        (1, Onward, |tactic, context, problem| tactic.as_reals(context, problem, true)),
        (1, Onward, |tactic, context, problem| tactic.by_a_monotone_step(context, problem)),
        (3, Afresh, |tactic, context, problem| tactic.by_strengthening(context, problem)),
        (3, Onward, |tactic, context, problem| tactic.by_a_lemma(context, problem, Citing::Matched)),
        (4, Afresh, |tactic, context, problem| tactic.by_longer_steps(context, problem, 2)),
        (3, Onward, |tactic, context, problem| tactic.by_taking_logarithms(context, problem)),
        (5, Afresh, |tactic, context, problem| tactic.as_real_powers(context, problem)),
        (6, Afresh, |tactic, context, problem| tactic.by_longer_steps(context, problem, 3)),
    ]
};

const SPECIAL_CREDIT: u32 = 4;

/// For the goal as it was written, once the cheap passes have failed. Each takes few shapes of goal.
const SPECIAL_METHODS: &[Method] = &[
    |tactic, context, problem| tactic.by_a_fitted_tail(context, problem),
    |tactic, context, problem| tactic.by_an_integral(context, problem),
    |tactic, context, problem| tactic.by_a_lemma(context, problem, Citing::Guessed),
    |tactic, context, problem| tactic.by_the_slope_of_a_sum(context, problem),
];

impl Tactic<'_> {
    /// The row of the problem's goal.
    fn solve(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        if let Some(row) = self.linearly(context, &problem.goal) {
            return Some(row);
        }
        (problem.goal.value.degree() > 0 && self.is_plausible(context, &problem.goal)).then_some(())?;
        let polynomials = Vec::from_iter(problem.polynomials());
        let key = FxBuildHasher.hash_one((
            polynomials,
            problem.goal.sign,
            problem.awaits_a_hypothesis,
            &context.assumed,
            context.nesting,
        ));
        self.failed.get(&key).is_none_or(|credit| *credit < problem.credit).then_some(())?;
        let mut search = |this: &mut Self| {
            let mut problem = problem.clone();
            if this.is_about_reals(&problem.goal.value) {
                problem.hypotheses.retain(|row| this.is_about_reals(&row.value));
            }
            let problem = this.with_instances(context, &problem);
            let fractions = this.normal_forms(context, problem.polynomials())?;
            this.solve_as(context, &problem, fractions, |this, context, problem| {
                let problem = &this.with_instances(context, problem);
                this.by_linear_hypotheses(context, problem)
                    .or_else(|| this.by_factors(context, problem, Self::by_any_method_for_every_n))
            })
        };
        let row = self.deeper(|this| Ok(search(this))).ok()?.filter(|row| problem.goal.is_met_by(row));
        if row.is_none() && self.refuter.in_time().is_some() {
            self.failed.insert(key, problem.credit);
        }
        row
    }

    fn by_a_special_method(&mut self, context: &mut Context, goal: &Problem) -> Option<Row> {
        let problem = Problem { credit: SPECIAL_CREDIT, ..goal.clone() };
        SPECIAL_METHODS.iter().find_map(|method| {
            let row = self.unshown(|this| this.within_share(0.3, |this| method(this, context, &problem)));
            row.filter(|row| problem.goal.is_met_by(row))
        })
    }

    fn by_linear_hypotheses(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let known = context.state.rows.len();
        context.state.rows.extend_from_slice(&problem.hypotheses);
        let row = self.linearly(context, &problem.goal);
        context.state.rows.truncate(known);
        row
    }

    fn by_any_method_for_every_n(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        (problem.goal.value.degree() > 0).then_some(())?;
        (!problem.awaits_a_hypothesis || !problem.hypotheses.is_empty() || context.written.is_none())
            .then_some(())?;
        if let Some(row) = self.by_a_sign_lemma(context, &problem.goal) {
            return Some(row);
        }
        if self.is_about_reals(&problem.goal.value) {
            return self.about_reals(context, problem);
        }
        METHODS.iter().find_map(|(cost, start, method)| {
            self.refuter.in_time().filter(|()| *start == Start::Onward || !problem.awaits_a_hypothesis)?;
            let problem = Problem { credit: problem.credit.checked_sub(*cost)?, ..problem.clone() };
            method(self, context, &problem).filter(|row| problem.goal.is_met_by(row))
        })
    }

    fn by_signs_and_multipliers(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        (problem.goal.sign != Sign::Zero).then(|| self.learn_signs(context, problem))?;
        self.linearly(context, &problem.goal).or_else(|| self.by_multipliers(context, problem))
    }

    /// Induction has no hold on a power whose base moves with its exponent, as in `(1 + 1/n)^n`.
    fn with_no_index_to_move(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let moves_both = |op: &oneprice_kernel::Op, all: &[Expr]| {
            *op == oneprice_kernel::Op::Raise && all[0].find_variable(&|own| all[1].mentions(own)).is_some()
        };
        self.atoms_in(&problem.goal.value, moves_both).first()?;
        self.by_taking_logarithms(context, problem)
    }
}
