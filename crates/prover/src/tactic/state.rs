//! What is known at one place in a proof, and the steps that led there.

use super::{Stuck, Tactic};
use crate::refute::{Effort, Row};
use oneprice_kernel::{Axiom, Expr, Fault, Name, Op, Proof, Rule, Sign, Sort, Variable};

#[derive(Clone, Default)]
pub(super) struct State {
    pub scope: Vec<Variable>,
    /// Every fact, for goals that are one of them.
    pub facts: Vec<(Name, Expr)>,
    /// The facts that were supposed. The others follow from these.
    pub given: Vec<Expr>,
    pub rows: Vec<Row>,
    /// Implications whose premises are not shown yet, and alternatives not yet split.
    pub pending: Vec<(Name, Expr)>,
    /// Inside how many premises of pending implications this place is.
    pub premises: u8,
    pub unfolded: Vec<u32>,
    /// Atoms that could not be shown defined at the first try.
    pub postponed: Vec<u32>,
    /// The floors, limits and suprema whose bounds or values have been brought in.
    pub valued: Vec<Expr>,
    /// Values for the goal's `exists`, the first of them last.
    pub witnesses: Vec<Expr>,
    pub steps: Proof,
}

impl State {
    /// The same knowledge, for a proof inside this one.
    pub fn inner(&mut self) -> Self {
        let steps = std::mem::take(&mut self.steps);
        let inner = self.clone();
        self.steps = steps;
        inner
    }

    /// The same variables, and nothing known of them.
    pub fn bare(&self) -> Self {
        Self { scope: self.scope.clone(), ..Self::default() }
    }

    /// Its steps, and then `rest`.
    pub fn then(self, rest: Proof) -> Proof {
        [self.steps, rest].concat()
    }

    /// Brings a variable into scope, under its own name if that is free.
    pub fn declare(&mut self, wanted: &Variable) -> Variable {
        let mut variable = wanted.clone();
        while self.scope.iter().any(|known| known.spelling() == variable.spelling()) {
            variable.name = format!("{}_", variable.name).into();
        }
        self.scope.push(variable.clone());
        variable
    }
}

impl From<Fault> for Stuck {
    fn from(fault: Fault) -> Self {
        Self { offset: 0, message: fault.to_string() }
    }
}

impl Tactic<'_> {
    /// Takes the step, and learns the fact that it adds, with its parts.
    pub(super) fn add(&mut self, state: &mut State, rule: Rule, formula: &Expr) -> Result<(), Stuck> {
        state
            .given
            .extend(matches!(rule, Rule::Assume | Rule::Deny | Rule::Obtain(..)).then(|| formula.clone()));
        let label = self.refuter.push(&mut state.steps, rule);
        self.learn(state, &label, formula)
    }

    pub(super) fn axiom(
        &mut self,
        state: &mut State,
        axiom: Axiom,
        arguments: Vec<Expr>,
    ) -> Result<(Name, Expr), Stuck> {
        let formula = axiom.formula(&arguments)?;
        Ok((self.refuter.push(&mut state.steps, Rule::Axiom(axiom, arguments)), formula))
    }

    pub(super) fn learn(&mut self, state: &mut State, label: &Name, formula: &Expr) -> Result<(), Stuck> {
        if state.facts.iter().any(|fact| fact.1 == *formula) {
            return Ok(());
        }
        state.facts.push((label.clone(), formula.clone()));
        match formula.operation() {
            Some((Op::And, parts)) => {
                for (index, part) in parts.iter().enumerate() {
                    self.add(state, Rule::Part(label.clone(), index), part)?;
                }
            }
            Some((Op::Exists, [property])) => {
                let variable = state.declare(property.binder().ok_or(Fault::WrongArity)?);
                let body = property.at(&Expr::variable(&variable))?;
                self.add(state, Rule::Obtain(label.clone(), variable), &body)?;
            }
            Some((Op::Implies | Op::Or, _)) => state.pending.push((label.clone(), formula.clone())),
            Some((Op::Compare(_), _)) => {
                let (sign, difference) = Sign::of_comparison(formula)?;
                state.rows.push(Row::labelled(label, self.refuter.atoms.polynomial(&difference)?, sign));
                if sign == Sign::Positive && difference.sort() == Sort::Int {
                    let (whole, gap) = self.axiom(state, Axiom::Whole, vec![difference])?;
                    // A search for the premise would come back here, so it is shown from the one row alone.
                    let mut proof = Proof::new();
                    let denial =
                        Variable { name: self.refuter.push(&mut proof, Rule::Deny), sort: Sort::Real };
                    let both = Expr::variable(&denial).plus(&state.rows[state.rows.len() - 1].reason)?;
                    proof.push(crate::refute::unlabelled(Rule::Absurd(both)));
                    self.add(state, Rule::Detach(whole, proof), &sides(&gap)?[1])?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Proves the premise of an implication, and learns its conclusion.
    pub(super) fn detach(
        &mut self,
        state: &mut State,
        (label, implication): &(Name, Expr),
        effort: Effort,
    ) -> Result<(), Stuck> {
        let [premise, conclusion] = sides(implication)?;
        let proof = self.prove(state.inner(), premise.clone(), None, effort)?;
        self.add(state, Rule::Detach(label.clone(), proof), conclusion)
    }

    /// Detaches every pending implication whose premise follows linearly.
    pub(super) fn settle(&mut self, state: &mut State) {
        // A premise with `forall` takes the facts at its own variable. That can give the same implication again.
        if state.premises >= 2 {
            return;
        }
        state.premises += 1;
        let mut index = 0;
        while index < state.pending.len() {
            // The others are hidden meanwhile, or each would try all the rest in turn.
            let mut pending = std::mem::take(&mut state.pending);
            let detached = self.detach(state, &pending[index], Effort::Linear).is_ok();
            if detached {
                pending.remove(index);
            }
            index = if detached { 0 } else { index + 1 };
            state.pending.splice(..0, pending);
        }
        state.premises -= 1;
    }

    /// Takes each fact that quantifies over as many variables as there are `terms`, at them.
    pub(super) fn instantiate(&mut self, state: &mut State, terms: &[Expr]) -> Result<(), Stuck> {
        for (label, fact) in state.facts.clone() {
            if let Ok(instance) = instance(&fact, terms)
                && !matches!(instance.operation(), Some((Op::Forall, _)))
            {
                self.add(state, Rule::Instance(label, terms.to_vec()), &instance)?;
            }
        }
        Ok(())
    }
}

pub(super) fn instance(formula: &Expr, terms: &[Expr]) -> Result<Expr, Fault> {
    terms.iter().try_fold(formula.clone(), |formula, term| match formula.operation() {
        Some((Op::Forall, [property])) => property.at(term),
        _ => Err(Fault::WrongArity),
    })
}

pub(super) fn sides(implication: &Expr) -> Result<&[Expr; 2], Fault> {
    let sides = implication
        .operation()
        .filter(|found| *found.0 == Op::Implies)
        .and_then(|found| found.1.try_into().ok());
    sides.ok_or(Fault::WrongShape("an implication"))
}
