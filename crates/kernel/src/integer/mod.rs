//! Big integers: num-bigint, or GMP under the feature `gmp`.

#[cfg(feature = "gmp")]
mod gmp;
#[cfg(not(feature = "gmp"))]
mod pure;

use crate::meter;
use std::{fmt, ops};

#[cfg(not(feature = "gmp"))]
use num_bigint::BigInt as Backend;
#[cfg(feature = "gmp")]
use rug::Integer as Backend;

/// An integer of any size. Division rounds toward zero, and `>>` rounds down.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(Backend);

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

    pub(crate) fn negated(self) -> Self {
        Self(-self.0)
    }

    /// The quotient by a positive number, rounded down.
    pub(crate) fn floor_over(&self, divisor: &Self) -> Self {
        if self.signum() < 0 { &(&(self + &1.into()) / divisor) - &1.into() } else { self / divisor }
    }

    pub(crate) fn to_u32(&self) -> Option<u32> {
        u32::try_from(&self.0).ok()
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
                let result = Integer(ops::$name::$method(&self.0, $get(right)).into());
                meter::spend(4 + (self.bits() + result.bits()) / 64);
                result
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
        meter::spend(1 + other.bits() / 64);
        self.0 += &other.0;
    }
}

impl ops::MulAssign<&Self> for Integer {
    fn mul_assign(&mut self, other: &Self) {
        self.0 *= &other.0;
        meter::spend(1 + self.bits() / 64);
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
