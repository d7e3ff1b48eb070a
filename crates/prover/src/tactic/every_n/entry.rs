//! The entries of the table of tactics that lead to the methods for every n.

use super::super::Tactic;
use super::super::state::State;
use super::super::table::{Outcome, Task};
use super::context::{Context, Goal, Problem, product};
use super::is_discrete;
use super::shape::is_recurrence;
use crate::refute::{Row, unlabelled};
use crate::terms::{is, parts, subterms, variables_in};
use crate::{Algebra, is_analytic};
use oneprice_kernel::{Expr, Op, Proof, Rule, Sign};

/// The credit of each pass of the search.
const PASSES: [u32; 7] = [0, 2, 3, 4, 5, 6, 8];

impl Tactic<'_> {
    /// Whether these methods take the goal. Their normal form serves derivatives too, and their instances serve a
    /// claim about a function with a `forall` hypothesis.
    pub(in super::super) fn is_for_every_n(&self, state: &State, goal: &Expr) -> bool {
        let is_functional = !self.has_hints
            && self.at_work == 1
            && state.facts.iter().any(|fact| is(&fact.1, &Op::Forall))
            && !super::functional::values_in([goal]).is_empty();
        is_functional || is_discrete(goal) || !subterms([goal], |op, _| *op == Op::Derivative).is_empty()
    }

    /// Runs a search in a context of its own, on a share of the time that is left.
    fn in_context(
        &mut self,
        state: &mut State,
        share: f64,
        search: impl FnOnce(&mut Self, &mut Context) -> Option<Proof>,
    ) -> Outcome {
        let (mut context, fallback) = (Context::new(state.inner()), self.fallback.take());
        let proof = self.within_share(share, |this| search(this, &mut context));
        self.fallback = fallback;
        Ok(proof.map(|proof| context.state.then(proof)))
    }

    /// The goal, with the facts about unknown atoms as its hypotheses.
    fn problem(&mut self, context: &Context, goal: Goal) -> Problem {
        let hypotheses =
            context.rows.iter().filter(|row| !self.is_about_reals(&row.value) && row.value.terms().len() > 1);
        Problem { hypotheses: hypotheses.cloned().collect(), ..Problem::new(goal, 0) }
    }

    pub(in super::super) fn for_every_n(&mut self, state: &mut State, task: &Task) -> Outcome {
        if self.is_nested || !self.is_for_every_n(state, task.goal) {
            return Ok(None);
        }
        self.in_context(state, if self.has_hints { 0.4 } else { 0.8 }, |this, context| {
            let goal = this.goal_of(task.goal)?;
            let mut problem = this.problem(context, goal);
            this.is_plausible(context, &problem.goal).then_some(())?;
            context.written = Some(task.goal.clone());
            let row = PASSES.into_iter().find_map(|credit| {
                problem.credit = credit;
                let direct = (credit == 2)
                    .then(|| this.by_a_lemma(context, &problem, super::Citing::Direct))
                    .flatten();
                direct
                    .or_else(|| this.by_a_monotone_function(context, &problem))
                    .or_else(|| this.solve(context, &problem))
                    .or_else(|| (credit == 3).then(|| this.by_a_special_method(context, &problem))?)
            })?;
            this.conclude(&row, task.goal)
        })
    }

    /// Comparisons of a recurrence that hold together, as `0 < u(n) < 1` may, by one induction.
    pub(in super::super) fn for_every_n_jointly(&mut self, state: &mut State, task: &Task) -> Outcome {
        let is_own = |op: &Op, _: &[Expr]| {
            *op == Op::Apply
                || matches!(op, Op::Call(own) if is_recurrence(own) && !oneprice_kernel::builtins().contains(own))
        };
        let is_bound = |part: &Expr| {
            Sign::of_comparison(part).is_ok_and(|own| own.0 != Sign::NonZero)
                && !subterms([part], is_own).is_empty()
        };
        if self.is_nested
            || self.has_hints
            || !is(task.goal, &Op::And)
            || !parts(task.goal).iter().all(is_bound)
        {
            return Ok(None);
        }
        self.in_context(state, 0.3, |this, context| {
            let goals: Vec<_> =
                parts(task.goal).iter().map(|part| this.goal_of(part)).collect::<Option<_>>()?;
            let rows =
                [0, 1].into_iter().find_map(|credit| this.by_joint_induction(context, &goals, credit))?;
            let proofs = rows.iter().zip(parts(task.goal)).map(|(row, part)| this.conclude(row, part));
            Some(vec![unlabelled(Rule::Parts(proofs.collect::<Option<_>>()?))])
        })
    }

    /// Five shapes of a goal with exp and ln in which the normal form helps: an identity of logarithms, two powers, one
    /// function at two points, the sign of a product, and an exponential against a logarithm.
    pub(in super::super) fn by_rearranging(&mut self, state: &mut State, task: &Task) -> Outcome {
        let (sign, difference) = Sign::of_comparison(task.goal)?;
        let is_identity = sign == Sign::Zero && subterms([task.goal], |op, _| *op == Op::Ln).len() > 1;
        let has_several = sign != Sign::Zero && is_analytic(task.goal) && variables_in([task.goal]).len() > 1;
        let is_moving_power =
            |side: &Expr| is(side, &Op::Raise) && !parts(side).iter().any(crate::terms::is_closed);
        let has_two_powers = !has_several && parts(task.goal).iter().all(is_moving_power);
        if self.is_nested
            || self.has_hints && !is_identity
            || self.depth > 0
            || is_discrete(task.goal)
            || !(is_identity || has_several || has_two_powers)
        {
            return Ok(None);
        }
        self.in_context(state, 0.4, |this, context| {
            let problem = Problem::new(Goal { value: this.expanded(&difference)?, sign }, 0);
            let row = if is_identity {
                let fractions = this.normal_forms(context, problem.polynomials())?;
                this.solve_as(context, &problem, fractions, Self::by_linear_hypotheses)?
            } else if has_two_powers {
                this.by_taking_logarithms(context, &problem)?
            } else {
                this.by_a_monotone_function(context, &problem)
                    .or_else(|| this.as_a_product(context, task.goal, &problem.goal))
                    .or_else(|| this.by_a_tangent(context, &problem))?
            };
            this.conclude(&row, task.goal)
        })
    }

    /// A product that is compared with zero, by the sign of each factor.
    fn as_a_product(&mut self, context: &mut Context, comparison: &Expr, goal: &Goal) -> Option<Row> {
        let whole = parts(comparison).iter().find(|side| is(side, &Op::Mul))?;
        let value = self.expanded(whole)?;
        (value == goal.value || value == -&goal.value).then_some(())?;
        let values: Vec<_> =
            parts(whole).iter().map(|factor| self.expanded(factor)).collect::<Option<_>>()?;
        values.iter().all(|value| !self.likely_signs(context, value).is_empty()).then_some(())?;
        let rows = values.iter().map(|value| Some((self.sign_of(context, value)?.1, 1)));
        product(&rows.collect::<Option<Vec<_>>>()?).filter(|row| goal.is_met_by(row))
    }

    /// `b*exp(x) + a*ln(y) + ...`, by the tangent of exp at the point where `b*exp(x) = |a|`.
    fn by_a_tangent(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = Some(&problem.goal).filter(|goal| goal.sign == Sign::NonNegative)?;
        let [exp] = self.atoms_in(&goal.value, |op, _| *op == Op::Exp)[..] else { return None };
        let ln = self.atoms_in(&goal.value, |op, _| *op == Op::Ln).pop()?;
        let size = |atom| <[_; 2]>::try_from(goal.value.coefficients_in(atom)).ok().map(|[_, size]| size);
        let (a, b) = (size(ln)?, size(exp)?);
        let a = super::context::signed(&a, self.likely_signs(context, &a).first()?.0);
        let values = [self.written(&a)?, self.written(&b)?, parts(&self.term(exp)?)[0].clone()];
        let tangent = self.cited(context, "exp-by-logarithms", &Vec::from_iter(&values))?;
        let rest = Problem::new(Goal::above_zero(&goal.value - &tangent.value, false), 0);
        let fractions = self.normal_forms(context, rest.polynomials())?;
        self.solve_as(context, &rest, fractions, Self::by_linear_hypotheses)?.plus(&tangent)
    }
}
