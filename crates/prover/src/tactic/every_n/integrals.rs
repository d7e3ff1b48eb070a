//! Compares a sum with an integral of its terms: by rectangles, midpoints or trapezoids.

use super::super::Tactic;
use super::context::{Context, Goal, Problem};
use super::shape::{shifted, with_argument};
use crate::refute::Row;
use crate::terms::{fill, parts, rational, replace};
use crate::{Algebra, Rational};
use oneprice_kernel::{Expr, Op, Sign, Sort, Variable};

/// What stands for a sum up to j, but for a constant: how far beyond j the integral goes, in halves, and how many
/// halves of the last term are added.
const RULES: [(i64, i64); 5] = [(0, 0), (2, 0), (0, 2), (1, 0), (0, 1)];
/// At most this many first terms are kept as they are.
const MOST_KEPT: i64 = 2;

impl Tactic<'_> {
    /// The constant slope of `term` in `k`.
    fn slope_in(&mut self, term: &Expr, k: &Variable) -> Option<Expr> {
        let atom = self.atom_of(&Expr::variable(k))?;
        let [rest, slope] = <[_; 2]>::try_from(self.expanded(term)?.coefficients_in(atom)).ok()?;
        let (rest, slope) = (self.written(&rest)?, self.written(&slope)?);
        (!rest.mentions(k) && !slope.mentions(k)).then_some(slope)
    }

    /// The base and the exponent, if `term` is a constant times a power of something linear in `k`.
    fn as_a_power(&mut self, term: &Expr, k: &Variable) -> Option<(Expr, Expr)> {
        if self.slope_in(term, k).is_some() {
            return Some((term.clone(), Expr::natural(1)));
        }
        let (op, all) = term.operation()?;
        let mut whole: Option<(Expr, Expr)> = None;
        for (place, part) in all.iter().enumerate().filter(|own| own.1.mentions(k)) {
            let (base, exponent) = self.as_a_power(part, k)?;
            let exponent = match (op, place) {
                (Op::Mul | Op::Neg, _) | (Op::Div, 0) => exponent,
                (Op::Div, _) => fill("-a", &[&exponent]).ok()?,
                (Op::Sqrt, _) => fill("a/2", &[&exponent]).ok()?,
                (Op::Power(power), _) => exponent.times(&Expr::natural(*power)).ok()?,
                (Op::Raise, 0) => exponent.times(&all[1]).ok()?,
                _ => return None,
            };
            whole = Some(match whole {
                Some((known, total)) => (known == base).then_some((base, total.plus(&exponent).ok()?))?,
                None => (base, exponent),
            });
        }
        whole
    }

    /// Of a power or the logarithm of something linear in `k`.
    fn antiderivative(&mut self, term: &Expr, k: &Variable) -> Option<Expr> {
        if let Some((Op::Ln, [inside])) = term.operation() {
            return fill("a*(ln(a) - 1)/b", &[inside, &self.slope_in(inside, k)?]).ok();
        }
        let (base, exponent) = self.as_a_power(term, k)?;
        let slope = self.slope_in(&base, k)?;
        if rational(&exponent) == Some((-1).into()) {
            let size = replace(term, &base, &Expr::natural(1)).ok()?;
            return fill("a/b*ln(c)", &[&size, &slope, &base]).ok();
        }
        fill("a*b/(c*(d + 1))", &[term, &base, &slope, &exponent]).ok()
    }

    pub(super) fn by_an_integral(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = Some(&problem.goal).filter(|goal| goal.is_inequality())?;
        let [atom] = self.atoms_in(&goal.value, |op, _| *op == Op::Sum)[..] else { return None };
        let [_, weight] = <[_; 2]>::try_from(goal.value.coefficients_in(atom)).ok()?;
        let signum = self.likely_signs(context, &weight).first()?.0;
        let (sum, index) = (self.term(atom)?, context.inner().declare("j", Sort::Int));
        let ([low, high, terms], j) = (parts(&sum), Expr::variable(&index)) else { return None };
        let (last, t) = (terms.at(&j).ok()?, context.inner().declare("t", Sort::Real));
        let integral =
            replace(&self.antiderivative(&last, &index)?, &j, &Expr::variable(&t)).ok()?.bind(&t).ok()?;
        let mut choices = (0..=MOST_KEPT).flat_map(|kept| RULES.map(|rule| (kept, rule)));
        choices.find_map(|(kept, (beyond, added))| {
            let [beyond, added] = [beyond, added].map(|halves| Rational::ratio(halves, 2).expr());
            let reach = integral.at(&crate::terms::tidied(&j.plus(&beyond).ok()?).ok()?).ok()?;
            let gap = fill("a - b - c*d", &[&with_argument(&sum, 1, &j)?, &reach, &added, &last]).ok()?;
            let (gap, start) = (crate::terms::signed(&gap, signum).ok()?, shifted(low, kept - 1)?);
            let gap = gap.minus(&gap.bind(&index).ok()?.at(&start).ok()?).ok()?.bind(&index).ok()?;
            let bound = self.expanded(&gap.at(high).ok()?)?;
            let rest = &goal.value - &(&super::context::signed(&weight, signum) * &bound);
            let samples = context.samples();
            let is_defined = samples.of_polynomial(&self.refuter.atoms, &rest).first()?.signum().is_some();
            let is_strict = !self.is_plausible(context, &Goal { value: rest.clone(), sign: goal.sign });
            let bound = Goal::above_zero(bound, is_strict);
            (is_defined
                && self.is_plausible(context, &bound)
                && self.is_plausible(context, &Goal::above_zero(rest, false)))
            .then_some(())?;
            self.refuter.start("comparison with an integral")?;
            let start = if bound.sign == Sign::Positive { shifted(&start, 1)? } else { start };
            let row =
                self.induct(context, &vec![(gap, bound.sign)], [&start, high], problem.credit)?.pop()?;
            let size = self.sign_of(context, &weight)?.1;
            let gain = size.times(&row)?;
            let rest = Goal::above_zero(&goal.value - &gain.value, goal.sign == Sign::Positive && !is_strict);
            self.solve(context, &Problem::new(rest, problem.credit))?.plus(&gain)
        })
    }
}
