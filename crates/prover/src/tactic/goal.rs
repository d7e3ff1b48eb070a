//! Takes a goal apart, down to comparisons.

use super::hints::Hints;
use super::state::{State, sides};
use super::table::Stage;
use super::{Stuck, Tactic};
use crate::refute::{Effort, unlabelled};
use crate::terms::is;
use oneprice_kernel::{Axiom, Expr, Fault, Name, Op, Proof, Relation, Rule, Sign, Step};

fn close(mut state: State, rule: Rule) -> Proof {
    state.steps.push(unlabelled(rule));
    state.steps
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
        if self.at_work > 0 || effort < Effort::Full {
            return self.take_apart(state, goal, effort);
        }
        let outer = self.refuter.tried.open_goal();
        self.leave(goal, state.facts.iter().map(|fact| &fact.1));
        let proof = self.take_apart(state, goal, effort)?;
        self.refuter.tried.return_to(outer);
        Ok(proof)
    }

    fn take_apart(&mut self, mut state: State, goal: &Expr, effort: Effort) -> Result<Proof, Stuck> {
        if let Some(proof) = self.try_tactics(Stage::Whole, &mut state, goal, effort)? {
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
                // A part that says that a denominator is not zero may be needed by those after it.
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
            // That a limit or a supremum exists is shown by the hints for what is defined.
            Some((Op::Exists, _)) if self.fallback.is_some() => self.with_fallback(state, goal, effort),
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
            Some((Op::Or, alternatives)) => {
                self.unshown(|this| this.alternatives(state, goal, alternatives, effort))
            }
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
            inner.given.push(case.clone());
            self.learn(&mut inner, &label, case)?;
            proofs.push(then(self, index, inner)?);
        }
        state.steps.push(Step { line: 0, label, rule: Rule::Cases(fact.clone(), proofs) });
        Ok(state.steps)
    }

    fn with_fallback(&mut self, mut state: State, goal: &Expr, effort: Effort) -> Result<Proof, Stuck> {
        let hints = self.fallback.take();
        hints.iter().for_each(|hints| self.follow_softly(&mut state, hints.clone()));
        let proof = self.finish(state, goal, effort);
        self.fallback = hints;
        proof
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
        let proof = self.try_tactics(Stage::Comparison, &mut state, goal, effort)?;
        Ok(state.then(proof.ok_or_else(|| self.no_proof(goal))?))
    }
}
