//! The tactics that close a comparison: by contradicting its denial, or by cases.

use super::state::State;
use super::table::{Outcome, Task};
use super::{Stuck, Tactic};
use crate::refute::{Effort, Row, Value};
use crate::{Rational, is_analytic};
use oneprice_kernel::{Axiom, Expr, Node, Op, Proof, Relation, Rule, Sign, Sort};

/// An integer with at most this many values is tried at each of them.
const FEW: usize = 6;

/// The terms whose even powers stand in `expr`, outside any atom.
fn squared(expr: &Expr, found: &mut Vec<Expr>) {
    match expr.operation() {
        Some((Op::Power(exponent), [base])) if exponent % 2 == 0 && !matches!(base.node(), Node::Free(_)) => {
            found.push(expr.clone())
        }
        Some((Op::Add | Op::Mul | Op::Neg | Op::Compare(_), parts)) => {
            parts.iter().for_each(|part| squared(part, found))
        }
        _ => {}
    }
}

impl Tactic<'_> {
    /// What `state` knows, and last of all that `goal` fails.
    pub(super) fn denying(&mut self, state: &mut State, goal: &Expr) -> Result<State, Stuck> {
        let (mut denied, denial) = (state.inner(), goal.negation()?);
        let label = self.refuter.push(&mut denied.steps, Rule::Deny);
        denied.facts.retain(|fact| fact.1 != denial);
        self.learn(&mut denied, &label, &denial).map(|()| denied)
    }

    pub(super) fn by_linear_arithmetic(&mut self, state: &mut State, task: &Task) -> Outcome {
        let denied = self.denying(state, task.goal)?;
        Ok(self.refuter.refute(&denied.rows, Effort::Linear).map(|proof| denied.then(proof)))
    }

    /// By the refuter, or where the facts have exp, ln, pi, real powers or absolute values, by `analysis`.
    pub(super) fn by_algebra_or_analysis(&mut self, state: &mut State, task: &Task) -> Outcome {
        let mut denied = self.denying(state, task.goal)?;
        let needs_analysis = task.effort == Effort::Full
            && !self.is_algebraic
            && denied.facts.iter().any(|(_, fact)| Sign::of_comparison(fact).is_ok() && is_analytic(fact));
        let proof = if needs_analysis {
            self.analyse(&mut denied, task.goal)
        } else {
            self.refute_algebraically(&mut denied, task.goal, task.effort)?
        };
        Ok(proof.map(|proof| denied.then(proof)))
    }

    /// Splits the range of an integer where the refuter stopped at a fraction. The values of an integer with a
    /// short range are left as alternatives, for the next tactic.
    pub(super) fn by_integer_cases(&mut self, state: &mut State, task: &Task) -> Outcome {
        self.refuter.in_time().ok_or_else(|| self.no_proof(task.goal))?;
        self.enumerate(state)?;
        let side =
            self.between_integers(task.old_clues).filter(|_| state.pending.is_empty() && self.depth < 8);
        let Some(side) = side else { return Ok(None) };
        let either = self.axiom(state, Axiom::Either, vec![side])?;
        let finish = |this: &mut Self, _, state| this.finish(state, task.goal, task.effort);
        self.deeper(|this| this.by_cases(state.inner(), &either, finish)).map(Some)
    }

    /// Splits the first fact with `or`.
    pub(super) fn by_known_alternatives(&mut self, state: &mut State, task: &Task) -> Outcome {
        let place = state.pending.iter().position(|fact| crate::terms::is(&fact.1, &Op::Or));
        let Some(alternatives) = place.map(|place| state.pending.remove(place)) else { return Ok(None) };
        let finish = |this: &mut Self, _, state| this.finish(state, task.goal, task.effort);
        self.by_cases(state.inner(), &alternatives, finish).map(Some)
    }

    /// `n <= 2`, if the search has just stopped at a point where the integer `n` is between 2 and 3.
    fn between_integers(&self, old_clues: usize) -> Option<Expr> {
        self.refuter.clues[old_clues..].iter().rev().flatten().find_map(|(atom, value)| {
            let term = self.refuter.atoms.term(*atom).filter(|term| term.sort() == Sort::Int)?;
            let near = match value {
                Value::Exact(value) if value.denominator().is_one() => return None,
                Value::Zero(..) => return None,
                Value::Exact(near) | Value::Root(_, near, _) => near.floor(),
                Value::Term(term) => crate::terms::bounds(term, 64)?[0].floor(),
            };
            term.compare(Relation::AtMost, &Rational::from(near).expr()).ok()
        })
    }

    /// A contradiction from the rows, of which the last denies `goal`. exp and ln are unknowns here.
    pub(super) fn refute_algebraically(
        &mut self,
        state: &mut State,
        goal: &Expr,
        effort: Effort,
    ) -> Result<Option<Proof>, Stuck> {
        let Some(last) = state.rows.last().cloned() else { return Ok(None) };
        let rows = |state: &State| [&state.rows[..], std::slice::from_ref(&last)].concat();
        let mut squares = Vec::new();
        squared(goal, &mut squares);
        for square in squares {
            state.rows.push(Row {
                value: self.refuter.atoms.polynomial(&square)?.into(),
                sign: Sign::NonNegative,
                reason: square,
            });
        }
        self.equate_atoms(state)?;
        if let Some(proof) = self.refuter.refute(&rows(state), Effort::Linear) {
            return Ok(Some(proof));
        }
        // Definitions multiply the terms, so a goal that needs none is tried without them first.
        if self.can_unfold(state) {
            if let Some(proof) = self.refuter.refute(&rows(state), Effort::Algebraic) {
                return Ok(Some(proof));
            }
            self.unfold_atoms(state, &last, effort)?;
            self.equate_atoms(state)?;
        }
        Ok(self.refuter.refute(&rows(state), effort))
    }

    /// Adds `i = 1 or i = 2 or ...` for an integer between near constants.
    fn enumerate(&mut self, state: &mut State) -> Result<(), Stuck> {
        for (_, fact) in state.facts.clone() {
            let Some((Op::And, parts)) = fact.operation() else { continue };
            let Some((low, links)) = crate::print::chain(parts) else { continue };
            let [(Relation::AtMost, index), (Relation::AtMost, high)] = links[..] else { continue };
            let mut constant = |term| {
                self.refuter.atoms.polynomial(term).ok().and_then(|value| Rational::of_constant(&value))
            };
            let (Some(low), Some(high), Sort::Int) = (constant(low), constant(high), index.sort()) else {
                continue;
            };
            let values =
                std::iter::successors(Some(Rational::from(low.floor())), |value| Some(value + &1.into()));
            let values: Vec<_> =
                values.take_while(|value| *value <= high).take(FEW + 1).map(|value| value.expr()).collect();
            let equations = values.iter().map(|value| index.compare(Relation::Equal, value));
            let any = Expr::new(Op::Or, equations.collect::<Result<Vec<_>, _>>()?)?;
            if (1..=FEW).contains(&values.len()) && !state.facts.iter().any(|fact| fact.1 == any) {
                let proof = self.each_value(state.inner(), &any, index, &values)?;
                self.add(state, Rule::Have(any.clone(), proof), &any)?;
                if values.len() == 1 {
                    // An alternative of one is still split, so that the goal is tried again.
                    let either = self.axiom(state, Axiom::Either, vec![any])?;
                    state.pending.push(either);
                }
            }
        }
        Ok(())
    }

    fn each_value(
        &mut self,
        mut state: State,
        any: &Expr,
        index: &Expr,
        values: &[Expr],
    ) -> Result<Proof, Stuck> {
        let [least, _, ..] = values else { return self.finish(state, any, Effort::Linear) };
        let either = self.axiom(&mut state, Axiom::Either, vec![index.compare(Relation::AtMost, least)?])?;
        self.by_cases(state, &either, |this, case, state| {
            this.each_value(state, any, index, if case == 0 { &[] } else { &values[1..] })
        })
    }
}
