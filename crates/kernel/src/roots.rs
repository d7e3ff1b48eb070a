//! Counts the real roots of a polynomial by Descartes' rule of signs, and checks where they are.

use crate::{Fault, Integer, Polynomial, limits};
use std::cmp::Ordering;

/// A numerator and a positive denominator.
pub type Fraction = (Integer, Integer);

/// One factor of the polynomial.
#[derive(Clone, Debug)]
pub struct Factor {
    /// From the constant term up.
    pub coefficients: Vec<Integer>,
    pub multiplicity: u32,
    /// Ascending points, the range's finite ends among them, that leave at most one root between neighbours.
    pub cuts: Vec<Fraction>,
}

/// A closed interval with a root of one factor.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub low: Fraction,
    pub high: Fraction,
    pub factor: usize,
}

/// Disjoint ascending intervals, each with exactly one distinct root, and no root in the range outside them.
#[derive(Clone, Debug)]
pub struct CountedRoots(Vec<(Fraction, Fraction, u32)>);

impl CountedRoots {
    /// Each root's lower end, upper end and multiplicity.
    pub fn roots(&self) -> &[(Fraction, Fraction, u32)] {
        &self.0
    }
}

fn order(a: &Fraction, b: &Fraction) -> Ordering {
    (&a.0 * &b.1).cmp(&(&b.0 * &a.1))
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Roots(otherwise)) }
}

/// Multiplies the coefficients by 1, `ratio`, `ratio`^2 and so on.
fn scale<'a>(coefficients: impl Iterator<Item = &'a mut Integer>, ratio: &Integer) {
    let mut power = Integer::from(1);
    for coefficient in coefficients {
        *coefficient *= &power;
        power *= ratio;
    }
}

/// A positive multiple of p(`start` + `step` x).
fn moved(p: &[Integer], start: &Fraction, step: &Fraction) -> Vec<Integer> {
    let mut p = p.to_vec();
    scale(p.iter_mut().rev(), &start.1);
    let mut product = Integer::default();
    for low in 0..p.len() {
        for index in (low + 1..p.len()).rev() {
            product.assign_product(&p[index], &start.0);
            p[index - 1] += &product;
        }
    }
    let (above, below) = (&step.0 * &start.1, &step.1);
    let common = above.gcd(below);
    scale(p.iter_mut(), &(&above / &common));
    scale(p.iter_mut().rev(), &(below / &common));
    p
}

/// The number of positive roots, counted with multiplicity, where the rule of signs gives it exactly.
fn positive_roots(p: &[Integer]) -> Result<usize, Fault> {
    let mut signs: Vec<_> = p.iter().map(Integer::signum).filter(|sign| *sign != 0).collect();
    signs.dedup();
    require(signs.len() <= 2, "an interval may hold more than one root")?;
    Ok(signs.len() - 1)
}

/// Signs of polynomials at fractions. Many points share a denominator, so the last one's powers are kept.
#[derive(Default)]
struct Signs<'a> {
    of: Option<(&'a [Integer], &'a Integer)>,
    /// From the leading coefficient down, each times that power of the denominator.
    scaled: Vec<Integer>,
}

impl<'a> Signs<'a> {
    fn at(&mut self, p: &'a [Integer], (above, below): &'a Fraction) -> i32 {
        if self.of.replace((p, below)) != Some((p, below)) {
            self.scaled = p.iter().rev().cloned().collect();
            scale(self.scaled.iter_mut(), below);
        }
        let mut value = Integer::default();
        for coefficient in &self.scaled {
            value *= above;
            value += coefficient;
        }
        value.signum()
    }
}

/// The roots of a factor in the range, with multiplicity.
fn count(factor: &Factor, from: Option<&Fraction>, to: Option<&Fraction>) -> Result<usize, Fault> {
    let (p, cuts, one) = (&factor.coefficients, &factor.cuts, (1.into(), 1.into()));
    let (Some(first), Some(last)) = (cuts.first(), cuts.last()) else { return Err(Fault::Roots("no cuts")) };
    let mut count = 0;
    for (end, cut, outward) in [(from, first, -1), (to, last, 1)] {
        match end {
            Some(end) => require(order(end, cut).is_eq(), "the cuts do not span the range")?,
            None => count += positive_roots(&moved(p, cut, &(outward.into(), 1.into())))?,
        }
    }
    for (index, low) in cuts.iter().enumerate() {
        let high = cuts.get(index + 1);
        let width =
            high.map_or(one.clone(), |high| (&(&high.0 * &low.1) - &(&low.0 * &high.1), &high.1 * &low.1));
        require(width.0.signum() > 0, "the cuts do not ascend")?;
        let mut unit = moved(p, low, &width);
        count += unit.iter().take_while(|coefficient| coefficient.signum() == 0).count();
        if high.is_some() {
            // x -> 1/(1 + x) takes the positive numbers onto the open unit interval.
            unit.reverse();
            count += positive_roots(&moved(&unit, &one, &one))?;
        }
    }
    Ok(count)
}

/// Checks that `enclosures` hold all the roots from `from` to `to`, ends included, of a polynomial in the
/// variable 0 that is a constant times the product of `factors`.
pub fn check_roots(
    polynomial: &Polynomial,
    (from, to): (Option<&Fraction>, Option<&Fraction>),
    factors: &[Factor],
    enclosures: &[Enclosure],
) -> Result<CountedRoots, Fault> {
    let cuts = factors.iter().flat_map(|factor| &factor.cuts);
    let mut points = enclosures.iter().flat_map(|e| [&e.low, &e.high]).chain(cuts).chain(from).chain(to);
    require(points.all(|point| point.1.signum() > 0), "a denominator is not positive")?;
    let mut product = Polynomial::integer(1);
    for factor in factors {
        require((1..=limits::DEGREE).contains(&factor.multiplicity), "a multiplicity is out of range")?;
        let monomial = |power: u32| if power == 0 { vec![] } else { vec![(0, power)] };
        let own = Polynomial::new((0..).map(monomial).zip(factor.coefficients.clone()).collect(), 1.into());
        product = (0..factor.multiplicity).fold(product, |product, _| &product * &own);
    }
    let monic =
        |p: &Polynomial| p.terms().last().map(|top| Polynomial::new(p.terms().to_vec(), top.1.clone()));
    require(
        monic(polynomial).is_some() && monic(polynomial) == monic(&product),
        "the factors are not the polynomial's",
    )?;
    let (mut roots, mut signs) = (Vec::<(Fraction, Fraction, u32)>::new(), Signs::default());
    for Enclosure { low, high, factor } in enclosures {
        let factor = factors.get(*factor).ok_or(Fault::Roots("no such factor"))?;
        let ascending =
            [from, Some(low), Some(high), to].into_iter().flatten().is_sorted_by(|a, b| order(a, b).is_le());
        require(ascending, "an interval is upside down or outside the range")?;
        require(roots.last().is_none_or(|before| order(&before.1, low).is_lt()), "two intervals overlap")?;
        require(
            signs.at(&factor.coefficients, low) * signs.at(&factor.coefficients, high) <= 0,
            "an interval shows no root",
        )?;
        roots.push((low.clone(), high.clone(), factor.multiplicity));
    }
    for (index, factor) in factors.iter().enumerate() {
        let shown = enclosures.iter().filter(|enclosure| enclosure.factor == index).count();
        // A polynomial has no more roots than its degree.
        let all_shown = shown + 1 == factor.coefficients.len() || count(factor, from, to)? == shown;
        require(all_shown, "a root is left out")?;
    }
    Ok(CountedRoots(roots))
}
