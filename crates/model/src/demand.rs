//! Demand curves: the rate of sales at each price.

use crate::invalid::{Invalid, non_negative, positive};
use crate::table::Table;

/// A slower rate than this is taken as no sales, since products with it would underflow.
const SLOWEST: f64 = 1e-200;

/// A price and the rate of sales that it brings, or a refusal to sell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offer {
    rate: f64,
    /// Kept beside the rate, because either can lose digits when worked out from the other.
    pub(crate) price: f64,
}

impl Offer {
    /// No sales.
    pub const CLOSED: Self = Self { rate: 0.0, price: 0.0 };

    #[inline]
    pub(crate) fn new(rate: f64, price: f64) -> Self {
        if rate >= SLOWEST { Self { rate, price } } else { Self::CLOSED }
    }

    /// Customers per unit of time while a unit is free: the paper's λ.
    #[inline]
    pub fn rate(self) -> f64 {
        self.rate
    }

    /// The fee for one use, or `None` when closed.
    #[inline]
    pub fn price(self) -> Option<f64> {
        (self.rate > 0.0).then_some(self.price)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Linear {
        a: f64,
        b: f64,
    },
    Exponential {
        a: f64,
        b: f64,
    },
    /// `asymptote` is the rate that ever lower prices would approach.
    Logistic {
        a: f64,
        b: f64,
        p0: f64,
        asymptote: f64,
    },
    Table(Table),
}

/// The rate of sales at each price. Prices are not negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Demand(pub(crate) Form);

/// The Wright omega function: the `w` with `w + ln w = x`, by the iteration of Fritsch, Shafer and Crowley.
fn wright_omega(x: f64) -> f64 {
    let mut w = match x {
        ..-40.0 => return x.exp(),
        1e17.. => return x,
        ..1.0 => {
            let power = x.exp();
            power / (1.0 + 0.65 * power)
        }
        _ => x - x.ln() * (1.0 - 1.0 / x),
    };
    for _ in 0..2 {
        let rest = x - w - w.ln();
        let q = 2.0 * (1.0 + w) * (1.0 + w + 2.0 / 3.0 * rest);
        w *= 1.0 + rest / (1.0 + w) * (q - rest) / (q - 2.0 * rest);
    }
    w
}

impl Demand {
    /// `b - a * price`.
    pub fn linear(a: f64, b: f64) -> Result<Self, Invalid> {
        Ok(Self(Form::Linear { a: positive("a", a)?, b: positive("b", b)? }))
    }

    /// `b * exp(-a * price)`.
    pub fn exponential(a: f64, b: f64) -> Result<Self, Invalid> {
        Ok(Self(Form::Exponential { a: positive("a", a)?, b: positive("b", b)? }))
    }

    /// `b * (1 + exp(-a * p0)) / (1 + exp(a * (price - p0)))`, which bends at `p0`.
    pub fn logistic(a: f64, b: f64, p0: f64) -> Result<Self, Invalid> {
        let (a, b, p0) = (positive("a", a)?, positive("b", b)?, non_negative("p0", p0)?);
        if a * p0 > 1e9 {
            return Err(Invalid::new(
                "p0",
                "times a must be at most 1e9: so steep a curve is a step, which a table can give",
            ));
        }
        Ok(Self(Form::Logistic { a, b, p0, asymptote: b * (1.0 + (-a * p0).exp()) }))
    }

    /// Pairs of a price and its rate, in any order, joined by straight lines. Only prices within the table
    /// are offered. A higher price must not bring a higher rate.
    pub fn table(points: &[(f64, f64)]) -> Result<Self, Invalid> {
        Table::new(points).map(|table| Self(Form::Table(table)))
    }

    /// With `factor` times as many customers at every price.
    pub fn scaled(&self, factor: f64) -> Result<Self, Invalid> {
        match self.0 {
            Form::Linear { a, b } => Self::linear(a * factor, b * factor),
            Form::Exponential { a, b } => Self::exponential(a, b * factor),
            Form::Logistic { a, b, p0, .. } => Self::logistic(a, b * factor, p0),
            Form::Table(ref table) => Self::table(&Vec::from_iter(
                table.points().iter().map(|(price, rate)| (*price, rate * factor)),
            )),
        }
    }

    /// Whether the profit rate is concave in the rate of sales, as the guarantees need.
    pub fn is_concave(&self) -> bool {
        if let Form::Table(table) = &self.0 { table.is_concave() } else { true }
    }

    /// Ranges of rates, ascending, that together hold every rate on offer, and on each of which the profit
    /// rate is smooth and concave.
    pub fn pieces(&self) -> Vec<(f64, f64)> {
        match &self.0 {
            Form::Linear { b, .. } | Form::Exponential { b, .. } | Form::Logistic { b, .. } => {
                vec![(0.0, *b)]
            }
            Form::Table(table) => table.pieces(),
        }
    }

    /// The lowest and the highest price of a table. A formula has neither.
    pub fn price_range(&self) -> Option<(f64, f64)> {
        if let Form::Table(table) = &self.0 { Some(table.price_range()) } else { None }
    }

    pub(crate) fn at_price(&self, price: f64) -> Result<Offer, Invalid> {
        let rate = match self.0 {
            Form::Linear { a, b } => b - a * price,
            Form::Exponential { a, b } => b * (-a * price).exp(),
            Form::Logistic { a, p0, asymptote, .. } => asymptote / (1.0 + (a * (price - p0)).exp()),
            Form::Table(ref table) => table.rate_at(price)?,
        };
        Ok(Offer::new(rate, price))
    }

    /// The offer whose rate is nearest to `rate`, at the highest price that brings it.
    pub(crate) fn at_rate(&self, rate: f64) -> Offer {
        let price = match self.0 {
            _ if rate.is_nan() || rate < SLOWEST => return Offer::CLOSED,
            Form::Table(ref table) => return table.at_rate(rate),
            Form::Linear { b, .. } | Form::Exponential { b, .. } | Form::Logistic { b, .. } if rate >= b => {
                return Offer::new(b, 0.0);
            }
            Form::Linear { a, b } => (b - rate) / a,
            Form::Exponential { a, b } => ((b - rate) / rate).ln_1p() / a,
            Form::Logistic { a, p0, asymptote, .. } => p0 + ((asymptote - rate) / rate).ln() / a,
        };
        Offer::new(rate, price.max(0.0))
    }

    /// The offer whose rate is the mean `rate` of `offers`, each of which comes with its share.
    pub(crate) fn at_mean_rate(&self, rate: f64, offers: impl Iterator<Item = (Offer, f64)>) -> Offer {
        // Near the greatest rate the price depends on the shortfall from it, which the rate has no digits for.
        let price = match self.0 {
            Form::Linear { b, .. } if rate > 0.99 * b => {
                offers.map(|(offer, share)| share * self.price_or_closed(offer)).sum()
            }
            Form::Exponential { a, b } if rate > 0.99 * b => {
                let shortfall: f64 =
                    offers.map(|(offer, share)| -share * (-a * self.price_or_closed(offer)).exp_m1()).sum();
                -(-shortfall).ln_1p() / a
            }
            Form::Logistic { a, b, p0, .. } if rate > 0.99 * b => {
                let own = |price: f64| -(-a * price).exp_m1() / (1.0 + (a * (p0 - price)).exp());
                let shortfall: f64 =
                    offers.map(|(offer, share)| share * own(self.price_or_closed(offer))).sum();
                let exponent = (shortfall / (1.0 - shortfall)).ln() + a * p0 + (-a * p0).exp().ln_1p();
                (exponent.max(0.0) + (-exponent.abs()).exp().ln_1p()) / a
            }
            _ => return self.at_rate(rate),
        };
        Offer::new(self.at_rate(rate).rate, price)
    }

    /// The offer's price or, if it is closed, the least price at which nobody buys.
    fn price_or_closed(&self, offer: Offer) -> f64 {
        offer.price().unwrap_or(if let Form::Linear { a, b } = self.0 { b / a } else { f64::INFINITY })
    }

    /// The slope of revenue per unit of time against the rate of sales, on the piece with this index.
    pub(crate) fn marginal_revenue(&self, piece: usize, offer: Offer) -> f64 {
        match self.0 {
            Form::Linear { a, b } => (b - 2.0 * offer.rate) / a,
            Form::Exponential { a, .. } => offer.price - 1.0 / a,
            Form::Logistic { a, p0, .. } => offer.price - (1.0 + (a * (p0 - offer.price)).exp()) / a,
            Form::Table(ref table) => table.marginal_revenue(piece, offer.rate),
        }
    }

    /// The offer that earns most per unit of time when each sale costs `cost`, which may be infinite.
    #[inline(always)]
    pub(crate) fn best_offer(&self, cost: f64) -> Offer {
        let (rate, price, b) = match self.0 {
            Form::Linear { a, b } => ((b - a * cost) / 2.0, (b / a + cost) / 2.0, b),
            Form::Exponential { a, b } => (b * (-1.0 - a * cost).exp(), cost + 1.0 / a, b),
            Form::Logistic { a, b, p0, asymptote } => {
                let w = wright_omega(a * (p0 - cost) - 1.0);
                let price = if w > 1.0 { p0 - w.ln() / a } else { cost + (1.0 + w) / a };
                (asymptote / (1.0 + 1.0 / w), price, b)
            }
            Form::Table(ref table) => return table.best_offer(cost),
        };
        if price <= 0.0 { Offer::new(b, 0.0) } else { Offer::new(rate.min(b), price) }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn wright_omega_solves_its_equation() {
        for x in (-450..450).map(|step| f64::from(step) / 10.0).chain([1e3, 1e8, 1e16]) {
            let w = super::wright_omega(x);
            assert!((w + w.ln() - x).abs() <= 4e-15 * x.abs().max(1.0), "at {x}");
        }
    }
}
