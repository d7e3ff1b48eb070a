//! Runs tasks side by side, each as soon as those that it needs are done.

use petgraph::{Direction, graphmap::DiGraphMap};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

/// Looks up the result of a task that is done.
pub type Done<'a, R> = &'a (dyn Fn(usize) -> Option<&'a R> + 'a);

struct Task<T, R> {
    input: Mutex<Option<T>>,
    unmet: AtomicUsize,
    result: OnceLock<R>,
}

struct Schedule<'a, T, R, F> {
    needs: &'a DiGraphMap<usize, ()>,
    tasks: BTreeMap<usize, Task<T, R>>,
    work: F,
}

impl<T: Send, R: Send + Sync, F: Fn(usize, T, Done<R>) -> R + Sync> Schedule<'_, T, R, F> {
    /// Counts off one thing that the task waits for, and starts it after the last.
    fn release<'s>(&'s self, index: usize, scope: &rayon::ScopeFifo<'s>) {
        let Some(task) = self.tasks.get(&index) else { return };
        if task.unmet.fetch_sub(1, Ordering::AcqRel) == 1
            && let Some(input) = task.input.lock().ok().and_then(|mut input| input.take())
        {
            scope.spawn_fifo(move |scope| {
                let done = |other| self.tasks.get(&other)?.result.get();
                task.result.get_or_init(|| (self.work)(index, input, &done));
                for user in self.needs.neighbors_directed(index, Direction::Incoming) {
                    self.release(user, scope);
                }
            });
        }
    }
}

/// The result of `work` on each of `inputs`. `needs` has an edge from each to what it needs, and no cycle among them.
pub fn run<T: Send, R: Send + Sync>(
    needs: &DiGraphMap<usize, ()>,
    inputs: BTreeMap<usize, T>,
    work: impl Fn(usize, T, Done<R>) -> R + Sync,
) -> Vec<(usize, R)> {
    // Each waits for its needs, and for the start.
    let unmet = |index: &usize| 1 + needs.neighbors(*index).filter(|need| inputs.contains_key(need)).count();
    let counts = Vec::from_iter(inputs.keys().map(unmet));
    let tasks = inputs.into_iter().zip(counts).map(|((index, input), unmet)| {
        (index, Task { input: Some(input).into(), unmet: unmet.into(), result: OnceLock::new() })
    });
    let schedule = Schedule { needs, tasks: tasks.collect(), work };
    rayon::scope_fifo(|scope| schedule.tasks.keys().for_each(|index| schedule.release(*index, scope)));
    let result = |task: Task<T, R>| task.result.into_inner().expect("with no cycle, every task has run");
    schedule.tasks.into_iter().map(|(index, task)| (index, result(task))).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_task_sees_the_results_that_it_needs() {
        let edges = (2..40).flat_map(|index| [(index, index - 1), (index, index - 2)]);
        let results =
            super::run(&edges.collect(), (1..40).map(|index| (index, ())).collect(), |index, (), done| {
                if index < 3 { 1_u64 } else { done(index - 1).unwrap() + done(index - 2).unwrap() }
            });
        assert_eq!((results.len(), results[38]), (39, (39, 63_245_986)));
    }
}
