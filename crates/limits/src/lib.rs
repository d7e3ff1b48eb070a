//! Limits on the time and memory of one search or check, and its cancellation.
//!
//! Nothing here looks at the whole process or starts a thread. Memory is what the kernel's meter counts: the
//! polynomials and expressions that the search itself holds.
//!
//! This crate serves the `oneprice` library, and is no stable interface.
#![doc(hidden)]

mod budget;

pub use budget::Budget;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Stops work from another thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What one search or check may use.
#[derive(Clone, Debug)]
pub struct Limits {
    pub time: Duration,
    /// In bytes.
    pub memory: usize,
    pub cancel: Cancel,
}

impl Limits {
    pub const MEMORY: usize = 500 << 20;

    pub fn of_time(time: Duration) -> Self {
        Self { time, memory: Self::MEMORY, cancel: Cancel::default() }
    }

    /// For work whose size is bounded in another way.
    pub fn untimed(cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..Self::of_time(Duration::MAX) }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::of_time(Duration::from_secs(60))
    }
}

/// Why work was stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the time limit was reached")]
    Time,
    #[error("the memory limit was reached")]
    Memory,
    #[error("it was cancelled")]
    Cancelled,
}

impl Stop {
    /// A stable name, for scripts.
    pub fn code(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Memory => "memory",
            Self::Cancelled => "cancelled",
        }
    }
}
