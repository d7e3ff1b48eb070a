//! Fractions over the kernel's integers, so that the search runs on whichever arithmetic the kernel does.

use oneprice_kernel::{Expr, Fraction, Integer, Op, Polynomial};
use std::{cmp::Ordering, fmt, ops};

/// In lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    /// # Panics
    /// If the denominator is zero.
    pub fn new(numerator: &Integer, denominator: &Integer) -> Self {
        let common = &numerator.gcd(denominator) * &i64::from(denominator.signum()).into();
        Self { numerator: numerator / &common, denominator: denominator / &common }
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::new(&numerator.into(), &denominator.into())
    }

    pub fn of_constant(polynomial: &Polynomial) -> Option<Self> {
        Some(Self { numerator: polynomial.as_constant()?, denominator: polynomial.denominator().clone() })
    }

    /// `value` to about 15 digits, if it is finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        let exponent = if value == 0.0 { 0 } else { value.abs().log2() as i32 - 52 };
        let mantissa =
            (value.is_finite() && exponent > -1000).then(|| (value / 2_f64.powi(exponent)) as i64)?;
        Some(&Self::from(mantissa) * &Self::power_of_two(exponent.into()))
    }

    pub fn power_of_two(exponent: i64) -> Self {
        let power = |exponent: i64| &Integer::from(1) << exponent.max(0) as usize;
        Self { numerator: power(exponent), denominator: power(-exponent) }
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn signum(&self) -> i32 {
        self.numerator.signum()
    }

    pub fn abs(&self) -> Self {
        Self { numerator: self.numerator.abs(), denominator: self.denominator.clone() }
    }

    pub fn floor(&self) -> Integer {
        floor_quotient(&self.numerator, &self.denominator)
    }

    pub fn midpoint(&self, other: &Self) -> Self {
        &(self + other) * &Self::ratio(1, 2)
    }

    /// The greatest multiple of 10^-`places` that is not above this, or with `up` the least not below.
    pub fn rounded(&self, places: u32, up: bool) -> Self {
        if up {
            return -&(-self).rounded(places, false);
        }
        let unit = Integer::from(10).pow(places);
        Self::new(&floor_quotient(&(&self.numerator * &unit), &self.denominator), &unit)
    }

    /// The fraction with the least denominator from `low` to `high`.
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        if low.signum() <= 0 && high.signum() >= 0 {
            return 0.into();
        }
        if high.signum() < 0 {
            return -&Self::simplest_between(&-high, &-low);
        }
        let (mut low, mut high) = (low.fraction(), high.fraction());
        let (mut last, mut before): (Fraction, Fraction) = ((1.into(), 0.into()), (0.into(), 1.into()));
        loop {
            let whole = &low.0 / &low.1;
            let (low_rest, high_rest) = (&low.0 - &(&whole * &low.1), &high.0 - &(&whole * &high.1));
            let done = low_rest.signum() == 0 || high_rest >= high.1;
            let digit = if done && low_rest.signum() != 0 { &whole + &1.into() } else { whole };
            let next = (&(&digit * &last.0) + &before.0, &(&digit * &last.1) + &before.1);
            if done {
                return Self { numerator: next.0, denominator: next.1 };
            }
            (before, last, low, high) = (last, next, (high.1, high_rest), (low.1, low_rest));
        }
    }

    pub fn to_f64(&self) -> f64 {
        let leading = |value: &Integer| {
            let excess = value.bits().saturating_sub(63);
            ((value >> excess as usize).to_string().parse().unwrap_or(f64::NAN), excess as f64)
        };
        let (above, below): ((f64, f64), (f64, f64)) = (leading(&self.numerator), leading(&self.denominator));
        above.0 / below.0 * (above.1 - below.1).exp2()
    }

    /// As a decimal, if it has a finite one.
    pub fn decimal(&self) -> Option<String> {
        let places = self.denominator.bits() as usize - 1;
        let unit = Integer::from(10).pow(places as u32);
        if (&unit % &self.denominator).signum() != 0 {
            return None;
        }
        let digits = (&self.numerator.abs() * &(&unit / &self.denominator)).to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (sign, fraction) = (if self.signum() < 0 { "-" } else { "" }, fraction.trim_end_matches('0'));
        Some(format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." }))
    }

    pub fn fraction(&self) -> Fraction {
        (self.numerator.clone(), self.denominator.clone())
    }

    pub fn polynomial(&self) -> Polynomial {
        Polynomial::fraction(self.numerator.clone(), self.denominator.clone())
    }

    pub fn expr(&self) -> Expr {
        let build = |op, parts: Vec<Expr>| Expr::new(op, parts).expect("numbers are terms");
        let mut size = Expr::decimal(&self.numerator, 0);
        if !self.denominator.is_one() {
            size = build(Op::Div, vec![size, Expr::decimal(&self.denominator, 0)]);
        }
        if self.signum() < 0 { build(Op::Neg, vec![size]) } else { size }
    }
}

/// `a / b` rounded down, for a positive `b`.
pub(crate) fn floor_quotient(a: &Integer, b: &Integer) -> Integer {
    if a.signum() < 0 { &(&(a - b) + &1.into()) / b } else { a / b }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Integer::from(value).into()
    }
}

impl From<Integer> for Rational {
    fn from(numerator: Integer) -> Self {
        Self { numerator, denominator: 1.into() }
    }
}

impl ops::Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

impl ops::Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        let numerator = &(&self.numerator * &other.denominator) + &(&other.numerator * &self.denominator);
        Rational::new(&numerator, &(&self.denominator * &other.denominator))
    }
}

impl ops::Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl ops::Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        Rational::new(&(&self.numerator * &other.numerator), &(&self.denominator * &other.denominator))
    }
}

impl ops::Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        Rational::new(&(&self.numerator * &other.denominator), &(&self.denominator * &other.numerator))
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator.is_one() {
            true => write!(formatter, "{}", self.numerator),
            false => write!(formatter, "{}/{}", self.numerator, self.denominator),
        }
    }
}
