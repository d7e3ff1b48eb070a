//! Values that the model does not take.

/// No amount may be larger, and no positive one smaller than its inverse, so that nothing overflows.
const LARGEST: f64 = 1e30;

/// A value that the model does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field} {problem}")]
#[non_exhaustive]
pub struct Invalid {
    /// Its name, as a catalogue's column has it.
    pub field: &'static str,
    /// What is wrong with it.
    pub problem: String,
    /// In a demand table or a profile, the index of the point or the period at fault.
    pub point: Option<usize>,
}

impl Invalid {
    pub(crate) fn new(field: &'static str, problem: impl Into<String>) -> Self {
        Self { field, problem: problem.into(), point: None }
    }
}

pub(crate) fn positive(field: &'static str, value: f64) -> Result<f64, Invalid> {
    match value {
        _ if value <= 0.0 => Err(Invalid::new(field, format!("must be above zero, not {value:?}"))),
        _ if (1.0 / LARGEST..=LARGEST).contains(&value) => Ok(value),
        _ => Err(Invalid::new(field, format!("must be a number from 1e-30 to 1e30, not {value:?}"))),
    }
}

pub(crate) fn non_negative(field: &'static str, value: f64) -> Result<f64, Invalid> {
    match value {
        0.0 => Ok(0.0),
        _ if value < 0.0 => Err(Invalid::new(field, format!("must not be negative, and is {value:?}"))),
        _ => positive(field, value),
    }
}
