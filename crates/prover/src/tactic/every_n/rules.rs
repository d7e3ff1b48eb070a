//! The equations by which the normal form rewrites one atom. Each gives the row of `term - value = 0`.

use super::super::Tactic;
use super::context::{Context, Goal, negated, scaled, signed};
use super::factor::{factors, one};
use super::normal::{Fraction, Round};
use super::shape::{index_place, is_builtin, is_indexed, is_opaque, offset, with_argument};
use crate::algebra::monomial;
use crate::refute::Row;
use crate::terms::{fill, is, is_abs, is_closed, parts, subterms};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Polynomial, Rule, Sign, Sort, Variable};

/// A sum, a recurrence or a power is written out over at most this many steps.
const MOST_STEPS: i64 = 40;

fn is_near(steps: &Rational) -> bool {
    steps.signum() > 0 && *steps <= MOST_STEPS.into()
}

impl Tactic<'_> {
    pub(super) fn rule(&mut self, context: &mut Context, round: &mut Round, term: &Expr) -> Option<Row> {
        let (op, all) = term.operation()?;
        if let Some(equation) = self.inside(context, round, term) {
            return Some(equation);
        }
        match op {
            Op::Derivative => self.clause(context, term, |_, _| true),
            Op::Sum | Op::Product => self.shorter_range(context, round, term),
            Op::Ln => self.logarithm_of_factors(context, round, &all[0]),
            Op::Exp => self.exponential_of_terms(context, round, &all[0]),
            Op::Sqrt => {
                let root = crate::terms::rational(&all[0]).filter(|square| square.signum() >= 0)?;
                let root = Rational::new(&root.numerator().sqrt(), &root.denominator().sqrt());
                let goal = Goal { value: &self.expanded(term)? - &root.polynomial(), sign: Sign::Zero };
                (self.distance(&all[0], &(&root * &root).expr())?.signum() == 0).then_some(())?;
                self.as_reals(context, &super::Problem::new(goal, 1), false)
            }
            Op::Apply => self.by_a_given_equation(context, round, term),
            _ if is_builtin(op, "binom") => self.binomial(context, round, term),
            _ if is_indexed(op, all) => self.lower_index(context, round, term),
            _ => None,
        }
    }

    /// The clause of the term's definition that applies, if its value is `wanted`.
    fn clause(
        &mut self,
        context: &mut Context,
        term: &Expr,
        mut wanted: impl FnMut(&mut Self, &Expr) -> bool,
    ) -> Option<Row> {
        let (label, formula) = self.axiom(&mut context.state, Axiom::Unfold, vec![term.clone()]).ok()?;
        let has_several = is(&formula, &Op::And);
        let clauses = if has_several { parts(&formula) } else { std::slice::from_ref(&formula) };
        // The first two clauses of a power are for real exponents.
        let skipped = if is(term, &Op::Raise) { 2 } else { 0 };
        clauses.iter().enumerate().skip(skipped).find_map(|(place, clause)| {
            let [guard, equation] = parts(clause) else { return None };
            (wanted(self, parts(equation).get(1)?) && !context.samples().refutes(guard)).then_some(())?;
            let label = if has_several {
                self.step(context, Rule::Part(label.clone(), place))
            } else {
                label.clone()
            };
            let credit = if is(term, &Op::Derivative) { super::signs::CREDIT } else { 0 };
            let (label, equation) = self.discharge(context, (label, clause.clone()), credit)?;
            self.row_of(&label, &equation)
        })
    }

    /// Brings an argument of a function to its normal form.
    fn inside(&mut self, context: &mut Context, round: &mut Round, term: &Expr) -> Option<Row> {
        let (op, all) = term.operation()?;
        let hole = Variable { name: "hole".into(), sort: Sort::Real };
        (!term.mentions(&hole) && !matches!(op, Op::Sum | Op::Product | Op::Derivative)).then_some(())?;
        (0..all.len()).find_map(|place| {
            let (old, open) = match is_abs(op, all) {
                true => (&parts(&all[0])[0], fill("sqrt(a^2)", &[&Expr::variable(&hole)]).ok()?),
                false if all[place].sort() == Sort::Real => {
                    (&all[place], with_argument(term, place, &Expr::variable(&hole))?)
                }
                false => return None,
            };
            let value = self.expanded(old)?;
            let fraction = self.rewritten(context, round, Fraction::of(&value))?;
            let (above, below) = (self.written(&fraction.above)?, fraction.denominator());
            let new =
                if below == one() { above } else { fill("a/b", &[&above, &self.written(&below)?]).ok()? };
            let change = &value - &self.expanded(&new)?;
            // A real exponent that came to a whole one would change its meaning.
            (!change.is_zero() && (*op != Op::Raise || place == 0 || new.sort() == Sort::Real))
                .then_some(())?;
            let equation = self.vanishes(context, round, &change)?;
            self.congruence(context, open.bind(&hole).ok()?, [old, &new], &equation)
        })
    }

    /// How far the term's index is above the lowest of its kind, or above 0 if it is a constant.
    pub(super) fn excess(&mut self, round: &Round, term: &Expr) -> Option<Rational> {
        let (op, all) = term.operation()?;
        let place = index_place(op, all);
        let mut lowest = Rational::of_constant(&self.expanded(&all[place])?);
        for other in &round.present {
            let Some((_, others)) = other.operation().filter(|own| own.0 == op) else { continue };
            let is_kin = match op {
                Op::Raise | Op::Apply => self.expanded(&all[0]) == self.expanded(&others[0]),
                _ => true,
            };
            lowest = lowest.max(self.distance(&all[place], &others[place]).filter(|_| is_kin));
        }
        lowest
    }

    /// A power or a recurrence by its values at lower indices, none of them below the lowest that is there.
    fn lower_index(&mut self, context: &mut Context, round: &Round, term: &Expr) -> Option<Row> {
        let (op, all) = term.operation()?;
        let (index, excess) = (&all[index_place(op, all)], self.excess(round, term));
        if *op == Op::Raise && crate::terms::rational(&all[0]) == Some(1.into()) {
            return self.cited(context, "power-of-one", &[index]);
        }
        if *op == Op::Raise && crate::terms::rational(&all[0]) == Some(0.into()) {
            return self.clause(context, term, |_, _| true);
        }
        let excess = excess?;
        if *op == Op::Raise && crate::terms::rational(index).is_some_and(|own| is_near(&-&own)) {
            let higher = with_argument(term, 1, &super::shape::shifted(index, 1)?)?;
            let step = self.clause(context, &higher, |_, value| is(value, &Op::Mul))?;
            return self.by_division(context, &step, term);
        }
        (is_near(&excess) || (is_closed(index) && excess.signum() == 0)).then_some(())?;
        self.clause(context, term, |this, value| {
            subterms([value], |own, _| own == op).iter().all(|call| {
                is_closed(index)
                    || this
                        .distance(index, &parts(call)[index_place(op, all)])
                        .is_none_or(|back| back <= excess)
            })
        })
    }

    /// Solves an equation for `term`, in which it is linear.
    fn by_division(&mut self, context: &mut Context, equation: &Row, term: &Expr) -> Option<Row> {
        let [rest, size] = <[_; 2]>::try_from(equation.value.coefficients_in(self.atom_of(term)?)).ok()?;
        if let Some(constant) = Rational::of_constant(&size) {
            return scaled(equation, &(&1.into() / &constant));
        }
        let quotient = fill("a/b", &[&self.written(&-&rest)?, &self.written(&size)?]).ok()?;
        let (size, unfolded) = (
            self.not_zero(context, &size)?,
            self.axiom(&mut context.state, Axiom::Unfold, vec![quotient]).ok()?,
        );
        let proof = self.conclude(&size, &parts(&unfolded.1)[0])?;
        let label = self.step(context, Rule::Detach(unfolded.0, proof));
        let both = equation.plus(&negated(&self.row_of(&label, &parts(&unfolded.1)[1])?)?)?;
        self.cancelled(context, &both, &size)
    }

    /// Takes the last or the first term off a sum or a product, until its range is that of the others.
    fn shorter_range(&mut self, context: &mut Context, round: &Round, term: &Expr) -> Option<Row> {
        let (op, [low, high, _]) = term.operation()? else { return None };
        if let Some(span) = self.distance(high, low) {
            return (span < MOST_STEPS.into()).then(|| self.clause(context, term, |_, _| true))?;
        }
        let (mut above, mut below) = (false, false);
        for other in round.present.iter().filter(|other| is(other, &Op::Sum) || is(other, &Op::Product)) {
            let Some(excess) = self.distance(high, &parts(other)[1]) else { continue };
            if self.distance(&parts(other)[1], &parts(other)[0]).is_none() {
                above |= is_near(&excess);
                below |= self.distance(&parts(other)[0], low).is_some_and(|lack| is_near(&lack));
            }
        }
        // The slope of a sum of powers starts with 0*x^-1, and the rules for powers fail on that at x = 0.
        let first = parts(term)[2].at(low).ok()?;
        let is_inverse =
            |op: &Op, all: &[Expr]| *op == Op::Raise && crate::terms::rational(&all[1]) == Some((-1).into());
        below |= subterms([&first], is_inverse).iter().any(|power| {
            fill("a != 0", &[&parts(power)[0]]).is_ok_and(|own| context.samples().refutes(&own))
        });
        // The terms of Erlang's sum change with its length, so its recursion takes the place of its last term.
        let atom = Polynomial::variable(self.atom_of(term)?);
        let is_step = |row: &Row| (&*row.value - &atom).variables().is_disjoint(&atom.variables());
        if let Some(step) =
            above.then(|| self.cited_for(context, "erlang-sum-step", term, &is_step)).flatten()
        {
            return Some(step);
        }
        self.clause(context, term, |_, value| above || value.operation().is_none()).or_else(|| {
            let lemma = if *op == Op::Sum { "sum-first" } else { "product-first" };
            below.then(|| self.cited(context, lemma, &[low, high, &parts(term)[2]]))?
        })
    }

    /// In factorials where that is possible, and else with one upper and one lower argument.
    fn binomial(&mut self, context: &mut Context, round: &Round, term: &Expr) -> Option<Row> {
        let [top, index] = parts(term) else { return None };
        if top.sort() == Sort::Int && !is_closed(index) {
            let mut lemmas = ["binom-as-factorials", "binom-beyond-top"].into_iter();
            if let Some(equation) = lemmas.find_map(|lemma| self.cited(context, lemma, &[top, index])) {
                return Some(equation);
            }
        }
        self.lower_index(context, round, term).or_else(|| {
            let mut tops =
                round.present.iter().filter(|other| is(other, term.operation().map_or(&Op::Pi, |own| own.0)));
            tops.any(|other| self.distance(&parts(other)[0], top).is_some_and(|lack| is_near(&lack)))
                .then_some(())?;
            let equation = self.cited(context, "binom-upper-step", &[top, index])?;
            self.by_division(context, &equation, term)
        })
    }

    /// A term of a sequence by a hypothesis that gives its value, outright or from earlier terms.
    fn by_a_given_equation(&mut self, context: &mut Context, round: &Round, term: &Expr) -> Option<Row> {
        let (atom, [sequence, index]) = (self.atom_of(term)?, parts(term)) else { return None };
        let excess = self.excess(round, term);
        let is_rule = |this: &mut Self, value: &Polynomial| {
            let Ok([rest, size]) = <[_; 2]>::try_from(value.coefficients_in(atom)) else { return false };
            let earlier = this.terms_in([&rest, &size], |op, all| *op == Op::Apply && all[0] == *sequence);
            earlier.iter().all(|other| {
                let back = this.distance(index, &parts(other)[1]);
                back.is_some_and(|back| is_near(&back) && (is_closed(index) || Some(back) <= excess))
            })
        };
        let is_given = |row: &&Row| {
            row.sign == Sign::Zero && is_closed(index) && row.value.variables().last() == Some(&atom)
        };
        let given = context.rows.iter().filter(is_given).find(|row| is_rule(self, &row.value)).cloned();
        let equation = given.or_else(|| {
            let wanted =
                &mut |this: &mut Self, goal: &Goal| goal.sign == Sign::Zero && is_rule(this, &goal.value);
            let rows = self.instances(context, term, wanted);
            rows.into_iter().find(|row| row.sign == Sign::Zero && is_rule(self, &row.value))
        })?;
        self.by_division(context, &equation, term)
    }

    /// The logarithm of a product or a power, by those of its factors.
    fn logarithm_of_factors(&mut self, context: &mut Context, round: &Round, argument: &Expr) -> Option<Row> {
        let value = self.expanded(argument)?;
        if value == one() {
            return self.cited(context, "ln-one", &[]);
        }
        let whole = self.atom_of(argument).and_then(|atom| self.term(atom));
        match whole.as_ref().and_then(Expr::operation) {
            Some((Op::Exp, [inside])) => return self.cited(context, "ln-of-exp", &[inside]),
            Some((Op::Sqrt, [inside])) => return self.cited(context, "ln-of-root", &[inside]),
            Some((Op::Raise, [base, exponent])) => {
                return self.cited(context, "ln-of-power", &[base, exponent]);
            }
            _ => {}
        }
        // A logarithm that stands alone has nothing to cancel against.
        let is_alone = round.present.iter().filter(|other| is(other, &Op::Ln)).count() < 2;
        (!is_alone || !subterms([argument], is_opaque).is_empty()).then_some(())?;
        if let Some((Op::Div, [above, below])) = whole.as_ref().and_then(Expr::operation) {
            return self.cited(context, "ln-of-quotient", &[above, below]);
        }
        let (constant, all) = factors(&value);
        let factor = match all.first() {
            Some((factor, _)) => signed(factor, self.sign_of(context, factor)?.0),
            None if constant.denominator().is_one() => (2..100)
                .map(Polynomial::integer)
                .find(|own| value.divided_by(own).is_some_and(|rest| rest.denominator().is_one()))?,
            None => {
                let [above, below] = [constant.numerator(), constant.denominator()]
                    .map(|own| Rational::from(own.clone()).expr());
                return self.cited(context, "ln-of-quotient", &[&above, &below]);
            }
        };
        let rest = value.divided_by(&factor).filter(|rest| *rest != one())?;
        self.cited(context, "ln-of-product", &[&self.written(&factor)?, &self.written(&rest)?])
    }

    /// Takes whole multiples of a logarithm out of an exponential, and the constant by which it exceeds another.
    fn exponential_of_terms(&mut self, context: &mut Context, round: &Round, argument: &Expr) -> Option<Row> {
        let value = self.expanded(argument)?;
        if value.is_zero() {
            return self.cited(context, "exp-zero", &[]);
        }
        let term = Expr::new(Op::Exp, [argument.clone()]).ok()?;
        if let Some(logarithm) =
            self.atom_of(argument).and_then(|atom| self.term(atom)).filter(|own| is(own, &Op::Ln))
        {
            return self.clause(context, &logarithm, |_, _| true);
        }
        let logarithm = value.terms().iter().find_map(|(powers, coefficient)| {
            let (whole, share) = (monomial(powers.clone()), Rational::new(coefficient, value.denominator()));
            let is_whole = share.denominator().is_one() && is_near(&share.abs());
            (is_whole && is(&self.written(&whole)?, &Op::Ln)).then_some((whole, share.signum()))
        });
        let part = match logarithm {
            Some((part, 1)) => part,
            Some((part, _)) => {
                let equation = self.exp_of_sum(context, &value, &part)?;
                return self.by_division(context, &equation, &term);
            }
            None if self.has_its_reciprocal(round, &value) => {
                let equation = self.exp_of_sum(context, &value, &-&value)?;
                return self.by_division(context, &equation, &term);
            }
            None => {
                (offset(&value).0.degree() > 0).then_some(())?;
                let others = round.present.iter().filter(|other| is(other, &Op::Exp));
                let excess = others.filter_map(|other| self.distance(argument, &parts(other)[0])).max();
                excess.filter(|excess| excess.signum() > 0)?.min(1.into()).polynomial()
            }
        };
        self.exp_of_sum(context, &(&value - &part), &part)
    }

    /// Whether `exp(exponent)` is the one with the minus sign of two that are each other's reciprocals.
    fn has_its_reciprocal(&mut self, round: &Round, exponent: &Polynomial) -> bool {
        let mut others = round.present.iter().filter(|other| is(other, &Op::Exp));
        exponent.terms().last().is_some_and(|term| term.1.signum() < 0)
            && others.any(|other| self.expanded(&parts(other)[0]) == Some(-exponent))
    }

    fn exp_of_sum(&mut self, context: &mut Context, a: &Polynomial, b: &Polynomial) -> Option<Row> {
        let arguments = vec![self.written(a)?, self.written(b)?];
        self.expanded(&Expr::new(Op::Exp, [self.written(&(a + b))?]).ok()?)?;
        let (label, equation) = self.axiom(&mut context.state, Axiom::ExpSum, arguments).ok()?;
        self.row_of(&label, &equation)
    }
}
