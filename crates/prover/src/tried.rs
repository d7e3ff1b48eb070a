//! What a search shares with whoever waits for it.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// Clones share one list, so that whoever stops waiting for a search can still say what it tried.
#[derive(Clone, Default)]
pub struct Tried {
    methods: Arc<Mutex<BTreeSet<&'static str>>>,
    stopped: Arc<AtomicBool>,
}

impl Tried {
    pub(crate) fn insert(&self, method: &'static str) {
        self.methods.lock().into_iter().for_each(|mut methods| methods.extend([method]));
    }

    pub fn list(&self) -> Vec<&'static str> {
        self.methods.lock().map(|methods| methods.iter().copied().collect()).unwrap_or_default()
    }

    /// Has the search give up, as if its time had run out.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}
