//! Takes a goal apart, down to comparisons, and closes those.

use super::hints::Hints;
use super::state::{State, sides};
use super::{Stuck, Tactic};
use crate::refute::{Effort, Row, Value, unlabelled};
use crate::{Rational, is_analytic, terms::is};
use oneprice_kernel::{Axiom, Expr, Fault, Name, Node, Op, Proof, Relation, Rule, Sign, Sort, Step};

/// An integer with at most this many values is tried at each of them.
const FEW: usize = 6;

fn close(mut state: State, rule: Rule) -> Proof {
    state.steps.push(unlabelled(rule));
    state.steps
}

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
    /// Introduces the goal's variables and premises, follows the hints, and then finishes.
    pub(super) fn prove(
        &mut self,
        mut state: State,
        mut goal: Expr,
        hints: Option<Hints>,
        effort: Effort,
    ) -> Result<Proof, Stuck> {
        // Intervals take a quantifier whole.
        while !hints.as_ref().is_some_and(|hints| hints.starts_with(self.text, "evaluate")) {
            if let Some((label, _)) = state.facts.iter().find(|fact| fact.1 == goal) {
                let exact = Rule::Exact(label.clone());
                return Ok(close(state, exact));
            }
            goal = match goal.operation() {
                Some((Op::Forall, [property])) => {
                    let variable = state.declare(property.binder().ok_or(Fault::WrongArity)?);
                    state.steps.push(unlabelled(Rule::Fix(variable.clone())));
                    self.instantiate(&mut state, &[Expr::variable(&variable)])?;
                    property.at(&Expr::variable(&variable))?
                }
                Some((Op::Implies, _)) => {
                    let [premise, conclusion] = sides(&goal)?;
                    self.add(&mut state, Rule::Assume, premise)?;
                    conclusion.clone()
                }
                _ => break,
            };
        }
        match hints {
            Some(hints) => self.follow(state, &goal, &[hints]),
            None => self.finish(state, &goal, effort),
        }
    }

    pub(super) fn finish(&mut self, mut state: State, goal: &Expr, effort: Effort) -> Result<Proof, Stuck> {
        self.settle(&mut state);
        if effort == Effort::Full
            && let Some(proof) = super::analysis::plainly_true(goal)
        {
            return Ok([state.steps, proof].concat());
        }
        let holder = state
            .pending
            .iter()
            .position(|(_, fact)| is(fact, &Op::Or) && crate::terms::parts(fact).contains(goal));
        match goal.operation() {
            _ if state.facts.iter().any(|fact| fact.1 == *goal) => {
                self.prove(state, goal.clone(), None, effort)
            }
            // A fact with `or` may hold a compound goal whole, in one of its alternatives.
            Some((Op::And, _)) if holder.is_some() => {
                let alternatives = state.pending.remove(holder.unwrap_or_default());
                self.by_cases(state, &alternatives, |this, _, mut state| {
                    match this.refuter.refute(&state.rows, Effort::Linear) {
                        Some(proof) => Ok([std::mem::take(&mut state.steps), proof].concat()),
                        None => this.finish(state, goal, effort),
                    }
                })
            }
            Some((Op::And, parts)) => {
                // Each part may lean on those before it.
                for part in
                    parts.iter().take(parts.len().saturating_sub(1)).filter(|_| effort == Effort::Full)
                {
                    if matches!(part.operation(), Some((Op::Compare(Relation::Unequal), _)))
                        && !state.facts.iter().any(|fact| fact.1 == *part)
                    {
                        let proof = self.prove(state.inner(), part.clone(), None, effort)?;
                        self.add(&mut state, Rule::Have(part.clone(), proof), part)?;
                    }
                }
                let proofs = parts.iter().map(|part| self.prove(state.inner(), part.clone(), None, effort));
                let proofs = proofs.collect::<Result<_, _>>()?;
                Ok(close(state, Rule::Parts(proofs)))
            }
            Some((Op::Exists, [property])) => {
                // In a case that cannot arise, no witness is needed.
                if let Some(proof) = state
                    .witnesses
                    .is_empty()
                    .then(|| self.refuter.refute(&state.rows, Effort::Linear))
                    .flatten()
                {
                    return Ok([state.steps, proof].concat());
                }
                let named =
                    property.binder().filter(|binder| state.scope.contains(binder)).map(Expr::variable);
                let witness = state.witnesses.pop().or(named).ok_or_else(|| self.no_proof(goal))?;
                state.steps.push(unlabelled(Rule::Witness(witness.clone())));
                self.prove(state, property.at(&witness)?, None, effort)
            }
            Some((Op::Or, alternatives)) => self.alternatives(state, goal, alternatives, effort),
            Some((Op::Compare(_), _)) => self.comparison(state, goal, effort),
            _ => self.prove(state, goal.clone(), None, effort),
        }
    }

    /// Proves one alternative outright, or else one where those before it fail.
    fn alternatives(
        &mut self,
        mut state: State,
        goal: &Expr,
        alternatives: &[Expr],
        effort: Effort,
    ) -> Result<Proof, Stuck> {
        // A comparison beside its negation needs no search.
        let is_split = alternatives
            .iter()
            .any(|own| own.negation().is_ok_and(|opposite| alternatives.contains(&opposite)));
        let efforts =
            [Effort::Linear].into_iter().chain((effort > Effort::Linear && !is_split).then_some(effort));
        for (effort, (index, alternative)) in
            efforts.flat_map(|effort| alternatives.iter().enumerate().map(move |own| (effort, own)))
        {
            let mut attempt = state.inner();
            attempt.steps.push(unlabelled(Rule::Choose(index)));
            if let Ok(proof) = self.prove(attempt, alternative.clone(), None, effort) {
                return Ok([state.steps, proof].concat());
            }
        }
        let is_open = |comparison: &&Expr| {
            let decided =
                |fact: &(Name, Expr)| fact.1 == **comparison || Ok(&fact.1) == comparison.negation().as_ref();
            Sign::of_comparison(comparison).is_ok() && !state.facts.iter().any(decided)
        };
        let conjuncts = alternatives.iter().flat_map(|alternative| match alternative.operation() {
            Some((Op::And, parts)) => parts,
            _ => std::slice::from_ref(alternative),
        });
        let open = conjuncts
            .into_iter()
            .find(is_open)
            .filter(|_| effort == Effort::Full)
            .ok_or_else(|| self.no_proof(goal))?;
        let either = self.axiom(&mut state, Axiom::Either, vec![open.clone()])?;
        self.by_cases(state, &either, |this, _, state| this.finish(state, goal, effort))
    }

    /// Continues in each alternative of a fact.
    pub(super) fn by_cases(
        &mut self,
        mut state: State,
        (fact, formula): &(Name, Expr),
        mut then: impl FnMut(&mut Self, usize, State) -> Result<Proof, Stuck>,
    ) -> Result<Proof, Stuck> {
        let (label, mut proofs) = (self.refuter.label(), Vec::new());
        for (index, case) in formula.operation().map_or(&[][..], |found| found.1).iter().enumerate() {
            let mut inner = state.inner();
            self.learn(&mut inner, &label, case)?;
            proofs.push(then(self, index, inner)?);
        }
        state.steps.push(Step { line: 0, label, rule: Rule::Cases(fact.clone(), proofs) });
        Ok(state.steps)
    }

    fn comparison(&mut self, mut state: State, goal: &Expr, effort: Effort) -> Result<Proof, Stuck> {
        if let Some(hints) = self.fallback.take() {
            let plain = self.comparison(state.inner(), goal, Effort::Linear);
            let proof = plain.or_else(|_| {
                let mut helped = state.inner();
                self.follow_softly(&mut helped, hints.clone());
                self.finish(helped, goal, effort)
            });
            self.fallback = Some(hints);
            return Ok([state.steps, proof?].concat());
        }
        let (mut attempt, clues) = (state.inner(), self.refuter.clues.len());
        if let Some(proof) = self.refute_denial(&mut attempt, goal, effort)? {
            return Ok([state.steps, attempt.steps, proof].concat());
        }
        if effort == Effort::Full && self.refuter.in_time().is_some() {
            self.enumerate(&mut state)?;
            if let Some(side) =
                self.between_integers(clues).filter(|_| state.pending.is_empty() && self.depth < 8)
            {
                let either = self.axiom(&mut state, Axiom::Either, vec![side])?;
                return self.deeper(|this| {
                    this.by_cases(state, &either, |this, _, state| this.finish(state, goal, effort))
                });
            }
            if let Some(place) =
                state.pending.iter().position(|fact| matches!(fact.1.operation(), Some((Op::Or, _))))
            {
                let alternatives = state.pending.remove(place);
                return self
                    .by_cases(state, &alternatives, |this, _, state| this.finish(state, goal, effort));
            }
        }
        Err(self.no_proof(goal))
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

    fn refute_denial(
        &mut self,
        state: &mut State,
        goal: &Expr,
        effort: Effort,
    ) -> Result<Option<Proof>, Stuck> {
        let denial = goal.negation()?;
        let label = self.refuter.push(&mut state.steps, Rule::Deny);
        state.facts.retain(|fact| fact.1 != denial);
        self.learn(state, &label, &denial)?;
        let proof = self.refuter.refute(&state.rows, Effort::Linear);
        if proof.is_some() || effort == Effort::Linear {
            return Ok(proof);
        }
        if effort == Effort::Full
            && !self.is_algebraic
            && state.facts.iter().any(|(_, fact)| Sign::of_comparison(fact).is_ok() && is_analytic(fact))
        {
            return Ok(self.analyse(state, goal));
        }
        self.refute_algebraically(state, goal, effort)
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
