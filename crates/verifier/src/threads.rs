//! A pool of threads that ends with its work.

use oneprice_notation::STACK_BYTES;
use rayon::ThreadPoolBuilder;

/// The system would not start even one thread.
#[derive(Debug, thiserror::Error)]
#[error("no thread could be started: {0}")]
pub struct NoThreads(String);

/// Runs `work`, and all that it does in parallel, on threads with stacks for the deepest proof that the limits
/// allow. They have all ended when it returns. Where the system refuses a thread for each core, it uses one.
pub fn with_deep_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, NoThreads> {
    let mut threads = Vec::new();
    let mut start = |count| {
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|thread| {
            threads.push(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| thread.run())?);
            Ok(())
        });
        pool.build().inspect_err(|_| threads.drain(..).for_each(|thread| drop(thread.join())))
    };
    // Zero asks for rayon's own choice.
    let result = start(0).or_else(|_| start(1)).map(|pool| pool.install(work));
    threads.into_iter().for_each(|thread| drop(thread.join()));
    result.map_err(|error| NoThreads(error.to_string()))
}
