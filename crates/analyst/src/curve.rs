//! A demand curve by its parameters, as `--demand` takes it.

use oneprice_model::{Demand, Invalid};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Exponential,
    Linear,
    Logistic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    pub shape: Shape,
    pub a: f64,
    pub b: f64,
    /// Of a logistic curve alone.
    pub p0: f64,
}

impl Curve {
    pub fn demand(self) -> Result<Demand, Invalid> {
        match self.shape {
            Shape::Exponential => Demand::exponential(self.a, self.b),
            Shape::Linear => Demand::linear(self.a, self.b),
            Shape::Logistic => Demand::logistic(self.a, self.b, self.p0),
        }
    }

    /// To six significant digits, so that the curve that is printed is the one that is priced.
    pub fn rounded(self) -> Self {
        let [a, b, p0] =
            [self.a, self.b, self.p0].map(|value| format!("{value:.5e}").parse().unwrap_or(value));
        Self { a, b, p0, ..self }
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [a, b, p0] =
            [self.a, self.b, self.p0].map(|value| format!("{value:?}").trim_end_matches(".0").to_owned());
        match self.shape {
            Shape::Exponential => write!(out, "exponential:a={a},b={b}"),
            Shape::Linear => write!(out, "linear:a={a},b={b}"),
            Shape::Logistic => write!(out, "logistic:a={a},b={b},p0={p0}"),
        }
    }
}
