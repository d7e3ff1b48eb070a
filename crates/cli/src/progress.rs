//! Shows that a long run is moving: a bar on a terminal, and otherwise a line now and then.

use crate::output::note;
use indicatif::{ProgressBar, ProgressStyle};
use oneprice::{Event, Run};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Gives `work` a run whose progress and notes go to standard error.
pub fn watch<T>(work: impl FnOnce(&Run) -> T) -> T {
    let shown: Mutex<Option<Progress>> = Mutex::default();
    work(&Run::with_listener(|event| {
        let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
        let line = match event {
            Event::Progress { task, share } => {
                shown.take_if(|progress| progress.task != task);
                return shown.get_or_insert_with(|| Progress::new(task)).reach(share);
            }
            Event::Note(notice) => format!("note: {}", notice.message),
            Event::Problem(problem) => problem.message.clone(),
            _ => return,
        };
        match &*shown {
            Some(progress) => progress.bar.suspend(|| note(&line)),
            None => note(&line),
        }
    }))
}

const STEPS: u64 = 1000;
const FIRST_LINE: Duration = Duration::from_secs(2);
const BETWEEN_LINES: Duration = Duration::from_secs(10);

struct Progress {
    bar: ProgressBar,
    task: &'static str,
    start: Instant,
    next_line: Duration,
}

impl Progress {
    fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
        let bar =
            ProgressBar::new(STEPS).with_style(style.expect("the template is valid")).with_message(task);
        Self { bar, task, start: Instant::now(), next_line: FIRST_LINE }
    }

    /// `share` of the work is done.
    fn reach(&mut self, share: f64) {
        self.bar.set_position((share * STEPS as f64) as u64);
        let spent = self.start.elapsed();
        if self.bar.is_hidden() && spent >= self.next_line && share > 0.0 {
            self.next_line = spent + BETWEEN_LINES;
            let left = spent.as_secs_f64() * (1.0 - share) / share;
            note(&format!("{}: {:.0}% done, about {left:.0} s left", self.task, share * 100.0));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
