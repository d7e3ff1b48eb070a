//! The series of exp, ln, cosh and sinh, and the negative binomial series. Each is known by the ratio of its terms.

use super::super::every_n::factors;
use super::facts::{Asymptotics, lemma};
use super::fraction::{Fraction, folded, reduced, small_integer};
use super::gosper::{Binomial, Classical};
use super::order::Order;
use super::shape::{call, expanded, minus, over};
use super::trend::Trend;
use crate::terms::{fill, number, rational};
use crate::{Algebra, Rational, print};
use oneprice_kernel::{Atoms, Expr, Op, Polynomial, Relation};

/// A term whose square is `square`, with no root if that can be.
fn root(square: &Expr) -> Option<Expr> {
    let mut atoms = Atoms::default();
    let Fraction { above, below } = Fraction::of(square, &mut atoms)?;
    let exact = |value: &Polynomial| {
        let (constant, found) = factors(value);
        let whole = |own: &oneprice_kernel::Integer| {
            (Rational::from(own.clone()).to_f64().sqrt().round() as i64).max(1)
        };
        let constant =
            Rational::ratio(whole(constant.numerator()), whole(constant.denominator())).polynomial();
        let root = found.iter().fold(constant, |all, (factor, power)| &all * &factor.pow(power / 2));
        (root.pow(2) == *value).then_some(root)
    };
    match (exact(&above), exact(&below)) {
        (Some(above), Some(below)) => Fraction { above, below }.write(&atoms),
        _ => Expr::new(Op::Sqrt, [square.clone()]).ok(),
    }
}

impl Asymptotics<'_, '_> {
    /// The series of exp(x), or of -ln(1 - x), with a constant factor and without its first terms.
    pub fn by_classical_series(
        &mut self,
        term: &Expr,
        Classical { is_exponential, x, shift }: &Classical,
    ) -> Option<Order> {
        let sum = self.as_series(term)?;
        let first = expanded(&sum.low.plus(shift).ok()?)?;
        rational(&first).is_none_or(|own| own >= i64::from(!is_exponential).into()).then_some(())?;
        let below = if *is_exponential { call("factorial", &first)? } else { first.clone() };
        let power = Expr::new(Op::Raise, [x.clone(), first]).ok()?;
        let factor = reduced(&folded(&over(&sum.terms.at(&sum.low).ok()?.times(&below).ok()?, &power)?)?)?;
        let id = if *is_exponential { "exp-series-by-ratio" } else { "ln-series-by-ratio" };
        let (_, conclusion) = self.apply(id, &[&sum.low, &sum.terms, x, &factor, shift])?;
        self.of_convergent(term, print::children(&conclusion).get(1)?)
    }

    /// The terms c x^j/j! for j = 2k + shift are those of c (x^j ± (-x)^j)/(2 j!), taken in pairs.
    pub fn by_even_or_odd_terms(
        &mut self,
        term: &Expr,
        Classical { x: square, shift, .. }: &Classical,
    ) -> Option<Order> {
        let (sum, x, whole) = (self.as_series(term)?, root(square)?, small_integer(shift)?);
        let first = expanded(&fill("2*a + b", &[&sum.low, shift]).ok()?)?;
        (small_integer(&first)? >= 0).then_some(())?;
        let k = Expr::variable(&sum.k);
        let unit = |x: &Expr, j: &Expr| {
            over(&Expr::new(Op::Raise, [x.clone(), j.clone()]).ok()?, &call("factorial", j)?)
        };
        let factor = reduced(&folded(&over(
            &sum.terms.at(&sum.low).ok()?,
            &unit(&x, &first)?.times(&number(2)).ok()?,
        )?)?)?;
        let halves = [&factor, &unit(&x, &k)?, &unit(&minus(&x)?, &k)?];
        let both =
            sum.sequence(&fill(if whole % 2 == 0 { "a*b + a*c" } else { "a*b - a*c" }, &halves).ok()?)?;
        let Trend::Finite(value) =
            self.trend(&Expr::new(Op::Sum, [first.clone(), self.n.clone(), both.clone()]).ok()?)?
        else {
            return None;
        };
        let j = fill("2*a + b", &[&self.n, shift]).ok()?;
        let pair = both.at(&j).ok()?.plus(&both.at(&j.plus(&number(1)).ok()?).ok()?).ok()?;
        let mut supports = Vec::new();
        for half in whole.div_euclid(2)..=(whole + 1).div_euclid(2) {
            supports.push(lemma("power-of-negative", &[&x, &self.n.plus(&number(half)).ok()?]));
        }
        self.onward(&sum.low, &sum.terms.at(&self.n).ok()?.compare(Relation::Equal, &pair).ok()?, &supports)?;
        self.apply("series-in-pairs", &[&sum.low, &sum.terms, &first, &both, shift, &value])?;
        self.of_convergent(term, &value)
    }

    pub fn by_binomial_series(&mut self, term: &Expr, Binomial { x, order }: &Binomial) -> Option<Order> {
        let sum = self.as_series(term)?;
        let (_, conclusion) = self.apply("binomial-series-by-ratio", &[&sum.low, &sum.terms, x, order])?;
        self.of_convergent(term, print::children(&conclusion).get(1)?)
    }
}
