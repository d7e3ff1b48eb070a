//! What the search can say when it finds no proof: the goal that is left, or a point at which a hint is false.

use super::Tactic;
use super::sample::Samples;
use super::state::State;
use crate::refute::Effort;
use crate::terms::{is, variables_in};
use crate::{OpenGoal, float::simplest, print};
use oneprice_kernel::{Expr, Op, Sort};

/// The last this many facts are shown with a goal.
const MOST_FACTS: usize = 12;
const SAMPLES: usize = 60;
/// Of the points at which a hint seems false, so many are tried exactly.
const MOST_POINTS: usize = 4;

impl Tactic<'_> {
    /// Records the goal before a costly attempt on it, so that it is known even if the search is broken off.
    pub(super) fn leave<'e>(&self, goal: &Expr, facts: impl IntoIterator<Item = &'e Expr>) {
        let mut facts: Vec<_> = facts.into_iter().filter(|fact| !is(fact, &Op::And)).collect();
        facts.drain(..facts.len().saturating_sub(MOST_FACTS));
        self.refuter
            .tried
            .leave(OpenGoal { goal: print::text(goal), facts: facts.into_iter().map(print::text).collect() });
    }

    /// Says that the hint is false, and where, if at some point the facts provably hold and the hint fails.
    pub(super) fn falsity(&mut self, state: &State, hint: &Expr) -> Option<String> {
        state.scope.iter().all(|own| matches!(own.sort, Sort::Int | Sort::Real)).then_some(())?;
        let facts: Vec<_> =
            state.facts.iter().map(|fact| fact.1.clone()).filter(|fact| !is(fact, &Op::And)).collect();
        let samples = Samples::new(&state.scope, &facts, SAMPLES);
        let failing = Expr::new(Op::And, [facts, vec![hint.negation().ok()?]].concat()).ok()?;
        let mentioned = variables_in([&failing]);
        let variables: Vec<_> = state.scope.iter().filter(|own| mentioned.contains(own)).cloned().collect();
        let points = samples.against(hint).filter_map(|place| {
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
            let there =
                failing.substitute(&variables, &Vec::from_iter(point.iter().map(|value| value.expr())));
            there.is_ok_and(|there| {
                crate::terms::parts(&there)
                    .iter()
                    .filter(|_| is(&there, &Op::And))
                    .chain((!is(&there, &Op::And)).then_some(&there))
                    .all(|fact| {
                        super::analysis::evaluated(fact, 128, 0, 2_000_000).is_some()
                            || self
                                .aside(|this| {
                                    this.prove(State::default(), fact.clone(), None, Effort::Algebraic)
                                })
                                .is_ok()
                    })
            })
        })?;
        let values = Vec::from_iter(
            variables.iter().zip(point).map(|(variable, value)| format!("{} = {value}", variable.name)),
        );
        let place = if values.is_empty() { "" } else { " at " };
        Some(format!("the hint `{}` is false{place}{}", print::text(hint), values.join(", ")))
    }
}
