//! Replays the customers in a file, each a line with a start and a stay, for the benchmark.
//! It prints the median time in seconds, and then the number served by each fleet from one unit up.

use oneprice_analyst::plan::replay::{Customer, without_waiting};
use std::{hint::black_box, time::Instant};

fn main() {
    let Some(path) = std::env::args().nth(1).filter(|argument| !argument.starts_with('-')) else { return };
    let customer = |line: &str| {
        let (start, stay) = line.split_once(' ')?;
        Some(Customer { start: start.parse().ok()?, stay: stay.parse().ok()?, margin: 0.0 })
    };
    let text = std::fs::read_to_string(path).expect("the file of customers");
    let customers: Vec<_> = text.lines().map(|line| customer(line).expect("two numbers")).collect();
    let replay = || without_waiting(black_box(&customers).iter().copied(), f64::NEG_INFINITY);
    let time = |_| {
        let start = Instant::now();
        black_box(replay());
        start.elapsed()
    };
    let mut times: Vec<_> = (0..11).map(time).collect();
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    let served = replay();
    (1..=served.largest()).for_each(|units| println!("{}", served.by(units).customers));
}
