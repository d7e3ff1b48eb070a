//! What can become of a claim.

use crate::Stop;
use oneprice_kernel::{Proof, Theorem, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Refuted,
    Assumed,
    Failed,
    Undecided,
}

impl Status {
    pub fn word(self) -> &'static str {
        ["proved", "refuted", "assumed", "failed", "undecided"][self as usize]
    }
}

/// What became of one claim.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// Only the kernel makes the theorem, so only it can make a claim proved or refuted.
    Checked(Theorem, Vec<Proof>),
    Failed(Failure),
    /// Why, in words; and the limit that ended the work, if one did.
    Undecided(String, Option<Stop>),
}

/// Why a claim did not pass. A `place` is a file and a line.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    #[error("the certificate is missing: there is no certificates/{0}.cert")]
    Missing(String),
    #[error("{place}: {cause}")]
    Unreadable { place: String, cause: String },
    #[error("{place}: the certificate is truncated: {cause}")]
    Truncated { place: String, cause: String },
    #[error("{place}: the certificate is another claim's: it is for `{id}`")]
    Foreign { place: String, id: String },
    #[error(
        "{place}: the certificate is stale: the claim, or a definition in it, has changed since it was written\n{reason}"
    )]
    Stale { place: String, reason: Box<Failure> },
    /// `detail` has further lines, on the step and on what is left.
    #[error("{place}: the kernel rejects {part}: {cause}{detail}")]
    Rejected { place: String, part: &'static str, cause: String, detail: String },
    #[error("it uses `{0}`, which did not pass")]
    UsesFailed(String),
    #[error("it uses `{0}`, and there is no such claim")]
    UsesUnknown(String),
    #[error("its proof is part of a cycle: {}", .0.join(" -> "))]
    Cycle(Vec<String>),
    #[error("its correction `{0}` is not proved")]
    Uncorrected(String),
    #[error("this assumption is not on the allow-list: to take it on trust, add --allow-assumptions")]
    UnlistedAssumption,
    #[error("this assumption is not the one on the allow-list: its statement's digest is {digest}")]
    OtherAssumption { digest: String },
    #[error("the search answered another claim than this one")]
    OtherStatement,
    #[error("{0}")]
    Undefined(String),
    #[error("nothing satisfies the hypotheses, so the claim says nothing")]
    Vacuous,
    #[error("its witness {0} is no counterexample")]
    WrongWitness(String),
}

impl Outcome {
    /// Why there is no theorem, if there is none.
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Checked(..) => None,
            Self::Failed(failure) => Some(failure.to_string()),
            Self::Undecided(reason, _) => Some(reason.clone()),
        }
    }

    /// A limit was reached before the kernel had checked the claim.
    pub(crate) fn unchecked(stop: Stop) -> Self {
        let advice = if stop == Stop::Time { ": raise it with --timeout" } else { "" };
        Self::Undecided(format!("{stop} in the kernel's check{advice}"), Some(stop))
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Self::Undecided(_, stop) = self { *stop } else { None }
    }

    pub fn theorem(&self) -> Option<&Theorem> {
        if let Self::Checked(theorem, _) = self { Some(theorem) } else { None }
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Checked(theorem, _) => match theorem.claim().verdict {
                Verdict::Proved => Status::Proved,
                Verdict::Refuted => Status::Refuted,
                Verdict::Assumed => Status::Assumed,
            },
            Self::Failed(_) => Status::Failed,
            Self::Undecided(..) => Status::Undecided,
        }
    }
}
