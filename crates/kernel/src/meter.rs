//! Counts the work and the memory of exact arithmetic on each thread, so that a caller can limit them.
//!
//! No result depends on the counts. A watcher can only let the work go on, or break it off by unwinding.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// Machine words of arithmetic between two reports: well under a millisecond, unless the numbers are huge.
const PERIOD: u64 = 1 << 14;

/// It is told by how many bytes the memory held has grown.
pub type Watcher = Rc<dyn Fn(isize)>;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
    static GROWTH: Cell<isize> = const { Cell::new(0) };
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
}

/// Counts `words` of arithmetic. The watcher may unwind from here.
#[inline]
pub fn spend(words: u64) {
    WORK.set(WORK.get().saturating_add(words));
    if WORK.get() >= PERIOD {
        report();
    }
}

#[cold]
fn report() {
    WORK.set(0);
    if let Some(watcher) = WATCHER.with_borrow(Clone::clone) {
        watcher(GROWTH.take());
    }
}

/// Has `watcher` hear, every so often, how many more bytes this thread holds. Gives the watcher before it, and
/// the bytes of which that one has not heard.
pub fn watch(watcher: Option<Watcher>) -> (Option<Watcher>, isize) {
    (WATCHER.replace(watcher), GROWTH.take())
}

/// Counts some bytes as held for as long as it lives. All are equal, so that it can be a field of a value.
#[derive(Debug)]
pub struct Held(isize);

impl Held {
    /// The watcher may unwind from here.
    pub fn new(bytes: usize) -> Self {
        spend(bytes as u64 / 8);
        GROWTH.set(GROWTH.get().wrapping_add(bytes as isize));
        Self(bytes as isize)
    }
}

impl Clone for Held {
    fn clone(&self) -> Self {
        Self::new(self.0 as usize)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        GROWTH.set(GROWTH.get().wrapping_sub(self.0));
    }
}

impl PartialEq for Held {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Held {}

impl Hash for Held {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
