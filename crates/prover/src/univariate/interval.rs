//! An interval around one simple root, and how to narrow it.

use super::Dense;
use crate::Rational;
use oneprice_kernel::Integer;

/// The root itself, or else two fractions over powers of two with the root strictly between them.
#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub low: Rational,
    pub high: Rational,
}

impl Interval {
    pub fn exact(root: Rational) -> Self {
        Self { low: root.clone(), high: root }
    }

    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    /// At most 2^-`bits` wide, with no root of `dense` at an end. A secant guesses which of many cells holds
    /// the root, and the number of cells is squared after each right guess (Abbott's quadratic refinement).
    pub fn refined(&self, dense: &Dense, bits: u64) -> Self {
        if self.is_exact() {
            return self.clone();
        }
        let mut scale = self.low.denominator().bits().max(self.high.denominator().bits()) as usize - 1;
        let unit = |scale: usize| &Integer::from(1) << scale;
        let [mut low, mut high] =
            [&self.low, &self.high].map(|end| end.numerator() * &(&unit(scale) / end.denominator()));
        let value_at = |point: &Integer, scale: usize| dense.value_near(point, scale, 2 * scale + 32);
        let [mut at_low, mut at_high] = [&low, &high].map(|end| value_at(end, scale));
        let left_sign =
            if at_low.signum() == 0 { dense.derivative().sign_at(&self.low) } else { at_low.signum() };
        let mut jump = 1;
        loop {
            let (width, open) = (&high - &low, at_low.signum() * at_high.signum() != 0);
            let missing = (width.bits() + bits).saturating_sub(scale as u64) as usize;
            if missing == 0 && open {
                return Self {
                    low: Rational::new(&low, &unit(scale)),
                    high: Rational::new(&high, &unit(scale)),
                };
            }
            jump = if open { jump.min(missing) } else { 1 };
            let cell =
                if jump == 1 { 1.into() } else { &(&at_low.abs() << jump) / &(&at_low - &at_high).abs() };
            (low, high, scale) = (&low << jump, &high << jump, scale + jump);
            (at_low, at_high) = (&at_low << (2 * jump), &at_high << (2 * jump));
            let mut probe = &low + &(&cell * &width);
            for _ in 0..2 {
                if probe <= low {
                    probe = &low + &width;
                }
                if probe >= high || &high - &low == width {
                    break;
                }
                let value = value_at(&probe, scale);
                match value.signum() {
                    0 => return Self::exact(Rational::new(&probe, &unit(scale))),
                    sign if sign == left_sign => {
                        (low, at_low, probe) = (probe.clone(), value, &probe + &width)
                    }
                    _ => (high, at_high, probe) = (probe.clone(), value, &probe - &width),
                }
            }
            jump = if &high - &low == width { jump * 2 } else { (jump / 2).max(1) };
        }
    }

    /// The root exactly, if it is rational, and otherwise a narrower interval. A rational root's denominator divides
    /// the leading coefficient, and its numerator the last one that is not zero.
    pub fn exact_if_rational(&self, dense: &Dense) -> Self {
        let Some(leading) = dense.coefficients().last().map(Integer::abs).filter(|_| !self.is_exact()) else {
            return self.clone();
        };
        let narrow = self.refined(dense, leading.bits() + 1);
        let candidate = Rational::new(&(&narrow.high * &leading.clone().into()).floor(), &leading);
        let mut lowest = dense.coefficients().iter().filter(|coefficient| coefficient.signum() != 0).take(1);
        let divides =
            candidate.signum() == 0 || lowest.all(|lowest| (lowest % candidate.numerator()).signum() == 0);
        if divides && candidate >= narrow.low && dense.sign_at(&candidate) == 0 {
            Self::exact(candidate)
        } else {
            narrow
        }
    }

    /// Narrows ascending intervals until there is room between neighbours.
    pub fn separate(roots: &mut [Self], dense: &Dense) {
        for index in 1..roots.len() {
            let mut bits = 8;
            while roots[index - 1].high >= roots[index].low {
                bits *= 2;
                roots[index - 1..=index].iter_mut().for_each(|root| *root = root.refined(dense, bits));
            }
        }
    }
}

impl Dense {
    /// Narrows two fractions over powers of two, which have one simple root between them, to 2^-`bits` apart.
    pub fn narrow_root(&self, low: Rational, high: Rational, bits: u64) -> (Rational, Rational) {
        let Interval { low, high } = Interval { low, high }.refined(self, bits);
        (low, high)
    }
}
