//! What all requests, and all answers, have in common.

use crate::{Error, Run, Warning};
use serde::Serialize;
use std::fmt::Display;

/// A request that can be run.
pub trait Command {
    /// What it gives.
    type Answer: Answer;

    /// Does the work, and writes any files that the request names.
    fn run(&self, run: &Run) -> Result<Self::Answer, Error>;
}

/// An answer. It serialises to the command's JSON, and displays as the command's text.
pub trait Answer: Serialize + Display {
    /// Whether all went as asked.
    fn outcome(&self) -> Outcome {
        Outcome::Done
    }

    /// What an analyst should know before acting on it.
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    /// Its charts as SVG, if it has any.
    fn plot(&self) -> Option<String> {
        None
    }

    /// It as a whole HTML page, if it has one.
    fn page(&self) -> Option<String> {
        None
    }
}

/// How a request ended. The values are the command's exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every claim has the status that its file declares, and every row was priced.
    Done = 0,
    /// A claim failed or is false, or some rows of a catalogue were refused.
    Failed = 1,
    /// The request or its input could not be read.
    BadInput = 2,
    /// There is no answer within the limits.
    Undecided = 3,
}

impl Outcome {
    pub(crate) fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}
