//! The last guard against input that would exhaust the machine. Each search limits what it holds, but this
//! watches the whole process, which only the command may do.

use std::time::Duration;

const MOST_MEGABYTES: usize = 850;

/// What the process holds, in megabytes.
fn megabytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem >> 20)
}

/// From now on, ends the process with an error and the code 2 if it passes the limit.
pub fn watch() {
    // With no thread to spare, the limits of each search still hold.
    let _ = std::thread::Builder::new().spawn(|| {
        loop {
            std::thread::sleep(Duration::from_millis(20));
            if megabytes() > MOST_MEGABYTES {
                crate::output::note(&format!(
                    "error: the claims are over the limit of {MOST_MEGABYTES} MB on memory"
                ));
                std::process::exit(2);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_heap_is_counted_once_while_it_grows() {
        let growing = std::thread::spawn(|| Vec::from_iter((0..100_000).map(|_| vec![1_u8; 1000])));
        let mut most = 0;
        while !growing.is_finished() {
            most = most.max(super::megabytes());
        }
        let held = growing.join().unwrap();
        assert!((50..200).contains(&most.max(super::megabytes())), "{most} MB for {} kB", held.len());
    }
}
