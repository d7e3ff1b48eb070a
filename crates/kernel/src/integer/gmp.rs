//! The operations whose code is specific to GMP.

use super::Integer;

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
