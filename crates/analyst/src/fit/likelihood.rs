//! The likelihood of a curve's form. Its height is worked out for each form, and is no parameter here.

use super::Seen;
use crate::search::golden_section_max;
use crate::{Curve, Family};

/// A form of curve, on a scale on which the prices seen run from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// For an exponential or linear curve, the fall at the lowest price, relative to the rate there.
    /// For a logistic one, the logarithm of `a`.
    pub slope: f64,
    /// For a logistic curve, `p0` is the middle price plus the sinh of this.
    pub bend: f64,
}

pub struct Likelihood {
    family: Family,
    /// With scaled prices.
    seen: Vec<Seen>,
    lowest: f64,
    range: f64,
    pub sales: f64,
}

/// ln(1 + e^x), which does not overflow.
fn soft_plus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

impl Likelihood {
    /// `seen` has two prices or more, in order.
    pub fn new(family: Family, mut seen: Vec<Seen>) -> Self {
        let (lowest, range) = (seen[0].price, seen[seen.len() - 1].price - seen[0].price);
        seen.iter_mut().for_each(|seen| seen.price = (seen.price - lowest) / range);
        Self { family, sales: seen.iter().map(|seen| seen.sales).sum(), seen, lowest, range }
    }

    pub fn parameters(&self) -> usize {
        if self.family == Family::Logistic { 3 } else { 2 }
    }

    pub fn slopes(&self) -> (f64, f64) {
        let dearest_sale = self.seen.iter().rfind(|seen| seen.sales > 0.0).map_or(1.0, |seen| seen.price);
        match self.family {
            Family::Exponential => (0.0, 60.0),
            Family::Linear => (0.0, (1.0 - 1e-9) / dearest_sale.max(1e-3)),
            Family::Logistic => (-9.0, 4.5),
        }
    }

    /// From the one at which `p0` is zero.
    pub fn bends(&self) -> (f64, f64) {
        if self.family == Family::Logistic {
            ((-self.lowest / self.range - 0.5).asinh(), 4.0)
        } else {
            (0.0, 0.0)
        }
    }

    /// The logarithm of the rate at a scaled price, over that at the lowest price.
    fn log_form(&self, point: Point) -> impl Fn(f64) -> f64 {
        let (family, steepness, middle) = (self.family, point.slope.exp(), 0.5 + point.bend.sinh());
        let at_lowest = soft_plus(-steepness * middle);
        move |price| match family {
            Family::Exponential => -point.slope * price,
            Family::Linear => (-point.slope * price).max(-1.0).ln_1p(),
            Family::Logistic => at_lowest - soft_plus(steepness * (price - middle)),
        }
    }

    /// The likeliest rate at the lowest price.
    fn height(&self, point: Point) -> f64 {
        let form = self.log_form(point);
        self.sales / self.seen.iter().map(|seen| seen.exposure * form(seen.price).exp()).sum::<f64>()
    }

    /// The log-likelihood, less that of a rate that no price changes.
    pub fn at(&self, point: Point) -> f64 {
        let form = self.log_form(point);
        let (mut sum, mut expected, mut exposure) = (0.0, 0.0, 0.0);
        for seen in &self.seen {
            let log_rate = form(seen.price);
            sum += if seen.sales == 0.0 { 0.0 } else { seen.sales * log_rate.max(-700.0) };
            (expected, exposure) = (expected + seen.exposure * log_rate.exp(), exposure + seen.exposure);
        }
        sum - self.sales * (expected / exposure).ln()
    }

    /// The likeliest form with this bend.
    pub fn best_with(&self, bend: f64) -> Point {
        Point { slope: golden_section_max(self.slopes(), |slope| self.at(Point { slope, bend })), bend }
    }

    pub fn best(&self) -> Point {
        let bent = self.family == Family::Logistic;
        self.best_with(if bent {
            golden_section_max(self.bends(), |bend| self.at(self.best_with(bend)))
        } else {
            0.0
        })
    }

    /// The likeliest rate at any price, for a form.
    pub fn rates(&self, point: Point) -> impl Fn(f64) -> f64 {
        let (form, height) = (self.log_form(point), self.height(point));
        move |price| height * form((price - self.lowest) / self.range).exp()
    }

    /// The curve of this form, `factor` times as high as is likeliest.
    pub fn curve(&self, point: Point, factor: f64) -> Curve {
        let (b, slope) = (factor * self.rates(point)(0.0), point.slope / self.range);
        let (a, p0) = match self.family {
            Family::Exponential => (slope, 0.0),
            Family::Linear => (slope * factor * self.height(point), 0.0),
            Family::Logistic => {
                let p0 = self.lowest + self.range * (0.5 + point.bend.sinh());
                (point.slope.exp() / self.range, if p0 > 1e-9 * self.range { p0 } else { 0.0 })
            }
        };
        Curve { family: self.family, a, b, p0 }
    }
}
