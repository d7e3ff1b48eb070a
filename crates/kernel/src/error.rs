//! Why the kernel says no.

use crate::{Expr, FullSort, Name, Obligation, Sort};

/// Text that is not in the claim language.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    /// Bytes from the start of the text.
    pub offset: usize,
    pub message: String,
}

const UNKNOWN_NAME: &str = "unknown name `";

impl SyntaxError {
    pub(crate) fn of_unknown_name(offset: usize, name: &str) -> Self {
        Self { offset, message: format!("{UNKNOWN_NAME}{name}`") }
    }

    /// The name, if the error is that nothing has it.
    pub fn unknown_name(&self) -> Option<&str> {
        self.message.strip_prefix(UNKNOWN_NAME)?.strip_suffix('`')
    }
}

/// What is wrong with an expression or a proof step.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    #[error("expected {expected}, found {found}")]
    WrongSort { expected: Sort, found: Sort },
    /// As [`Self::WrongSort`], where one of the two takes two arguments.
    #[error("expected {expected}, found {found}")]
    WrongFullSort { expected: FullSort, found: FullSort },
    #[error("wrong number of arguments")]
    WrongArity,
    #[error("over the limit of {1} on {0}")]
    TooLarge(&'static str, u64),
    #[error("`{0}` is not in scope")]
    OutOfScope(Name),
    #[error("`{0}` is not a fresh name: it would capture a variable")]
    NotFresh(Name),
    #[error("there is no fact `{0}`")]
    UnknownFact(Name),
    #[error("it uses `{0}`, which is not proved")]
    UnknownClaim(String),
    #[error("the rule needs {0}")]
    WrongShape(&'static str),
    #[error("the fact is not the goal")]
    NotTheGoal(Expr),
    #[error("{needed} parts or cases need a proof, and {given} have one")]
    MissingCase { needed: usize, given: usize },
    #[error("a multiplier or a denominator may be negative")]
    NegativeMultiplier(Expr),
    #[error("the combination is no contradiction")]
    LeftOver(Expr),
    #[error("the proof ends before its goal is met")]
    Unfinished(Option<Expr>),
    #[error("steps follow the end of the proof")]
    StepsAfterEnd,
    #[error("the roots are not certified: {0}")]
    Roots(&'static str),
    #[error("the time limit was reached")]
    OutOfTime,
    /// With the ranges and the named formulas that the failing comparison is in, the outermost first.
    #[error("the intervals do not confirm it{}", .0.iter().flat_map(|place| [", ", place]).collect::<String>())]
    Unconfirmed(Vec<String>),
}

impl Fault {
    pub(crate) fn wrong_sort(expected: FullSort, found: FullSort) -> Self {
        match (expected, found) {
            (FullSort::Plain(expected), FullSort::Plain(found)) => Self::WrongSort { expected, found },
            _ => Self::WrongFullSort { expected, found },
        }
    }
}

/// A certificate that the kernel refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{fault}")]
pub struct Rejection {
    pub obligation: Obligation,
    /// The [`crate::Step::line`] of the step at fault.
    pub line: usize,
    pub fault: Fault,
}
