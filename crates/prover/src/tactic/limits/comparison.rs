//! Bounds on a series by comparing its terms with the falls of a sequence that tends to zero.

use super::facts::{Asymptotics, Support, lemma};
use super::fraction::small_integer;
use super::gosper::Summation;
use super::series::Sum;
use super::shape::{expanded, has_limit, minus, over};
use super::tail::MOST_REAL_POWERS;
use super::trend::Trend;
use crate::terms::{fill, number, parts, rational, replace, subterms, variables_in};
use crate::{Algebra, float, sampling};
use oneprice_kernel::{Expr, Name, Op, Relation, Sort};

impl Asymptotics<'_, '_> {
    /// Where the terms are about c ln(k)^q/k^p, the leading term of their integral, and the limit of their ratio to its falls.
    fn leading_integral(&mut self, sum: &Sum) -> Option<(Expr, f64)> {
        let (order, mut exponents) = (self.order(&sum.terms.at(&self.n).ok()?)?, [0; 2]);
        for (factor, rest) in self.summands(&order.scale)? {
            *exponents.get_mut(self.logarithms_in(&rest)?.checked_sub(1)?)? = small_integer(&factor)?;
        }
        let (p, q, c) = (-exponents[0], exponents[1], float::approximate(&order.coefficient)?);
        let (p, q, rate) = if p == 1 { (0, q + 1, -q - 1) } else { (p - 1, q, p - 1) };
        (rate > 0).then_some(())?;
        let power = |base: &Expr, exponent: i64| match exponent {
            ..=0 => Some(number(1)),
            _ => Expr::new(Op::Power(exponent as u32), [base.clone()]).ok(),
        };
        let logarithm = self.logarithm(1)?;
        let below = expanded(&power(&self.n, p)?.times(&power(&logarithm, -q)?).ok()?)?;
        Some((over(&expanded(&power(&logarithm, q)?)?, &below)?, c / rate as f64))
    }

    /// The tail lies between two multiples of that integral.
    pub fn by_leading_integral(&mut self, sum: &Sum, digits: u32) -> Option<(Name, Expr)> {
        let (integral, limit) = self.leading_integral(sum)?;
        let value = |term: &Expr, k: i64| Some(sampling::value(&self.at(term, &number(k))?).to_f64());
        let ratio = |k: i64| {
            Some(sum.float_at(&sum.term, k + 1)? / (value(&integral, k)? - value(&integral, k + 1)?))
        };
        let (last, [least, most]) =
            sum.candidates()?.take_while(|last| *last < MOST_REAL_POWERS).find_map(|last| {
                let seen = [ratio(last)?, ratio(2 * last)?, ratio(16 * last)?];
                let (least, most) =
                    (seen.into_iter().fold(limit, f64::min), seen.into_iter().fold(limit, f64::max));
                let slack = 0.25 * (most - least) + limit.abs() / last as f64;
                let ends = [
                    float::simplest(least - 2.0 * slack, least - slack)?,
                    float::simplest(most + slack, most + 2.0 * slack)?,
                ];
                let width = (&ends[1] - &ends[0]).to_f64() * value(&integral, last)?;
                (width < 2.0 * 0.1_f64.powi(digits as i32)).then_some((last, ends))
            })?;
        let [u, v] = [least, most].map(|own| own.expr().times(&integral).ok());
        let (after, start) = (self.n.plus(&number(1)).ok()?, number(last));
        let mut supports = vec![];
        if !subterms([&integral], |op, _| *op == Op::Ln).is_empty() {
            let floor = number((100.0 * (last as f64).ln()) as i64);
            let formula = fill("100*ln(a) >= b", &[&self.n, &floor]).ok()?;
            supports.push(Support::Instance(self.onward(&start, &formula, &[])?, self.n.clone()));
            supports
                .extend([[&after, &self.n], [&self.n, &after]].map(|own| lemma("ln-below-tangent", &own)));
        }
        self.between_tails(sum, [&u?, &v?], last, &supports)
    }

    /// Terms in the index that may bound the tail after it: 0, `bound` if that is stated for every tail, and the tail of
    /// the series without the powers of a constant.
    fn tail_guesses(&self, sum: &Sum, bound: &Expr) -> Vec<Expr> {
        let stated =
            variables_in([&sum.low]).into_iter().filter(|own| own.sort == Sort::Int).find_map(|own| {
                let offset = rational(&Expr::variable(&own).minus(&sum.low).ok()?)?;
                let value = expanded(&self.n.plus(&(&offset + &1.into()).expr()).ok()?)?;
                bound.substitute(&[own], &[value]).ok()
            });
        let telescoped = || {
            let powers = subterms([&sum.term], |op, parts| *op == Op::Raise && !parts[0].mentions(&sum.k));
            let larger =
                powers.iter().try_fold(sum.term.clone(), |term, own| replace(&term, own, &number(1))).ok()?;
            let mut summation = Summation::new(&sum.k)?;
            let [part] = <[_; 1]>::try_from(summation.split(&larger)?).ok()?;
            let (t, _) = part.antidifference().filter(|(_, rest)| rest.above.is_zero())?;
            minus(&sum.sequence(&t.write(&summation.atoms)?)?.at(&self.n.plus(&number(1)).ok()?).ok()?)
        };
        [Some(number(0)), stated, telescoped(), over(&number(1), &self.n)].into_iter().flatten().collect()
    }

    /// Facts from which `goal` follows linearly, if it compares a series with a term that has none.
    pub fn by_first_term_and_tail(&mut self, goal: &Expr) -> Option<Vec<(Name, Expr)>> {
        let (Op::Compare(relation), [left, right]) = goal.operation()? else { return None };
        let (series, bound) = if has_limit(left) { (left, right) } else { (right, left) };
        (!has_limit(bound) && !matches!(relation, Relation::Equal | Relation::Unequal)).then_some(())?;
        let is_upper = matches!(relation, Relation::Less | Relation::AtMost) == (series == left);
        let partial = parts(series).first().filter(|own| own.binder().is_some())?.at(&self.n).ok()?;
        let sum = self.as_series(&partial)?;
        let Trend::Finite(value) = self.trend(&partial)? else { return None };
        let (sign, after) = (number(if is_upper { 1 } else { -1 }), self.n.plus(&number(1)).ok()?);
        self.tail_guesses(&sum, bound).into_iter().find_map(|tail| {
            let first = sum.terms.at(&sum.low).ok()?.plus(&self.at(&tail, &sum.low)?).ok()?;
            let enough = replace(goal, series, &first).ok()?;
            let v = sign.times(&tail).ok()?;
            let step = fill("a*b <= c - d", &[&sign, &sum.terms.at(&after).ok()?, &v, &self.at(&v, &after)?])
                .ok()?;
            let steps = [0, 1, 10].map(|ahead| self.at(&step, &sum.low.plus(&number(ahead)).ok()?));
            steps.iter().flatten().chain([&enough]).all(|own| self.is_plausible(own)).then_some(())?;
            self.trend(&v)?;
            let found = self.apply(
                "series-at-most-first-and-tail",
                &[&sum.low, &sum.terms, &value, &sign, &self.sequence(&v)?],
            )?;
            let proof = self.establish(&enough)?;
            Some(vec![found, (self.hold(&enough, proof), enough), self.limit_is(&partial, &value)?])
        })
    }
}
