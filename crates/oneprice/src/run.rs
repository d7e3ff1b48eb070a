//! The caller's hold on a request while it runs.

use crate::{Error, Warning};
use oneprice_verifier::{Budget, Cancel, Limits};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// Something that happens before the answer is ready.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A long task has moved on.
    Progress {
        /// Such as `pricing`.
        task: &'static str,
        /// The share that is done, from 0 to 1.
        share: f64,
    },
    /// How an input was read, where that could surprise.
    Note(&'a Warning),
    /// A part of the work failed, such as one row of a catalogue, and the rest goes on.
    Problem(&'a Warning),
}

type Listener<'a> = Box<dyn Fn(Event) + Send + Sync + 'a>;

/// Hears of a request's progress, keeps its notes, and can cancel it from another thread.
#[derive(Default)]
pub struct Run<'a> {
    pub(crate) cancel: Cancel,
    listener: Option<Listener<'a>>,
    notes: Mutex<Vec<Warning>>,
}

impl<'a> Run<'a> {
    /// A run that calls `listener` at each event, from any thread.
    pub fn with_listener(listener: impl Fn(Event) + Send + Sync + 'a) -> Self {
        Self { listener: Some(Box::new(listener)), ..Self::default() }
    }

    /// Has the request stop soon, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// The notes and the problems so far, in order.
    pub fn notes(&self) -> Vec<Warning> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn tell(&self, event: Event) {
        if let Event::Note(note) | Event::Problem(note) = event {
            self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(note.clone());
        }
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }

    pub(crate) fn progress(&self, task: &'static str, share: f64) {
        self.tell(Event::Progress { task, share });
    }

    pub(crate) fn note(&self, note: &Warning) {
        self.tell(Event::Note(note));
    }

    pub(crate) fn problem(&self, problem: &Warning) {
        self.tell(Event::Problem(problem));
    }

    pub(crate) fn unless_cancelled(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Runs `work` on a pool of threads that ends with it. All parallel work goes through here, since rayon's
    /// global pool would outlive the request. A cancelled run gives no answer, however `work` ended.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let result =
            oneprice_verifier::with_deep_stacks(work).map_err(|error| Error::System(error.to_string()))?;
        self.unless_cancelled().and(result)
    }

    /// The limits of a search that has this much time.
    pub(crate) fn limits(&self, time: Duration) -> Result<Limits, Error> {
        let is_valid = !time.is_zero() && time <= Duration::from_secs(1_000_000);
        Error::unless(is_valid, "--timeout must be above 0 and up to a million seconds")?;
        Ok(Limits { cancel: self.cancel.clone(), ..Limits::of_time(time) })
    }

    /// Runs exact arithmetic whose size is bounded by its input, and breaks it off if the run is cancelled.
    pub(crate) fn cancellable<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let limits = Limits { memory: usize::MAX, ..Limits::untimed(&self.cancel) };
        Budget::new(&limits).run(work).map_err(|_| Error::Cancelled)
    }
}
