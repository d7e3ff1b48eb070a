//! The least share of the dynamic profit that the best one price keeps, by fleet size, in floating point.

use crate::printed::TABLE_1;
use oneprice_chart::{Chart, Series};
use oneprice_model::{Demand, Instance, Invalid};
use oneprice_solver::solve;

const MOST_UNITS: u32 = 100;

/// A demand curve, from the number of units and the margin P of `docs/near-optimal.md`.
type Market = fn(f64, f64) -> Result<Demand, Invalid>;

const EXPONENTIAL: Market = |units, margin| Demand::exponential(1.0, units * margin.exp());
const LINEAR: Market = |units, margin| Demand::linear(units, units * margin);

fn share_kept(units: u32, market: Market, margin: f64) -> f64 {
    let instance = market(units.into(), margin).and_then(|demand| Instance::new(units, 1.0, demand));
    instance.map(|instance| solve(&instance)).map_or(f64::NAN, |solution| {
        100.0 * solution.best_static.performance.profit / solution.dynamic.performance.profit
    })
}

/// By ternary search on the margin.
fn least_share(units: u32, market: Market) -> f64 {
    let (mut low, mut high) = (1.0, 12.0);
    while high - low > 1e-3 {
        let [left, right] = [1.0, 2.0].map(|thirds| low + (high - low) * thirds / 3.0);
        if share_kept(units, market, left) < share_kept(units, market, right) {
            high = right
        } else {
            low = left
        }
    }
    share_kept(units, market, low)
}

/// The worst markets beside the paper's samples: against all the floors, and close up.
pub(crate) fn charts() -> [(Chart, &'static str); 2] {
    let chart = |title: &str, floors: &[(&str, f64)]| {
        let worst = |label, market| {
            Series::line(label, (1..=MOST_UNITS).map(|units| (units.into(), least_share(units, market))))
        };
        let samples =
            TABLE_1.iter().flat_map(|(units, shares)| shares.map(|[_, best]| (f64::from(*units), best)));
        let mut series = vec![
            worst("worst exponential", EXPONENTIAL),
            worst("worst linear", LINEAR),
            Series::scatter("Table 1's samples", samples),
        ];
        series.extend(
            floors
                .iter()
                .map(|(label, share)| Series::line(*label, [(1.0, *share), (MOST_UNITS.into(), *share)])),
        );
        Chart { title: title.into(), x_label: "C", y_label: "per cent kept", counts: true, series }
    };
    let ours = ("97.55%, proved here", 97.55);
    [
        (
            chart(
                "The best one price, at worst",
                &[ours, ("90.4%, Elmachtoub and Shi", 90.4), ("78.9%, the paper", 1500.0 / 19.0)],
            ),
            "The three proved floors, under the worst share of the dynamic profit for each fleet size.",
        ),
        (
            chart("The same, close up", &[ours, ("98.5%, proved here", 98.5)]),
            "Exponential demand comes nearest to its floor at 22 units, and linear demand at 38. The paper's samples are for linear, exponential and logistic demand.",
        ),
    ]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_plot_reaches_the_two_worst_cases() {
        assert!((super::least_share(22, super::EXPONENTIAL) - 97.55383).abs() < 1e-4);
        assert!((super::least_share(38, super::LINEAR) - 98.50692).abs() < 1e-4);
    }
}
