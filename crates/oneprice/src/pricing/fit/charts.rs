//! A fit in charts.

use super::Answer;
use crate::pricing::plot;
use oneprice_analyst::fit;
use oneprice_chart::{Chart, Series};

impl Answer {
    pub(super) fn charts(&self) -> Vec<Chart> {
        let (fit, mut charts) = (&self.fit, Vec::new());
        let mut draw = |title: &str, x_label, y_label, series| {
            charts.push(Chart { title: title.into(), x_label, y_label, counts: false, series });
        };
        let ends = fit.advice.into_iter().flat_map(|advice| [advice.low, advice.high.min(3.0 * advice.best)]);
        let shown: Vec<_> = fit.seen.iter().map(|seen| seen.price).chain(ends).collect();
        let prices = || {
            plot::steps(
                0.8 * shown.iter().copied().fold(f64::MAX, f64::min),
                1.2 * shown.iter().copied().fold(0.0, f64::max),
            )
        };
        if !fit.seen.is_empty() {
            let mut series = vec![Series::scatter(
                "seen",
                fit.seen.iter().map(|seen| (seen.price, seen.sales / seen.exposure)),
            )];
            series.extend(fit.curve.map(|_| {
                Series::line("fitted", prices().filter_map(|price| Some((price, self.fitted_rate(price)?))))
            }));
            draw("Demand by price", "price", "customers while a unit is free", series);
        }
        if let (Some(fleet), Some(advice)) = (&self.fitted, fit.advice) {
            let point = |price: f64| {
                Some((price, fleet.static_performance(fleet.offer_at_price(price).ok()?).profit))
            };
            let inside = prices().filter(|price| (advice.low..=advice.high).contains(price));
            let series = vec![
                Series::line("on the fitted curve", prices().filter_map(point)),
                Series::line("95% interval", inside.filter_map(point)),
                Series::dots("the best price", point(advice.best)),
            ];
            draw("Profit by price", "price", "profit", series);
        }
        let swings = fit
            .warnings
            .iter()
            .any(|warning| matches!(warning, fit::Warning::Swing { cycle: fit::Cycle::Day, .. }));
        if !fit.by_hour.is_empty() && (swings || fit.seen.is_empty()) {
            let series = vec![
                Series::dots("seen", fit.by_hour.clone()),
                Series::line("as the model has it", [(0.0, 1.0), (23.0, 1.0)]),
            ];
            draw("Demand by hour", "hour of the day", "rate, over its mean", series);
        }
        charts
    }
}
