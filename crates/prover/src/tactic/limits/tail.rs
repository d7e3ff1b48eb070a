//! Numerical bounds on a series: its first terms in intervals, and a proved estimate of the rest.

use super::super::state::{instance, sides};
use super::estimate::Estimate;
use super::facts::{Asymptotics, Support, lemma};
use super::gosper::{Summation, rational_coefficients};
use super::series::Sum;
use crate::Rational;
use crate::refute::unlabelled;
use crate::terms::{fill, is, is_closed, lost_bits, number, parts, rational};
use oneprice_kernel::{
    Expr, Name, Op, Proof, Relation, Rule, Sign, Sort, Variable, enclose, evaluate, limits,
};

/// Terms with a real power cost a logarithm and an exponential each.
pub(super) const MOST_REAL_POWERS: i64 = 6_000;

impl Asymptotics<'_, '_> {
    /// A variable that the series is shown to tend to, and the fact that bounds it to about `digits` places.
    pub fn tail_estimate(&mut self, term: &Expr, digits: u32) -> Option<(Expr, (Name, Expr))> {
        let sum = self.as_series(term).filter(|sum| is_closed(&sum.terms))?;
        let found = match sum.estimate(digits) {
            Some(estimate) => self.by_ratio(&sum, estimate)?,
            None => self
                .by_squared_ratio(&sum, digits)
                .or_else(|| self.by_ratio(&sum, sum.alternating_estimate(digits)?))
                .or_else(|| self.by_power(&sum, digits))
                .or_else(|| self.by_leading_integral(&sum, digits))?,
        };
        let (value, fact) = self.obtain(&found)?;
        self.part(&fact, 0)?;
        Some((value, self.part(&fact, 1)?))
    }

    /// Where the terms are about c/k^p, the tail lies between two integrals.
    fn by_power(&mut self, sum: &Sum, digits: u32) -> Option<(Name, Expr)> {
        let order = self.order(&sum.terms.at(&self.n).ok()?)?;
        let [(factor, _)] = <[_; 1]>::try_from(self.summands(&order.scale)?)
            .ok()
            .filter(|own| self.logarithms_in(&own[0].1) == Some(1))?;
        let (p, c) = (-&rational(&factor)?, rational(&order.coefficient)?);
        let scaled = fill("a*b^c", &[&sum.term, &Expr::variable(&sum.k), &p.expr()]).ok()?;
        let (last, [least, most]) =
            sum.candidates()?.take_while(|last| *last < MOST_REAL_POWERS).find_map(|last| {
                let (excess, k) = (sum.float_at(&scaled, last)? - c.to_f64(), last as f64);
                let width = (2.0 * excess.abs() * k / (p.to_f64() - 1.0) + c.to_f64()) * k.powf(-p.to_f64());
                let other = if excess.abs() < 1e-13 {
                    c.clone()
                } else {
                    &c + &crate::float::simplest(
                        1.5 * excess - 0.25 * excess.abs(),
                        1.5 * excess + 0.25 * excess.abs(),
                    )?
                };
                (width < 0.1_f64.powi(digits as i32))
                    .then(|| (last, [c.clone().min(other.clone()), c.clone().max(other)]))
            })?;
        let (p, least, most) = (p.expr(), least.expr(), most.expr());
        let after = self.n.plus(&number(1)).ok()?;
        let integral = |c: &Expr, x: &Expr| fill("a/(b - 1)*(c/c^b)", &[c, &p, x]).ok();
        let (u, v, term) = (integral(&least, &after)?, integral(&most, &self.n)?, sum.terms.at(&after).ok()?);
        let power = |c: &Expr| fill("a/b^c", &[c, &after, &p]).ok();
        let compared =
            self.onward(&number(last), &term.between(&power(&least)?, &power(&most)?).ok()?, &[])?;
        let spread = most.minus(&least).ok()?;
        let steps = [(&self.n, &most), (&after, &least), (&after, &spread)]
            .map(|(x, c)| lemma("power-between-tails", &[x, &p, c]));
        self.between_tails(
            sum,
            [&u, &v],
            last,
            &[&steps[..], &[Support::Instance(compared, self.n.clone())]].concat(),
        )
    }

    /// Shows that beyond `last` each term lies between the falls of u and of v, and so the tail between those two.
    pub fn between_tails(
        &mut self,
        sum: &Sum,
        [u, v]: [&Expr; 2],
        last: i64,
        supports: &[Support],
    ) -> Option<(Name, Expr)> {
        let after = self.n.plus(&number(1)).ok()?;
        let term = sum.terms.at(&after).ok()?;
        let falls = [u.minus(&self.at(u, &after)?).ok()?, v.minus(&self.at(v, &after)?).ok()?];
        let both = [u.compare(Relation::AtMost, v).ok()?, term.between(&falls[0], &falls[1]).ok()?];
        self.onward(&number(last), &Expr::new(Op::And, both).ok()?, supports)?;
        self.trend(u).and(self.trend(v))?;
        self.apply(
            "series-between-tails",
            &[&sum.low, &sum.terms, &self.sequence(u)?, &self.sequence(v)?, &number(last)],
        )
    }

    /// A proof of comparisons of polynomials in k that have no negative coefficient in powers of `k - last`, which
    /// `beyond` says is not negative.
    pub fn by_coefficients(&mut self, sum: &Sum, goal: &Expr, beyond: &Name, last: i64) -> Option<Proof> {
        if is(goal, &Op::And) {
            let proofs = parts(goal).iter().map(|part| self.by_coefficients(sum, part, beyond, last));
            return Some(vec![unlabelled(Rule::Parts(proofs.collect::<Option<_>>()?))]);
        }
        let moved = sum
            .sequence(&Sign::of_comparison(goal).ok()?.1)?
            .at(&Expr::variable(&sum.k).plus(&number(last)).ok()?)
            .ok()?;
        let coefficients = rational_coefficients(&Summation::new(&sum.k)?.atoms.polynomial(&moved).ok()?)?;
        let is_strict = Sign::of_comparison(goal).ok()?.0 == Sign::Positive;
        (coefficients.iter().all(|own| own.signum() >= 0) && !(is_strict && coefficients[0].signum() == 0))
            .then_some(())?;
        let (mut steps, fact) =
            (Proof::new(), |name: &Name| Expr::variable(&Variable { name: name.clone(), sort: Sort::Real }));
        let mut terms = vec![fact(&self.tactic.refuter.push(&mut steps, Rule::Deny))];
        for (own, power) in coefficients.iter().zip(0..).filter(|own| own.0.signum() > 0) {
            terms.push(own.expr().times(&Expr::new(Op::Power(power), [fact(beyond)]).ok()?).ok()?);
        }
        Some([steps, vec![unlabelled(Rule::Absurd(Expr::new(Op::Add, terms).ok()?))]].concat())
    }

    /// Holds the condition on a rational estimate, by clearing its denominators.
    pub fn check_on_polynomials(&mut self, sum: &Sum, estimate: &Estimate) -> Option<()> {
        let (k, mut state) = (Expr::variable(&sum.k), self.state.bare());
        state.scope.iter().all(|own| own.name != sum.k.name).then_some(())?;
        let next = |term: &Expr| sum.sequence(term)?.at(&k.plus(&number(1)).ok()?).ok();
        let (y_next, w_next) = (next(&estimate.y)?, next(&estimate.w)?);
        let above = |term: &Expr| parts(term).first().cloned();
        let values = [
            parts(&estimate.ratio),
            &[above(&estimate.size)?],
            parts(&estimate.y),
            parts(&y_next),
            &[above(&estimate.w)?, above(&w_next)?],
        ]
        .concat();
        let (id, claim) = self.tactic.citable("tail-step-by-quotients")?;
        let step = instance(&claim.statement().ok()?, &values).ok()?;
        let [premise, conclusion] = sides(&step).ok()?;
        state.steps.push(unlabelled(Rule::Fix(sum.k.clone())));
        let beyond = self.tactic.refuter.push(&mut state.steps, Rule::Assume);
        let label = self.tactic.refuter.push(&mut state.steps, Rule::Use(id));
        let label = self.tactic.refuter.push(&mut state.steps, Rule::Instance(label, values));
        let proof = self.by_coefficients(sum, premise, &beyond, estimate.last)?;
        let found = self.tactic.refuter.push(&mut state.steps, Rule::Detach(label, proof));
        let each =
            k.compare(Relation::AtLeast, &number(estimate.last)).ok()?.implies(conclusion.clone()).ok()?;
        self.hold(
            &Expr::new(Op::Forall, [sum.sequence(&each)?]).ok()?,
            state.then(vec![unlabelled(Rule::Exact(found))]),
        );
        Some(())
    }

    fn by_ratio(&mut self, sum: &Sum, estimate: Estimate) -> Option<(Name, Expr)> {
        if estimate.is_rational {
            self.check_on_polynomials(sum, &estimate);
        }
        let Estimate { ratio, size, y, w, last, .. } = estimate;
        self.trend(&sum.sequence(&y.times(&sum.term).ok()?)?.at(&self.n).ok()?)?;
        let [r, s, y, w] = [ratio, size, y, w].map(|own| sum.sequence(&own));
        self.apply("series-within-tail-by-ratio", &[&sum.low, &sum.terms, &r?, &s?, &y?, &w?, &number(last)])
    }

    /// Two decimals that the sum of the series is known to lie between.
    pub fn series_bounds(&mut self, limit: &Expr, digits: u32) -> Option<[Expr; 2]> {
        let term = parts(limit).first()?.at(&self.n).ok()?;
        let (value, range) = self.tail_estimate(&term, digits)?;
        let mut facts = vec![self.limit_is(&term, &value)?, range.clone()];
        // An absolute value is the root of a square, which takes twice the bits.
        let (bits, mut ends) = (digits * 8 + 128, Vec::new());
        for (place, is_upper) in [(0, false), (1, true)] {
            let end = &parts(&parts(&range.1)[place])[place];
            let bits = bits + lost_bits(end)?;
            let (above, below) = &enclose(end, bits, limits::WORK).ok()?[place];
            let decimal = Rational::new(above, below).rounded(digits + 2, is_upper).expr();
            let formula =
                end.compare(if is_upper { Relation::AtMost } else { Relation::AtLeast }, &decimal).ok()?;
            let bits = [bits, 2 * bits]
                .into_iter()
                .find(|bits| evaluate(&formula, *bits, 0, limits::WORK).is_ok())?;
            facts
                .push((self.hold(&formula, vec![unlabelled(Rule::Evaluate { bits, halvings: 0 })]), formula));
            ends.push(decimal);
        }
        self.conclude(&limit.between(&ends[0], &ends[1]).ok()?, facts)?;
        ends.try_into().ok()
    }
}
