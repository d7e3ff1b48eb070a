//! What is known at one place in a proof for every n, and the small steps that all its methods take.

use super::super::Tactic;
use super::super::sample::Samples;
use super::super::state::State;
use super::shape::tidy_indices;
use crate::refute::{Effort, Row, absurd, unlabelled};
use crate::terms::{is, parts, with_sign};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, FullSort, Name, Op, Polynomial, Proof, Rule, Sign, Step, Variable};
use std::{cell::OnceCell, rc::Rc};

const SAMPLES: usize = 48;

/// That a polynomial in the atoms has a sign.
#[derive(Clone)]
pub(super) struct Goal {
    pub value: Polynomial,
    pub sign: Sign,
}

impl Goal {
    pub fn above_zero(value: Polynomial, strict: bool) -> Self {
        Self { value, sign: if strict { Sign::Positive } else { Sign::NonNegative } }
    }

    pub fn is_inequality(&self) -> bool {
        matches!(self.sign, Sign::Positive | Sign::NonNegative)
    }

    pub fn is_met_by(&self, row: &Row) -> bool {
        *row.value == self.value
            && row.sign != Sign::Unknown
            && [-1, 0, 1].into_iter().all(|signum| self.sign.allows(signum) || !row.sign.allows(signum))
    }
}

/// A goal, and what may be spent on it.
#[derive(Clone)]
pub(super) struct Problem {
    pub goal: Goal,
    /// Facts about sums, recurrences and sequences that are not used up yet, such as an induction hypothesis.
    pub hypotheses: Vec<Row>,
    /// What the methods may cost along one branch of the search.
    pub credit: u32,
    /// The terms of sequences at which the `forall` facts have been taken.
    pub instantiated: Vec<u32>,
    /// Whether a hypothesis was just brought in for this goal. Until one is used, a new induction would start over.
    pub awaits_a_hypothesis: bool,
    /// Whether the relations between its sums have been looked for.
    pub is_telescoped: bool,
}

impl Problem {
    pub fn new(goal: Goal, credit: u32) -> Self {
        Self {
            goal,
            hypotheses: vec![],
            credit,
            instantiated: vec![],
            awaits_a_hypothesis: false,
            is_telescoped: false,
        }
    }

    pub fn with_goal(&self, goal: Goal) -> Self {
        Self { goal, ..self.clone() }
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        [&self.goal.value].into_iter().chain(self.hypotheses.iter().map(|row| &*row.value))
    }
}

#[derive(Clone)]
pub(super) struct Context {
    pub state: State,
    /// The hypotheses of the claim and of the cases, which the samples satisfy.
    pub assumed: Vec<Expr>,
    /// The comparisons among those, and the signs that were shown.
    pub rows: Vec<Row>,
    /// Polynomials whose sign is being looked for, or was not found.
    pub unsigned: Vec<Polynomial>,
    /// How many searches for a sign enclose this place.
    pub nesting: u32,
    /// The goal as it was written, for lemmas to match.
    pub written: Option<Expr>,
    /// Terms that a `forall` fact speaks of. The normal form brings others down to their indices.
    pub anchors: Vec<Expr>,
    samples: Rc<OnceCell<Rc<Samples>>>,
}

impl Context {
    pub fn new(mut state: State) -> Self {
        let pending = std::mem::take(&mut state.pending);
        let is_whole = |fact: &&Expr| !is(fact, &Op::And) && !is(fact, &Op::Exists);
        let is_open = |fact: &&Expr| !is(fact, &Op::Implies) || pending.iter().any(|own| own.1 == **fact);
        let assumed =
            state.facts.iter().map(|fact| &fact.1).filter(is_whole).filter(is_open).cloned().collect();
        let rows = state.rows.clone();
        Self {
            state,
            assumed,
            rows,
            unsigned: vec![],
            nesting: 0,
            written: None,
            anchors: vec![],
            samples: Rc::default(),
        }
    }

    /// The same knowledge, for a proof inside this one.
    pub fn inner(&mut self) -> Self {
        let steps = std::mem::take(&mut self.state.steps);
        let inner = self.clone();
        self.state.steps = steps;
        inner
    }

    pub fn samples(&self) -> Rc<Samples> {
        self.samples.get_or_init(|| Samples::new(&self.state.scope, &self.assumed, SAMPLES).into()).clone()
    }

    pub fn declare(&mut self, name: &str, sort: impl Into<FullSort>) -> Variable {
        self.samples = Rc::default();
        self.state.declare(&Variable::new(name, sort.into()))
    }

    /// Introduces the variable of a goal with `forall`.
    pub fn fix(&mut self, name: &str, sort: impl Into<FullSort>) -> Expr {
        let variable = self.declare(name, sort);
        self.state.steps.push(unlabelled(Rule::Fix(variable.clone())));
        Expr::variable(&variable)
    }

    /// Keeps a sign for later goals.
    pub fn remember(&mut self, row: &Row) {
        if !self.rows.iter().any(|known| known.value == row.value && known.sign == row.sign) {
            self.rows.push(row.clone());
            self.state.rows.push(row.clone());
        }
    }
}

pub(super) fn negated(row: &Row) -> Option<Row> {
    let reason = Expr::new(Op::Neg, [row.reason.clone()]).ok()?;
    Some(Row { value: (-&*row.value).into(), sign: row.sign.negated(), reason })
}

pub(super) fn scaled(row: &Row, factor: &Rational) -> Option<Row> {
    let size = Row::constant(&factor.abs()).times(row)?;
    if factor.signum() < 0 { negated(&size) } else { Some(size) }
}

pub(super) fn product(factors: &[(Row, u32)]) -> Option<Row> {
    factors.iter().try_fold(Row::constant(&1.into()), |all, (row, exponent)| all.times(&row.pow(*exponent)?))
}

/// The end of a proof, from rows that are equal or opposite, and whose signs do not agree.
fn clash(row: &Row, denial: &Row) -> Option<Proof> {
    let both = match (row.sign, denial.sign) {
        _ if (&*row.value + &*denial.value).is_zero() => row.plus(denial)?,
        (Sign::Zero, _) => denial.plus(&negated(row)?)?,
        _ => row.plus(&negated(denial)?)?,
    };
    (both.value.is_zero() && !both.sign.allows(0)).then(|| absurd(both.reason))
}

impl Tactic<'_> {
    pub(super) fn expanded(&mut self, term: &Expr) -> Option<Polynomial> {
        self.refuter.atoms.polynomial(&tidy_indices(term).ok()?).ok()
    }

    pub(super) fn written(&self, value: &Polynomial) -> Option<Expr> {
        self.refuter.atoms.write(value).ok()
    }

    pub(super) fn term(&self, atom: u32) -> Option<Expr> {
        self.refuter.atoms.term(atom).cloned()
    }

    pub(super) fn atom_of(&mut self, term: &Expr) -> Option<u32> {
        let value = self.expanded(term)?;
        value.variables().pop_first().filter(|atom| value == Polynomial::variable(*atom))
    }

    pub(super) fn goal_of(&mut self, comparison: &Expr) -> Option<Goal> {
        let (sign, difference) = Sign::of_comparison(comparison).ok()?;
        Some(Goal { value: self.expanded(&difference)?, sign })
    }

    pub(super) fn formula_of(&self, goal: &Goal) -> Option<Expr> {
        with_sign(&self.written(&goal.value)?, goal.sign).ok()
    }

    pub(super) fn step(&mut self, context: &mut Context, rule: Rule) -> Name {
        self.refuter.push(&mut context.state.steps, rule)
    }

    pub(super) fn row_of(&mut self, label: &Name, comparison: &Expr) -> Option<Row> {
        self.goal_of(comparison).map(|goal| Row::labelled(label, goal.value, goal.sign))
    }

    /// The rows of the comparisons in a fact.
    pub(super) fn rows_of(&mut self, context: &mut Context, label: &Name, fact: &Expr) -> Vec<Row> {
        if !is(fact, &Op::And) {
            return self.row_of(label, fact).into_iter().collect();
        }
        let own = parts(fact).iter().enumerate().flat_map(|(place, part)| {
            let label = self.step(context, Rule::Part(label.clone(), place));
            self.rows_of(context, &label, part)
        });
        own.collect()
    }

    /// Makes a combination a fact of its own, so that later ones stay short.
    pub(super) fn labelled(&mut self, context: &mut Context, row: Row) -> Row {
        if row.reason.operation().is_none() {
            return row;
        }
        Row::labelled(&self.step(context, Rule::Combine(row.reason)), (*row.value).clone(), row.sign)
    }

    /// An equation times any polynomial.
    pub(super) fn multiple(&self, equation: &Row, factor: &Polynomial) -> Option<Row> {
        self.refuter.free(factor.clone())?.times(equation)
    }

    /// Takes the fact `label` as a hypothesis from here on.
    pub(super) fn suppose(&mut self, context: &mut Context, label: &Name, fact: &Expr) -> Option<()> {
        let (facts, rows) = (context.state.facts.len(), context.state.rows.len());
        self.expanded(fact)?;
        self.learn(&mut context.state, label, fact).ok()?;
        context.state.pending.clear();
        let added = context.state.facts[facts..].iter().map(|own| own.1.clone());
        context.assumed.extend(added.filter(|own| !is(own, &Op::And)));
        context.rows.extend_from_slice(&context.state.rows[rows..]);
        context.samples = Rc::default();
        Some(())
    }

    /// Supposes the premise of a goal with `implies`, and gives its conclusion.
    pub(super) fn suppose_premise(&mut self, context: &mut Context, goal: &Expr) -> Option<Expr> {
        let [premise, conclusion] = parts(goal) else { return None };
        let label = self.step(context, Rule::Assume);
        self.suppose(context, &label, premise).map(|()| conclusion.clone())
    }

    /// A proof of the comparison, from the row of its difference.
    pub(super) fn conclude(&mut self, row: &Row, comparison: &Expr) -> Option<Proof> {
        let mut proof = Proof::new();
        let label = self.refuter.push(&mut proof, Rule::Deny);
        proof.extend(clash(row, &self.row_of(&label, &comparison.negation().ok()?)?)?);
        Some(proof)
    }

    /// The row of a goal, from a proof of its formula.
    pub(super) fn proved(&mut self, context: &mut Context, goal: &Goal, proof: Proof) -> Option<Row> {
        let label = self.step(context, Rule::Have(self.formula_of(goal)?, proof));
        Some(Row::labelled(&label, goal.value.clone(), goal.sign))
    }

    /// `row` over `size`, which divides it and is positive, or for an equation not zero.
    pub(super) fn cancelled(&mut self, context: &mut Context, row: &Row, size: &Row) -> Option<Row> {
        if let Some(constant) = Rational::of_constant(&size.value) {
            return scaled(row, &(&1.into() / &constant));
        }
        let (goal, mut proof) =
            (Goal { value: row.value.divided_by(&size.value)?, sign: row.sign }, Proof::new());
        let label = self.refuter.push(&mut proof, Rule::Deny);
        let denial = self.row_of(&label, &self.formula_of(&goal)?.negation().ok()?)?;
        proof.extend(clash(row, &denial.times(size)?)?);
        self.proved(context, &goal, proof)
    }

    /// The goal, if it is known or is a linear combination of what is.
    pub(super) fn linearly(&mut self, context: &mut Context, goal: &Goal) -> Option<Row> {
        if let Some(known) = context.state.rows.iter().find(|row| goal.is_met_by(row)) {
            return Some(known.clone());
        }
        let formula = self.formula_of(goal)?;
        let mut state = State { rows: context.state.rows.clone(), ..State::default() };
        let denied = self.denying(&mut state, &formula).ok()?;
        let proof = self.refuter.refute(&denied.rows, Effort::Linear)?;
        self.proved(context, goal, denied.then(proof))
    }

    /// The goal, from a proof where the comparison holds and another where it fails.
    pub(super) fn split(
        &mut self,
        context: &mut Context,
        goal: &Goal,
        comparison: &Expr,
        then: &mut dyn FnMut(&mut Self, &mut Context, bool) -> Option<Row>,
    ) -> Option<Row> {
        let (formula, mut proof, mut cases) = (self.formula_of(goal)?, Proof::new(), Vec::new());
        let either = self.refuter.push(&mut proof, Rule::Axiom(Axiom::Either, vec![comparison.clone()]));
        let label = self.refuter.label();
        // The case in which it fails is the hard one in each use, so that is tried first.
        for (holds, case) in [(false, comparison.negation().ok()?), (true, comparison.clone())] {
            let mut inner = context.inner();
            self.suppose(&mut inner, &label, &case)?;
            let rest = match self.refuter.refute(&inner.state.rows, Effort::Linear) {
                Some(impossible) => impossible,
                None => then(self, &mut inner, holds).and_then(|row| self.conclude(&row, &formula))?,
            };
            cases.insert(0, inner.state.then(rest));
        }
        proof.push(Step { line: 0, label, rule: Rule::Cases(either, cases) });
        self.proved(context, goal, proof)
    }

    /// The places of the samples at which the goal fails.
    pub(super) fn failures(&self, context: &Context, goal: &Goal) -> Vec<usize> {
        let samples = context.samples();
        samples.failures(&samples.of_polynomial(&self.refuter.atoms, &goal.value), goal.sign)
    }

    pub(super) fn is_plausible(&self, context: &Context, goal: &Goal) -> bool {
        self.failures(context, goal).is_empty()
    }

    /// The signs that the samples leave possible: each a `signum`, and whether it is strict. Strict ones come first.
    pub(super) fn likely_signs(&self, context: &Context, value: &Polynomial) -> Vec<(i32, bool)> {
        let is_likely = |(signum, strict): &(i32, bool)| {
            self.is_plausible(context, &Goal::above_zero(signed(value, *signum), *strict))
        };
        [(1, true), (-1, true), (1, false), (-1, false)].into_iter().filter(is_likely).collect()
    }
}

pub(super) fn signed(value: &Polynomial, signum: i32) -> Polynomial {
    if signum < 0 { -value } else { value.clone() }
}
