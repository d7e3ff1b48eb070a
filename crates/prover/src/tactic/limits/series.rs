//! Partial sums: their closed forms, and the tests for convergence.

use super::super::every_n::factors;
use super::facts::{Asymptotics, lemma};
use super::gosper::Summation;
use super::order::Order;
use super::shape::{expanded, is_zero, minus, over};
use super::trend::Trend;
use crate::terms::{fill, is, number, parts};
use crate::{Algebra, print};
use oneprice_kernel::{Expr, Name, Op, Variable};

/// `sum(k in low..high: term)`, or the like product.
pub(super) struct Sum {
    pub low: Expr,
    pub high: Expr,
    pub terms: Expr,
    pub k: Variable,
    pub term: Expr,
}

impl Sum {
    pub fn of(sum: &Expr) -> Option<Self> {
        let (Op::Sum | Op::Product, [low, high, terms]) = sum.operation()? else { return None };
        let (k, term) = print::open(terms)?;
        Some(Self { low: low.clone(), high: high.clone(), terms: terms.clone(), k, term })
    }

    pub fn sequence(&self, term: &Expr) -> Option<Expr> {
        term.bind(&self.k).ok()
    }

    /// Over the same range.
    pub fn with(&self, term: &Expr) -> Option<Expr> {
        Expr::new(Op::Sum, [self.low.clone(), self.high.clone(), self.sequence(term)?]).ok()
    }

    pub fn shifted(&self, term: &Expr, step: i64) -> Option<Expr> {
        self.sequence(term)?.at(&Expr::variable(&self.k).plus(&number(step)).ok()?).ok()
    }

    /// A t for which the term is written as t(k + 1) - t(k).
    fn written_antidifference(&self) -> Option<Expr> {
        let summands = Some(expanded(&self.term)?).filter(|own| is(own, &Op::Add))?;
        let candidates = parts(&summands).iter().filter_map(minus).flat_map(|t| {
            let next = self.shifted(&t, 1).and_then(|next| t.plus(&next).ok());
            [Some(t), next]
        });
        candidates.flatten().find(|t| {
            let error = self.shifted(t, 1).and_then(|next| next.minus(t).ok()?.minus(&self.term).ok());
            error.is_some_and(|error| is_zero(&error))
        })
    }
}

impl Asymptotics<'_, '_> {
    /// The sum, if only its upper end varies, and that is the index.
    pub fn as_series(&self, term: &Expr) -> Option<Sum> {
        Sum::of(term).filter(|sum| {
            is(term, &Op::Sum) && sum.high == self.n && !self.varies(&sum.low) && !self.varies(&sum.terms)
        })
    }

    pub fn order_of_partial_sum(&mut self, term: &Expr) -> Option<Order> {
        self.of_harmonic_sum(term).or_else(|| self.by_closed_form(term)).or_else(|| {
            let value = self.series_converges(term)?;
            self.of_convergent(term, &value)
        })
    }

    /// 1 + 1/2 + ... + 1/m is about ln(m).
    fn of_harmonic_sum(&mut self, term: &Expr) -> Option<Order> {
        let sum = Sum::of(term).filter(|sum| sum.low == number(1))?;
        (sum.term == over(&number(1), &Expr::variable(&sum.k))?).then_some(())?;
        let [low, high] = ["ln(a + 1)", "1 + ln(a)"].map(|end| fill(end, &[&sum.high]).ok());
        self.squeezed(term, [&low?, &high?], &[lemma("harmonic-sum-between-logarithms", &[&sum.high])])
    }

    fn telescoped(&mut self, term: &Expr, sum: &Sum, t: &Expr, rest: Option<&Expr>) -> Option<Order> {
        let t = sum.sequence(t)?;
        let ends = t.at(&sum.high.plus(&number(1)).ok()?).ok()?.minus(&t.at(&sum.low).ok()?).ok()?;
        let values = [&sum.low, &sum.high, &sum.terms, &t];
        let (other, support) = match rest {
            None => (ends, lemma("sum-of-differences", &values)),
            Some(rest) => {
                let support =
                    lemma("sum-telescopes-with-rest", &[&values[..], &[&sum.sequence(rest)?]].concat());
                (ends.plus(&sum.with(rest)?).ok()?, support)
            }
        };
        self.rewritten(term, &other, &[support])
    }

    fn in_two_sums(&mut self, term: &Expr, sum: &Sum, [first, second]: [&Expr; 2]) -> Option<Order> {
        let (g, h, one) = (sum.sequence(first)?, sum.sequence(second)?, number(1));
        let support = lemma("sum-linear", &[&sum.low, &sum.high, &sum.terms, &one, &g, &one, &h]);
        self.rewritten(term, &sum.with(first)?.plus(&sum.with(second)?).ok()?, &[support])
    }

    fn by_closed_form(&mut self, term: &Expr) -> Option<Order> {
        let sum = Sum::of(term)?;
        if let Some(t) = sum.written_antidifference().or_else(|| sum.logarithmic_antidifference()) {
            return self.telescoped(term, &sum, &t, None);
        }
        if let Some(found) = self.beyond_a_kink(term, &sum) {
            return Some(found);
        }
        if is_zero(&sum.term) {
            return self.telescoped(term, &sum, &number(0), None);
        }
        let mut summation = Summation::new(&sum.k)?;
        let found = summation.split(&sum.term)?;
        let [part] = &found[..] else {
            let values =
                found.iter().map(|part| part.value()?.write(&summation.atoms)).collect::<Option<Vec<_>>>()?;
            let (first, others) = values.split_first()?;
            let others = Expr::new(Op::Add, others).ok()?;
            return self.in_two_sums(term, &sum, [first, &others]);
        };
        if let Some(found) = summation.classical(part).and_then(|own| self.by_classical_series(term, &own)) {
            return Some(found);
        }
        if let Some(found) = summation.every_other(part).and_then(|own| self.by_even_or_odd_terms(term, &own))
        {
            return Some(found);
        }
        if let Some(found) =
            summation.binomial(part, &sum.low).and_then(|own| self.by_binomial_series(term, &own))
        {
            return Some(found);
        }
        if let Some((degree, top, rest)) = summation.factorial_moment(part, &sum.low) {
            if !is_zero(&rest) {
                return self.in_two_sums(term, &sum, [&top, &rest]);
            }
            // Beyond its first zeros, it is a negative binomial series of a higher order.
            let middle = expanded(&sum.low.plus(&number(degree)).ok()?)?;
            return self.in_two_pieces(term, &sum, &middle, [&sum.terms, &sum.terms]);
        }
        let (t, rest) = part.antidifference().filter(|(t, _)| !t.above.is_zero())?;
        for (factor, _) in factors(&t.below).1 {
            let factor = summation.atoms.write(&factor).ok()?;
            if !factor.mentions(&sum.k) && !self.varies(&factor) {
                self.sign(&factor);
            }
        }
        let (t, written) = (t.write(&summation.atoms)?, rest.write(&summation.atoms)?);
        if rest.above.is_zero() {
            return self.telescoped(term, &sum, &t, None);
        }
        let rests = summation.split(&written)?;
        let rest = rests.first()?;
        summation.classical(rest).or_else(|| summation.every_other(rest))?;
        self.telescoped(term, &sum, &t, Some(&written))
    }

    /// The term of the series at the index plus 1.
    fn next_term(&self, sum: &Sum) -> Option<Expr> {
        sum.terms.at(&self.n.plus(&number(1)).ok()?).ok()
    }

    /// From the fact that the sequence tends to `value`: its limit as a term, which is known to be that.
    pub fn limit_is(&mut self, term: &Expr, value: &Expr) -> Option<(Name, Expr)> {
        self.apply("limit-is-value", &[&self.sequence(term)?, value])
    }

    /// Shows that a series with no closed form tends to its own sum: by comparison with the falls of 1/n or of
    /// 1/ln(n), or else by an estimate of its tail.
    fn series_converges(&mut self, term: &Expr) -> Option<Expr> {
        let sum = self.as_series(term)?;
        let next = self.next_term(&sum)?;
        let by_comparison =
            [("a*b^2", "a/b"), ("a*b*ln(b)^2", "a/ln(b)")].into_iter().find_map(|(scaled, bound)| {
                let Trend::Finite(size) = self.trend(&fill(scaled, &[&next, &self.n]).ok()?)? else {
                    return None;
                };
                let w = fill(bound, &[&expanded(&fill("1 + a^2", &[&size]).ok()?)?, &self.n]).ok()?;
                let found = self
                    .apply("series-converges-by-comparison", &[&sum.low, &sum.terms, &self.sequence(&w)?])?;
                Some(self.obtain(&found)?.0)
            });
        let value = by_comparison
            .or_else(|| [1, 0].into_iter().find_map(|digits| Some(self.tail_estimate(term, digits)?.0)))?;
        let (equation, a) = (self.limit_is(term, &value)?, self.sequence(term)?);
        let limit = parts(&equation.1)[0].clone();
        self.known.push(equation);
        let found = self.apply("limit-of-same", &[&a, &value, &a, &limit]);
        self.known.pop();
        found.map(|_| limit)
    }

    /// By the term test, or by comparison with the rises of ln(n) or of ln(ln(n)).
    pub fn series_diverges(&mut self, term: &Expr) -> Option<(Name, Expr)> {
        let sum = self.as_series(term)?;
        let odd = self.at_parity(&sum.terms.at(&self.n).ok()?, 1)?;
        if let Some((sign, gap)) = self.away_from_zero(&odd) {
            return self.apply("series-diverges-by-terms", &[&sum.low, &sum.terms, &sign, &gap]);
        }
        let sign = self.series_rises(term)?;
        self.apply("no-limit-if-unbounded", &[&self.sequence(term)?, &sign])
    }

    /// A sign, times which the partial sums are held to tend to infinity.
    pub fn series_rises(&mut self, term: &Expr) -> Option<Expr> {
        let sum = self.as_series(term)?;
        let next = self.next_term(&sum)?;
        [("a*b", 1), ("a*b*ln(b)", 2)].into_iter().find_map(|(scaled, depth)| {
            let (sign, size) = self.away_from_zero(&fill(scaled, &[&next, &self.n]).ok()?)?;
            let t = size.times(&self.logarithm(depth)?).ok()?;
            self.trend(&t)?;
            self.apply("series-diverges-by-comparison", &[&sum.low, &sum.terms, &sign, &self.sequence(&t)?])?;
            Some(sign)
        })
    }
}
