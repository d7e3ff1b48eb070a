//! What the search needs of polynomials beyond the kernel's ring operations.

use crate::Rational;
use oneprice_kernel::{Integer, Monomial, Polynomial};
use std::collections::BTreeSet;

pub(crate) fn exponent(monomial: &Monomial, variable: u32) -> u32 {
    monomial.iter().find(|power| power.0 == variable).map_or(0, |power| power.1)
}

pub(crate) fn monomial(monomial: Monomial) -> Polynomial {
    Polynomial::new(vec![(monomial, 1.into())], 1.into())
}

/// The positive number that makes `values` integers with no common factor when it divides them.
pub(crate) fn content<'a>(values: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut common = Integer::default();
    for value in values {
        common = value.gcd(&common);
        if common.is_one() {
            break;
        }
    }
    if common.signum() == 0 { 1.into() } else { common }
}

pub(crate) trait Algebra: Sized {
    fn variables(&self) -> BTreeSet<u32>;
    fn degree_in(&self, variable: u32) -> u32;
    /// The coefficient of each power of `variable`, from the 0th up.
    fn coefficients_in(&self, variable: u32) -> Vec<Self>;
    fn pow(&self, exponent: u32) -> Self;
    /// The sum of `coefficients[j] * above^j * below^(degree - j)`.
    fn homogeneous(coefficients: &[Self], above: &Self, below: &Self) -> Self;
    /// The quotient, if there is no remainder.
    fn divided_by(&self, divisor: &Self) -> Option<Self>;
    fn is_zero(&self) -> bool;
    /// The positive factor that leaves integer coefficients with no common divisor.
    fn normaliser(&self) -> Rational;
}

impl Algebra for Polynomial {
    fn variables(&self) -> BTreeSet<u32> {
        self.terms().iter().flat_map(|term| term.0.iter().map(|power| power.0)).collect()
    }

    fn degree_in(&self, variable: u32) -> u32 {
        self.terms().iter().map(|term| exponent(&term.0, variable)).max().unwrap_or(0)
    }

    fn coefficients_in(&self, variable: u32) -> Vec<Self> {
        let mut groups = vec![Vec::new(); self.degree_in(variable) as usize + 1];
        for (monomial, coefficient) in self.terms() {
            let rest = monomial.iter().copied().filter(|power| power.0 != variable).collect();
            groups[exponent(monomial, variable) as usize].push((rest, coefficient.clone()));
        }
        groups.into_iter().map(|terms| Self::new(terms, self.denominator().clone())).collect()
    }

    fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::integer(1), |power, _| &power * self)
    }

    fn homogeneous(coefficients: &[Self], above: &Self, below: &Self) -> Self {
        let (mut value, mut power) = (Self::integer(0), Self::integer(1));
        for (index, coefficient) in coefficients.iter().enumerate().rev() {
            value = Self::sum([&value * above, coefficient * &power]);
            if index > 0 {
                power = &power * below;
            }
        }
        value
    }

    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let Some(&variable) = divisor.variables().last() else {
            let size = Rational::of_constant(divisor).filter(|size| size.signum() != 0)?;
            return Some(self * &(&1.into() / &size).polynomial());
        };
        let (mut rest, mut quotient) = (self.clone(), Self::integer(0));
        let (degree, leading) = (divisor.degree_in(variable), divisor.coefficients_in(variable).pop()?);
        while !rest.is_zero() {
            let excess = Self::variable(variable).pow(rest.degree_in(variable).checked_sub(degree)?);
            let part = &rest.coefficients_in(variable).pop()?.divided_by(&leading)? * &excess;
            (rest, quotient) = (&rest - &(&part * divisor), &quotient + &part);
        }
        Some(quotient)
    }

    fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    fn normaliser(&self) -> Rational {
        Rational::new(self.denominator(), &content(self.terms().iter().map(|term| &term.1)))
    }
}
