//! Floating-point numbers with a running error bound, and an exponent wide enough for `n!` at any `n`.

use crate::Rational;
use std::f64::consts::LN_2;

/// Within `radius` of `middle`, both times 2^`scale`. The bound is an estimate, not a proof.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    middle: f64,
    radius: f64,
    /// Zero for every number of an ordinary size.
    scale: i64,
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

fn is_small_integer(value: f64) -> bool {
    value.abs() < 9e15 && (value as i64) as f64 == value
}

impl Ball {
    pub const UNDEFINED: Self = Self { middle: f64::NAN, radius: 0.0, scale: 0 };
    /// Too costly to work out, or lost to rounding.
    pub const UNKNOWN: Self = Self { middle: 0.0, radius: f64::INFINITY, scale: 0 };

    /// `value`, as if it had been rounded once unless it is an integer.
    pub fn new(value: f64) -> Self {
        Self::rounded(value, 0.0, 0, is_small_integer(value))
    }

    pub fn of_rational(value: &Rational) -> Self {
        let scale = value.numerator().bits() as i64 - value.denominator().bits() as i64;
        match scale.abs() < 300 {
            true if value.denominator().is_one() => Self::new(value.to_f64()),
            true => Self::rounded(value.to_f64(), 0.0, 0, false),
            false => Self::rounded((value * &Rational::power_of_two(-scale)).to_f64(), 0.0, scale, false),
        }
    }

    fn rounded(middle: f64, radius: f64, scale: i64, is_exact: bool) -> Self {
        let radius = if is_exact { radius } else { radius + middle.abs() * f64::EPSILON };
        let size = middle.abs() + radius;
        if (scale == 0 && (1e-100..1e100).contains(&size)) || size == 0.0 {
            return Self { middle, radius, scale: 0 };
        }
        if !size.is_finite() || scale.abs() > 1 << 60 {
            return if middle.is_nan() { Self::UNDEFINED } else { Self::UNKNOWN };
        }
        let own = ((size.to_bits() >> 52) as i64 - 1023).max(-1022);
        let kept = if (scale + own).abs() < 300 { 0 } else { scale + own };
        let factor = power_of_two(scale - kept);
        Self { middle: middle * factor, radius: radius * factor, scale: kept }
    }

    pub fn is_undefined(self) -> bool {
        self.middle.is_nan()
    }

    pub fn is_unknown(self) -> bool {
        self.radius.is_infinite()
    }

    fn is_exact(self) -> bool {
        self.radius == 0.0
    }

    /// It may overflow to an infinity, or underflow to zero.
    pub fn to_f64(self) -> f64 {
        if self.scale == 0 { self.middle } else { self.middle * power_of_two(self.scale) }
    }

    pub fn error(self) -> f64 {
        if self.scale == 0 { self.radius } else { self.radius * power_of_two(self.scale) }
    }

    /// The same for equal numbers.
    pub fn key(self) -> (u64, i64) {
        (self.middle.to_bits(), self.scale)
    }

    /// The integer that it plainly is.
    pub fn whole(self) -> Option<i64> {
        (self.scale == 0 && self.radius < 0.25 && is_small_integer(self.middle)).then_some(self.middle as i64)
    }

    /// Its sign, unless rounding hides that.
    pub fn signum(self) -> Option<i32> {
        let is_plain = self.middle.abs() > 4.0 * self.radius || self.is_exact();
        (is_plain && !self.is_undefined())
            .then(|| i32::from(self.middle > 0.0) - i32::from(self.middle < 0.0))
    }

    /// Its size, or that of the terms that cancelled in it.
    pub fn magnitude(self) -> Self {
        Self::rounded(self.middle.abs().max(self.radius / f64::EPSILON), 0.0, self.scale, true)
    }

    /// As a share of `whole`, with no error.
    pub fn share_of(self, whole: Self) -> f64 {
        if self.middle == 0.0 {
            0.0
        } else {
            self.middle / whole.middle * power_of_two(self.scale - whole.scale)
        }
    }

    pub fn radius(self) -> Self {
        Self::rounded(self.radius, 0.0, self.scale, true)
    }

    pub fn widened(self, error: f64) -> Self {
        self.plus(Self::rounded(0.0, error, 0, true))
    }

    pub fn negated(self) -> Self {
        Self { middle: -self.middle, ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        if self.scale == other.scale {
            let (sum, radius) = (self.middle + other.middle, self.radius + other.radius);
            return Self::rounded(sum, radius, self.scale, radius == 0.0 && is_small_integer(sum));
        }
        let (large, small) = if self.scale > other.scale { (self, other) } else { (other, self) };
        if large.middle == 0.0 && large.is_exact() {
            return small;
        }
        if small.is_unknown() && !large.is_undefined() {
            return small;
        }
        let factor = power_of_two(small.scale - large.scale);
        Self::rounded(
            large.middle + small.middle * factor,
            large.radius + small.radius * factor,
            large.scale,
            false,
        )
    }

    pub fn times(self, other: Self) -> Self {
        let (a, b) = (self, other);
        let (product, radius) =
            (a.middle * b.middle, a.radius * (b.middle.abs() + b.radius) + b.radius * a.middle.abs());
        Self::rounded(product, radius, a.scale + b.scale, radius == 0.0 && is_small_integer(product))
    }

    pub fn over(self, other: Self) -> Self {
        match other.signum() {
            _ if self.is_undefined() || other.is_undefined() => Self::UNDEFINED,
            Some(0) => Self::UNDEFINED,
            None => Self::UNKNOWN,
            Some(_) => {
                let quotient = self.middle / other.middle;
                let radius =
                    (self.radius + other.radius * quotient.abs()) / (other.middle.abs() - other.radius);
                Self::rounded(
                    quotient,
                    radius,
                    self.scale - other.scale,
                    radius == 0.0 && is_small_integer(quotient),
                )
            }
        }
    }

    pub fn power(self, exponent: u64) -> Self {
        let mut power = if self.is_undefined() { self } else { Self::new(1.0) };
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.times(power);
            if exponent >> bit & 1 == 1 {
                power = power.times(self);
            }
        }
        power
    }

    pub fn sqrt(self) -> Self {
        let (odd, scale) = (power_of_two(self.scale & 1), self.scale >> 1);
        let (middle, radius) = (self.middle * odd, self.radius * odd);
        match self.signum() {
            _ if self.is_undefined() => self,
            Some(-1) => Self::UNDEFINED,
            Some(0) => self,
            None => Self::rounded(0.0, (middle.abs() + radius).sqrt(), scale, true),
            Some(_) => {
                let root = middle.sqrt();
                Self::rounded(root, radius / root, scale, radius == 0.0 && is_small_integer(root))
            }
        }
    }

    pub fn exp(self) -> Self {
        let (x, error) = (self.to_f64(), self.error());
        if x.abs() > 1e17 || error > 0.1 {
            return if self.is_undefined() { self } else { Self::UNKNOWN };
        }
        let doublings = if x.abs() > 200.0 { (x / LN_2).round() } else { 0.0 };
        let middle = (x - doublings * LN_2).exp();
        let is_one = self.middle == 0.0 && self.is_exact();
        Self::rounded(
            middle,
            middle * 1.1 * (error + doublings.abs() * f64::EPSILON),
            doublings as i64,
            is_one,
        )
    }

    pub fn ln(self) -> Self {
        match self.signum() {
            _ if self.is_undefined() => self,
            Some(1) => {
                let value = self.middle.ln() + self.scale as f64 * LN_2;
                Self::rounded(value, self.radius / (self.middle - self.radius), 0, false)
            }
            Some(_) => Self::UNDEFINED,
            None => Self::UNKNOWN,
        }
    }

    /// To an exponent that is an integer by its sort if `is_whole`, and else needs a base that is not negative.
    pub fn raise(self, exponent: Self, is_whole: bool) -> Self {
        match exponent.whole().filter(|_| is_whole || (exponent.is_exact() && self.signum() == Some(1))) {
            Some(whole) if whole < 0 => Self::new(1.0).over(self.power(whole.unsigned_abs())),
            Some(whole) => self.power(whole.unsigned_abs()),
            None if self.signum() == Some(0) && exponent.signum() == Some(1) => self,
            None if is_whole && !exponent.is_undefined() && self.signum() != Some(1) => Self::UNKNOWN,
            None => exponent.times(self.ln()).exp(),
        }
    }

    pub fn floor(self) -> Self {
        // Within rounding of an integer, it is most likely that integer.
        let value = (self.to_f64() + self.error()).floor();
        if self.error() < 0.01 { Self::new(value) } else { Self::UNKNOWN }
    }
}

#[cfg(test)]
mod tests {
    use super::Ball;

    #[test]
    fn numbers_far_beyond_floats_keep_their_digits() {
        let n = Ball::new(100_000.0);
        let factorial = (1..=100_000).fold(Ball::new(1.0), |product, k| product.times(Ball::new(k.into())));
        let stirling =
            n.power(100_000).times(n.negated().exp()).times(n.times(Ball::new(std::f64::consts::TAU)).sqrt());
        let excess = factorial.over(stirling).ln();
        assert!(
            (excess.to_f64() - 1.0 / 1.2e6).abs() <= excess.error() && excess.error() < 1e-9,
            "{excess:?}"
        );
    }

    #[test]
    fn rounding_hides_a_sign_and_integers_stay_exact() {
        let [one, two, three] = [1.0, 2.0, 3.0].map(Ball::new);
        assert_eq!(one.over(three).times(three).plus(one.negated()).signum(), None);
        assert_eq!(two.power(4).plus(Ball::new(-16.0)).signum(), Some(0));
        assert_eq!(one.plus(two.power(5000).over(three.power(5000))).plus(one.negated()).signum(), None);
    }

    #[test]
    fn what_is_undefined_stays_so() {
        let [zero, minus] = [0.0, -1.0].map(Ball::new);
        for bad in
            [minus.sqrt(), zero.ln(), minus.over(zero), zero.raise(minus, true), minus.raise(zero, false)]
        {
            assert!(bad.is_undefined() && bad.times(zero).power(0).exp().is_undefined());
        }
        assert_eq!(minus.raise(Ball::new(1001.0), true).whole(), Some(-1));
    }
}
