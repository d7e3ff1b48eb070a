//! Input that cannot be read.

use oneprice_notation::visible;
use std::path::Path;

#[derive(Clone, Debug, thiserror::Error)]
pub enum InputError {
    #[error("{}: {cause}", visible::line(name))]
    File { name: String, cause: String },
    /// `picture` is the line, with a mark under the place.
    #[error("{name}:{line}:{column}: {message}\n{picture}")]
    Syntax { name: String, line: usize, column: usize, message: String, picture: String },
    #[error("there is no claim `{id}`{suggestion}")]
    UnknownClaim { id: String, suggestion: String },
    #[error("{0}: there are no claims to check")]
    NoClaims(String),
    /// What was asked for cannot be done.
    #[error("{0}")]
    Request(String),
    #[error(transparent)]
    Stopped(#[from] crate::Stop),
}

impl InputError {
    pub fn of_file(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::File { name: path.display().to_string(), cause: cause.to_string() }
    }
}
