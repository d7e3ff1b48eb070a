//! The methods that a search has tried.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

/// Clones share one list, so that it outlasts a search that is broken off.
#[derive(Clone, Default)]
pub struct Tried(Arc<Mutex<BTreeSet<&'static str>>>);

impl Tried {
    pub(crate) fn insert(&self, method: &'static str) {
        self.0.lock().into_iter().for_each(|mut methods| methods.extend([method]));
    }

    pub fn list(&self) -> Vec<&'static str> {
        self.0.lock().map(|methods| methods.iter().copied().collect()).unwrap_or_default()
    }
}
