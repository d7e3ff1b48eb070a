//! A demand curve by its family and parameters, and its text, such as `linear:a=1,b=5`.

use crate::{Demand, Invalid, parse_number};
use std::{fmt, str::FromStr};

/// A family of demand curves that a formula gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// [`Demand::linear`].
    Linear,
    /// [`Demand::exponential`].
    Exponential,
    /// [`Demand::logistic`].
    Logistic,
}

/// Text that does not name a curve, or does not give the parameters that were asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// No family has this name.
    #[error("`{0}` is not linear, exponential or logistic")]
    UnknownFamily(String),
    /// A parameter is missing, repeated, unknown or not a number.
    #[error("{0}")]
    Parameter(String),
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 3] = [Self::Linear, Self::Exponential, Self::Logistic];

    /// Its name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Exponential => "exponential",
            Self::Logistic => "logistic",
        }
    }

    /// The names of its parameters, in the order of [`Curve`]'s fields.
    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Self::Linear | Self::Exponential => &["a", "b"],
            Self::Logistic => &["a", "b", "p0"],
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = CurveError;

    /// Reads a name in any case.
    fn from_str(text: &str) -> Result<Self, CurveError> {
        let named = Self::ALL.into_iter().find(|family| family.name().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| CurveError::UnknownFamily(text.to_owned()))
    }
}

/// A demand curve by its family and parameters. [`Curve::demand`] checks their ranges.
///
/// ```
/// use oneprice_model::{Curve, Demand};
///
/// let curve: Curve = "Linear: b=5, a=1".parse()?;
/// assert_eq!(curve.to_string(), "linear:a=1,b=5");
/// assert_eq!(curve.demand()?, Demand::linear(1.0, 5.0)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    /// Which formula it has.
    pub family: Family,
    /// How fast demand falls with the price.
    pub a: f64,
    /// The rate of customers at a price of zero.
    pub b: f64,
    /// The price at which a logistic curve bends. The other families ignore it.
    pub p0: f64,
}

impl Curve {
    /// The curve of `family` whose parameters `value` gives, by name. It is asked only for those of the family.
    pub fn from_parameters<E>(
        family: Family,
        mut value: impl FnMut(&'static str) -> Result<f64, E>,
    ) -> Result<Self, E> {
        let mut values = [0.0; 3];
        for (slot, name) in values.iter_mut().zip(family.parameters()) {
            *slot = value(name)?;
        }
        let [a, b, p0] = values;
        Ok(Self { family, a, b, p0 })
    }

    /// The curve to price with.
    pub fn demand(self) -> Result<Demand, Invalid> {
        match self.family {
            Family::Linear => Demand::linear(self.a, self.b),
            Family::Exponential => Demand::exponential(self.a, self.b),
            Family::Logistic => Demand::logistic(self.a, self.b, self.p0),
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
        let pairs = self.family.parameters().iter().zip([self.a, self.b, self.p0]);
        let pairs: Vec<_> = pairs
            .map(|(name, value)| format!("{name}={}", format!("{value:?}").trim_end_matches(".0")))
            .collect();
        write!(out, "{}:{}", self.family, pairs.join(","))
    }
}

impl FromStr for Curve {
    type Err = CurveError;

    fn from_str(text: &str) -> Result<Self, CurveError> {
        let (family, parameters) = text.split_once(':').unwrap_or((text, ""));
        let family: Family = family.parse()?;
        let mut values = [0.0; 3];
        read_parameters(parameters, family.parameters(), &mut values)?;
        let [a, b, p0] = values;
        Ok(Self { family, a, b, p0 })
    }
}

/// The values of `names` in text such as `a=1,b=5`. Each must be there once, in any order and any case.
pub fn parse_parameters<const N: usize>(text: &str, names: [&str; N]) -> Result<[f64; N], CurveError> {
    let mut values = [0.0; N];
    read_parameters(text, &names, &mut values)?;
    Ok(values)
}

fn read_parameters(text: &str, names: &[&str], values: &mut [f64]) -> Result<(), CurveError> {
    let refuse = |problem: String| Err(CurveError::Parameter(problem));
    let mut given = vec![false; names.len()];
    for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
        let Some((name, value)) = pair.split_once('=') else {
            return refuse(format!("expected name=value, found `{pair}`; write a decimal with a point"));
        };
        let name = name.trim();
        let Some(place) = names.iter().position(|known| known.eq_ignore_ascii_case(name)) else {
            return refuse(format!("there is no parameter `{name}`: there are {}", names.join(", ")));
        };
        values[place] = parse_number(value).map_err(CurveError::Parameter)?;
        if std::mem::replace(&mut given[place], true) {
            return refuse(format!("{} is given twice", names[place]));
        }
    }
    match given.iter().position(|given| !given) {
        Some(place) => refuse(format!("{} is missing", names[place])),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_reads_back_from_its_text() {
        for text in ["linear:a=1,b=5", "exponential:a=1e-7,b=100", "logistic:a=0.5,b=20,p0=0"] {
            assert_eq!(text.parse::<Curve>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn bad_text_is_refused_with_its_cause() {
        for (text, cause) in [
            ("cubic:a=1,b=5", "`cubic` is not linear"),
            ("linear:a=1", "b is missing"),
            ("linear:a=1,b=5,A=2", "a is given twice"),
            ("linear:a=1,b=5,p0=2", "no parameter `p0`"),
            ("linear:a=1,5,b=5", "write a decimal with a point"),
            ("linear:a=1,b=5%", "not a percentage"),
        ] {
            let refusal = text.parse::<Curve>().unwrap_err().to_string();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
    }
}
