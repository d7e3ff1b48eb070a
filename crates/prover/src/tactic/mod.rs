//! Turns a claim and its hints into proofs: takes goals and facts apart, and hands comparisons to the refuter.

mod analysis;
mod comparison;
mod equations;
mod every_n;
mod follow;
mod goal;
mod hints;
mod lemmas;
mod limits;
mod sample;
mod state;
mod stuck;
mod table;
mod unfold;
mod witness;

use crate::refute::{Effort, Refuter};
use crate::{Budget, print, prune};
pub use every_n::is_discrete;
pub(crate) use hints::Hints;
pub use limits::{estimate, has_floor, has_limit, why_no_value};
pub(crate) use limits::{is_about_supremum, plain_points, refutable};
use oneprice_kernel::{Claim, Definitions, Expr, Obligation, Proof};
use state::State;
use std::{collections::BTreeMap, ops::Index};

/// What a claim's hints may mention.
#[derive(Clone, Copy)]
pub struct Library<'a> {
    pub definitions: &'a Definitions,
    /// Whether or not they are proved yet. One may have to be read when it is first asked for.
    pub claims: &'a (dyn Index<usize, Output = Claim> + Sync),
    /// The index of the claim that each id means.
    pub ids: &'a BTreeMap<String, usize>,
    /// How many of the first claims are general lemmas, which the search may cite by itself.
    pub general: usize,
}

impl<'a> Library<'a> {
    pub const EMPTY: Self =
        Self { definitions: &BTreeMap::new(), claims: &[] as &[Claim; 0], ids: &BTreeMap::new(), general: 0 };

    pub(crate) fn claim(self, id: &str) -> Option<&'a Claim> {
        Some(&self.claims[*self.ids.get(id)?])
    }
}

/// Where and why the search gave up.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Stuck {
    /// Bytes into the claim's file.
    pub offset: usize,
    pub message: String,
}

pub(crate) struct Tactic<'a> {
    pub refuter: Refuter,
    library: Library<'a>,
    text: &'a str,
    /// The hint being followed.
    offset: usize,
    /// Hints to try, each only as far as it applies, on any comparison that needs help.
    fallback: Option<Hints>,
    /// The search cites only claims before this index, unless a hint names one, so that it makes no cycle.
    horizon: usize,
    /// How deeply the methods that call themselves are nested.
    depth: usize,
    /// Whether exp, ln and pi are for now plain unknowns.
    is_algebraic: bool,
    /// Whether the goal comes with hints. They bring in what it needs, so algebra is then tried before induction.
    has_hints: bool,
    /// Whether the methods for every n are to stay out, as when they handed the goal on themselves.
    is_nested: bool,
    /// Whether the goal is a side goal of the methods for limits, which must not take it back either.
    is_in_limits: bool,
    /// Whether the claim's statement is being proved. The point of an example is not for the proof to choose.
    is_statement: bool,
    /// How many tactics are at work, one inside another. The goals that they set themselves are not shown.
    at_work: usize,
    /// The claim whose hints are being followed.
    hinted: Option<Claim>,
    attempts: Vec<every_n::Attempt>,
    /// The hashes of the problems for every n that were not solved, each with the most credit that it had.
    failed: rustc_hash::FxHashMap<u64, u32>,
}

impl<'a> Tactic<'a> {
    pub fn new(library: Library<'a>, text: &'a str, budget: &Budget) -> Self {
        Self {
            refuter: Refuter::new(budget),
            library,
            text,
            offset: 0,
            fallback: None,
            horizon: usize::MAX,
            depth: 0,
            is_algebraic: false,
            has_hints: false,
            is_nested: false,
            is_in_limits: false,
            is_statement: false,
            at_work: 0,
            hinted: None,
            attempts: vec![],
            failed: Default::default(),
        }
    }

    fn stuck(&self, message: impl Into<String>) -> Stuck {
        Stuck { offset: self.offset, message: message.into() }
    }

    /// Turns a dead end into the error that gives a method up.
    fn need<T>(&self, found: Option<T>) -> Result<T, Stuck> {
        found.ok_or_else(|| self.stuck("found no proof"))
    }

    fn no_proof(&self, goal: &Expr) -> Stuck {
        let reason =
            if self.refuter.in_time().is_some() { "found no proof" } else { "ran out of time in the proof" };
        self.stuck(format!("{reason} of `{}`", print::text(goal)))
    }

    /// Runs `method` on a share of the time that is left.
    fn within_share<T>(&mut self, share: f64, method: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.narrow_budget(share);
        let result = method(self);
        self.refuter.budget = whole;
        result
    }

    /// Leaves the search `share` of its time, and gives the whole budget, to be put back.
    fn narrow_budget(&mut self, share: f64) -> Budget {
        let left = self.refuter.budget.time_left().min(std::time::Duration::from_secs(1 << 30));
        let portion = self.refuter.budget.portion(left.mul_f64(share));
        std::mem::replace(&mut self.refuter.budget, portion)
    }

    /// Runs `method` one level down, unless that is too deep or too late.
    fn deeper<T>(&mut self, method: impl FnOnce(&mut Self) -> Result<T, Stuck>) -> Result<T, Stuck> {
        self.refuter.in_time().filter(|()| self.depth < 60).ok_or_else(|| self.stuck("found no proof"))?;
        self.depth += 1;
        let result = method(self);
        self.depth -= 1;
        result
    }

    /// A proof of one obligation of `claim`, by the part of its hints that is meant for it.
    pub fn obligation(&mut self, claim: &Claim, obligation: Obligation, goal: &Expr) -> Result<Proof, Stuck> {
        let section =
            |name| claim.hints.as_ref().and_then(|hints| Hints::section(self.text, hints.start, name));
        let (hints, fallback) = match obligation {
            Obligation::Defined => (None, section("defined")),
            Obligation::Example => (section("example"), None),
            _ => (claim.hints.as_ref().map(|hints| Hints::Written(hints.start)), None),
        };
        (self.fallback, self.is_statement) = (fallback, obligation == Obligation::Statement);
        self.by_hints(claim, goal, hints)
    }

    /// A proof of `goal`, which belongs to `claim`, by these hints and not by the claim's own.
    pub fn by_hints(&mut self, claim: &Claim, goal: &Expr, hints: Option<Hints>) -> Result<Proof, Stuck> {
        self.offset = claim.offset;
        self.has_hints = hints.is_some() || self.fallback.is_some();
        self.hinted = hints.is_some().then(|| claim.clone());
        self.horizon = self.library.ids.get(&claim.id).copied().unwrap_or(usize::MAX);
        self.prove(State::default(), goal.clone(), hints, Effort::Full).map(prune::tidy)
    }
}

/// Searches for a proof of each obligation of `claim`, which was read from `text`.
pub fn search(claim: &Claim, text: &str, library: Library, budget: &Budget) -> Result<Vec<Proof>, Stuck> {
    let obligations =
        claim.obligations().map_err(|fault| Stuck { offset: claim.offset, message: fault.to_string() })?;
    let prove = |(obligation, goal): &(Obligation, Expr)| {
        Tactic::new(library, text, budget).obligation(claim, *obligation, goal).map_err(|stuck| {
            let context = match obligation {
                Obligation::Defined => "a denominator, root or index may be undefined: ",
                Obligation::Example => "the example may not satisfy the hypotheses: ",
                _ => "",
            };
            Stuck { message: format!("{context}{}", stuck.message), ..stuck }
        })
    };
    obligations.iter().map(prove).collect()
}
