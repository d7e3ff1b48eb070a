//! For `cargo xtask bench`: the seconds that the optimal policy takes at each capacity, and its objective, as JSON.

use oneprice_model::{Demand, Instance, Invalid};
use std::{hint::black_box, time::Instant};

fn main() -> Result<(), Invalid> {
    let mut entries = Vec::new();
    for units in [50, 10_000, 100_000, 1_000_000] {
        let instance = Instance::new(units, 20.0, Demand::linear(1.0, f64::from(units) / 5.0)?)?;
        let repeats = (100_000 / units).max(1);
        let mut times = [(); 9].map(|()| {
            let start = Instant::now();
            (0..repeats)
                .for_each(|_| drop(black_box(oneprice_solver::optimal_dynamic(black_box(&instance)))));
            start.elapsed().as_secs_f64() / f64::from(repeats)
        });
        times.sort_by(f64::total_cmp);
        let objective = oneprice_solver::optimal_dynamic(&instance).performance.objective;
        entries.push(format!("\"{units}\": [{}, {objective}]", times[times.len() / 2]));
    }
    println!("{{{}}}", entries.join(", "));
    Ok(())
}
