//! The best one price on demand tables with many kinks, against trying every piece.

use oneprice_model::{Demand, Instance, Weights};
use oneprice_solver::best_static;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn no_rate_on_any_piece_beats_the_best() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..200 {
        let (mut price, mut rate) = (0.0, if round % 2 == 0 { 0.0 } else { 0.5 });
        let mut points = Vec::new();
        for _ in 0..random.random_range(3..200) {
            points.push((100.0 + price, rate));
            price -= random.random_range(0.01..0.5);
            // A fifth of the steps are level.
            rate += f64::max(0.0, random.random_range(-0.25..1.0)).powi(3) + 1e-3 * f64::from(rate == 0.0);
        }
        let weights = if round % 3 == 0 { Weights::new(1.0, 5.0, 300.0).unwrap() } else { Weights::PROFIT };
        let instance =
            Instance::new(random.random_range(1..30), 2.0, Demand::table(&points).unwrap()).unwrap();
        let instance = instance.with_cost(random.random_range(0.0..95.0)).unwrap().with_weights(weights);
        let best = best_static(&instance).performance.objective;
        for (low, high) in instance.demand().pieces() {
            for step in 0..=8 {
                let offer = instance.offer_at_rate(low + (high - low) * f64::from(step) / 8.0);
                assert!(
                    instance.static_performance(offer).objective <= best * (1.0 + 1e-12),
                    "round {round}"
                );
            }
        }
    }
}
