//! Intervals whose ends are multiples of 2^-bits. Each operation rounds outward, so its result holds the true
//! value for all values in its operands. `None` means that the value may be undefined, or is too large.

use crate::{Integer, limits};
use std::cell::Cell;

/// From `low` to `high`, both in units of 2^-bits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Interval {
    pub low: Integer,
    pub high: Integer,
}

pub(super) struct Arithmetic {
    pub bits: usize,
    /// The work that is left, in the units of [`limits::WORK`]; or `None` once it has run out.
    pub budget: Cell<Option<u64>>,
}

impl Interval {
    pub fn exact(units: Integer) -> Self {
        Self { low: units.clone(), high: units }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.low += &other.low;
        self.high += &other.high;
        self
    }

    pub fn negated(self) -> Self {
        Self { low: self.high.negated(), high: self.low.negated() }
    }

    /// Over a positive integer.
    pub fn over(&self, divisor: &Integer) -> Self {
        Self { low: self.low.floor_over(divisor), high: (-&self.high).floor_over(divisor).negated() }
    }

    /// The greatest size of a value in it.
    pub fn size(&self) -> Integer {
        self.high.clone().max(-&self.low)
    }
}

impl Arithmetic {
    pub fn spend(&self, work: u64) -> Option<()> {
        crate::meter::spend(work);
        self.budget.set(self.budget.get()?.checked_sub(work));
        self.budget.get().map(drop)
    }

    fn spend_on(&self, a: &Interval, b: &Interval) -> Option<()> {
        let [a, b] = [a, b].map(|own| own.low.bits().max(own.high.bits()));
        (a.max(b) <= self.bits as u64 + u64::from(limits::BITS)).then_some(())?;
        self.spend((6 + a / 192) * (6 + b / 192))
    }

    pub fn integer(&self, value: impl Into<Integer>) -> Interval {
        Interval::exact(&value.into() << self.bits)
    }

    pub fn floor(&self, units: &Integer) -> Integer {
        units >> self.bits
    }

    pub fn ceiling(&self, units: Integer) -> Integer {
        self.floor(&units.negated()).negated()
    }

    /// The one value in the interval, if that is an integer.
    pub fn whole(&self, a: &Interval) -> Option<Integer> {
        Some(self.floor(&a.low)).filter(|whole| a.low == a.high && whole << self.bits == a.low)
    }

    pub fn times(&self, a: &Interval, b: &Interval) -> Option<Interval> {
        self.spend_on(a, b)?;
        let (low, high) = if a.low.signum() >= 0 && b.low.signum() >= 0 {
            (&a.low * &b.low, &a.high * &b.high)
        } else {
            let corners = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
            (corners.iter().min()?.clone(), corners.into_iter().max()?)
        };
        Some(Interval { low: self.floor(&low), high: self.ceiling(high) })
    }

    pub fn quotient(&self, a: Interval, b: Interval) -> Option<Interval> {
        let (a, b) = if b.high.signum() < 0 { (a.negated(), b.negated()) } else { (a, b) };
        (b.low.signum() > 0).then(|| self.spend_on(&a, &b))??;
        let least = |above: Integer| {
            (&above << self.bits).floor_over(if above.signum() < 0 { &b.low } else { &b.high })
        };
        Some(Interval { low: least(a.low), high: least(a.high.negated()).negated() })
    }

    pub fn power(&self, a: Interval, exponent: u64) -> Option<Interval> {
        let nearest = || a.low.clone().max(-&a.high).max(0.into());
        let base = if exponent.is_multiple_of(2) { Interval { low: nearest(), high: a.size() } } else { a };
        (0..exponent).try_fold(self.integer(1), |power, _| self.times(&base, &power))
    }

    pub fn sqrt(&self, a: &Interval) -> Option<Interval> {
        (a.low.signum() >= 0).then(|| self.spend_on(a, a))??;
        let (low, high) = (&a.low << self.bits, &a.high << self.bits);
        let root = high.sqrt();
        Some(Interval { low: low.sqrt(), high: if &root * &root == high { root } else { &root + &1.into() } })
    }
}
