//! What `--plot` writes, and the two charts of `price`.

use crate::destination::{Destination, Kind};
use crate::{Answer, Error};
use oneprice_chart::{Chart, Series};
use oneprice_model::Instance;
use oneprice_solver::Solution;
use std::path::Path;

const POINTS: u32 = 300;

pub fn svg(charts: &[Chart]) -> Option<String> {
    (!charts.is_empty()).then(|| oneprice_chart::svg(charts))
}

/// Where the plot goes, if one is asked for.
pub struct Plot(Option<Destination>);

impl Plot {
    pub fn to<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self, Error> {
        let Some(path) = path else { return Ok(Self(None)) };
        let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
        Error::unless(is_svg, "--plot: the plot is SVG, so name a file that ends in .svg")?;
        Ok(Self(Some(Destination::new(path, &Kind::Plot, inputs)?)))
    }

    pub fn save<A: Answer>(self, answer: A) -> Result<A, Error> {
        if let Some(destination) = self.0 {
            destination
                .write_text(&answer.plot().ok_or(Error::in_flag("--plot", "there is nothing to draw"))?)?;
        }
        Ok(answer)
    }
}

/// From `low` to `high` in even steps.
pub fn steps(low: f64, high: f64) -> impl Iterator<Item = f64> {
    (0..=POINTS).map(move |step| low + (high - low) * f64::from(step) / f64::from(POINTS))
}

fn prices(instance: &Instance, solution: &Solution) -> Chart {
    let units = f64::from(instance.units());
    // Prices change fastest when few units are free, so the states are spaced by a constant ratio.
    let spaced = (0..=POINTS).map(|step| units.powf(f64::from(step) / f64::from(POINTS)).round() as usize);
    let mut states: Vec<_> = (1..=instance.units().min(POINTS) as usize).chain(spaced).collect();
    states.sort_unstable();
    states.dedup();
    let points =
        states.iter().filter_map(|free| Some((*free as f64, solution.dynamic.offers[free - 1].price()?)));
    let label = if solution.dynamic.offers[0].price().is_some() {
        "dynamic prices"
    } else {
        "dynamic prices (none where closed)"
    };
    let mut series = vec![Series { dotted: units <= 60.0, ..Series::line(label, points) }];
    series.extend(
        solution
            .best_static
            .offer
            .price()
            .map(|price| Series::line("the one price", [(0.5, price), (units + 0.5, price)])),
    );
    Chart {
        title: "Price by free units".into(),
        x_label: "free units",
        y_label: "price",
        counts: true,
        series,
    }
}

fn objective(instance: &Instance, solution: &Solution) -> Chart {
    let top = instance.demand().pieces().last().map_or(1.0, |piece| piece.1);
    let best = solution.best_static;
    let least = if best.offer.rate() > 0.0 { best.offer.rate() / 20.0 } else { top / 100.0 };
    let shares = steps(0.0, 1.0);
    let mut rates: Vec<_> =
        shares.flat_map(|share| [least * (top / least).powf(share), least + (top - least) * share]).collect();
    // A logistic curve's rate hardly moves over its lowest prices.
    rates.extend((8..50).map(|power| top * (1.0 - 0.5_f64.powi(power))).chain([best.offer.rate()]));
    let point = |rate| {
        let offer = instance.offer_at_rate(rate);
        Some((offer.price()?, instance.static_performance(offer).objective))
    };
    let mut curve: Vec<_> = rates.into_iter().filter_map(point).collect();
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ends = [curve.first(), curve.last()]
        .map(|end| (end.map_or(0.0, |end| end.0), solution.dynamic.performance.objective));
    let mut series = vec![Series::line("best dynamic pricing", ends), Series::line("one price", curve)];
    series.extend(
        best.offer
            .price()
            .map(|price| Series::dots("the best one price", [(price, best.performance.objective)])),
    );
    Chart {
        title: "Objective by price".into(),
        x_label: "price",
        y_label: "objective",
        counts: false,
        series,
    }
}

/// `marks` are further prices, each with its label.
pub fn of_price(
    instance: &Instance,
    solution: &Solution,
    marks: impl Iterator<Item = (&'static str, f64)>,
) -> [Chart; 2] {
    let mut by_price = objective(instance, solution);
    for (label, price) in marks {
        let point =
            instance.offer_at_price(price).map(|offer| (price, instance.static_performance(offer).objective));
        by_price.series.push(Series::dots(label, point));
    }
    [prices(instance, solution), by_price]
}
