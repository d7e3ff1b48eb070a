//! Brings polynomials in the atoms to a normal form: one fraction in lowest terms, in which each sum, recurrence
//! and power stands at one index only.

use super::super::Tactic;
use super::context::{Context, Goal, Problem, negated, product, scaled};
use super::factor::{factors, one};
use super::shape::is_indexed;
use crate::refute::Row;
use crate::terms::parts;
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Polynomial, Rule, Sign};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// A rewriting may bring in a lower index, so the whole is gone over up to this often.
const ROUNDS: usize = 6;
const MOST_TERMS: usize = 3_000;

/// What some polynomial t is equal to.
#[derive(Clone)]
pub(super) struct Fraction {
    pub above: Polynomial,
    /// Factors with their exponents. Each is positive, or at least not zero.
    pub below: Vec<(Row, u32)>,
    /// `below * t - above = 0`, unless `above` is t itself.
    pub equation: Option<Row>,
}

impl Fraction {
    pub fn of(value: &Polynomial) -> Self {
        Self { above: value.clone(), below: vec![], equation: None }
    }

    pub fn denominator(&self) -> Polynomial {
        self.below.iter().fold(one(), |all, (row, exponent)| &all * &row.value.pow(*exponent))
    }

    fn divide_by(&mut self, factor: &Row, exponent: u32) {
        match self.below.iter_mut().find(|known| known.0.value == factor.value) {
            Some(known) => known.1 += exponent,
            None => self.below.push((factor.clone(), exponent)),
        }
    }
}

/// One round of rewriting.
pub(super) struct Round {
    /// The indexed terms, and the values of exp and ln, that have been seen.
    pub present: Vec<Expr>,
    atoms: FxHashMap<u32, Option<Fraction>>,
}

fn total(rows: impl IntoIterator<Item = Option<Row>>) -> Option<Row> {
    rows.into_iter().flatten().map(Some).reduce(|all, next| all?.plus(&next?))?
}

impl Tactic<'_> {
    /// The normal forms of `values`, with the same indices in all.
    pub(super) fn normal_forms<'p>(
        &mut self,
        context: &mut Context,
        values: impl IntoIterator<Item = &'p Polynomial>,
    ) -> Option<Vec<Fraction>> {
        let given: Vec<_> = values.into_iter().map(Fraction::of).collect();
        let (mut fractions, mut round) =
            (given.clone(), Round { present: context.anchors.clone(), atoms: FxHashMap::default() });
        for _ in 0..ROUNDS {
            let is_watched =
                |op: &Op, parts: &[Expr]| is_indexed(op, parts) || matches!(op, Op::Exp | Op::Ln);
            let below = self
                .terms_in(fractions.iter().flat_map(|own| &own.below).map(|own| &*own.0.value), is_indexed);
            let mut new =
                [self.terms_in(fractions.iter().map(|own| &own.above), is_watched), below.clone()].concat();
            new.retain(|term| !round.present.contains(term));
            if new.is_empty() && !round.atoms.is_empty() {
                break;
            }
            round.present.append(&mut new);
            round.atoms.clear();
            // A denominator is not rewritten again, so one with too high an index means starting over.
            if below.iter().any(|term| self.excess(&round, term).is_some_and(|excess| excess.signum() > 0)) {
                fractions = given.clone();
            }
            fractions = fractions
                .into_iter()
                .map(|own| self.rewritten(context, &mut round, own))
                .collect::<Option<_>>()?;
            if round.atoms.values().all(Option::is_none) {
                break;
            }
        }
        Some(fractions)
    }

    pub(super) fn rewritten(
        &mut self,
        context: &mut Context,
        round: &mut Round,
        mut fraction: Fraction,
    ) -> Option<Fraction> {
        for atom in fraction.above.variables() {
            self.refuter.in_time()?;
            if fraction.above.degree_in(atom) == 0 {
                continue;
            }
            if let Entry::Vacant(unknown) = round.atoms.entry(atom) {
                unknown.insert(None);
                let own = self.deeper(|this| Ok(this.atom_as_fraction(context, round, atom))).ok().flatten();
                round.atoms.insert(atom, own);
            }
            if let Some(own) = round.atoms[&atom].clone() {
                fraction = self.substitute(context, fraction, atom, &own)?;
            }
        }
        Some(fraction)
    }

    /// `fraction` with `value` for the atom, in lowest terms.
    pub(super) fn substitute(
        &mut self,
        context: &mut Context,
        mut fraction: Fraction,
        atom: u32,
        value: &Fraction,
    ) -> Option<Fraction> {
        let (degree, below, known) =
            (fraction.above.degree_in(atom), value.denominator(), value.equation.as_ref()?);
        if degree == 0 {
            return Some(fraction);
        }
        (fraction.above.terms().len() <= MOST_TERMS).then_some(())?;
        let above = Polynomial::homogeneous(&fraction.above.coefficients_in(atom), &value.above, &below);
        let scale = below.pow(degree);
        let weight = (&(&scale * &fraction.above) - &above).divided_by(&known.value)?;
        let old = fraction.equation.as_ref().and_then(|own| self.multiple(own, &scale));
        let equation = total([old, self.multiple(known, &weight)])?;
        value.below.iter().for_each(|(factor, exponent)| fraction.divide_by(factor, exponent * degree));
        self.in_lowest_terms(context, Fraction { above, below: fraction.below, equation: Some(equation) })
    }

    fn in_lowest_terms(&mut self, context: &mut Context, mut fraction: Fraction) -> Option<Fraction> {
        let mut common = Vec::new();
        for (factor, exponent) in &mut fraction.below {
            while *exponent > 0
                && let Some(rest) = fraction.above.divided_by(&factor.value)
            {
                (fraction.above, *exponent) = (rest, *exponent - 1);
                common.push((factor.clone(), 1));
            }
        }
        fraction.below.retain(|own| own.1 > 0);
        let equation = self.cancelled(context, &fraction.equation?, &product(&common)?)?;
        Some(Fraction { equation: Some(self.labelled(context, equation)), ..fraction })
    }

    /// From `size * t - above = 0`, where the factors of `size` can be shown not to vanish.
    pub(super) fn solved(
        &mut self,
        context: &mut Context,
        equation: &Row,
        size: &Polynomial,
        above: &Polynomial,
    ) -> Option<Fraction> {
        let (constant, below) = self.nonzero_factors(context, size)?;
        let scale = &1.into() / &constant;
        let (above, equation) = (above * &scale.polynomial(), scaled(equation, &scale));
        self.in_lowest_terms(context, Fraction { above, below, equation })
    }

    /// `value` as a constant times factors that are positive, or else not zero.
    fn nonzero_factors(
        &mut self,
        context: &mut Context,
        value: &Polynomial,
    ) -> Option<(Rational, Vec<(Row, u32)>)> {
        let (mut constant, all) = factors(value);
        let mut rows = Vec::new();
        for (factor, exponent) in all {
            let strict = self.sign_of(context, &factor).filter(|own| own.1.sign == Sign::Positive);
            let (signum, row) = strict.or_else(|| Some((1, self.not_zero(context, &factor)?)))?;
            constant = if signum < 0 && exponent % 2 == 1 { -&constant } else { constant };
            rows.push((row, exponent));
        }
        (constant.signum() != 0).then_some((constant, rows))
    }

    fn atom_as_fraction(&mut self, context: &mut Context, round: &mut Round, atom: u32) -> Option<Fraction> {
        let term = self.term(atom)?;
        if *term.operation()?.0 == Op::Div {
            return self.quotient(context, round, &term);
        }
        let equation = self.rule(context, round, &term)?;
        let value = &Polynomial::variable(atom) - &equation.value;
        (value.degree_in(atom) == 0).then_some(())?;
        self.rewritten(context, round, Fraction { above: value, below: vec![], equation: Some(equation) })
    }

    fn quotient(&mut self, context: &mut Context, round: &mut Round, term: &Expr) -> Option<Fraction> {
        let [a, b] = [self.expanded(&parts(term)[0])?, self.expanded(&parts(term)[1])?];
        let a = self.rewritten(context, round, Fraction::of(&a))?;
        let b = self.rewritten(context, round, Fraction::of(&b))?;
        let (constant, sizes) = self.nonzero_factors(context, &b.above)?;
        let size = total([scaled(&product(&sizes)?, &constant), b.equation.clone()])?;
        let size = self.cancelled(context, &Row { sign: Sign::NonZero, ..size }, &product(&b.below)?)?;
        let (label, fact) = self.axiom(&mut context.state, Axiom::Unfold, vec![term.clone()]).ok()?;
        let proof = self.conclude(&size, &parts(&fact)[0])?;
        let label = self.step(context, Rule::Detach(label, proof));
        let (unfolded, t) = (self.row_of(&label, &parts(&fact)[1])?, self.expanded(term)?);
        let (under_a, under_b) = (a.denominator(), b.denominator());
        let equation = total([
            self.multiple(&unfolded, &(&under_a * &under_b)),
            a.equation.as_ref().and_then(|own| self.multiple(own, &under_b)),
            b.equation.as_ref().and_then(|own| self.multiple(own, &-&(&under_a * &t))),
        ])?;
        let scale = &1.into() / &constant;
        let above = &(&a.above * &under_b) * &scale.polynomial();
        let mut fraction = Fraction { above, below: a.below, equation: scaled(&equation, &scale) };
        sizes.iter().for_each(|(factor, exponent)| fraction.divide_by(factor, *exponent));
        self.in_lowest_terms(context, fraction)
    }

    /// With a denominator that is positive, unless `sign` is that of an equation or its denial.
    fn fit_for(&mut self, mut fraction: Fraction, sign: Sign) -> Option<Fraction> {
        for (factor, exponent) in &mut fraction.below {
            if matches!(sign, Sign::Positive | Sign::NonNegative)
                && factor.sign != Sign::Positive
                && *exponent % 2 == 1
            {
                (fraction.above, *exponent) = (&fraction.above * &factor.value, *exponent + 1);
                fraction.equation = Some(self.multiple(fraction.equation.as_ref()?, &factor.value)?);
            }
        }
        Some(fraction)
    }

    /// The row of a fraction's numerator, from that of its value.
    pub(super) fn numerator_row(
        &mut self,
        context: &mut Context,
        row: &Row,
        fraction: Fraction,
    ) -> Option<Row> {
        let fraction = self.fit_for(fraction, row.sign)?;
        let Some(equation) = &fraction.equation else { return Some(row.clone()) };
        let numerator = product(&fraction.below)?.times(row)?.plus(&negated(equation)?)?;
        Some(self.labelled(context, numerator))
    }

    /// Solves a problem in the form of `fractions`, which are the values of its goal and of its hypotheses.
    pub(super) fn solve_as(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        mut fractions: Vec<Fraction>,
        solve: fn(&mut Self, &mut Context, &Problem) -> Option<Row>,
    ) -> Option<Row> {
        let fraction = self.fit_for(fractions.remove(0), problem.goal.sign)?;
        let mut simpler = problem.with_goal(Goal { value: fraction.above.clone(), sign: problem.goal.sign });
        let rows =
            problem.hypotheses.iter().zip(fractions).map(|(row, own)| self.numerator_row(context, row, own));
        simpler.hypotheses = rows.flatten().filter(|row| row.value.degree() > 0).collect();
        let row = solve(self, context, &simpler)?;
        let Some(equation) = &fraction.equation else { return Some(row) };
        let whole = Row { sign: problem.goal.sign, ..row.plus(equation)? };
        self.cancelled(context, &whole, &product(&fraction.below)?)
    }

    /// The row of `value = 0`, if its normal form is that.
    pub(super) fn vanishes(
        &mut self,
        context: &mut Context,
        round: &mut Round,
        value: &Polynomial,
    ) -> Option<Row> {
        let fraction = self.rewritten(context, round, Fraction::of(value))?;
        fraction.above.is_zero().then_some(())?;
        self.cancelled(context, &fraction.equation?, &product(&fraction.below)?)
    }
}
