//! The leading term of a sequence, from those of its parts.

use super::facts::{Asymptotics, Support, lemma};
use super::fraction::small_integer;
use super::shape::{call, exp, expanded, is_call, is_zero, ln, minus, over};
use super::trend::Trend;
use crate::terms::{fill, is_closed, number, parts, rational};
use crate::{Algebra, Rational};
use oneprice_kernel::{Atoms, Expr, Name, Op, Polynomial, Relation, Sort};

const DEEPEST: usize = 80;

/// That `term` is about `coefficient*exp(scale)`, which is held as a fact. A coefficient of zero says only that
/// the term is negligible beside that.
#[derive(Clone)]
pub(super) struct Order {
    pub term: Expr,
    pub coefficient: Expr,
    pub scale: Expr,
}

impl Asymptotics<'_, '_> {
    pub fn order(&mut self, term: &Expr) -> Option<Order> {
        if let Some(known) = self.orders.get(term) {
            return known.clone();
        }
        (self.depth < DEEPEST).then_some(())?;
        self.orders.insert(term.clone(), None);
        self.depth += 1;
        let found = self.order_by_shape(term).and_then(|order| self.tidy(&order, term));
        self.depth -= 1;
        self.orders.insert(term.clone(), found.clone());
        found
    }

    /// Applies a lemma whose first three variables are those of an order.
    pub fn cite_order(&mut self, id: &str, order: &Order, rest: &[&Expr]) -> Option<(Name, Expr)> {
        let (a, g) = (self.sequence(&order.term)?, self.sequence(&order.scale)?);
        self.apply(id, &[&[&a, &order.coefficient, &g], rest].concat())
    }

    /// The order that a lemma has concluded.
    fn concluded(&self, (_, conclusion): (Name, Expr)) -> Option<Order> {
        let [a, coefficient, g] = crate::print::children(&conclusion) else { return None };
        Some(Order {
            term: a.at(&self.n).ok()?,
            coefficient: coefficient.clone(),
            scale: g.at(&self.n).ok()?,
        })
    }

    fn derive(&mut self, id: &str, order: &Order, rest: &[&Expr]) -> Option<Order> {
        self.cite_order(id, order, rest).and_then(|found| self.concluded(found))
    }

    fn by_lemma(&mut self, id: &str, values: &[&Expr]) -> Option<Order> {
        self.apply(id, values).and_then(|found| self.concluded(found))
    }

    /// The same order, for a term and a coefficient that are equal to its own.
    fn restated(&mut self, order: &Order, term: &Expr, coefficient: &Expr) -> Option<Order> {
        if (term, coefficient) == (&order.term, &order.coefficient) {
            return Some(order.clone());
        }
        self.derive("order-of-equal", order, &[&self.sequence(term)?, coefficient])
    }

    /// As an order of `term`, in the simplest form.
    fn tidy(&mut self, order: &Order, term: &Expr) -> Option<Order> {
        let coefficient = self.simplified(&order.coefficient)?;
        let order = self.restated(order, term, &coefficient)?;
        self.on_scale(&order, &expanded(&order.scale)?)
    }

    /// The same sequence on a scale that is no smaller.
    pub fn on_scale(&mut self, order: &Order, scale: &Expr) -> Option<Order> {
        let (gap, h) = (order.scale.minus(scale).ok()?, self.sequence(scale)?);
        if order.scale == *scale {
            return Some(order.clone());
        }
        if is_zero(&gap) {
            return self.derive("order-on-same-scale", order, &[&h]);
        }
        match self.trend(&gap)? {
            Trend::Finite(x) => {
                let rescaled = self.derive("order-rescaled", order, &[&h, &x])?;
                let coefficient = self.simplified(&rescaled.coefficient)?;
                self.restated(&rescaled, &order.term, &coefficient)
            }
            Trend::Falling => {
                self.trend(&scale.minus(&order.scale).ok()?).filter(|own| *own == Trend::Rising)?;
                self.derive("order-negligible", order, &[&h])
            }
            Trend::Rising => None,
        }
    }

    /// From the fact that `term` tends to `value`.
    pub fn of_convergent(&mut self, term: &Expr, value: &Expr) -> Option<Order> {
        self.by_lemma("order-of-convergent", &[&self.sequence(term)?, value])
    }

    /// By way of a term that is eventually equal to it.
    pub fn rewritten(&mut self, term: &Expr, other: &Expr, supports: &[Support]) -> Option<Order> {
        let order = self.order(other)?;
        self.equated(&order, term, supports)
    }

    fn equated(&mut self, order: &Order, term: &Expr, supports: &[Support]) -> Option<Order> {
        self.eventually(&term.compare(Relation::Equal, &order.term).ok()?, supports)?;
        self.restated(order, term, &order.coefficient)
    }

    fn order_by_shape(&mut self, term: &Expr) -> Option<Order> {
        let plain = expanded(term)?;
        if !self.varies(&plain) {
            return self.by_lemma("order-of-constant", &[&plain]);
        }
        if let Some(depth) = self.logarithms_in(term) {
            self.rising_logarithm(depth)?;
            return self
                .by_lemma("order-of-unbounded", &[&self.sequence(term)?, &self.sequence(&ln(term)?)?]);
        }
        match term.operation()? {
            (Op::Add, _) => self.order_of_sum(term),
            (Op::Neg, [inner]) => self.order_of_product(&[number(-1), inner.clone()]),
            (Op::Mul, factors) => self.as_one_power(term, factors).or_else(|| self.order_of_product(factors)),
            (Op::Power(1), [base]) => self.order(base),
            (Op::Power(exponent), [base]) => {
                let halves = [exponent / 2, exponent - exponent / 2]
                    .map(|own| Expr::new(Op::Power(own), [base.clone()]).ok());
                self.order_of_product(&halves.into_iter().collect::<Option<Vec<_>>>()?)
            }
            (Op::Div, [above, below]) if *above == number(1) => {
                let order = self.order(below)?;
                self.sign(&order.coefficient).filter(|sign| *sign != 0)?;
                self.derive("order-of-reciprocal", &order, &[&self.sequence(term)?])
            }
            (Op::Div, [above, below]) => {
                let product = above.times(&over(&number(1), below)?).ok()?;
                let support =
                    rational(below).is_none().then(|| lemma("quotient-as-product", &[above, below]));
                self.rewritten(term, &product, support.as_slice())
            }
            (Op::Exp, _) => self.order_of_exp(&parts(term)[0]),
            (Op::Ln, [inner]) => self.order_of_ln(term, inner),
            (Op::Sqrt, [inner]) => self.order_of_fixed_power(term, inner, None),
            (Op::Raise, [base, exponent]) if !self.varies(exponent) => {
                self.order_of_fixed_power(term, base, Some(exponent))
            }
            (Op::Raise, [base, exponent]) => self.order_of_power(term, base, exponent),
            (Op::Product, _) => self.order_of_partial_product(term),
            (Op::Sum, _) => self.order_of_partial_sum(term),
            (op, [inner]) if is_call(op, "factorial") => self.order_of_factorial(term, inner),
            (op, [inner]) if is_call(op, "floor") => self.squeezed(
                term,
                [&inner.minus(&number(1)).ok()?, inner],
                &[lemma("floor-bounds", &[inner])],
            ),
            (op, [top, k]) if is_call(op, "binom") && top.sort() == Sort::Int => {
                let [all, some, rest] = [top, k, &top.minus(k).ok()?].map(|own| call("factorial", own));
                let quotient = over(&all?, &some?.times(&rest?).ok()?)?;
                self.rewritten(term, &quotient, &[lemma("binom-as-factorials", &[top, k])])
            }
            _ => None,
        }
    }

    fn order_of_product(&mut self, factors: &[Expr]) -> Option<Order> {
        let first = self.order(factors.first()?)?;
        factors[1..].iter().try_fold(first, |product, factor| {
            let next = self.order(factor)?;
            let (b, h) = (self.sequence(factor)?, self.sequence(&next.scale)?);
            self.derive("order-of-product", &product, &[&b, &next.coefficient, &h])
        })
    }

    /// Writes x^n y^n as (x y)^n where the sign of y is not known, since only the product may be small.
    fn as_one_power(&mut self, term: &Expr, factors: &[Expr]) -> Option<Order> {
        let is_power = |op: &Op, own: &[Expr]| {
            *op == Op::Raise && !self.varies(&own[0]) && self.varies(&own[1]) && own[1].sort() == Sort::Int
        };
        let (powers, mut rest): (Vec<_>, Vec<_>) = factors
            .iter()
            .cloned()
            .partition(|own| own.operation().is_some_and(|(op, own)| is_power(op, own)));
        let [first, second] = &powers[..] else { return None };
        let ([x, n], [y, m]) = (parts(first), parts(second)) else { return None };
        (n == m && (self.sign(x).is_none() || self.sign(y).is_none())).then_some(())?;
        rest.push(Expr::new(Op::Raise, [x.times(y).ok()?, n.clone()]).ok()?);
        self.rewritten(term, &Expr::new(Op::Mul, rest).ok()?, &[lemma("power-of-product", &[x, y, n])])
    }

    /// The terms of a polynomial, with those that differ only by a constant factor collected: that factor, and the rest.
    pub fn summands(&self, term: &Expr) -> Option<Vec<(Expr, Expr)>> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(term).ok()?;
        let mut groups = Vec::<(Polynomial, Polynomial)>::new();
        for (monomial, coefficient) in value.terms() {
            let varies = |power: &(u32, u32)| atoms.term(power.0).is_some_and(|own| self.varies(own));
            let (varying, fixed): (Vec<_>, Vec<_>) = monomial.iter().copied().partition(varies);
            let varying = crate::algebra::monomial(varying);
            let fixed = Polynomial::new(vec![(fixed, coefficient.clone())], value.denominator().clone());
            match groups.iter_mut().find(|group| group.1 == varying) {
                Some(group) => group.0 = &group.0 + &fixed,
                None => groups.push((fixed, varying)),
            }
        }
        groups
            .iter()
            .map(|(fixed, varying)| Some((atoms.write(fixed).ok()?, atoms.write(varying).ok()?)))
            .collect()
    }

    /// The sum on the larger of the two scales, and whether their leading terms cancel.
    fn added(&mut self, left: &Order, right: &Order) -> Option<(Order, bool)> {
        let gap = left.scale.minus(&right.scale).ok()?;
        let is_left = is_zero(&gap)
            || match self.trend(&gap)? {
                Trend::Finite(_) => is_zero(&left.scale),
                trend => trend == Trend::Rising,
            };
        let scale = if is_left { &left.scale } else { &right.scale };
        let (left, right) = (self.on_scale(left, scale)?, self.on_scale(right, scale)?);
        let [a, b, g] = [&left.term, &right.term, scale].map(|own| self.sequence(own));
        let sum = self.by_lemma("order-of-sum", &[&a?, &left.coefficient, &b?, &right.coefficient, &g?])?;
        let coefficient = self.simplified(&sum.coefficient)?;
        let cancels = is_zero(&coefficient) && !is_zero(&left.coefficient);
        Some((self.restated(&sum, &sum.term, &coefficient)?, cancels))
    }

    fn order_of_sum(&mut self, term: &Expr) -> Option<Order> {
        let (mut sum, mut has_cancelled) = (None, false);
        for (factor, rest) in self.summands(term)? {
            if rational(&factor).is_none() && is_zero(&self.simplified(&factor)?) {
                continue;
            }
            let next = self.order(&if factor == number(1) { rest } else { factor.times(&rest).ok()? })?;
            let (total, cancels) = match &sum {
                Some(sum) => self.added(sum, &next)?,
                None => (next, false),
            };
            (sum, has_cancelled) = (Some(total), has_cancelled || cancels);
        }
        let sum = sum.or_else(|| self.order(&number(0)))?;
        let finer =
            (has_cancelled && is_zero(&sum.coefficient)).then(|| self.after_cancelling(term)).flatten();
        finer.or(Some(sum))
    }

    fn order_of_exp(&mut self, exponent: &Expr) -> Option<Order> {
        let order = self.by_lemma("order-of-exp", &[&self.sequence(exponent)?])?;
        match self.trend(exponent) {
            Some(Trend::Finite(_)) => self.on_scale(&order, &number(0)),
            _ => Some(order),
        }
    }

    /// `ln(base) - scale`, which is shown to converge, and its limit.
    fn excess_of_ln(&mut self, base: &Order) -> Option<(Expr, Expr)> {
        self.sign(&base.coefficient).filter(|sign| *sign > 0)?;
        let excess = ln(&base.term)?.minus(&base.scale).ok()?;
        self.cite_order("ln-by-order", base, &[&self.sequence(&excess)?])?;
        Some((excess, ln(&base.coefficient)?))
    }

    fn order_of_ln(&mut self, term: &Expr, inner: &Expr) -> Option<Order> {
        if let Some(k) = self.remainders.get(term).cloned() {
            return self.dominated(
                term,
                &number(1).plus(&ln(&k)?).ok()?,
                &[lemma("factorial-by-logarithms", &[&k])],
            );
        }
        let mut base = self.order(inner)?;
        if let Some(Trend::Finite(_)) = self.trend(&base.scale) {
            base = self.on_scale(&base, &number(0))?;
        }
        if is_zero(&base.scale) && base.coefficient == number(1) {
            let ends = [fill("(a - 1)*(1/a)", &[inner]).ok()?, fill("a - 1", &[inner]).ok()?];
            return self.squeezed(term, [&ends[0], &ends[1]], &[lemma("ln-between-quotients", &[inner])]);
        }
        let (excess, value) = self.excess_of_ln(&base)?;
        let (excess, scale) = (self.of_convergent(&excess, &value)?, self.order(&base.scale)?);
        Some(self.added(&excess, &scale)?.0)
    }

    /// With no `exponent`, of the square root.
    fn order_of_fixed_power(&mut self, term: &Expr, base: &Expr, exponent: Option<&Expr>) -> Option<Order> {
        let inner = self.order(base)?;
        let (excess, value) = self.excess_of_ln(&inner)?;
        let p = exponent.cloned().unwrap_or_else(|| Rational::ratio(1, 2).expr());
        let (logarithm, scale) = (p.times(&ln(base)?).ok()?, p.times(&inner.scale).ok()?);
        let (a, x) = (self.sequence(&p.times(&excess).ok()?)?, p.times(&value).ok()?);
        self.apply("limit-of-multiple", &[&self.sequence(&excess)?, &value, &p])?;
        self.apply("limit-of-same", &[&a, &x, &self.sequence(&logarithm.minus(&scale).ok()?)?, &x])?;
        let order = self.by_lemma("order-of-exp", &[&self.sequence(&logarithm)?])?;
        let order = self.derive("order-rescaled", &order, &[&self.sequence(&scale)?, &x])?;
        let (id, values) =
            (if exponent.is_some() { "power-as-exp" } else { "root-as-exp" }, Vec::from_iter(exponent));
        let equation = self.apply(id, &[&[&inner.coefficient], &values[..]].concat())?;
        let coefficient = parts(&equation.1)[0].clone();
        self.known.push(equation);
        let order = self.restated(&order, &order.term, &coefficient);
        self.known.pop();
        self.equated(&order?, term, &[lemma(id, &[&[base], &values[..]].concat())])
    }

    fn order_of_power(&mut self, term: &Expr, base: &Expr, exponent: &Expr) -> Option<Order> {
        let sign = if self.varies(base) { Some(1) } else { self.sign(base) };
        if *base == number(1) {
            return self.rewritten(term, base, &[lemma("power-of-one", &[exponent])]);
        }
        if sign == Some(1) {
            let power = exp(&exponent.times(&ln(base)?).ok()?)?;
            return self.rewritten(term, &power, &[lemma("power-as-exp", &[base, exponent])]);
        }
        (exponent.sort() == Sort::Int).then_some(())?;
        let halves = [0, 1].into_iter().filter(|_| sign == Some(-1));
        for (rest, half) in halves.filter_map(|rest| {
            Some((rest, expanded(&over(&exponent.minus(&number(rest)).ok()?, &number(2))?)?))
        }) {
            if half.sort() == Sort::Int {
                let size = Expr::new(Op::Raise, [expanded(&minus(base)?)?, exponent.clone()]).ok()?;
                let signed = if rest == 0 { size } else { minus(&size)? };
                return self.rewritten(term, &signed, &[lemma("power-of-negative", &[base, &half])]);
            }
        }
        let size = match sign {
            Some(-1) => expanded(&minus(base)?)?,
            _ if is_closed(base) => Rational::ratio(1, 2).expr(),
            _ => fill("(1 + a^2)/2", &[base]).ok()?,
        };
        let bound = exp(&exponent.times(&ln(&size)?).ok()?)?;
        self.dominated(term, &bound, &[lemma("power-size-bounded", &[base, &size, exponent])])
    }

    fn order_of_factorial(&mut self, term: &Expr, k: &Expr) -> Option<Order> {
        // Factorials of neighbouring numbers must share one remainder, for it to cancel in their quotient.
        let offset = self.at(k, &number(0)).as_ref().and_then(small_integer).unwrap_or(0).signum();
        if offset != 0 {
            let nearer = expanded(&k.minus(&number(offset)).ok()?)?;
            let (low, high) = if offset > 0 { (&nearer, k) } else { (k, &nearer) };
            let factor = if offset > 0 { high.clone() } else { over(&number(1), high)? };
            let product = factor.times(&call("factorial", &nearer)?).ok()?;
            return self.rewritten(term, &product, &[lemma("factorial-step", &[low])]);
        }
        let k = expanded(k)?;
        let remainder = ln(&call("factorial", &k)?.times(&fill("exp(a - a*ln(a))", &[&k]).ok()?).ok()?)?;
        self.remainders.insert(remainder.clone(), k.clone());
        let logarithm = fill("a*ln(a) - a + b", &[&k, &remainder]).ok()?;
        let order = self.by_lemma("order-of-exp", &[&self.sequence(&logarithm)?])?;
        self.equated(&order, term, &[lemma("factorial-by-logarithms", &[&k])])
    }

    /// From two sequences of one order that it eventually lies between.
    pub fn squeezed(&mut self, term: &Expr, [low, high]: [&Expr; 2], supports: &[Support]) -> Option<Order> {
        let (low, high) = (self.order(low)?, self.order(high)?);
        let high = self.on_scale(&high, &low.scale)?;
        self.between(term, &low, &high, supports)
    }

    fn between(&mut self, term: &Expr, low: &Order, high: &Order, supports: &[Support]) -> Option<Order> {
        let gap = low.coefficient.minus(&high.coefficient).ok()?;
        self.sign(&gap).filter(|sign| *sign == 0)?;
        let high = self.restated(high, &high.term, &low.coefficient)?;
        self.eventually(&term.between(&low.term, &high.term).ok()?, supports)?;
        let [a, b, d, g] = [&low.term, term, &high.term, &low.scale].map(|own| self.sequence(own));
        self.by_lemma("order-squeezed", &[&a?, &b?, &d?, &low.coefficient, &g?])
    }

    /// A term whose size is at most `bound` is negligible beside ln(ln(n)) times that.
    fn dominated(&mut self, term: &Expr, bound: &Expr, supports: &[Support]) -> Option<Order> {
        let (low, high) = (self.order(&minus(bound)?)?, self.order(bound)?);
        let scale = high.scale.plus(&self.logarithm(3)?).ok()?;
        let (low, high) = (self.on_scale(&low, &scale)?, self.on_scale(&high, &scale)?);
        self.between(term, &low, &high, supports)
    }
}

/// The atoms of `value` that pass `test`.
pub(super) fn atoms_with(
    value: &Polynomial,
    atoms: &Atoms,
    test: impl Fn(&Expr) -> bool,
) -> Vec<(u32, Expr)> {
    let terms = value.variables().into_iter().filter_map(|atom| Some((atom, atoms.term(atom)?.clone())));
    terms.filter(|own| test(&own.1)).collect()
}
