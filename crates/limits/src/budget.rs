//! What is left of the limits while a search runs.

use crate::{Cancel, Limits, Stop};
use oneprice_kernel::meter;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// How long past its deadline a search has to end by itself, and so to say where it was stuck.
const GRACE: Duration = Duration::from_millis(200);

#[derive(Debug, Default)]
struct Memory {
    limit: usize,
    held: AtomicIsize,
    /// Stays set when the memory is freed, so that the search does not start over.
    was_exceeded: AtomicBool,
}

/// The limits of one search, from the moment that it began. Clones share them, on any thread.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: Arc<Memory>,
    cancel: Cancel,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self {
            deadline: Instant::now().checked_add(limits.time),
            memory: Memory { limit: limits.memory, ..Memory::default() }.into(),
            cancel: limits.cancel.clone(),
        }
    }

    /// The same budget, for a part of the search that may take at most `time`.
    pub fn portion(&self, time: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Self { deadline, ..self.clone() }
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the search may go on.
    pub fn check(&self) -> Result<(), Stop> {
        self.check_with(Duration::ZERO)
    }

    fn check_with(&self, grace: Duration) -> Result<(), Stop> {
        if self.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.memory.was_exceeded.load(Relaxed) {
            Err(Stop::Memory)
        } else if self.deadline.is_some_and(|deadline| deadline.elapsed() > grace) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    fn count(&self, growth: isize) {
        let held = self.memory.held.fetch_add(growth, Relaxed).saturating_add(growth);
        if usize::try_from(held).is_ok_and(|held| held > self.memory.limit) {
            self.memory.was_exceeded.store(true, Relaxed);
        }
    }

    /// Runs `work` on this thread, and breaks it off at a limit, wherever it is in its exact arithmetic.
    ///
    /// That is done by unwinding, with no message, so what `work` was changing may be left half changed. In a
    /// program that aborts on panic, only the search's own calls of [`Self::check`] stop it.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        self.check_with(GRACE)?;
        // Unwinding out of their first use would poison them for the whole process.
        oneprice_kernel::builtins();
        let budget = self.clone();
        let (outer, unreported) = meter::watch(Some(Rc::new(move |growth| {
            budget.count(growth);
            if let Err(stop) = budget.check_with(GRACE)
                && cfg!(panic = "unwind")
                && !std::thread::panicking()
            {
                resume_unwind(Box::new(stop));
            }
        })));
        let result = catch_unwind(AssertUnwindSafe(work));
        self.count(meter::watch(outer.clone()).1);
        let result =
            result.map_err(|payload| *payload.downcast().unwrap_or_else(|other| resume_unwind(other)));
        if let Some(outer) = outer {
            outer(unreported);
        }
        result
    }
}
