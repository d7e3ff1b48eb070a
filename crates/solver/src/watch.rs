//! How a long computation reports its progress, and why it may stop short.

use std::fmt;

/// Is told from time to time what share of the work is done, and gives `false` to cancel it.
pub type Watch<'a> = &'a dyn Fn(f64) -> bool;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// The problem is beyond a limit, which the text names.
    Limit(String),
    /// The [`Watch`] gave `false`.
    Cancelled,
}

impl fmt::Display for Stopped {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Limit(limit) => limit,
            Self::Cancelled => "the run was cancelled",
        })
    }
}

impl std::error::Error for Stopped {}

/// About a millisecond's updates of single states.
const WORK_BETWEEN_REPORTS: usize = 1 << 20;

/// Counts work, and calls a [`Watch`] when enough has been done.
pub(crate) struct Meter<'a> {
    watch: Watch<'a>,
    /// How many tasks are expected. Iterations are not known in advance, so the share only nears one.
    expected: f64,
    done: f64,
    work: usize,
}

impl<'a> Meter<'a> {
    pub fn new(watch: Watch<'a>, expected: f64) -> Self {
        Self { watch, expected, done: 0.0, work: WORK_BETWEEN_REPORTS }
    }

    pub fn finish(&mut self, tasks: f64) {
        self.done += tasks;
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.work += work;
        if self.work >= WORK_BETWEEN_REPORTS {
            self.work = 0;
            if !(self.watch)((self.done / self.expected).tanh()) {
                return Err(Stopped::Cancelled);
            }
        }
        Ok(())
    }
}
