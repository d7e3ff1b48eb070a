//! What a search has tried and seen on its way.

use crate::{Stop, print};
use oneprice_kernel::Expr;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A goal that the search could not prove, and the facts that it had.
#[derive(Clone, Debug)]
pub struct OpenGoal {
    pub goal: String,
    pub facts: Vec<String>,
}

impl OpenGoal {
    /// The last this many facts are shown.
    const MOST_FACTS: usize = 12;

    pub(crate) fn new<'e>(goal: &Expr, facts: impl IntoIterator<Item = &'e Expr>) -> Self {
        let facts = Vec::from_iter(facts);
        let last = &facts[facts.len().saturating_sub(Self::MOST_FACTS)..];
        Self { goal: print::text(goal), facts: last.iter().map(|fact| print::text(fact)).collect() }
    }
}

/// The values of an integer at which a claim seemed to hold, in floating point.
#[derive(Clone, Debug)]
pub struct Seen {
    pub variable: String,
    pub from: i64,
    pub to: i64,
    /// Whether there are other variables, which took only some of their values.
    pub is_sampled: bool,
}

#[derive(Clone, Default)]
pub struct Findings {
    pub methods: BTreeSet<&'static str>,
    pub open_goal: Option<OpenGoal>,
    /// The limit that ended the search for a proof.
    pub stop: Option<Stop>,
    pub seen: Option<Seen>,
    /// A point where floating point says that the claim fails, but which the kernel could not confirm.
    pub suspect: Option<Vec<(String, String)>>,
}

/// Clones share one record, so that it outlasts a search that is broken off.
#[derive(Clone, Default)]
pub struct Tried(Arc<Mutex<Findings>>);

impl Tried {
    fn lock(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn findings(&self) -> Findings {
        self.lock().clone()
    }

    pub(crate) fn insert(&self, method: &'static str) {
        self.lock().methods.insert(method);
    }

    /// Replaces the goal that is left.
    pub fn leave(&self, goal: OpenGoal) {
        self.lock().open_goal = Some(goal);
    }

    pub fn open_goal(&self) -> Option<OpenGoal> {
        self.lock().open_goal.clone()
    }

    /// Goes back to the goal that was left before one that is now proved.
    pub(crate) fn return_to(&self, goal: Option<OpenGoal>) {
        self.lock().open_goal = goal;
    }

    pub(crate) fn forget_goal(&self) {
        self.lock().open_goal = None;
    }

    pub(crate) fn stop_at(&self, stop: Stop) {
        self.lock().stop = Some(stop);
    }

    pub(crate) fn see(&self, seen: Seen) {
        let known = &mut self.lock().seen;
        if known.as_ref().is_none_or(|known| known.to < seen.to) {
            *known = Some(seen);
        }
    }

    pub(crate) fn suspect(&self, point: Vec<(String, String)>) {
        self.lock().suspect.get_or_insert(point);
    }
}
