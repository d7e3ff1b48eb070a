//! What the search can say when it finds no proof: the goal that is left, or a point at which a hint is false.

use super::sample::Samples;
use super::state::State;
use super::{Stuck, Tactic};
use crate::refute::Effort;
use crate::sampling::{conjuncts, is_number};
use crate::terms::{is, variables_in};
use crate::{OpenGoal, float::simplest, print};
use oneprice_kernel::{Expr, Op, Sort, Variable, Verdict};

const SAMPLES: usize = 60;
/// Of the points at which a hint seems false, so many are tried exactly.
const MOST_POINTS: usize = 4;

/// Where a point is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Look {
    /// Among a few plain values.
    Near,
    /// Also where a claim's counterexample is looked for, which reaches large integers and sequences.
    Far,
}

type Point = Vec<(Variable, String)>;

/// `formula` without its leading variables and premises, which join those of the state.
fn opened(state: &mut State, formula: &Expr) -> Option<Expr> {
    match formula.operation() {
        Some((Op::Forall, [property])) => {
            let variable = state.declare(property.binder()?);
            opened(state, &property.at(&Expr::variable(&variable)).ok()?)
        }
        Some((Op::Implies, [premise, conclusion])) => {
            state.given.push(premise.clone());
            opened(state, conclusion)
        }
        _ => Some(formula.clone()),
    }
}

impl Tactic<'_> {
    /// Records the goal before a costly attempt on it, so that it is known even if the search is broken off.
    pub(super) fn leave<'e>(&self, goal: &Expr, facts: impl IntoIterator<Item = &'e Expr>) {
        self.refuter.tried.leave(OpenGoal::new(goal, facts.into_iter().filter(|fact| !is(fact, &Op::And))));
    }

    /// Runs a search whose goals are guesses or side conditions, so that none of them is shown as left.
    pub(super) fn unshown<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        self.at_work += 1;
        let result = search(self);
        self.at_work -= 1;
        result
    }

    /// Runs the proof of a hint, or says where the hint is false. One that `is_bare` of hints of its own gets the
    /// whole search, which could use up all the time, so its points are looked at first.
    pub(super) fn unless_false<T>(
        &mut self,
        state: &State,
        hint: &Expr,
        is_bare: bool,
        prove: impl FnOnce(&mut Self) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        let offset = self.offset;
        let falsity = |this: &mut Self, look| {
            let (formula, place) = this.failure(state, hint, look)?;
            Some(Stuck { offset, message: format!("the hint `{}` is false{place}", print::text(&formula)) })
        };
        let is_slow = is_bare && super::is_discrete(hint);
        match falsity(self, if is_slow { Look::Far } else { Look::Near }) {
            Some(stuck) => Err(stuck),
            None if is_slow || self.at_work > 0 => prove(self),
            None => prove(self).map_err(|stuck| falsity(self, Look::Far).unwrap_or(stuck)),
        }
    }

    /// The comparison in `formula` and words such as " at n = 3", if at that point what was supposed provably
    /// holds and the formula fails. No goal is left then.
    pub(super) fn failure(&mut self, state: &State, formula: &Expr, look: Look) -> Option<(Expr, String)> {
        // A tactic may have supposed more than the state records.
        let all =
            || state.facts.iter().map(|fact| fact.1.clone()).filter(|fact| !is(fact, &Op::And)).collect();
        let mut own =
            State { given: if self.at_work == 0 { state.given.clone() } else { all() }, ..state.bare() };
        let body = opened(&mut own, formula)?;
        let facts: Vec<_> = own.given.iter().flat_map(conjuncts).collect();
        let mentioned = variables_in(facts.iter().chain([&body]));
        own.scope.retain(|variable| mentioned.contains(variable));
        let is_far = look == Look::Far && self.at_work == 0;
        let point = self
            .unshown(|this| this.plain_failure(&own.scope, &facts, &body))
            .or_else(|| is_far.then(|| self.far_failure(own.scope, facts, &body))?)?;
        if self.at_work == 0 {
            self.refuter.tried.forget_goal();
        }
        let values = point.iter().filter(|(variable, _)| body.mentions(variable));
        let values =
            Vec::from_iter(values.map(|(variable, value)| format!("{} = {value}", variable.spelling())));
        Some((body, if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) }))
    }

    fn plain_failure(&mut self, variables: &[Variable], facts: &[Expr], formula: &Expr) -> Option<Point> {
        variables.iter().all(|own| is_number(own.sort)).then_some(())?;
        let samples = Samples::new(variables, facts, SAMPLES);
        let failing = [facts, &conjuncts(&formula.negation().ok()?)].concat();
        let points = samples.against(formula).filter_map(|place| {
            let values = variables.iter().map(|variable| {
                let value = samples.number(place, variable)?;
                let margin = if variable.sort == Sort::Int { 0.0 } else { 1e-9 * value.abs() };
                simplest(value - margin, value + margin)
            });
            values.collect::<Option<Vec<_>>>()
        });
        let mut points: Vec<_> = points.collect();
        points.sort_by_key(|point| {
            point.iter().map(|own| own.numerator().bits() + own.denominator().bits()).sum::<u64>()
        });
        points.dedup();
        let point = points.into_iter().take(MOST_POINTS).find(|point| {
            let values = Vec::from_iter(point.iter().map(|value| value.expr()));
            failing
                .iter()
                .all(|fact| fact.substitute(variables, &values).is_ok_and(|there| self.holds(there)))
        })?;
        Some(variables.iter().cloned().zip(point.iter().map(ToString::to_string)).collect())
    }

    fn holds(&mut self, closed: Expr) -> bool {
        super::analysis::evaluated(&closed, 128, 0, 2_000_000).is_some()
            || self.aside(|this| this.prove(State::default(), closed, None, Effort::Algebraic)).is_ok()
    }

    fn far_failure(&self, variables: Vec<Variable>, hypotheses: Vec<Expr>, formula: &Expr) -> Option<Point> {
        self.refuter.in_time()?;
        let mut claim = self.hinted.clone()?;
        (claim.variables, claim.hypotheses, claim.conclusion) = (variables, hypotheses, formula.clone());
        (claim.verdict, claim.point, claim.hints) = (Verdict::Proved, vec![], None);
        let found = crate::decide::quick_witness(&claim, self.library, &self.refuter.budget)?;
        Some(found.claim.point.into_iter().map(|(variable, value)| (variable, print::text(&value))).collect())
    }
}
