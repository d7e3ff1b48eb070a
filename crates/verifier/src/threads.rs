//! A pool of threads that ends with its work.

use oneprice_notation::STACK_BYTES;
use rayon::{ThreadBuilder, ThreadPoolBuilder};
use std::cell::Cell;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

/// How long the first thread works alone. Work that ends sooner would spend more on other threads than they save.
const HEAD_START: Duration = Duration::from_millis(4);

thread_local! {
    static ON_LONG_WORK: Cell<Option<fn()>> = const { Cell::new(None) };
}

/// Has this thread call `hook` once, when work that it gives to [`with_deep_stacks`] first outlasts the head start.
pub fn on_long_work(hook: fn()) {
    ON_LONG_WORK.set(Some(hook));
}

/// The system would not start even one thread.
#[derive(Debug, thiserror::Error)]
#[error("no thread could be started: {0}")]
pub struct NoThreads(String);

/// Runs `work`, and all that it does in parallel, on threads with stacks for the deepest proof that the limits
/// allow. They have all ended when it returns. It uses a thread for each core, or as many as the system starts.
pub fn with_deep_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, NoThreads> {
    let start =
        |worker: ThreadBuilder| std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| worker.run());
    on_pool(ThreadPoolBuilder::new(), HEAD_START, start, work)
}

fn on_pool<T: Send>(
    pool: ThreadPoolBuilder,
    head_start: Duration,
    mut start: impl FnMut(ThreadBuilder) -> io::Result<JoinHandle<()>>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, NoThreads> {
    let (mut threads, mut held_back) = (Vec::new(), Vec::new());
    let pool = pool.spawn_handler(|worker| {
        match worker.index() {
            0 => threads.push(start(worker)?),
            _ => held_back.push(worker),
        }
        Ok(())
    });
    let pool = pool.build().map_err(|error| NoThreads(error.to_string()))?;
    let (mut result, (working, ended)) = (None, mpsc::channel::<()>());
    pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            result = Some(work());
            drop(working);
        });
        if ended.recv_timeout(head_start) == Err(RecvTimeoutError::Timeout) {
            ON_LONG_WORK.take().into_iter().for_each(|hook| hook());
            threads.extend(held_back.into_iter().map_while(|worker| start(worker).ok()));
        }
    });
    drop(pool);
    threads.into_iter().for_each(|thread| drop(thread.join()));
    Ok(result.expect("a scope ends after its work"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rayon::prelude::*;
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// The result of `work` on a pool of four where only `allowed` threads start, and how many did.
    fn run<T: Send>(
        allowed: usize,
        head_start: Duration,
        work: impl FnOnce() -> T + Send,
    ) -> (Result<T, NoThreads>, usize) {
        let mut started = 0;
        let start = |worker: ThreadBuilder| {
            if started == allowed {
                return Err(io::Error::other("too many threads"));
            }
            started += 1;
            std::thread::Builder::new().spawn(|| worker.run())
        };
        (on_pool(ThreadPoolBuilder::new().num_threads(4), head_start, start, work), started)
    }

    fn parallel_sum() -> u32 {
        (1..1001_u32).into_par_iter().with_max_len(1).sum()
    }

    #[test]
    fn work_that_ends_within_the_head_start_gets_one_thread() {
        let (sum, started) = run(4, Duration::from_secs(3600), parallel_sum);
        assert_eq!((sum.unwrap(), started), (500_500, 1));
    }

    #[test]
    fn longer_work_gets_as_many_threads_as_the_system_starts() {
        for allowed in 2..=4 {
            let barrier = Barrier::new(allowed);
            let meet = || {
                rayon::scope(|scope| (0..allowed).for_each(|_| scope.spawn(|_| _ = barrier.wait())));
                parallel_sum()
            };
            let (sum, started) = run(allowed, HEAD_START, meet);
            assert_eq!((sum.unwrap(), started), (500_500, allowed));
        }
    }

    #[test]
    fn the_hook_is_called_for_the_first_work_that_lasts() {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        on_long_work(|| _ = CALLS.fetch_add(1, Relaxed));
        run(4, Duration::from_secs(3600), parallel_sum).0.unwrap();
        assert_eq!(CALLS.load(Relaxed), 0);
        for _ in 0..2 {
            // It cannot end before a second thread has started.
            let barrier = Barrier::new(2);
            run(4, HEAD_START, || rayon::join(|| barrier.wait(), || barrier.wait())).0.unwrap();
            assert_eq!(CALLS.load(Relaxed), 1);
        }
    }

    #[test]
    fn one_thread_is_enough_and_none_is_an_error() {
        assert_eq!(run(1, Duration::ZERO, parallel_sum).0.unwrap(), 500_500);
        let refusal = run(0, Duration::ZERO, parallel_sum).0.unwrap_err();
        assert_eq!(refusal.to_string(), "no thread could be started: too many threads");
    }

    #[test]
    #[should_panic = "in the work"]
    fn a_panic_reaches_the_caller() {
        let _ = run(4, Duration::from_secs(3600), || panic!("in the work"));
    }
}
