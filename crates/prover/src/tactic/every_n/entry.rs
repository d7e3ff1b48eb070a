//! The entries of the table of tactics that lead to the methods for every n.

use super::super::Tactic;
use super::super::state::State;
use super::super::table::{Outcome, Task};
use super::context::{Context, Goal, Problem, product};
use super::is_discrete;
use super::shape::is_recurrence;
use crate::refute::{Row, unlabelled};
use crate::terms::{is, is_transcendental, parts, replace, subterms, variables_in};
use crate::{Algebra, is_analytic};
use oneprice_kernel::{Axiom, Expr, Op, Polynomial, Proof, Rule, Sign, Sort, Variable};

/// The credit of each pass of the search.
const PASSES: [u32; 7] = [0, 2, 3, 4, 5, 6, 8];

/// Whether these methods take the goal. Their normal form serves derivatives too.
pub(in super::super) fn is_for_every_n(goal: &Expr) -> bool {
    is_discrete(goal) || !subterms([goal], |op, _| *op == Op::Derivative).is_empty()
}

impl Tactic<'_> {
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
        if self.is_nested || !is_for_every_n(task.goal) {
            return Ok(None);
        }
        self.in_context(state, if self.has_hints { 0.4 } else { 0.8 }, |this, context| {
            let goal = this.goal_of(task.goal)?;
            let mut problem = this.problem(context, goal);
            this.is_plausible(context, &problem.goal).then_some(())?;
            context.written = Some(task.goal.clone());
            let row = PASSES.into_iter().find_map(|credit| {
                problem.credit = credit;
                let direct = (credit == 2).then(|| this.by_a_lemma(context, &problem, true)).flatten();
                direct
                    .or_else(|| this.by_a_monotone_function(context, &problem))
                    .or_else(|| this.solve(context, &problem))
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

    /// Four shapes of a goal with exp and ln in which the normal form helps: an identity of logarithms, one
    /// function at two points, the sign of a product, and an exponential against a logarithm.
    pub(in super::super) fn by_rearranging(&mut self, state: &mut State, task: &Task) -> Outcome {
        let (sign, difference) = Sign::of_comparison(task.goal)?;
        let is_identity = sign == Sign::Zero && subterms([task.goal], |op, _| *op == Op::Ln).len() > 1;
        let has_several = sign != Sign::Zero && is_analytic(task.goal) && variables_in([task.goal]).len() > 1;
        if self.is_nested
            || self.has_hints && !is_identity
            || self.depth > 0
            || is_discrete(task.goal)
            || !(is_identity || has_several)
        {
            return Ok(None);
        }
        self.in_context(state, 0.4, |this, context| {
            let problem = Problem::new(Goal { value: this.expanded(&difference)?, sign }, 0);
            let row = if is_identity {
                let fractions = this.normal_forms(context, problem.polynomials())?;
                this.solve_as(context, &problem, fractions, Self::by_linear_hypotheses)?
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

    /// The goal as `f(a) - f(b)`, for two real variables.
    fn as_a_difference(&mut self, goal: &Polynomial) -> Option<(Expr, [Variable; 2])> {
        let whole = self.written(goal)?;
        let reals: Vec<_> = variables_in([&whole]).into_iter().filter(|own| own.sort == Sort::Real).collect();
        let mut pairs =
            reals.iter().enumerate().flat_map(|(place, a)| reals[..place].iter().map(move |b| (a, b)));
        pairs.find_map(|(a, b)| {
            let has_a = |atom: &(u32, u32)| self.term(atom.0).is_some_and(|term| term.mentions(a));
            let own = goal.terms().iter().filter(|term| term.0.iter().any(has_a)).cloned().collect();
            let own = self
                .written(&Polynomial::new(own, goal.denominator().clone()))
                .filter(|own| !own.mentions(b))?;
            let other = replace(&own, &Expr::variable(a), &Expr::variable(b)).ok()?;
            let is_curved = is_discrete(&own) || !subterms([&own], is_transcendental).is_empty();
            (is_curved && self.expanded(&own.minus(&other).ok()?)? == *goal)
                .then_some((own.bind(a).ok()?, [a.clone(), b.clone()]))
        })
    }

    /// `f(a) >= f(b)` by the mean value theorem, where the order of a and b is known.
    fn by_a_monotone_function(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = Some(&problem.goal).filter(|goal| goal.is_inequality())?;
        let (f, ends) = self.as_a_difference(&goal.value)?;
        let [a, b] = ends.map(|end| Expr::variable(&end));
        let (signum, width, [low, high]) =
            [(1, [&b, &a]), (-1, [&a, &b])].into_iter().find_map(|(signum, ends)| {
                let width = Goal { value: self.expanded(&ends[1].minus(ends[0]).ok()?)?, sign: goal.sign };
                Some((signum, self.linearly(context, &width)?, ends))
            })?;
        let mut inner = context.inner();
        inner.written = None;
        let theorem = self
            .axiom(&mut inner.state, Axiom::MeanValue, vec![f.clone(), low.clone(), high.clone()])
            .ok()?;
        self.refuter.start("the mean value theorem")?;
        let (label, found) = self.discharge(&mut inner, theorem, super::signs::CREDIT)?;
        let point = inner.declare("point", Sort::Real);
        let (label, point) =
            (self.step(&mut inner, Rule::Obtain(label, point.clone())), Expr::variable(&point));
        let found = parts(&found)[0].at(&point).ok()?;
        let range = self.step(&mut inner, Rule::Part(label.clone(), 0));
        self.suppose(&mut inner, &range, &parts(&found)[0])?;
        let mean = self.rows_of(&mut inner, &label, &found).pop()?;
        let slope =
            super::context::signed(&self.expanded(&Expr::new(Op::Derivative, [f, point]).ok()?)?, signum);
        let slope =
            self.solve(&mut inner, &Problem::new(Goal { value: slope, sign: goal.sign }, problem.credit))?;
        let row = slope.times(&width)?.plus(&super::context::scaled(&mean, &i64::from(signum).into())?)?;
        let rest = self.conclude(&row, &self.formula_of(goal)?)?;
        self.proved(context, goal, inner.state.then(rest))
    }
}
