//! The operations whose code is specific to num-bigint.

use super::Integer;

fn gcd_of_words(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd_of_words(b, a % b) }
}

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
        if let (Ok(a), Ok(b)) = (u64::try_from(self.0.magnitude()), u64::try_from(other.0.magnitude())) {
            return Self(gcd_of_words(a, b).into());
        }
        let (Some(left), Some(right)) = (self.0.trailing_zeros(), other.0.trailing_zeros()) else {
            return (self + other).abs();
        };
        let (mut a, mut b) = (Self(&self.0 >> left), Self(&other.0 >> right));
        while b.bits() > 1 {
            crate::meter::spend(b.bits() / 64);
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
