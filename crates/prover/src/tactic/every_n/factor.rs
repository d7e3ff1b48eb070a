//! Greatest common divisors and plain factors of polynomials in several variables.

use crate::algebra::monomial;
use crate::{Algebra, Rational};
use oneprice_kernel::Polynomial;

/// A larger polynomial is taken as having no factor but monomials. That costs proofs, and never soundness.
const MOST_TERMS: usize = 300;

pub(super) fn one() -> Polynomial {
    Polynomial::integer(1)
}

/// With coprime whole coefficients, of which the last is positive.
pub(super) fn primitive(value: &Polynomial) -> Polynomial {
    let signum = value.terms().last().map_or(1, |term| term.1.signum());
    value * &(&value.normaliser() * &i64::from(signum).into()).polynomial()
}

/// `value` with `new` for the atom.
pub(super) fn substituted(value: &Polynomial, atom: u32, new: &Polynomial) -> Polynomial {
    Polynomial::homogeneous(&value.coefficients_in(atom), new, &one())
}

/// The greatest common divisor of the coefficients of the powers of `atom`.
fn content(value: &Polynomial, atom: u32) -> Polynomial {
    let mut coefficients = value.coefficients_in(atom);
    coefficients.sort_by_key(|own| own.terms().len());
    coefficients.iter().fold(Polynomial::integer(0), |common, own| gcd(&common, own))
}

/// By primitive remainder sequences.
pub(in super::super) fn gcd(a: &Polynomial, b: &Polynomial) -> Polynomial {
    if a.is_zero() || b.is_zero() {
        return primitive(&(a + b));
    }
    let (of_a, of_b) = (a.variables(), b.variables());
    if of_a.is_disjoint(&of_b) || a.terms().len().max(b.terms().len()) > MOST_TERMS {
        return one();
    }
    if let Some(atom) = of_a.symmetric_difference(&of_b).next() {
        let (with, without) = if of_a.contains(atom) { (a, b) } else { (b, a) };
        return with.coefficients_in(*atom).iter().fold(without.clone(), |common, own| gcd(&common, own));
    }
    let Some(&atom) = of_a.iter().min_by_key(|atom| a.degree_in(**atom).max(b.degree_in(**atom))) else {
        return one();
    };
    let stripped =
        |value: &Polynomial| primitive(&value.divided_by(&content(value, atom)).unwrap_or_else(one));
    let common = gcd(&content(a, atom), &content(b, atom));
    let (mut a, mut b) = (stripped(a), stripped(b));
    while b.degree_in(atom) > 0 {
        let (degree, leading) = (b.degree_in(atom), b.coefficients_in(atom).pop().unwrap_or_else(one));
        while !a.is_zero() && a.degree_in(atom) >= degree {
            let excess = Polynomial::variable(atom).pow(a.degree_in(atom) - degree);
            let top = &a.coefficients_in(atom).pop().unwrap_or_else(one) * &excess;
            a = &(&a * &leading) - &(&top * &b);
            if a.terms().len() > 4 * MOST_TERMS {
                return common;
            }
        }
        if a.is_zero() {
            return primitive(&(&common * &b));
        }
        (a, b) = (b, stripped(&a));
    }
    common
}

fn slope(value: &Polynomial, atom: u32) -> Polynomial {
    let scaled = value.coefficients_in(atom).into_iter().zip(0..).skip(1);
    let scaled: Vec<_> = scaled.map(|(own, power)| &own * &Polynomial::integer(power)).collect();
    Polynomial::homogeneous(&scaled, &Polynomial::variable(atom), &one())
}

/// A divisor that is neither a constant nor the whole: a content, a repeated part, or in one variable a small
/// linear factor.
fn divisor(value: &Polynomial) -> Option<Polynomial> {
    let atoms = value.variables();
    let is_proper = |own: &Polynomial| (1..value.degree()).contains(&own.degree());
    let mut common = atoms.iter().filter(|atom| value.coefficients_in(**atom)[0].is_zero());
    if let Some(atom) = common.next() {
        return Some(monomial(vec![(*atom, 1)])).filter(is_proper);
    }
    (value.degree() > 1 && value.terms().len() <= MOST_TERMS).then_some(())?;
    if let Some(found) = atoms.iter().map(|atom| content(value, *atom)).find(is_proper) {
        return Some(found);
    }
    let atom = *atoms.iter().min_by_key(|atom| value.degree_in(**atom))?;
    (value.degree_in(atom) > 1).then_some(())?;
    let linear = || {
        let dense = (atoms.len() == 1).then(|| crate::Dense::from_polynomial(value))?;
        let mut roots = (1..=4).flat_map(|below| (-12..=12).map(move |above| Rational::ratio(above, below)));
        let root = roots.find(|root| dense.sign_at(root) == 0)?;
        Some(primitive(&(&Polynomial::variable(atom) - &root.polynomial())))
    };
    linear().or_else(|| Some(gcd(value, &slope(value, atom))).filter(is_proper))
}

/// A constant, and primitive factors with their exponents. The factors need not be irreducible.
pub(in super::super) fn factors(value: &Polynomial) -> (Rational, Vec<(Polynomial, u32)>) {
    let (mut found, mut open) = (Vec::<(Polynomial, u32)>::new(), vec![primitive(value)]);
    let constant = value.divided_by(&open[0]).as_ref().and_then(Rational::of_constant);
    let mut constant = constant.unwrap_or(0.into());
    while let Some(next) = open.pop().filter(|next| next.degree() > 0) {
        if let Some((part, rest)) = divisor(&next).and_then(|part| Some((next.divided_by(&part)?, part))) {
            for own in [part, rest] {
                let tidy = primitive(&own);
                constant = if tidy == own { constant } else { -&constant };
                open.push(tidy);
            }
        } else if let Some(known) = found.iter_mut().find(|known| known.0 == next) {
            known.1 += 1;
        } else {
            found.push((next, 1));
        }
    }
    (constant, found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn a_planted_factor_is_found_and_the_factors_multiply_back() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut next = || {
            let terms = (0..3).map(|atom| {
                let power = vec![(atom, random.random_range(1..3))];
                (power, i64::from(random.random_range(1..5) * [1, -1][random.random_range(0..2)]).into())
            });
            &Polynomial::new(terms.collect(), 2.into()) + &one()
        };
        for _ in 0..20 {
            let (common, a, b) = (next(), next(), next());
            assert!(gcd(&(&common * &a), &(&common * &b)).divided_by(&common).is_some());
            let whole = &(&common.pow(2) * &a) * &Polynomial::variable(1);
            let (constant, parts) = factors(&whole);
            assert!(parts.len() >= 3 || primitive(&a) == primitive(&common));
            assert_eq!(parts.iter().fold(constant.polynomial(), |all, own| &all * &own.0.pow(own.1)), whole);
        }
    }
}
