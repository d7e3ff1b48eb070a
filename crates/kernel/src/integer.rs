//! Big integers: num-bigint, or GMP under the feature `gmp`.

use std::{fmt, ops};

#[cfg(not(feature = "gmp"))]
use num_bigint::BigInt as Backend;
#[cfg(feature = "gmp")]
use rug::Integer as Backend;

/// An integer of any size. Division rounds toward zero, and `>>` rounds down.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(Backend);

#[cfg(not(feature = "gmp"))]
impl Integer {
    /// The library that does the arithmetic.
    pub const BACKEND: &str = "num-bigint";

    pub fn signum(&self) -> i32 {
        self.0.sign() as i32 - num_bigint::Sign::NoSign as i32
    }

    pub fn bits(&self) -> u64 {
        self.0.bits()
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self(self.0.pow(exponent))
    }

    /// The square root, rounded down, of the absolute value.
    pub fn sqrt(&self) -> Self {
        Self(self.abs().0.sqrt())
    }

    /// Lehmer's algorithm on the odd parts: the library's binary one is slow on long numbers.
    pub fn gcd(&self, other: &Self) -> Self {
        let (Some(left), Some(right)) = (self.0.trailing_zeros(), other.0.trailing_zeros()) else {
            return (self + other).abs();
        };
        let (mut a, mut b) = (Self(&self.0 >> left), Self(&other.0 >> right));
        while b.bits() > 1 {
            let shift = a.bits().max(b.bits()).saturating_sub(126);
            if b.bits() < shift + 66 {
                (b, a) = (&a % &b, b);
                continue;
            }
            // Euclid's steps on the leading bits. They can be undone, so they keep the gcd even if inexact.
            let leading = |value: &Self| i128::try_from(&value.0 >> shift).expect("126 bits fit");
            let (mut upper, mut lower) = ([leading(&a), 1, 0], [leading(&b), 0, 1]);
            while lower[0].abs() >> 64 > 0 {
                let quotient = upper[0] / lower[0];
                (upper, lower) = (lower, [0, 1, 2].map(|place| upper[place] - quotient * lower[place]));
            }
            [a, b] = [upper, lower].map(|row| Self(&a.0 * row[1] + &b.0 * row[2]));
        }
        Self(if b.signum() == 0 { a } else { b }.abs().0 << left.min(right))
    }
}

#[cfg(feature = "gmp")]
impl Integer {
    /// The library that does the arithmetic.
    pub const BACKEND: &str = "GMP";

    pub fn signum(&self) -> i32 {
        self.0.cmp0() as i32
    }

    pub fn bits(&self) -> u64 {
        self.0.significant_bits().into()
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self(rug::ops::Pow::pow(&self.0, exponent).into())
    }

    /// The square root, rounded down, of the absolute value.
    pub fn sqrt(&self) -> Self {
        Self(self.abs().0.sqrt())
    }

    pub fn gcd(&self, other: &Self) -> Self {
        Self(self.0.gcd_ref(&other.0).into())
    }
}

impl Integer {
    /// Reads a string of decimal digits.
    pub fn from_digits(digits: &str) -> Option<Self> {
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok().map(Self))?
    }

    pub fn abs(&self) -> Self {
        if self.signum() < 0 { -self } else { self.clone() }
    }

    pub fn is_one(&self) -> bool {
        self.bits() == 1 && self.signum() > 0
    }

    /// Reuses this number's memory, which matters in the inner loop of a polynomial product.
    pub(crate) fn assign_product(&mut self, a: &Self, b: &Self) {
        self.0.clone_from(&a.0);
        self.0 *= &b.0;
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $right:ty, $get:expr;)*) => {$(
        impl ops::$name<$right> for &Integer {
            type Output = Integer;
            #[allow(clippy::useless_conversion, reason = "GMP's operators are lazy")]
            fn $method(self, right: $right) -> Integer {
                Integer(ops::$name::$method(&self.0, $get(right)).into())
            }
        }
    )*};
}

fn backend(integer: &Integer) -> &Backend {
    &integer.0
}

operators! {
    Add add &Integer, backend;
    Sub sub &Integer, backend;
    Mul mul &Integer, backend;
    Div div &Integer, backend;
    Rem rem &Integer, backend;
    Shl shl usize, usize::from;
    Shr shr usize, usize::from;
}

impl ops::AddAssign<&Self> for Integer {
    fn add_assign(&mut self, other: &Self) {
        self.0 += &other.0;
    }
}

impl ops::MulAssign<&Self> for Integer {
    fn mul_assign(&mut self, other: &Self) {
        self.0 *= &other.0;
    }
}

impl ops::Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        Integer(-self.0.clone())
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        Self(value.into())
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
