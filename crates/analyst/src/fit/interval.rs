//! The 95% interval for the best price: its least and greatest value over all the curves and mean usage times
//! that a likelihood-ratio test does not reject.

use super::{Question, Usage, estimate::Found, likelihood::Point};
use crate::search::edge;
use oneprice_solver::best_static;
use std::f64::consts::PI;

/// Chi-squared with one degree of freedom, at 95%.
const CRITICAL: f64 = 3.841_459;
const STEPS: u32 = 24;

/// Points from `low` to `high`, closer near the ends, where the region's border turns.
fn spread(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let steps = if low < high { STEPS } else { 0 };
    (0..=steps)
        .map(move |step| low + (high - low) * (1.0 - (PI * f64::from(step) / f64::from(STEPS)).cos()) / 2.0)
}

/// Whether a rate that no price changes is rejected. If not, no price is too high.
pub fn rejects_flat(found: &Found, scatter: f64) -> bool {
    2.0 * found.likelihood.at(found.point) / scatter > CRITICAL
}

/// `scatter` widens the interval.
pub fn of_best_price(question: &Question, found: &Found, usage: Usage, scatter: f64) -> (f64, f64) {
    let (likelihood, top) = (&found.likelihood, found.likelihood.at(found.point));
    let slack = |point: Point| CRITICAL - 2.0 * (top - likelihood.at(point)) / scatter;
    // The curve's height and the usage time move the best price only through their product, the load.
    let load_variance = scatter / likelihood.sales + usage.log_variance;
    let (mut low, mut high) = (f64::INFINITY, 0.0_f64);
    let (least_bend, most_bend) = likelihood.bends();
    let bend_to = |limit| edge(found.point.bend, limit, |bend| slack(likelihood.best_with(bend)) >= 0.0);
    for bend in spread(bend_to(least_bend), bend_to(most_bend)) {
        let (centre, (least, most)) = (likelihood.best_with(bend), likelihood.slopes());
        if slack(centre) < 0.0 {
            continue;
        }
        let slope_to = |limit| edge(centre.slope, limit, |slope| slack(Point { slope, bend }) >= 0.0);
        for point in spread(slope_to(least), slope_to(most)).map(|slope| Point { slope, bend }) {
            let reach = (slack(point).max(0.0) * load_variance).sqrt();
            for curve in [-reach, reach].map(|shift| likelihood.curve(point, shift.exp())) {
                let instance = question.instance(curve, usage.mean).ok();
                // Where nothing is worth selling, the best price has come down to the cost.
                let price =
                    instance.map(|instance| best_static(&instance).offer.price().unwrap_or(question.cost));
                (low, high) = (low.min(price.unwrap_or(low)), high.max(price.unwrap_or(high)));
            }
        }
    }
    (low, high)
}
