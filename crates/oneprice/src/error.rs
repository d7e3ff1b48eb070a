//! Why a request has no answer.

use crate::Outcome;
use oneprice_model::Invalid;
use oneprice_verifier::{InputError, Stop};
use std::fmt::Display;

/// Why a request has no answer. A message names a field of the request by its flag, such as `--mean-usage`.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range or missing, or two do not go together.
    #[error("{0}")]
    Argument(String),
    /// An input cannot be read, or cannot support an answer. The message names the place.
    #[error("{0}")]
    Input(String),
    /// A claim or an expression does not follow the grammar.
    #[error("{name}:{line}:{column}: {message}\n{picture}")]
    #[non_exhaustive]
    Syntax {
        /// The file, or the part of the request.
        name: String,
        /// From 1.
        line: usize,
        /// From 1.
        column: usize,
        /// What is wrong.
        message: String,
        /// The line, with a mark under the place.
        picture: String,
    },
    /// An output cannot be written, or would destroy a file.
    #[error("{0}")]
    Output(String),
    /// The answer rests on a claim that did not pass.
    #[error("{0}")]
    NotProved(String),
    /// The expression has no value, as where it divides by zero.
    #[error("{0}")]
    Undefined(String),
    /// The system refused something that the work needs, such as a thread.
    #[error("{0}")]
    System(String),
    /// There is no answer within the limits on time and memory.
    #[error("{0}")]
    Undecided(String),
    /// The run was cancelled.
    #[error("the run was cancelled")]
    Cancelled,
}

impl Error {
    /// How the request ended.
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::NotProved(_) | Self::Undefined(_) => Outcome::Failed,
            Self::Undecided(_) | Self::Cancelled => Outcome::Undecided,
            Self::Argument(_) | Self::Input(_) | Self::Syntax { .. } | Self::Output(_) | Self::System(_) => {
                Outcome::BadInput
            }
        }
    }

    /// A problem in the value of `flag`.
    pub(crate) fn in_flag(flag: &str, problem: impl Display) -> Self {
        Self::Argument(format!("{flag}: {problem}"))
    }

    /// Fails with `message` unless the arguments are `valid`.
    pub(crate) fn unless(valid: bool, message: &str) -> Result<(), Self> {
        if valid { Ok(()) } else { Err(Self::Argument(message.into())) }
    }
}

/// The model's fields have the names of the flags.
impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        Self::Argument(format!("--{} {}", invalid.field.replace('_', "-"), invalid.problem))
    }
}

#[doc(hidden)]
impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        match error {
            InputError::Syntax { name, line, column, message, picture } => {
                Self::Syntax { name, line, column, message, picture }
            }
            InputError::Request(_) | InputError::UnknownClaim { .. } => Self::Argument(error.to_string()),
            InputError::Stopped(Stop::Cancelled) => Self::Cancelled,
            InputError::Stopped(Stop::Time) => Self::Undecided(format!("{error}; raise it with --timeout")),
            InputError::Stopped(Stop::Memory) => Self::Undecided(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<oneprice_sheets::Unreadable> for Error {
    fn from(error: oneprice_sheets::Unreadable) -> Self {
        Self::Input(error.to_string())
    }
}
