//! Work that never checks its limits is stopped all the same, and only by its own.

use oneprice_kernel::{Expr, Integer, Polynomial};
use oneprice_limits::{Budget, Limits, Stop};
use std::time::Duration;

fn forever() {
    let mut count = Integer::from(0);
    while count.signum() >= 0 {
        count = &count + &1.into();
    }
}

fn of_memory(megabytes: usize) -> Budget {
    Budget::new(&Limits { memory: megabytes << 20, ..Limits::default() })
}

/// A little over a tenth of a megabyte.
fn large() -> Polynomial {
    Polynomial::integer(&Integer::from(1) << 1_000_000)
}

#[test]
fn endless_arithmetic_stops_at_the_time_limit() {
    assert_eq!(Budget::new(&Limits::of_time(Duration::from_millis(1))).run(forever), Err(Stop::Time));
    assert_eq!(Budget::new(&Limits::of_time(Duration::MAX)).run(|| 7), Ok(7));
}

#[test]
fn another_thread_cancels_it() {
    let limits = Limits::default();
    let stopped = Budget::new(&limits).run(|| {
        std::thread::scope(|scope| drop(scope.spawn(|| limits.cancel.cancel())));
        forever();
    });
    assert_eq!(stopped, Err(Stop::Cancelled));
}

#[test]
fn memory_that_is_kept_counts_and_memory_that_is_freed_does_not() {
    assert_eq!(of_memory(5).run(|| vec![large(); 100].len()), Err(Stop::Memory));
    assert_eq!(of_memory(20).run(|| vec![large(); 100].len()), Ok(100));
    assert_eq!(of_memory(5).run(|| (0..1000).for_each(|_| drop(large()))), Ok(()));
    assert_eq!(of_memory(5).run(|| Vec::from_iter((0..100_000).map(Expr::natural)).len()), Err(Stop::Memory));
}

#[test]
fn the_memory_of_the_host_does_not_count() {
    let host = vec![large(); 100];
    assert_eq!(of_memory(5).run(|| vec![large(); 10].len()), Ok(10));
    assert_eq!(host.len(), 100);
}

#[test]
fn a_portion_ends_before_the_whole() {
    let whole = Budget::new(&Limits::default());
    assert_eq!(whole.run(|| whole.portion(Duration::ZERO).run(forever)), Ok(Err(Stop::Time)));
    assert_eq!(whole.check(), Ok(()));
}

#[test]
#[should_panic(expected = "a fault of the program")]
fn a_real_panic_is_not_taken_for_a_stop() {
    let _ = Budget::new(&Limits::default()).run(|| panic!("a fault of the program"));
}
