//! Guesses the tail of a series after k as y(k) f(k), to within w(k) |f(k)|, from the ratio r = f(k + 1)/f(k).

use super::gosper::{Summation, rational_coefficients};
use super::series::Sum;
use super::shape::{minus, over};
use super::tail::MOST_REAL_POWERS;
use crate::terms::{fill, number, parts, rational, replace, subterms};
use crate::{Rational, sampling};
use oneprice_kernel::{Expr, Integer, Op};

const MOST_TERMS: i64 = 1 << 18;
/// Of the expansion of y in powers of 1/k.
const MOST_POWERS: usize = 16;

/// Terms in k, and the last k that is summed.
#[derive(Clone)]
pub(super) struct Estimate {
    pub ratio: Expr,
    /// A bound on the size of the ratio.
    pub size: Expr,
    pub y: Expr,
    pub w: Expr,
    pub last: i64,
    /// Whether all four are quotients of polynomials, the first two and the last two with one denominator.
    pub is_rational: bool,
}

pub(super) fn powers_for(digits: u32) -> usize {
    (digits as usize / 2).clamp(2, MOST_POWERS)
}

/// The first `length` coefficients of the quotient of two power series.
pub(super) fn series_quotient(above: &[Rational], below: &[Rational], length: usize) -> Vec<Rational> {
    let mut quotient = Vec::<Rational>::new();
    for place in 0..length {
        let own = above.get(place).cloned().unwrap_or(0.into());
        let rest = below.iter().skip(1).zip(quotient.iter().rev()).fold(own, |rest, (b, q)| &rest - &(b * q));
        quotient.push(&rest / &below[0]);
    }
    quotient
}

/// The coefficients of 1, 1/k, 1/k^2, ... in y(k)/k that make r(k) (1 + y(k + 1)) - y(k) vanish to the order `powers`,
/// for the series `ratio` in 1/k, which starts with 1 or -1.
fn tail_expansion(ratio: &[Rational], powers: usize) -> Option<Vec<Rational>> {
    let (one, is_alternating) = (Rational::from(1), ratio[0].signum() < 0);
    let mut error = [&[0.into()], &ratio[..powers]].concat();
    // The series of r(k) (1 + 1/k)^(1 - place).
    let mut moved = Vec::from_iter(
        (0..=powers).map(|i| if i == 0 { ratio[0].clone() } else { &ratio[i] + &ratio[i - 1] }),
    );
    let mut y = Vec::new();
    for place in 0..powers + usize::from(is_alternating) {
        let mut image = moved.clone();
        image[0] = &image[0] - &one;
        let pivot = usize::from(!is_alternating);
        (image[pivot].signum() != 0).then_some(())?;
        let factor = -&(&error[place + pivot] / &image[pivot]);
        error[place..].iter_mut().zip(&image).for_each(|(own, step)| *own = &*own + &(&factor * step));
        y.push(factor);
        moved = series_quotient(&moved, &[one.clone(), one.clone()], powers + 1);
    }
    Some(y)
}

impl Sum {
    fn at(&self, term: &Expr, k: i64) -> Option<Expr> {
        self.sequence(term)?.at(&number(k)).ok()
    }

    pub fn float_at(&self, term: &Expr, k: i64) -> Option<f64> {
        Some(sampling::value(&self.at(term, k)?).to_f64()).filter(|value| value.is_finite())
    }

    pub fn candidates(&self) -> Option<impl Iterator<Item = i64>> {
        let low = rational(&self.low)?.to_f64().max(0.0) as i64;
        Some(
            std::iter::successors(Some(8), |k| Some(k + k / 2))
                .take_while(|k| *k < MOST_TERMS)
                .map(move |k| low + k),
        )
    }

    fn is_within(&self, w: &Expr, last: i64, digits: u32) -> Option<bool> {
        let scale = Rational::from(Integer::from(10).pow(digits)).expr();
        Some(self.float_at(&fill("a*b*c", &[w, &self.term, &scale]).ok()?, last)?.abs() < 1.0)
    }

    /// Where the ratio stays below 1 in size, the tail is at most that of a geometric series.
    fn geometric_estimate(&self, ratio: &Expr, digits: u32) -> Option<Estimate> {
        self.candidates()?.find_map(|last| {
            let sizes = [1, 2, 4, 16].map(|times| self.float_at(ratio, last * times).map(f64::abs));
            // A ratio that creeps up to 1 only seems to stay below it.
            if matches!(sizes, [.., Some(near), Some(far)] if 1.0 - far < (1.0 - near) / 2.0) {
                return None;
            }
            let most = sizes.into_iter().flatten().reduce(f64::max).filter(|most| *most < 1.0)?;
            let size = crate::float::simplest((2.0 * most + 1.0) / 3.0, (most + 2.0) / 3.0)?;
            let w = (&size / &(&Rational::from(1) - &size)).expr();
            self.is_within(&w, last, digits)?.then(|| Estimate {
                ratio: ratio.clone(),
                size: size.expr(),
                y: number(0),
                w,
                last,
                is_rational: false,
            })
        })
    }

    /// Where the ratio tends to 1 or -1, y is a truncated expansion in 1/k, and w a power that covers its error.
    pub fn asymptotic_estimate(
        &self,
        ratio: &Expr,
        [above, below]: [Vec<Rational>; 2],
        digits: u32,
    ) -> Option<Estimate> {
        let powers = powers_for(digits);
        let reversed = |own: Vec<Rational>| Vec::from_iter(own.into_iter().rev());
        let series = series_quotient(&reversed(above), &reversed(below), powers + 1);
        let (y, k) = (tail_expansion(&series, powers)?, Expr::variable(&self.k));
        let power = |exponent: usize| Expr::new(Op::Power(u32::try_from(exponent).ok()?), [k.clone()]).ok();
        let terms = y.iter().enumerate().map(|(place, own)| own.expr().times(&power(powers - place)?).ok());
        let y = over(&Expr::new(Op::Add, terms.collect::<Option<Vec<_>>>()?).ok()?, &power(powers - 1)?)?;
        let (size, unit) = (
            over(&series[0].expr().times(parts(ratio).first()?).ok()?, parts(ratio).get(1)?)?,
            over(&number(1), &power(powers - 1)?)?,
        );
        let exact = |term: &Expr, k: i64| rational(&self.at(term, k)?);
        let needed = |k: i64| {
            let error = &(&exact(ratio, k)? * &(&exact(&y, k + 1)? + &1.into())) - &exact(&y, k)?;
            let fall = &exact(&unit, k)? - &(&exact(&size, k)? * &exact(&unit, k + 1)?);
            (fall.signum() > 0 && exact(&size, k)?.signum() >= 0).then(|| &error.abs() / &fall)
        };
        self.candidates()?.find_map(|last| {
            let most = [1, 2, 5, 50, 10_000]
                .into_iter()
                .map(|times| needed(last * times))
                .collect::<Option<Vec<_>>>()?;
            let most = most.into_iter().max()?;
            let factor = Rational::simplest_between(&(&most * &2.into()), &(&most * &3.into()));
            let w = over(&factor.expr(), &power(powers - 1)?)?;
            self.is_within(&w, last, digits)?.then(|| Estimate {
                ratio: ratio.clone(),
                size: size.clone(),
                y: y.clone(),
                w,
                last,
                is_rational: true,
            })
        })
    }

    /// Leibniz's test: where the terms alternate and shrink, the tail is between 0 and the last term's negative.
    pub fn alternating_estimate(&self, digits: u32) -> Option<Estimate> {
        let is_sign = |op: &Op, parts: &[Expr]| *op == Op::Raise && rational(&parts[0]) == Some((-1).into());
        let size = replace(&self.term, subterms([&self.term], is_sign).first()?, &number(1)).ok()?;
        let (size, half) = (over(&self.shifted(&size, 1)?, &size)?, Rational::ratio(1, 2).expr());
        let shrinks = |k: i64| {
            let ratio = self
                .float_at(&self.term, k + 1)
                .zip(self.float_at(&self.term, k))
                .map(|(next, own)| next / own);
            ratio.is_some_and(|ratio| (-1.0..0.0).contains(&ratio))
        };
        let last = self.candidates()?.take_while(|last| *last < MOST_REAL_POWERS).find(|last| {
            [*last, last + 1, 4 * last].into_iter().all(shrinks)
                && self.is_within(&half, *last, digits) == Some(true)
        })?;
        Some(Estimate { ratio: minus(&size)?, size, y: minus(&half)?, w: half, last, is_rational: false })
    }

    pub fn estimate(&self, digits: u32) -> Option<Estimate> {
        let mut summation = Summation::new(&self.k)?;
        let Some([part]) = summation.split(&self.term).and_then(|parts| <[_; 1]>::try_from(parts).ok())
        else {
            let next = self.terms.at(&Expr::variable(&self.k).plus(&number(1)).ok()?).ok()?;
            return self.geometric_estimate(&over(&next, &self.term)?, digits);
        };
        let fraction = part.whole_ratio()?;
        let ratio = fraction.write(&summation.atoms)?;
        match (rational_coefficients(&fraction.above), rational_coefficients(&fraction.below)) {
            (Some(above), Some(below))
                if above.len() == below.len() && above.last()?.abs() == below.last()?.abs() =>
            {
                self.asymptotic_estimate(&ratio, [above, below], digits)
            }
            _ => self.geometric_estimate(&ratio, digits),
        }
    }
}
