//! The prices for demand that repeats, in plain words and in charts.

use super::text::{goal, sale_or_not};
use super::{Answer, ByBand, Period, Static};
use crate::Measures;
use crate::pricing::product::Market;
use crate::text::{columns, earnings, figure, headings, percent, price_text};
use oneprice_chart::{Chart, Series};
use oneprice_model::Instance;
use oneprice_solver::ratio;

/// A gain below this share of the objective is too small to report.
const NEGLIGIBLE: f64 = 1e-7;
/// The text lists at most this many bands.
const MOST_BANDS: usize = 24;

/// Such as `0.5 to profit, or 6.42%`.
fn gain(instance: &Instance, from: Measures, to: Measures) -> String {
    let gain = to.objective - from.objective;
    let share = match ratio(gain, from.objective) {
        _ if gain <= NEGLIGIBLE * to.objective => return "next to nothing".into(),
        Some(..1e-4) => ", or under 0.01%".into(),
        share => share.map_or(String::new(), |share| format!(", or {}", percent(share))),
    };
    // A difference has fewer good digits than its terms.
    let gain: f64 = format!("{gain:.3e}").parse().unwrap_or(gain);
    format!("{} to {}{share}", figure(gain), goal(instance))
}

fn band_table(by_band: &ByBand) -> String {
    let listed = by_band.prices.iter().take(MOST_BANDS);
    let mut rows = vec![headings(["band", "price"])];
    rows.extend(listed.map(|(name, price)| vec![name.replace(char::is_whitespace, " "), price_text(*price)]));
    let hours = ["when"].into_iter().chain(by_band.hours.iter().map(|band| &*band.1));
    let table: String =
        columns(&rows).lines().zip(hours).map(|(line, hours)| format!("{line}  {hours}\n")).collect();
    match by_band.prices.len().saturating_sub(MOST_BANDS) {
        0 => table,
        more => format!("{table}  ... and {more} more, which the JSON has\n"),
    }
}

/// What prices by band add, if there are several.
pub fn bands(instance: &Instance, answer: &Answer) -> Option<String> {
    let by_band = answer.by_band.as_ref().filter(|by_band| by_band.prices.len() > 1)?;
    let subject = match by_band.prices.len() {
        2 => "A second price".into(),
        count => format!("A price for each of the {count} bands"),
    };
    Some(format!("{subject} would add {}.\n", gain(instance, answer.best_static.measures, by_band.measures)))
}

fn summary(market: &Market, answer: &Answer) -> String {
    let (instance, best, dynamic) = (&market.instance, answer.best_static, answer.dynamic.measures);
    let mut out = sale_or_not(instance, best.price, ", if there is to be one price");
    if best.price.is_some() {
        out += &format!(
            "That makes {} sales and {} per unit of time, and serves {} of customers.\n",
            figure(best.measures.market_share),
            earnings(best.measures.profit),
            percent(best.served),
        );
    }
    for (label, named) in [("Today's price of", answer.current), ("A price of", answer.at)] {
        out.extend(named.map(|own| {
            let (price, makes) = (price_text(own.price), earnings(own.measures.profit));
            let gain = gain(instance, own.measures, best.measures);
            format!("{label} {price} makes {makes}: the best one price would add {gain}.\n")
        }));
    }
    out.extend(
        market
            .today
            .map(|(_, curve)| format!("The curve, for a factor of 1, is --demand {}\n", curve.rounded())),
    );
    out.extend(bands(instance, answer));
    out += &format!(
        "Full dynamic pricing, by time and by stock, would add {}.\n",
        gain(instance, best.measures, dynamic)
    );
    if let Some(kept) = best.ratios.objective.filter(|kept| *kept < 1.0) {
        let by_band = answer.by_band.as_ref().filter(|by_band| by_band.prices.len() > 1);
        let by_band = by_band.and_then(|by_band| by_band.ratios.objective);
        let by_band = by_band.map_or(String::new(), |kept| format!(", and prices by band {}", percent(kept)));
        out += &format!("One price keeps {} of what it earns{by_band}.\n", percent(kept));
    }
    if answer.by_band.is_none() && best.price.is_some() {
        out += "The profile names no bands. --bands 2 finds the hours for a second price, and what it would add.\n";
    }
    out += &answer.cycle;
    out + "No guarantee applies: those are proved for steady demand, and this has peaks.\n\
           Customers are taken not to shift their times to get a lower price.\n\
           Usage times are taken to be exponential: `simulate --profile` shows how far others move the answer.\n"
}

pub fn text(market: &Market, answer: &Answer) -> String {
    let row = |name: &str, price: String, of: Measures, served: f64| {
        let figures = [of.objective, of.profit, of.market_share].map(figure);
        Vec::from_iter(
            [name.into(), price].into_iter().chain(figures).chain([served, of.service_level].map(percent)),
        )
    };
    let one_price =
        |name, own: Option<Static>| own.map(|own| row(name, price_text(own.price), own.measures, own.served));
    let by_band = answer.by_band.as_ref().filter(|by_band| by_band.prices.len() > 1);
    let policies = [
        Some(headings(["policy", "price", "objective", "profit", "sales", "served", "time in stock"])),
        one_price("best one price", Some(answer.best_static)),
        one_price("today's price", answer.current),
        one_price("your price", answer.at),
        one_price("price for the mean demand", answer.for_mean_demand),
        by_band.map(|own| row("by band", "below".into(), own.measures, own.served)),
        Some(row("dynamic", "varies".into(), answer.dynamic.measures, answer.dynamic.served)),
    ];
    format!(
        "{}{}\n{}{}\nThe dynamic objective is within {:.1e} of the optimum.\n",
        summary(market, answer),
        answer.warnings,
        columns(&Vec::from_iter(policies.into_iter().flatten())),
        by_band.map_or(String::new(), |by_band| format!("\n{}", band_table(by_band))),
        answer.dynamic.optimality_gap
    )
}

/// The demand, the prices and the share served, over the cycle.
pub fn charts(answer: &Answer) -> [Chart; 3] {
    let periods = answer.periods.as_deref().unwrap_or_default();
    let steps = |label: &str, height: &dyn Fn(&Period) -> Option<f64>| {
        Series::steps(
            label,
            periods.iter().map(|period| (period.start, period.start + period.length, height(period))),
        )
    };
    let served = |label, share: fn(&Period) -> Option<f64>| {
        steps(label, &|period| share(period).filter(|_| period.factor > 0.0).map(|share| 100.0 * share))
    };
    let mut prices = vec![
        steps("one price", &|_| answer.best_static.price),
        steps("dynamic, mean paid", &|period| period.mean_dynamic_price),
    ];
    let mut shares = vec![
        served("one price", |period| Some(period.served_static)),
        served("dynamic", |period| Some(period.served_dynamic)),
    ];
    if answer.by_band.as_ref().is_some_and(|by_band| by_band.prices.len() > 1) {
        prices.push(steps("by band", &|period| period.band_price));
        shares.push(served("by band", |period| period.served_by_band));
    }
    let chart = |title: &str, y_label, series| Chart {
        title: title.into(),
        x_label: "time in the cycle",
        y_label,
        counts: false,
        series,
    };
    [
        chart("Prices over the cycle", "price", prices),
        chart("Share served over the cycle", "% of customers served", shares),
        chart("Demand over the cycle", "factor", vec![steps("the profile", &|period| Some(period.factor))]),
    ]
}
