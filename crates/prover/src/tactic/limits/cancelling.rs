//! Rewrites a sum whose leading terms cancel, so that the next term shows.

use super::facts::{Asymptotics, Support, lemma};
use super::fraction::{Fraction, small_integer};
use super::order::{Order, atoms_with};
use super::shape::{call, exp, expanded, is_zero, ln, over};
use super::trend::Trend;
use crate::Algebra;
use crate::terms::{fill, is, number, parts, replace, subterms};
use oneprice_kernel::{Atoms, Expr, Op, Polynomial};

/// The logarithm of a positive term, and the lemma that makes it the exponential of that.
fn as_exponential(term: &Expr) -> Option<(Expr, Option<Support>)> {
    match term.operation() {
        Some((Op::Exp, [inner])) => Some((inner.clone(), None)),
        Some((Op::Raise, [base, power])) => {
            Some((power.times(&ln(base)?).ok()?, Some(lemma("power-as-exp", &[base, power]))))
        }
        _ if *term == number(1) => Some((number(0), Some(lemma("exp-zero", &[])))),
        _ => Some((ln(term)?, Some(lemma("exp-of-ln", &[term])))),
    }
}

impl Asymptotics<'_, '_> {
    pub fn after_cancelling(&mut self, term: &Expr) -> Option<Order> {
        let methods = [
            Self::by_stirling,
            Self::by_merging_logarithms,
            Self::by_mean_value,
            Self::by_common_denominator,
            Self::by_conjugate,
            Self::by_leading_power,
        ];
        methods.into_iter().find_map(|method| method(self, term))
    }

    /// Writes ln(u) as ln(v) + ln(u/v), where u/v has a positive limit.
    fn by_merging_logarithms(&mut self, term: &Expr) -> Option<Order> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(term).ok()?;
        let found = atoms_with(&value, &atoms, |own| {
            is(own, &Op::Ln) && self.varies(own) && !self.remainders.contains_key(own)
        });
        let mut pairs =
            found.iter().enumerate().flat_map(|(place, u)| found[..place].iter().map(move |v| (u, v)));
        pairs.find_map(|(first, second)| {
            let ((atom, ln_u), (_, ln_v)) =
                if self.logarithms_in(&first.1).is_some() { (second, first) } else { (first, second) };
            let (u, v) = (&parts(ln_u)[0], &parts(ln_v)[0]);
            let gap = self.order(u)?.scale.minus(&self.order(v)?.scale).ok()?;
            let is_bounded = |this: &mut Self, own: &Expr| matches!(this.trend(own), Some(Trend::Finite(_)));
            (is_bounded(self, &gap) && !is_bounded(self, ln_v)).then_some(())?;
            let merged = atoms.polynomial(&ln_v.plus(&ln(&over(u, v)?)?).ok()?).ok()?;
            let other =
                Polynomial::homogeneous(&value.coefficients_in(*atom), &merged, &Polynomial::integer(1));
            self.rewritten(term, &atoms.write(&other).ok()?, &[lemma("ln-of-quotient", &[u, v])])
        })
    }

    /// Writes ln(k!) as k ln(k) - k and its remainder.
    fn by_stirling(&mut self, term: &Expr) -> Option<Order> {
        let (logarithm, remainder, k) = self.remainders.iter().find_map(|(remainder, k)| {
            let logarithm = ln(&call("factorial", k)?)?;
            subterms([term], |op, _| *op == Op::Ln)
                .contains(&logarithm)
                .then(|| (logarithm, remainder.clone(), k.clone()))
        })?;
        let other = replace(term, &logarithm, &fill("a*ln(a) - a + b", &[&k, &remainder]).ok()?).ok()?;
        let excess = fill("a - a*ln(a)", &[&k]).ok()?;
        let supports = [
            lemma("ln-of-exp", &[&excess]),
            lemma("ln-of-product", &[&parts(&logarithm)[0], &exp(&excess)?]),
        ];
        self.rewritten(term, &other, &supports)
    }

    /// Writes ln(u) as p ln(n) + ln(u/n^p), where u is about a multiple of n^p.
    fn by_leading_power(&mut self, term: &Expr) -> Option<Order> {
        let ln_n = self.logarithm(1)?;
        let found = subterms([term], |op, _| *op == Op::Ln);
        found.contains(&ln_n).then_some(())?;
        found
            .iter()
            .filter(|own| **own != ln_n && !self.remainders.contains_key(own))
            .cloned()
            .collect::<Vec<_>>()
            .into_iter()
            .find_map(|logarithm| {
                let u = &parts(&logarithm)[0];
                let scale = self.order(u)?.scale;
                let [(p, _)] =
                    <[_; 1]>::try_from(self.summands(&scale)?).ok().filter(|own| own[0].1 == ln_n)?;
                let degree = u32::try_from(small_integer(&p)?).ok().filter(|own| *own >= 2)?;
                let power = |exponent| Expr::new(Op::Power(exponent), [self.n.clone()]).ok();
                let mut supports = vec![lemma("ln-of-quotient", &[u, &power(degree)?])];
                for exponent in 1..degree {
                    supports.push(lemma("ln-of-product", &[&power(exponent)?, &self.n]));
                }
                let split = fill("a*b + ln(c/d)", &[&p, &ln_n, u, &power(degree)?]).ok()?;
                self.rewritten(term, &replace(term, &logarithm, &split).ok()?, &supports)
            })
    }

    /// exp(u) - exp(v) lies between (u - v) exp(v) and (u - v) exp(u).
    fn by_mean_value(&mut self, term: &Expr) -> Option<Order> {
        let [(a, first), (b, second)] = <[_; 2]>::try_from(self.summands(term)?).ok()?;
        is_zero(&a.plus(&b).ok()?).then_some(())?;
        // Beside a real power, which no conjugate or common denominator removes, any term may stand.
        let is_power = |own: &Expr| is(own, &Op::Raise);
        let is_plain = |own: &Expr| is_power(own) || is(own, &Op::Exp) || *own == number(1);
        (is_power(&first) || is_power(&second) || (is_plain(&first) && is_plain(&second))).then_some(())?;
        let ((u, of_first), (v, of_second)) = (as_exponential(&first)?, as_exponential(&second)?);
        let supports = [Some(lemma("exp-difference-between", &[&u, &v])), of_first, of_second];
        let (gap, difference) = (u.minus(&v).ok()?, first.minus(&second).ok()?);
        let ends = [gap.times(&exp(&v)?).ok()?, gap.times(&exp(&u)?).ok()?];
        let order = self.squeezed(
            &difference,
            [&ends[0], &ends[1]],
            &Vec::from_iter(supports.into_iter().flatten()),
        )?;
        self.orders.insert(difference.clone(), Some(order));
        self.rewritten(term, &a.times(&difference).ok()?, &[])
    }

    fn by_common_denominator(&mut self, term: &Expr) -> Option<Order> {
        let mut atoms = Atoms::default();
        let other = Fraction::of(term, &mut atoms)?.write(&atoms)?;
        let value = atoms.polynomial(term).ok()?;
        atoms_with(&value, &atoms, |own| is(own, &Op::Div) && self.varies(own)).first()?;
        self.rewritten(term, &other, &[])
    }

    /// a + b sqrt(u) is (a^2 - b^2 u)/(a - b sqrt(u)).
    fn by_conjugate(&mut self, term: &Expr) -> Option<Order> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(term).ok()?;
        let roots = atoms_with(&value, &atoms, |own| is(own, &Op::Sqrt) && self.varies(own));
        let squares = roots
            .iter()
            .map(|(_, root)| atoms.polynomial(&parts(root)[0]).ok())
            .collect::<Option<Vec<_>>>()?;
        let without_squares = |value: &Polynomial| {
            roots.iter().zip(&squares).fold(value.clone(), |value, ((atom, _), square)| {
                let terms = value.coefficients_in(*atom).into_iter().zip(0_u32..);
                Polynomial::sum(terms.map(|(own, power)| {
                    &(&own * &square.pow(power / 2)) * &Polynomial::variable(*atom).pow(power % 2)
                }))
            })
        };
        let simpler = without_squares(&value);
        if simpler != value {
            return self.rewritten(term, &atoms.write(&simpler).ok()?, &[]);
        }
        let (atom, _) = roots.last()?;
        let conjugate = &(&value.coefficients_in(*atom)[0] * &Polynomial::integer(2)) - &value;
        let (above, below) = (without_squares(&(&value * &conjugate)), atoms.write(&conjugate).ok()?);
        // If its terms cancelled too, the two sums would send each other round.
        self.orders.entry(expanded(term)?).or_insert(None);
        self.rewritten(term, &over(&atoms.write(&above).ok()?, &below)?, &[])
    }
}
