//! Polynomials in one variable with integer coefficients.

use crate::Rational;
use crate::algebra::content;
use oneprice_kernel::{Integer, Polynomial};

/// Coefficients from the constant term up, the last of them not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dense(Vec<Integer>);

/// Multiplies the coefficients by 1, `ratio`, `ratio`^2 and so on.
fn scale<'a>(coefficients: impl Iterator<Item = &'a mut Integer>, ratio: &Integer) {
    if ratio.is_one() {
        return;
    }
    let mut power = Integer::from(1);
    for coefficient in coefficients {
        *coefficient *= &power;
        power *= ratio;
    }
}

impl Dense {
    pub fn new(mut coefficients: Vec<Integer>) -> Self {
        coefficients.truncate(coefficients.iter().rposition(|c| c.signum() != 0).map_or(0, |top| top + 1));
        Self(coefficients)
    }

    /// The positive multiple, with no common factor, of a polynomial in any one variable.
    pub fn from_polynomial(polynomial: &Polynomial) -> Self {
        let mut coefficients = vec![Integer::default(); polynomial.degree() as usize + 1];
        for (monomial, coefficient) in polynomial.terms() {
            coefficients[monomial.first().map_or(0, |power| power.1 as usize)] = coefficient.clone();
        }
        Self::new(coefficients).primitive()
    }

    pub fn polynomial(&self, variable: u32) -> Polynomial {
        let monomials = (0..).map(|power| if power == 0 { vec![] } else { vec![(variable, power)] });
        Polynomial::new(monomials.zip(self.0.iter().cloned()).collect(), 1.into())
    }

    pub fn coefficients(&self) -> &[Integer] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn primitive(&self) -> Self {
        let common = content(&self.0);
        Self(self.0.iter().map(|coefficient| coefficient / &common).collect())
    }

    pub(crate) fn derivative(&self) -> Self {
        Self::new(
            (0..).zip(&self.0).skip(1).map(|(power, coefficient)| coefficient * &power.into()).collect(),
        )
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::from_polynomial(&(&self.polynomial(0) * &other.polynomial(0)))
    }

    /// The quotient, if it has integer coefficients and leaves nothing over.
    pub(crate) fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (leading, mut rest) = (divisor.0.last()?, self.0.clone());
        let mut quotient = vec![Integer::default(); self.0.len().checked_sub(divisor.0.len())? + 1];
        for (place, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = &rest[place + divisor.degree()] / leading;
            let negated = -&*digit;
            rest[place..]
                .iter_mut()
                .zip(&divisor.0)
                .for_each(|(entry, factor)| *entry += &(factor * &negated));
            (rest[place + divisor.degree()].signum() == 0).then_some(())?;
        }
        rest.iter().all(|entry| entry.signum() == 0).then_some(Self(quotient))
    }

    /// The value at `above / below`, times `below` to the degree.
    pub(crate) fn value_at(&self, above: &Integer, below: &Integer) -> Integer {
        let shift = below.bits() as usize - 1;
        let dyadic = *below == &Integer::from(1) << shift;
        let (mut value, mut power) = (Integer::default(), Integer::from(1));
        for (index, coefficient) in self.0.iter().rev().enumerate() {
            value *= above;
            if dyadic {
                value += &(coefficient << (shift * index));
            } else {
                value += &(coefficient * &power);
                power *= below;
            }
        }
        value
    }

    /// About the value at `above / 2^scale`, times 2^`precision`, with exactly its sign. Most digits of the exact
    /// value are of no use, so they are dropped on the way unless the sign needs them.
    pub(crate) fn value_near(&self, above: &Integer, scale: usize, precision: usize) -> Integer {
        // Each step drops less than a unit, which the later ones multiply by the point.
        let guard = self.degree() * (above.bits() as usize).saturating_sub(scale)
            + self.0.len().max(1).ilog2() as usize
            + 1;
        let exact_bits = scale * self.degree();
        if precision + guard < exact_bits {
            let mut value = Integer::default();
            for coefficient in self.0.iter().rev() {
                value *= above;
                value = &value >> scale;
                if coefficient.signum() != 0 {
                    value += &(coefficient << (precision + guard));
                }
            }
            if value.bits() as usize > guard + 2 {
                return &value >> guard;
            }
        }
        let exact = self.value_at(above, &(&Integer::from(1) << scale));
        match exact_bits.checked_sub(precision) {
            Some(excess) => &(&(&exact.abs() >> excess) + &1.into()) * &i64::from(exact.signum()).into(),
            None => &exact << (precision - exact_bits),
        }
    }

    /// Whether its roots are those of its mirror image.
    pub(crate) fn is_even_or_odd(&self) -> bool {
        self.0.iter().rev().skip(1).step_by(2).all(|coefficient| coefficient.signum() == 0)
    }

    pub fn sign_at(&self, point: &Rational) -> i32 {
        self.value_at(point.numerator(), point.denominator()).signum()
    }

    /// The strict sign that its coefficients show from `end` on in `direction`, or 0.
    pub(crate) fn sign_beyond(&self, end: &Rational, direction: i64) -> i32 {
        let mut moved = self.0.clone();
        Self::move_to(&mut moved, end.numerator(), &direction.into(), end.denominator());
        let first = moved.first().map_or(0, Integer::signum);
        if moved.iter().all(|coefficient| coefficient.signum() != -first) { first } else { 0 }
    }

    /// Replaces x by x + 1.
    pub(crate) fn shift_by_one(coefficients: &mut [Integer]) {
        for low in 0..coefficients.len() {
            for index in (low + 1..coefficients.len()).rev() {
                let (before, after) = coefficients.split_at_mut(index);
                before[index - 1] += &after[0];
            }
        }
    }

    /// Replaces x by `(start + width x) / common`, and multiplies by `common` to the degree.
    pub(crate) fn move_to(coefficients: &mut [Integer], start: &Integer, width: &Integer, common: &Integer) {
        scale(coefficients.iter_mut().rev(), common);
        if start.signum() != 0 {
            for low in 0..coefficients.len() {
                for index in (low + 1..coefficients.len()).rev() {
                    let carried = &coefficients[index] * start;
                    coefficients[index - 1] += &carried;
                }
            }
        }
        scale(coefficients.iter_mut(), width);
    }

    /// Rewrites `width^degree` times the polynomial in products of the two slacks of the range from
    /// `start / common` to `(start + width) / common`, by the power of the lower slack.
    pub(crate) fn onto_slacks(
        coefficients: &mut [Integer],
        start: &Integer,
        width: &Integer,
        common: &Integer,
    ) {
        Self::move_to(coefficients, start, width, common);
        coefficients.reverse();
        Self::shift_by_one(coefficients);
        coefficients.reverse();
    }

    /// Takes such products to those of half of the range. On the upper half, the old lower slack is twice
    /// the new one plus the upper slack; and the other way round on the lower half.
    pub(crate) fn halve(coefficients: &mut [Integer], upper: bool) {
        if !upper {
            coefficients.reverse();
        }
        Self::shift_by_one(coefficients);
        coefficients
            .iter_mut()
            .enumerate()
            .for_each(|(power, coefficient)| *coefficient = &*coefficient << power);
        if !upper {
            coefficients.reverse();
        }
    }
}
