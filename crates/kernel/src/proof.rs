//! The checker of the proof rules. `rule.rs` heads each with its sequent.

use crate::{
    Atoms, Expr, Fault, Name, Node, Op, Polynomial, Proof, Rule, Sign, Sort, Step, Theorem, Variable, limits,
};
use std::{collections::BTreeMap, rc::Rc};

enum Fact {
    Formula(Expr),
    Signed(Sign, Polynomial),
}

/// A fault and the line of its step.
type Failure = (usize, Fault);

pub(crate) struct Checker<'a> {
    theorems: &'a dyn Fn(&str) -> Option<Theorem>,
    in_time: &'a dyn Fn() -> bool,
    pub(crate) used: BTreeMap<String, Theorem>,
    atoms: Atoms,
    scope: Vec<Variable>,
    facts: Vec<(Name, Rc<Fact>)>,
    depth: usize,
    line: usize,
}

/// The arguments of `formula`, if its operation is `wanted`.
fn parts(formula: Option<&Expr>, wanted: &Op, shape: &'static str) -> Result<Vec<Expr>, Fault> {
    match formula.and_then(Expr::operation) {
        Some((op, arguments)) if op == wanted => Ok(arguments.to_vec()),
        _ => Err(Fault::WrongShape(shape)),
    }
}

fn one_each(needed: &[Expr], given: &[Proof]) -> Result<(), Fault> {
    let (needed, given) = (needed.len(), given.len());
    if needed == given { Ok(()) } else { Err(Fault::MissingCase { needed, given }) }
}

fn nth(parts: &[Expr], index: usize) -> Result<Expr, Fault> {
    parts.get(index).cloned().ok_or(Fault::WrongShape("a part that exists"))
}

impl<'a> Checker<'a> {
    pub(crate) fn new(theorems: &'a dyn Fn(&str) -> Option<Theorem>, in_time: &'a dyn Fn() -> bool) -> Self {
        let (used, atoms) = Default::default();
        Self { theorems, in_time, used, atoms, scope: vec![], facts: vec![], depth: 0, line: 0 }
    }

    pub(crate) fn check(&mut self, goal: Expr, proof: &Proof) -> Result<(), Failure> {
        self.prove(Some(goal), proof).map_err(|fault| (self.line, fault))
    }

    /// A goal of `None` is a contradiction. What the proof adds is forgotten afterwards.
    fn prove(&mut self, mut goal: Option<Expr>, proof: &Proof) -> Result<(), Fault> {
        if self.depth >= limits::DEPTH {
            return Err(Fault::TooLarge("the depth of a proof", limits::DEPTH as u64));
        }
        let before = (self.scope.len(), self.facts.len());
        self.depth += 1;
        for (index, step) in proof.iter().enumerate() {
            self.line = step.line;
            if !(self.in_time)() {
                return Err(Fault::OutOfTime);
            }
            if self.apply(step, &mut goal)? {
                self.scope.truncate(before.0);
                self.facts.truncate(before.1);
                self.depth -= 1;
                return if index + 1 == proof.len() { Ok(()) } else { Err(Fault::StepsAfterEnd) };
            }
        }
        Err(Fault::Unfinished(goal))
    }

    /// Whether the step meets the goal.
    fn apply(&mut self, step: &Step, goal: &mut Option<Expr>) -> Result<bool, Fault> {
        match &step.rule {
            Rule::Fix(variable) => {
                *goal = Some(
                    self.fresh(&parts(goal.as_ref(), &Op::Forall, "a goal with `forall`")?[0], variable)?,
                )
            }
            Rule::Witness(term) => {
                *goal = Some(
                    parts(goal.as_ref(), &Op::Exists, "a goal with `exists`")?[0]
                        .at(term.within(&self.scope)?)?,
                );
            }
            Rule::Choose(index) => {
                *goal = Some(nth(&parts(goal.as_ref(), &Op::Or, "a goal with `or`")?, *index)?)
            }
            Rule::Exact(label) => {
                let (fact, wanted) = (self.formula(label)?, goal.take().ok_or(Fault::WrongShape("a goal"))?);
                return if fact == wanted { Ok(true) } else { Err(Fault::NotTheGoal(wanted)) };
            }
            Rule::Absurd(combination) => {
                let (sign, value) = self.combine(combination)?;
                return match value.as_constant() {
                    Some(constant) if !sign.allows(constant.signum()) => Ok(true),
                    _ => Err(Fault::LeftOver(self.atoms.write(&value)?)),
                };
            }
            Rule::Evaluate { bits, halvings } => {
                let goal = goal.as_ref().ok_or(Fault::WrongShape("a goal"))?;
                return crate::evaluate(goal, *bits, *halvings, limits::WORK).map(|()| true);
            }
            Rule::Parts(proofs) => {
                let goals = parts(goal.as_ref(), &Op::And, "a goal with `and`")?;
                one_each(&goals, proofs)?;
                goals.into_iter().zip(proofs).try_for_each(|(goal, proof)| self.prove(Some(goal), proof))?;
                return Ok(true);
            }
            Rule::Cases(label, proofs) => {
                let cases = parts(Some(&self.formula(label)?), &Op::Or, "a fact with `or`")?;
                one_each(&cases, proofs)?;
                for (case, proof) in cases.into_iter().zip(proofs) {
                    self.facts.push((step.label.clone(), Rc::new(Fact::Formula(case))));
                    self.prove(goal.clone(), proof)?;
                    self.facts.pop();
                }
                return Ok(true);
            }
            rule => {
                let fact = self.derive(rule, goal)?;
                self.facts.push((step.label.clone(), Rc::new(fact)));
            }
        }
        Ok(false)
    }

    fn derive(&mut self, rule: &Rule, goal: &mut Option<Expr>) -> Result<Fact, Fault> {
        Ok(Fact::Formula(match rule {
            Rule::Assume => {
                let sides = parts(goal.as_ref(), &Op::Implies, "a goal with `implies`")?;
                *goal = Some(sides[1].clone());
                sides[0].clone()
            }
            Rule::Deny => {
                let denied = goal.take().ok_or(Fault::WrongShape("a goal"))?;
                Sign::of_comparison(&denied)?;
                denied.negation()?
            }
            Rule::Have(formula, proof) => {
                formula.within(&self.scope)?.expect(Sort::Formula)?;
                self.prove(Some(formula.clone()), proof)?;
                formula.clone()
            }
            Rule::Use(id) => {
                let theorem = (self.theorems)(id).ok_or_else(|| Fault::UnknownClaim(id.clone()))?;
                self.used.entry(id.clone()).or_insert(theorem).formula().clone()
            }
            Rule::Axiom(axiom, arguments) => {
                arguments.iter().try_for_each(|argument| argument.within(&self.scope).map(drop))?;
                axiom.formula(arguments)?
            }
            Rule::Instance(label, terms) => {
                terms.iter().try_fold(self.formula(label)?, |formula, term| {
                    parts(Some(&formula), &Op::Forall, "a fact with `forall`")?[0]
                        .at(term.within(&self.scope)?)
                })?
            }
            Rule::Detach(label, proof) => {
                let sides = parts(Some(&self.formula(label)?), &Op::Implies, "a fact with `implies`")?;
                self.prove(Some(sides[0].clone()), proof)?;
                sides[1].clone()
            }
            Rule::Part(label, index) => {
                nth(&parts(Some(&self.formula(label)?), &Op::And, "a fact with `and`")?, *index)?
            }
            Rule::Obtain(label, variable) => self.fresh(
                &parts(Some(&self.formula(label)?), &Op::Exists, "a fact with `exists`")?[0],
                variable,
            )?,
            Rule::Combine(combination) => {
                return self.combine(combination).map(|(sign, value)| Fact::Signed(sign, value));
            }
            _ => return Err(Fault::WrongShape("a step that adds a fact")),
        }))
    }

    /// `property` of a new variable, which has the sort that the property binds.
    fn fresh(&mut self, property: &Expr, variable: &Variable) -> Result<Expr, Fault> {
        if variable.is_stand_in() || self.scope.iter().any(|known| known.spelling() == variable.spelling()) {
            return Err(Fault::NotFresh(variable.spelling().into()));
        }
        let expected = property.binder().ok_or(Fault::WrongShape("a bound variable"))?.full_sort();
        if expected != variable.full_sort() {
            return Err(Fault::wrong_sort(expected, variable.full_sort()));
        }
        self.scope.push(variable.clone());
        property.at(&Expr::variable(variable))
    }

    fn fact(&self, label: &Name) -> Result<Rc<Fact>, Fault> {
        let found = self.facts.iter().rev().find(|fact| fact.0 == *label);
        found.map(|fact| fact.1.clone()).ok_or_else(|| Fault::UnknownFact(label.clone()))
    }

    fn formula(&self, label: &Name) -> Result<Expr, Fault> {
        match &*self.fact(label)? {
            Fact::Formula(formula) => Ok(formula.clone()),
            Fact::Signed(..) => Err(Fault::WrongShape("a formula, not a combination")),
        }
    }

    fn combine(&mut self, combination: &Expr) -> Result<(Sign, Polynomial), Fault> {
        self.atoms.work = 0;
        let (sign, value) = self.signed(combination)?;
        if sign != Sign::Unknown {
            return Ok((sign, value));
        }
        // Only for the message: the first summand that has no sign.
        let summands = parts(Some(combination), &Op::Add, "").unwrap_or_default();
        let culprit =
            summands.iter().find(|e| matches!(self.signed(e), Ok((Sign::Unknown | Sign::NonZero, _))));
        Err(Fault::NegativeMultiplier(culprit.unwrap_or(combination).clone()))
    }

    fn signed(&mut self, expr: &Expr) -> Result<(Sign, Polynomial), Fault> {
        match expr.node() {
            Node::Free(variable) if variable.name.starts_with('$') => match &*self.fact(&variable.name)? {
                Fact::Signed(sign, value) => Ok((*sign, value.clone())),
                Fact::Formula(formula) => {
                    let (sign, difference) = Sign::of_comparison(formula)?;
                    Ok((sign, self.atoms.expand(&difference)?))
                }
            },
            Node::Op(op @ (Op::Add | Op::Mul | Op::Neg | Op::Power(_)), arguments) => {
                let signed = arguments.iter().map(|argument| self.signed(argument));
                let (signs, values): (Vec<_>, _) = signed.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
                let sign = match op {
                    Op::Add => signs.into_iter().fold(Sign::Zero, Sign::plus),
                    Op::Mul => signs.into_iter().fold(Sign::Positive, Sign::times),
                    Op::Power(exponent) => signs[0].power(*exponent),
                    _ => signs[0].negated(),
                };
                Ok((sign, self.atoms.operate(op, values, expr)?))
            }
            _ => {
                expr.within(&self.scope)?.expect(Sort::Real)?;
                let value = self.atoms.expand(expr)?;
                let positive = value.as_constant().is_some_and(|constant| constant.signum() > 0);
                Ok((if positive { Sign::Positive } else { Sign::Unknown }, value))
            }
        }
    }
}
