//! The tail of a series with a square root, such as that of 1/k^(3/2). The square of the ratio of neighbouring terms
//! is rational, so the ratio lies between two rational functions, for each of which Kummer's test is checked.

use super::super::state::{instance, sides};
use super::estimate::{Estimate, powers_for, series_quotient};
use super::facts::{Asymptotics, Support};
use super::gosper::{Summation, rational_coefficients};
use super::series::Sum;
use super::shape::{minus, over};
use super::tail::MOST_REAL_POWERS;
use crate::Rational;
use crate::refute::unlabelled;
use crate::terms::{fill, is_abs, number, parts, rational, replace, subterms};
use oneprice_kernel::{Expr, Name, Op, Relation, Rule};

/// The ratio is `sign*above/below`, and the squares of those two are polynomials.
struct Ratio {
    is_alternating: bool,
    sides: [Expr; 2],
    squares: [Expr; 2],
}

/// The square root of a power series that starts with 1.
fn series_root(square: &[Rational]) -> Vec<Rational> {
    let mut root = vec![Rational::from(1)];
    for place in 1..square.len() {
        let rest = (1..place).fold(square[place].clone(), |rest, i| &rest - &(&root[i] * &root[place - i]));
        root.push(&rest / &2.into());
    }
    root
}

impl Sum {
    /// If the term is a hypergeometric one times or over the root of a polynomial.
    fn root_ratio(&self) -> Option<Ratio> {
        let is_root = |op: &Op, parts: &[Expr]| {
            matches!(op, Op::Sqrt | Op::Raise) && !is_abs(op, parts) && parts[0].mentions(&self.k)
        };
        let [root] = <[_; 1]>::try_from(subterms([&self.term], is_root)).ok()?;
        let twice = parts(&root)
            .get(1)
            .map_or(Some(1), |own| super::fraction::small_integer(&own.times(&number(2)).ok()?))?;
        let square = Expr::new(Op::Power(u32::try_from(twice).ok()?), [parts(&root)[0].clone()]).ok()?;
        let (rest, mut summation) = (replace(&self.term, &root, &number(1)).ok()?, Summation::new(&self.k)?);
        let [part] = <[_; 1]>::try_from(summation.split(&rest)?).ok()?;
        let fraction = part.whole_ratio()?;
        let is_alternating = rational_coefficients(&fraction.above)?.last()?.signum() < 0;
        let above = if is_alternating { -&fraction.above } else { fraction.above };
        let plain = [summation.atoms.write(&above).ok()?, summation.atoms.write(&fraction.below).ok()?];
        let k = self.candidates()?.next()?;
        let is_factor = (self.float_at(&self.term, k)? / self.float_at(&rest, k)?) > 1.0;
        let each = |own: &Expr, side: usize| {
            if is_factor == (side == 0) { self.shifted(own, 1) } else { Some(own.clone()) }
        };
        let [a, b] = [0, 1].map(|side| plain[side].times(&each(&root, side)?).ok());
        let [c, d] = [0, 1].map(|side| fill("a^2*b", &[&plain[side], &each(&square, side)?]).ok());
        Some(Ratio { is_alternating, sides: [a?, b?], squares: [c?, d?] })
    }

    /// The coefficients of the size of the ratio, in powers of 1/k, if the series converges slowly.
    fn ratio_series(&self, ratio: &Ratio, length: usize) -> Option<Vec<Rational>> {
        let [above, below] = ratio.squares.each_ref().map(|own| {
            let coefficients = rational_coefficients(&Summation::new(&self.k)?.atoms.polynomial(own).ok()?)?;
            Some(Vec::from_iter(coefficients.into_iter().rev()))
        });
        let (above, below) = (above?, below?);
        (above.len() == below.len() && above.first()? == below.first()?).then_some(())?;
        let series = series_root(&series_quotient(&above, &below, length));
        (series[1] < Rational::from(if ratio.is_alternating { 0 } else { -1 })).then_some(series)
    }
}

impl Asymptotics<'_, '_> {
    /// Holds that beyond `last` the size of the ratio lies between `least/scale` and `most/scale`.
    fn ratio_between(
        &mut self,
        sum: &Sum,
        ratio: &Ratio,
        ends: [&Expr; 3],
        last: i64,
    ) -> Option<(Name, Expr)> {
        let values = Vec::from_iter(ends.into_iter().chain(&ratio.squares).cloned());
        let (id, claim) = self.tactic.citable("quotient-between-by-squares")?;
        let step = instance(&claim.statement().ok()?, &values).ok()?;
        let ([premise, conclusion], mut steps) =
            (sides(&step).ok()?, vec![unlabelled(Rule::Fix(sum.k.clone()))]);
        let refuter = &mut self.tactic.refuter;
        let beyond = refuter.push(&mut steps, Rule::Assume);
        let label = refuter.push(&mut steps, Rule::Use(id));
        let label = refuter.push(&mut steps, Rule::Instance(label, values));
        let proof = self.by_coefficients(sum, premise, &beyond, last)?;
        let found = self.tactic.refuter.push(&mut steps, Rule::Detach(label, proof));
        let roots = self.tactic.refuter.push(&mut steps, Rule::Instance(found, ratio.sides.to_vec()));
        steps.push(unlabelled(Rule::Exact(roots)));
        let reached = Expr::variable(&sum.k).compare(Relation::AtLeast, &number(last)).ok()?;
        let each = reached.implies(instance(conclusion, &ratio.sides).ok()?).ok()?;
        let each = Expr::new(Op::Forall, [sum.sequence(&each)?]).ok()?;
        Some((self.hold(&each, steps), each))
    }

    pub fn by_squared_ratio(&mut self, sum: &Sum, digits: u32) -> Option<(Name, Expr)> {
        self.state.scope.iter().all(|own| own.name != sum.k.name).then_some(())?;
        let (ratio, degree) = (sum.root_ratio()?, powers_for(digits) + 4);
        let mut series = sum.ratio_series(&ratio, degree + 2)?;
        let slack = &(&series.pop()?.abs() + &series[degree].abs()) + &1.into();
        let power = |exponent: usize| Expr::new(Op::Power(exponent as u32), [Expr::variable(&sum.k)]).ok();
        let terms =
            series.iter().enumerate().map(|(place, own)| own.expr().times(&power(degree - place)?).ok());
        let middle = Expr::new(Op::Add, terms.collect::<Option<Vec<_>>>()?).ok()?;
        let (least, most, scale) =
            (middle.minus(&slack.expr()).ok()?, middle.plus(&slack.expr()).ok()?, power(degree)?);
        let signed = |own: &Expr| if ratio.is_alternating { minus(own) } else { Some(own.clone()) };
        let ends = [over(&signed(&least)?, &scale)?, over(&signed(&most)?, &scale)?];
        let [above, below] = [signed(&most)?, scale.clone()]
            .map(|own| rational_coefficients(&Summation::new(&sum.k)?.atoms.polynomial(&own).ok()?));
        let estimate = sum.asymptotic_estimate(&ends[1], [above?, below?], digits)?;
        (estimate.last < MOST_REAL_POWERS && rational(&sum.low).is_some()).then_some(())?;
        for end in &ends {
            self.check_on_polynomials(sum, &Estimate { ratio: end.clone(), ..estimate.clone() })?;
        }
        let bracket = self.ratio_between(sum, &ratio, [&least, &most, &scale], estimate.last)?;
        let [low, high] = if ratio.is_alternating { [&ends[1], &ends[0]] } else { [&ends[0], &ends[1]] };
        let exact = signed(&over(&ratio.sides[0], &ratio.sides[1])?)?;
        let [low, exact, high, s, y, w] =
            [low, &exact, high, &estimate.size, &estimate.y, &estimate.w].map(|own| sum.sequence(own));
        let (low, exact, high, last) = (low?, exact?, high?, number(estimate.last));
        let [a, b, c] = [&low, &exact, &high].map(|own| own.at(&self.n).ok());
        let (label, each) = (bracket.0, bracket.1);
        let step = instance(&each, std::slice::from_ref(&self.n)).ok()?;
        let inner = sides(&step).ok()?[1].clone();
        let [premise, conclusion] = sides(&inner).ok()?;
        let roots = self.onward(&last, premise, &[])?;
        let supports = [roots, (label, each)].map(|own| Support::Instance(own, self.n.clone()));
        let found = self.onward(&last, conclusion, &supports)?;
        self.onward(&last, &b?.between(&a?, &c?).ok()?, &[Support::Instance(found, self.n.clone())])?;
        self.trend(&sum.sequence(&estimate.y.times(&sum.term).ok()?)?.at(&self.n).ok()?)?;
        self.apply(
            "series-within-tail-by-ratio-between",
            &[&sum.low, &sum.terms, &exact, &low, &high, &s?, &y?, &w?, &last],
        )
    }
}
