//! Finds a contradiction among polynomials of known sign. The methods run from the quickest to the slowest.

mod between;
mod boxes;
mod coordinates;
mod eliminate;
mod faces;
mod factors;
mod forms;
mod homogenise;
mod lagrange;
mod linear;
mod orthant;
mod portfolio;
mod products;
mod projection;
mod radicals;
mod separable;
mod squares;
mod transcribe;
mod univariate;

use crate::{Algebra, Budget, Dense, Rational, Tried};
use oneprice_kernel::{
    Atoms, Axiom, Expr, Name, Op, Polynomial, Proof, Relation, Rule, Sign, Sort, Step, Variable,
};
use std::{collections::BTreeSet, sync::Arc};

/// A row of a Farkas or Positivstellensatz certificate: a polynomial, its sign, and the combination of facts
/// that shows it.
#[derive(Clone)]
pub(crate) struct Row {
    pub value: Arc<Polynomial>,
    pub sign: Sign,
    pub reason: Expr,
}

impl Row {
    pub fn labelled(label: &Name, value: Polynomial, sign: Sign) -> Self {
        Self {
            value: value.into(),
            sign,
            reason: Expr::variable(&Variable { name: label.clone(), sort: Sort::Real }),
        }
    }

    pub fn constant(value: &Rational) -> Self {
        let sign = if value.signum() > 0 { Sign::Positive } else { Sign::Unknown };
        Self { value: value.polynomial().into(), sign, reason: value.expr() }
    }

    pub fn is_inequality(&self) -> bool {
        matches!(self.sign, Sign::Positive | Sign::NonNegative)
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let is_one = |row: &Self| row.reason == Expr::natural(1);
        if is_one(self) || is_one(other) {
            return Some(if is_one(self) { other } else { self }.clone());
        }
        let (value, sign) = (&*self.value * &*other.value, self.sign.times(other.sign));
        Some(Self { value: value.into(), sign, reason: self.reason.times(&other.reason).ok()? })
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        let (value, sign) = (&*self.value + &*other.value, self.sign.plus(other.sign));
        Some(Self { value: value.into(), sign, reason: self.reason.plus(&other.reason).ok()? })
    }

    pub fn pow(&self, exponent: u32) -> Option<Self> {
        let (value, sign) = (self.value.pow(exponent), self.sign.power(exponent));
        Some(Self { value: value.into(), sign, reason: power(&self.reason, exponent)? })
    }

    /// An equation as two inequalities.
    fn as_inequalities(&self) -> Option<[Self; 2]> {
        let negated = Self::constant(&(-1).into()).times(self)?;
        Some([self.clone(), negated].map(|row| Self { sign: Sign::NonNegative, ..row }))
    }

    fn is_absurd(&self) -> bool {
        self.value.as_constant().is_some_and(|constant| !self.sign.allows(constant.signum()))
    }
}

fn power(base: &Expr, exponent: u32) -> Option<Expr> {
    match exponent {
        0 => Some(Expr::natural(1)),
        1 => Some(base.clone()),
        _ => Expr::new(Op::Power(exponent), [base.clone()]).ok(),
    }
}

fn product(factors: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    let one = Expr::natural(1);
    let factors: Vec<_> = factors.into_iter().filter(|factor| *factor != one).collect();
    if factors.is_empty() { Some(one) } else { Expr::new(Op::Mul, factors).ok() }
}

fn sum(summands: Vec<Expr>) -> Option<Expr> {
    Expr::new(Op::Add, summands).ok()
}

pub(crate) fn unlabelled(rule: Rule) -> Step {
    Step { line: 0, label: "".into(), rule }
}

pub(crate) fn absurd(combination: Expr) -> Proof {
    vec![unlabelled(Rule::Absurd(combination))]
}

/// The tightest constant bounds that the rows put on `variable`.
pub(crate) fn constant_range(rows: &[Row], variable: u32) -> Option<[Rational; 2]> {
    Some([boxes::Side::bound(rows, variable, true)?.0, boxes::Side::bound(rows, variable, false)?.0])
}

fn variables(rows: &[Row]) -> BTreeSet<u32> {
    rows.iter().flat_map(|row| row.value.variables()).collect()
}

fn with(rows: &[Row], row: Row) -> Vec<Row> {
    [rows, &[row]].concat()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    Linear,
    /// Also changes of variables, equations and products of two facts.
    Algebraic,
    /// Also case splits, subdivision and sums of squares.
    Full,
}

/// A value of an atom at which the facts seemed to hold together.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Exact(Rational),
    /// A closed term, such as `exp(1)`.
    Term(Expr),
    /// The only root of the polynomial between two numbers.
    Root(Dense, Rational, Rational),
    /// A simple zero, very near this number, of a term in this variable and in earlier roots.
    Zero(Expr, f64),
}

/// The state of one search.
#[derive(Clone)]
pub(crate) struct Refuter {
    pub atoms: Atoms,
    /// Points found on the way that may be counterexamples.
    pub clues: Vec<Vec<(u32, Value)>>,
    pub tried: Tried,
    /// Whether full effort includes the portfolio.
    pub is_thorough: bool,
    /// Denominators whose sign follows from the other facts.
    pub implied: Vec<Arc<Polynomial>>,
    pub budget: Budget,
    /// Whether roots are being squared away, one after another.
    is_squaring: bool,
    labels: usize,
    /// This search's place in each portfolio that it is part of.
    entries: Vec<portfolio::Entry>,
}

/// What continues a proof, given the rows so far.
type Continuation<'a> = &'a mut dyn FnMut(&mut Refuter, Row) -> Option<Proof>;

impl Refuter {
    pub fn new(budget: &Budget) -> Self {
        Self {
            atoms: Atoms::default(),
            clues: vec![],
            tried: Tried::default(),
            is_thorough: true,
            implied: vec![],
            budget: budget.clone(),
            is_squaring: false,
            labels: 0,
            entries: vec![],
        }
    }

    pub fn in_time(&self) -> Option<()> {
        (self.budget.check().is_ok() && !self.entries.iter().any(portfolio::Entry::is_beaten)).then_some(())
    }

    pub fn start(&self, method: &'static str) -> Option<()> {
        self.tried.insert(method);
        self.in_time()
    }

    /// Appends a step that adds a fact, and gives the fact's label.
    pub fn push(&mut self, proof: &mut Proof, rule: Rule) -> Name {
        let label = self.label();
        proof.push(Step { line: 0, label: label.clone(), rule });
        label
    }

    pub fn label(&mut self) -> Name {
        self.labels += 1;
        format!("${}", self.labels).into()
    }

    /// The row of a fact that is a comparison.
    pub fn row(&mut self, label: &Name, comparison: &Expr) -> Option<Row> {
        let (sign, difference) = Sign::of_comparison(comparison).ok()?;
        Some(Row::labelled(label, self.atoms.polynomial(&difference).ok()?, sign))
    }

    /// `value` as a multiplier of unknown sign.
    pub fn free(&self, value: Polynomial) -> Option<Row> {
        if let Some(constant) = Rational::of_constant(&value) {
            return Some(Row::constant(&constant));
        }
        Some(Row { reason: self.atoms.write(&value).ok()?, value: value.into(), sign: Sign::Unknown })
    }

    /// Makes a combination a fact of its own, with small whole coefficients.
    pub fn record(&mut self, proof: &mut Proof, row: &Row) -> Option<Row> {
        let row = Row::constant(&row.value.normaliser()).times(row)?;
        let label = self.push(proof, Rule::Combine(row.reason));
        Some(Row::labelled(&label, Arc::unwrap_or_clone(row.value), row.sign))
    }

    fn comparison(&self, value: &Polynomial, relation: Relation) -> Option<Expr> {
        self.atoms.write(value).ok()?.compare(relation, &Expr::natural(0)).ok()
    }

    /// Shows `value` in `relation` to zero, where `refute` contradicts the opposite.
    fn have(
        &mut self,
        proof: &mut Proof,
        value: &Polynomial,
        relation: Relation,
        refute: Continuation,
    ) -> Option<Row> {
        let formula = self.comparison(value, relation)?;
        let mut inner = Proof::new();
        let denial = self.push(&mut inner, Rule::Deny);
        let denial = self.row(&denial, &formula.negation().ok()?)?;
        inner.extend(refute(self, denial)?);
        let label = self.push(proof, Rule::Have(formula.clone(), inner));
        self.row(&label, &formula)
    }

    /// Continues once where `value` is in `relation` to zero, and once where it is not.
    fn split(
        &mut self,
        value: &Polynomial,
        relation: Relation,
        mut then: impl FnMut(&mut Self, bool, Row) -> Option<Proof>,
    ) -> Option<Proof> {
        let formula = self.comparison(value, relation)?;
        let mut proof = Proof::new();
        let either = self.push(&mut proof, Rule::Axiom(Axiom::Either, vec![formula.clone()]));
        let label = self.label();
        let (yes, no) = (self.row(&label, &formula)?, self.row(&label, &formula.negation().ok()?)?);
        let branches = vec![then(self, true, yes)?, then(self, false, no)?];
        proof.push(Step { line: 0, label, rule: Rule::Cases(either, branches) });
        Some(proof)
    }

    /// Continues with a row that is not zero as positive, and then with its negation as positive.
    fn split_nonzero(&mut self, nonzero: &Row, then: Continuation) -> Option<Proof> {
        self.split(&nonzero.value, Relation::Greater, |this, positive, side| {
            if positive {
                return then(this, side);
            }
            let mut proof = Proof::new();
            let negative = this.have(&mut proof, &side.value, Relation::Greater, &mut |_, other| {
                Some(absurd(sum(vec![power(&nonzero.reason, 2)?, side.reason.times(&other.reason).ok()?])?))
            })?;
            proof.extend(then(this, negative)?);
            Some(proof)
        })
    }

    /// Continues where `value` is zero, positive and negative, with the row of its size.
    fn split_sign(&mut self, value: &Polynomial, then: Continuation) -> Option<Proof> {
        self.split(value, Relation::Equal, |this, zero, row| {
            if zero { then(this, row) } else { this.split_nonzero(&row, then) }
        })
    }

    /// A row that shows `value` positive, if that is quick to find.
    fn positive(&mut self, proof: &mut Proof, rows: &[Row], value: &Polynomial) -> Option<Row> {
        if let Some(constant) = Rational::of_constant(value) {
            return (constant.signum() > 0).then(|| Row::constant(&constant));
        }
        if let Some(known) = rows.iter().find(|row| row.sign == Sign::Positive && *row.value == *value) {
            return Some(known.clone());
        }
        self.have(proof, value, Relation::Greater, &mut |this, denial| {
            let rows = with(rows, denial);
            this.linear(&rows).or_else(|| this.orthant(&rows, Effort::Linear))
        })
    }

    /// A contradiction from `rows`, of which the last is the denial of the goal.
    pub fn refute(&mut self, rows: &[Row], effort: Effort) -> Option<Proof> {
        self.in_time()?;
        if let Some(row) = rows.iter().find(|row| row.is_absurd()) {
            return Some(absurd(row.reason.clone()));
        }
        if let Some(proof) = linear::clash(rows) {
            return Some(proof);
        }
        let (linked, rest) = by_relevance(rows);
        if effort > Effort::Linear
            && !rest.is_empty()
            && let Some(proof) = self.linear(&rest)
        {
            return Some(proof);
        }
        let elsewhere = |this: &mut Self| {
            (effort == Effort::Full && !rest.is_empty()).then(|| this.refute(&rest, effort))?
        };
        self.refute_linked(&linked, effort).or_else(|| elsewhere(self))
    }

    fn refute_linked(&mut self, rows: &[Row], effort: Effort) -> Option<Proof> {
        let (goal, others) = rows.split_last()?;
        let by_cases = |this: &mut Self, effort| match goal.sign {
            Sign::NonZero => {
                this.split_nonzero(goal, &mut |this, side| this.direct(&with(others, side), effort))
            }
            _ => this.direct(rows, effort),
        };
        if let Some(proof) = self.against_equations(goal, others).or_else(|| by_cases(self, Effort::Linear)) {
            return Some(proof);
        }
        if effort == Effort::Linear {
            return None;
        }
        if effort == Effort::Full && goal.sign != Sign::NonZero && self.suits_the_portfolio(rows) {
            return by_cases(self, Effort::Algebraic).or_else(|| self.portfolio(rows));
        }
        let mut proof = Proof::new();
        let simpler = self.eliminate(&mut proof, rows);
        // An equation is best tried as an identity, and an inequality before its terms multiply.
        let early = simpler.is_none() || goal.sign != Sign::NonZero;
        if early && let Some(proof) = by_cases(self, Effort::Algebraic) {
            return Some(proof);
        }
        match simpler {
            Some(simpler) => match self.refute(&simpler, effort) {
                Some(rest) => Some([proof, rest].concat()),
                None if early => None,
                None => by_cases(self, Effort::Algebraic),
            },
            None if effort == Effort::Full => self.by_splitting(rows),
            None => None,
        }
    }

    /// The methods that split into no cases.
    fn direct(&mut self, rows: &[Row], effort: Effort) -> Option<Proof> {
        match effort {
            Effort::Linear => self.linear(rows),
            _ => self.orthant(rows, effort).or_else(|| self.products(rows)),
        }
    }

    fn by_splitting(&mut self, rows: &[Row]) -> Option<Proof> {
        if let Some(coefficient) = self.undecided_coefficient(rows) {
            let (goal, others) = rows.split_last()?;
            return self.split_sign(&coefficient, &mut |this, sign| {
                this.refute(&[others, &[sign, goal.clone()]].concat(), Effort::Full)
            });
        }
        let mut proof = Proof::new();
        if let Some(radical) = self.outermost_radical(&mut proof, rows) {
            return Some([proof, self.remove_radical(rows, &radical)?].concat());
        }
        if variables(rows).len() == 1 {
            return self.line(rows);
        }
        for variable in variables(rows) {
            let alone: Vec<_> =
                rows.iter().filter(|row| row.value.variables() == [variable].into()).cloned().collect();
            if alone.iter().any(|row| row.value.degree() > 1)
                && let Some(proof) = self.line(&alone)
            {
                return Some(proof);
            }
        }
        if let Some(place) = rows.iter().rposition(|row| row.sign == Sign::NonZero) {
            return self.split_nonzero(&rows[place], &mut |this, side| {
                this.refute(&[&rows[..place], &[side], &rows[place + 1..]].concat(), Effort::Full)
            });
        }
        self.squares(rows)
            .or_else(|| self.orthant(rows, Effort::Full))
            .or_else(|| self.separately(rows))
            .or_else(|| self.boxes(rows))
    }
}

/// The distinct rows that a chain of shared variables links to the last, or all of them if it has none;
/// and the other rows that have variables.
fn by_relevance(rows: &[Row]) -> (Vec<Row>, Vec<Row>) {
    let mut linked = rows.last().map(|goal| goal.value.variables()).unwrap_or_default();
    let own: Vec<_> = rows.iter().map(|row| row.value.variables()).collect();
    if linked.is_empty() {
        linked = variables(rows);
    }
    while let Some(more) = own.iter().find(|own| !own.is_disjoint(&linked) && !own.is_subset(&linked)) {
        linked.extend(more);
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let wanted = |(row, own): &(&Row, &BTreeSet<u32>)| {
        !own.is_disjoint(&linked) && seen.insert((row.value.clone(), row.sign))
    };
    let mut kept: Vec<_> = rows.iter().zip(&own).rev().filter(wanted).map(|pair| pair.0.clone()).collect();
    kept.reverse();
    let rest = rows.iter().zip(&own).filter(|(_, own)| !own.is_subset(&linked));
    (kept, rest.map(|pair| pair.0.clone()).collect())
}
