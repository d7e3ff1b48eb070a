//! exp, ln, powers and pi, in intervals. The counts of terms and rounds affect only how narrow the result is.

use super::interval::{Arithmetic, Interval};
use crate::Integer;

/// Above this many bits, exp and ln save multiplications. Saved certificates rely on the widths up to it.
const MANY_BITS: usize = 4_096;

impl Arithmetic {
    /// exp(a) = exp(r)^(2^k), where r = a/2^k is at most 1/2 in size. And exp(r) = 1 + r/1 (1 + r/2 (1 + ...)),
    /// in which every bracket lies between 0 and 2, as it does if the next one does.
    ///
    /// The bracket after the term t is kept times r^(t mod block), so that a block of terms takes one
    /// multiplication. This is the rectangular splitting of Paterson and Stockmeyer.
    pub fn exp(&self, a: &Interval) -> Option<Interval> {
        let margin = if self.bits > MANY_BITS { self.bits.isqrt() / 8 } else { self.bits.isqrt() + 1 };
        let terms = self.bits / (margin + 1) + 1;
        let block = if self.bits > MANY_BITS { terms.isqrt() } else { 1 };
        let squarings = (a.size().bits() as usize + margin).saturating_sub(self.bits);
        let mut powers = vec![self.integer(1), a.over(&(&Integer::from(1) << squarings))];
        for power in 2..=block {
            powers.push(self.times(&powers[1], &powers[power - 1])?);
        }
        let mut value = Interval { low: 0.into(), high: self.integer(2).high };
        for term in (1..=terms.next_multiple_of(block)).rev() {
            if term.is_multiple_of(block) {
                value = self.times(&powers[block], &value)?;
            }
            value = value.over(&(term as i64).into()).plus(&powers[(term - 1) % block]);
        }
        (0..squarings).try_fold(value, |value, _| self.times(&value, &value))
    }

    /// a/exp(y), by whichever way keeps its precision.
    fn over_exp(&self, a: &Interval, y: &Interval) -> Option<Interval> {
        match y.low.signum() < 0 {
            true => self.times(a, &self.exp(&y.clone().negated())?),
            false => self.quotient(a.clone(), self.exp(y)?),
        }
    }

    /// A guess at the logarithm of the positive point `a`. A poor guess only widens the result of `ln`.
    fn near_ln(&self, a: &Interval) -> Option<Interval> {
        // Each round of Halley's method triples the digits, so the early ones can do with fewer.
        let dropped = if self.bits > MANY_BITS { self.bits / 2 } else { 0 };
        let coarse = Interval::exact(&a.low >> dropped);
        let (mut y, rounds) = if dropped > 0 && coarse.low.bits() as usize > self.bits * 3 / 8 {
            let fewer = Self { bits: self.bits - dropped, budget: self.budget.clone() };
            let y = fewer.near_ln(&coarse);
            self.budget.set(fewer.budget.get());
            (Interval::exact(&y?.low << dropped), 1)
        } else {
            let doublings = a.low.bits() as i64 - self.bits as i64 - 1;
            let start = self.integer(doublings * 693_147).low.floor_over(&1_000_000.into());
            (Interval::exact(start), self.bits.ilog(3))
        };
        let one = self.integer(1);
        for _ in 0..rounds {
            let z = self.over_exp(a, &y)?;
            let half_step = self.quotient(z.clone().plus(&one.clone().negated()), z.plus(&one))?.low;
            y = Interval::exact(&y.low + &(&half_step << 1));
        }
        Some(y)
    }

    /// For any y, ln(a) = y + ln(z), where z = a/exp(y); and 1 - 1/z <= ln(z) <= z - 1.
    pub fn ln(&self, a: &Interval) -> Option<Interval> {
        (a.low.signum() > 0).then_some(())?;
        let (y, one) = (self.near_ln(&Interval::exact(&(&a.low + &a.high) >> 1))?, self.integer(1));
        let z = self.over_exp(a, &y)?;
        let least = self.quotient(one.clone(), z.clone())?.negated().plus(&one).low;
        Some(y.plus(&Interval { low: least, high: &z.high - &one.low }))
    }

    pub fn raise(&self, base: Interval, exponent: &Interval) -> Option<Interval> {
        let whole = self.whole(exponent);
        match whole.as_ref().and_then(Integer::to_u32).filter(|whole| *whole <= crate::limits::EXPONENT) {
            Some(small) => self.power(base, small.into()),
            None if base.low.signum() > 0 => self.exp(&self.times(exponent, &self.ln(&base)?)?),
            None => {
                let power = self.by_squaring(&base, whole?.abs().to_u32()?)?;
                if exponent.low.signum() < 0 { self.quotient(self.integer(1), power) } else { Some(power) }
            }
        }
    }

    /// For an exponent above zero.
    fn by_squaring(&self, base: &Interval, exponent: u32) -> Option<Interval> {
        (0..exponent.ilog2()).rev().try_fold(base.clone(), |half, bit| {
            let even = self.times(&half, &half)?;
            if (exponent >> bit).is_multiple_of(2) { Some(even) } else { self.times(base, &even) }
        })
    }

    /// Hutton's pi/4 = 2 arctan(1/3) + arctan(1/7). The series alternates and its terms fall, so pi lies between
    /// each partial sum and the next.
    pub fn pi(&self) -> Option<Interval> {
        let mut powers = [self.integer(8).over(&3.into()), self.integer(4).over(&7.into())];
        let (mut last, mut sum) = (Interval::default(), Interval::default());
        for index in 0..2 * (self.bits as i64 / 6 + 1) {
            self.spend(self.bits as u64 / 8)?;
            let term = powers[0].clone().plus(&powers[1]).over(&(2 * index + 1).into());
            (last, sum) = (sum.clone(), sum.plus(&if index % 2 == 0 { term } else { term.negated() }));
            powers = [powers[0].over(&9.into()), powers[1].over(&49.into())];
        }
        Some(Interval { low: sum.low, high: last.high })
    }
}
