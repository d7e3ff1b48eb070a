//! Whether a sequence converges, tends to infinity or oscillates.

use super::facts::Asymptotics;
use super::shape::{expanded, is_zero, ln, minus, over};
use crate::terms::{is, number, parts, rational};
use oneprice_kernel::{Expr, Name, Op};

/// Each comes with a held fact: that the term tends to the value, or that it or its negative tends to infinity.
#[derive(Clone, PartialEq)]
pub(super) enum Trend {
    Finite(Expr),
    Rising,
    Falling,
}

impl Asymptotics<'_, '_> {
    /// ln, taken `depth` times of the index.
    pub fn logarithm(&self, depth: usize) -> Option<Expr> {
        (0..depth).try_fold(self.n.clone(), |term, _| ln(&term))
    }

    /// The `depth` for which the term is that.
    pub fn logarithms_in(&self, term: &Expr) -> Option<usize> {
        if is(term, &Op::Ln) {
            Some(self.logarithms_in(&parts(term)[0])? + 1)
        } else {
            (*term == self.n).then_some(0)
        }
    }

    pub fn rising_logarithm(&mut self, depth: usize) -> Option<()> {
        let term = self.logarithm(depth)?;
        if self.trends.get(&term) != Some(&Some(Trend::Rising)) {
            match depth.checked_sub(1) {
                None => self.apply("index-tends-to-infinity", &[])?,
                Some(before) => {
                    self.rising_logarithm(before)?;
                    self.apply(
                        "ln-tends-to-infinity",
                        &[&self.sequence(&self.logarithm(before)?)?, &self.sequence(&term)?],
                    )?
                }
            };
            self.trends.insert(term, Some(Trend::Rising));
        }
        Some(())
    }

    /// A term that tends to infinity, and is the difference of the logarithms of these depths.
    fn rising_gap(&mut self, shallow: usize, deep: usize) -> Option<Expr> {
        let last = self.logarithm(deep - 1)?;
        let step = last.minus(&ln(&last)?).ok()?;
        self.rising_logarithm(deep - 1)?;
        self.apply("excess-over-ln-tends-to-infinity", &[&self.sequence(&last)?, &self.sequence(&step)?])?;
        if shallow + 1 == deep {
            return Some(step);
        }
        let before = self.rising_gap(shallow, deep - 1)?;
        self.apply("sum-tends-to-infinity", &[&self.sequence(&before)?, &self.sequence(&step)?])?;
        before.plus(&step).ok()
    }

    /// The comparisons that all others come down to: an iterated logarithm, and one less a deeper one.
    fn rises_plainly(&mut self, term: &Expr) -> Option<()> {
        let signed_depth =
            |(factor, rest): &(Expr, Expr)| Some((self.logarithms_in(rest)?, rational(factor)?));
        let mut depths = self.summands(term)?.iter().map(signed_depth).collect::<Option<Vec<_>>>()?;
        depths.sort();
        let rising = match &depths[..] {
            [(depth, one)] if *one == 1.into() => {
                self.rising_logarithm(*depth).and(self.logarithm(*depth))?
            }
            [(shallow, a), (deep, b)] if *a == 1.into() && *b == (-1).into() => {
                self.rising_gap(*shallow, *deep)?
            }
            _ => return None,
        };
        if rising != *term {
            self.apply("infinity-by-comparison", &[&self.sequence(&rising)?, &self.sequence(term)?])?;
        }
        Some(())
    }

    pub fn trend(&mut self, term: &Expr) -> Option<Trend> {
        if let Some(known) = self.trends.get(term) {
            return known.clone();
        }
        self.trends.insert(term.clone(), None);
        let found = self.trend_by_order(term).or_else(|| self.trend_of_divergent(term));
        self.trends.insert(term.clone(), found.clone());
        found
    }

    /// Of the partial sums of a series that diverges to infinity, or of their negatives.
    fn trend_of_divergent(&mut self, term: &Expr) -> Option<Trend> {
        let [(factor, sums)] = <[_; 1]>::try_from(self.summands(term)?).ok()?;
        rational(&factor).filter(|own| own.abs() == 1.into())?;
        let sign = self.series_rises(&sums)?;
        let is_rising = rational(&sign) == rational(&factor);
        let rising = if is_rising { term.clone() } else { minus(term)? };
        self.apply(
            "infinity-by-comparison",
            &[&self.sequence(&sign.times(&sums).ok()?)?, &self.sequence(&rising)?],
        )?;
        Some(if is_rising { Trend::Rising } else { Trend::Falling })
    }

    fn trend_by_order(&mut self, term: &Expr) -> Option<Trend> {
        if self.rises_plainly(term).is_some() {
            return Some(Trend::Rising);
        }
        if self.rises_plainly(&minus(term)?).is_some() {
            return Some(Trend::Falling);
        }
        let order = self.order(term)?;
        if is_zero(&order.scale) || self.trend(&order.scale)? != Trend::Rising {
            let order = self.on_scale(&order, &number(0))?;
            self.apply("limit-by-order", &[&self.sequence(term)?, &order.coefficient])?;
            return Some(Trend::Finite(order.coefficient));
        }
        let (trend, order) = match self.sign(&order.coefficient)? {
            0 => return None,
            1 => (Trend::Rising, order),
            _ => (Trend::Falling, self.order(&minus(term)?)?),
        };
        self.trend(&order.scale)?;
        self.cite_order("infinity-by-order", &order, &[]).map(|_| trend)
    }

    /// A sign, and a positive number that the term times that sign should eventually exceed.
    pub fn away_from_zero(&mut self, term: &Expr) -> Option<(Expr, Expr)> {
        match self.trend(term)? {
            Trend::Rising => Some((number(1), number(1))),
            Trend::Falling => Some((number(-1), number(1))),
            Trend::Finite(value) => {
                let sign = number(self.sign(&value).filter(|sign| *sign != 0)?.into());
                Some((sign.clone(), expanded(&over(&sign.times(&value).ok()?, &number(2))?)?))
            }
        }
    }

    /// The term at the index 2n + `rest`.
    pub fn at_parity(&self, term: &Expr, rest: i64) -> Option<Expr> {
        let even = number(2).times(&self.n).ok()?;
        self.at(term, &if rest == 0 { even } else { even.plus(&number(rest)).ok()? })
    }

    /// The fact `has_no_limit` of the sequence.
    pub fn no_limit(&mut self, term: &Expr) -> Option<(Name, Expr)> {
        if let Some(found) = self.series_diverges(term) {
            return Some(found);
        }
        match self.trend(term) {
            Some(Trend::Finite(_)) => None,
            Some(trend) => {
                let sign = number(if trend == Trend::Rising { 1 } else { -1 });
                self.trend(&sign.times(term).ok()?)?;
                self.apply("no-limit-if-unbounded", &[&self.sequence(term)?, &sign])
            }
            None => {
                let (sign, gap) =
                    self.away_from_zero(&self.at_parity(term, 1)?.minus(&self.at_parity(term, 0)?).ok()?)?;
                self.apply("no-limit-if-oscillating", &[&self.sequence(term)?, &sign, &gap])
            }
        }
    }
}
