//! Runs a search within its time and the machine's memory.

use oneprice_notation::STACK_BYTES;
use oneprice_prover::Tried;
use oneprice_verifier::memory;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// Runs `work`, which should stop by the deadline that it is given. One long step may overrun that, so it
/// runs on a thread of its own, which is left behind if it does.
pub(crate) fn within<T: Send + 'static>(
    limit: Duration,
    tried: &Tried,
    work: impl FnOnce(Instant) -> T + Send + 'static,
) -> Option<T> {
    let ((sender, receiver), deadline) = (mpsc::channel(), Instant::now() + limit);
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(work(deadline))).ok()?;
    while Instant::now() < deadline + Duration::from_millis(200) {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Err(RecvTimeoutError::Timeout) if memory::is_short() => tried.stop(),
            Err(RecvTimeoutError::Timeout) => {}
            answer => return answer.ok(),
        }
    }
    None
}
