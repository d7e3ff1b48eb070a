//! How near a bound comes to failing, in floating point, for when it stays undecided.

use super::{curves, numeric::Landscape};
use crate::float::compile;
use oneprice_kernel::{Claim, Sign, Sort};

/// The least that the greater side was seen to exceed the lesser by, and where.
#[derive(Clone, Debug)]
pub struct Margin {
    pub value: f64,
    /// How far rounding may have moved the value.
    pub error: f64,
    pub point: Vec<(String, f64)>,
}

pub fn least_margin(claim: &Claim) -> Option<Margin> {
    let (Sign::Positive | Sign::NonNegative, difference) = Sign::of_comparison(&claim.conclusion).ok()?
    else {
        return None;
    };
    let (equations, others) = curves::equations(&claim.hypotheses);
    let whole: Vec<_> = claim.variables.iter().map(|variable| variable.sort == Sort::Int).collect();
    let difference = compile(&difference, &claim.variables)?;
    let (value, point) = Landscape::new(&others, &equations, &claim.variables)?.least(&difference, &whole)?;
    // The point is on the equations only to within a tolerance.
    let error = 8.0 * difference.with_error(&point).1 + if equations.is_empty() { 0.0 } else { 1e-7 };
    Some(Margin {
        value,
        error,
        point: claim.variables.iter().map(|variable| variable.name.to_string()).zip(point).collect(),
    })
}
