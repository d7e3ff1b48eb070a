//! exp, ln, powers and pi, in intervals. The counts of terms and rounds affect only how narrow the result is.

use super::interval::{Arithmetic, Interval};
use crate::Integer;

impl Arithmetic {
    /// exp(a) = exp(r)^(2^k), where r = a/2^k is at most 1/2 in size. And exp(r) = 1 + r/1 (1 + r/2 (1 + ...)),
    /// in which every bracket lies between 0 and 2, as it does if the next one does.
    pub fn exp(&self, a: &Interval) -> Option<Interval> {
        let margin = self.bits.isqrt() + 1;
        let squarings = (a.size().bits() as usize + margin).saturating_sub(self.bits);
        let r = a.over(&(&Integer::from(1) << squarings));
        let mut value = Interval { low: 0.into(), high: self.integer(2).high };
        for term in (1..=self.bits / (margin + 1) + 1).rev() {
            value = self.times(&r, &value)?.over(&(term as i64).into()).plus(&self.integer(1));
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

    /// For any y, ln(a) = y + ln(z), where z = a/exp(y); and 1 - 1/z <= ln(z) <= z - 1. Halley's method finds a y
    /// that brings z near 1.
    pub fn ln(&self, a: &Interval) -> Option<Interval> {
        (a.low.signum() > 0).then_some(())?;
        let (middle, one) = (Interval::exact(&(&a.low + &a.high) >> 1), self.integer(1));
        let doublings = middle.low.bits() as i64 - self.bits as i64 - 1;
        let mut y = Interval::exact(self.integer(doublings * 693_147).low.floor_over(&1_000_000.into()));
        for _ in 0..self.bits.ilog(3) {
            let z = self.over_exp(&middle, &y)?;
            let half_step = self.quotient(z.clone().plus(&one.clone().negated()), z.plus(&one))?.low;
            y = Interval::exact(&y.low + &(&half_step << 1));
        }
        let z = self.over_exp(a, &y)?;
        let least = self.quotient(one.clone(), z.clone())?.negated().plus(&one).low;
        Some(y.plus(&Interval { low: least, high: &z.high - &one.low }))
    }

    pub fn raise(&self, base: Interval, exponent: &Interval) -> Option<Interval> {
        match self
            .whole(exponent)
            .and_then(|whole| whole.to_u32())
            .filter(|whole| *whole <= crate::limits::EXPONENT)
        {
            Some(whole) => self.power(base, whole.into()),
            None => self.exp(&self.times(exponent, &self.ln(&base)?)?),
        }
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
