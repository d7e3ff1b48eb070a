//! Runs a request without the GIL, and cancels it when Python gets a signal.

use crate::answer::{Answer, Shown};
use crate::keywords::Keywords;
use oneprice::{Command, Error, Run};
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{panic, thread, time::Duration};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Only the main thread hears signals, so the work goes to another while this one listens.
fn interruptibly<T: Send>(
    run: &Run,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<Result<T, Error>> {
    thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            let _until_the_end = running;
            work()
        });
        let worker = match worker {
            Ok(worker) => worker,
            Err(error) => return Ok(Err(Error::System(format!("a thread cannot be started: {error}")))),
        };
        while ended.recv_timeout(BETWEEN_SIGNAL_CHECKS) == Err(RecvTimeoutError::Timeout) {
            // The interpreter may be shutting down, if this is a daemon thread.
            Python::try_attach(|python| python.check_signals()).transpose().inspect_err(|_| run.cancel())?;
        }
        Ok(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

/// One call of a Python function.
pub struct Call<'py>(Keywords<'py>);

impl<'py> Call<'py> {
    pub fn new(keywords: Keywords<'py>) -> Self {
        Self(keywords)
    }

    pub fn run<R>(self, request: fn(&mut Keywords) -> PyResult<R>) -> PyResult<Answer>
    where
        R: Command<Answer: Shown> + Sync,
    {
        self.run_unless_quick(request, |_| false)
    }

    /// A request that `is_quick` runs on the calling thread, since starting another would take longer.
    pub fn run_unless_quick<R>(
        self,
        request: fn(&mut Keywords) -> PyResult<R>,
        is_quick: fn(&R) -> bool,
    ) -> PyResult<Answer>
    where
        R: Command<Answer: Shown> + Sync,
    {
        let (Self(mut keywords), run) = (self, Run::default());
        let request = request(&mut keywords)?;
        keywords.assert_all_read();
        let work = || request.run(&run);
        let answer = keywords
            .python()
            .detach(|| if is_quick(&request) { Ok(work()) } else { interruptibly(&run, work) })?;
        Ok(Answer::new(answer.map_err(|error| keywords.exception(error))?, run.notes()))
    }
}
