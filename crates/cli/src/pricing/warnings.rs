//! What an analyst should know before acting on a price.

use super::{counted, fleet::Market};
use crate::output::figure;
use oneprice_analyst::fit::{Cycle, Warning};
use oneprice_verifier::terminal::wrapped;

pub fn text(warnings: &[String]) -> String {
    warnings.iter().map(|warning| wrapped("warning:", warning)).collect()
}

/// Where the advice to charge `price`, or not to sell, goes beyond what is known of the demand.
pub fn of_advice(market: &Market, price: Option<f64>) -> Vec<String> {
    let (instance, mut warnings) = (&market.instance, Vec::new());
    if let Some((lowest, highest)) = instance.demand().price_range() {
        let sells_at_highest = instance.offer_at_price(highest).is_ok_and(|offer| offer.rate() > 0.0);
        let is_at = |edge: f64| price.is_some_and(|price| (price - edge).abs() <= 1e-9 * edge);
        if sells_at_highest && (is_at(highest) || price.is_none()) {
            warnings.push(format!(
                "The table ends at {}, where customers still buy. The best price may lie beyond it: add higher prices.",
                figure(highest)
            ));
        } else if lowest > 0.0 && is_at(lowest) {
            warnings.push(format!(
                "The table starts at {}. The best price may lie below it: add lower prices.",
                figure(lowest)
            ));
        }
    }
    if let (Some((today, _)), Some(price)) = (market.today, price)
        && (price / today.price - 1.0).abs() > 0.25
    {
        warnings.push(format!(
            "The advice is {:.0}% from today's price, and an elasticity holds only near that. The rest is the curve's shape: \
             compare --curve linear with exponential, and move in steps.",
            (price / today.price - 1.0).abs() * 100.0
        ));
    }
    warnings
}

pub fn of_log(warning: &Warning, units: u32) -> String {
    match *warning {
        Warning::NoPrices => "The log has no prices, so it gives no demand curve and no best price.".into(),
        Warning::OnePrice(price) => format!(
            "The price never varied: it was always {}. So the log cannot say how demand answers to price. Try a second \
             price for a while, or give an elasticity to `oneprice price --current`.",
            figure(price)
        ),
        Warning::SalesRise => "Sales rise with the price in this log, or do not fall, so it gives no best price. Prices may \
             have been raised when demand was high, or have varied too little."
            .into(),
        Warning::TooFewPrices { needed } => format!("This curve needs sales at {needed} prices or more, and the log has fewer."),
        Warning::TooSteep => "Sales fall so steeply between such near prices that the curve is out of range. Try --curve linear.".into(),
        Warning::NoSaleCoversCost => "On the fitted curve, no price that customers will pay covers the cost.".into(),
        Warning::NoUpperEnd => "Chance alone could explain the fall of sales with price, so the interval has no upper end. \
             Vary the price more, or for longer."
            .into(),
        Warning::OutsidePrices { lowest, highest } => format!(
            "The advice lies outside the prices seen, which run from {} to {}. There it rests on the curve's shape, which the \
             interval takes as given: move in steps, and fit again.",
            figure(lowest),
            figure(highest)
        ),
        Warning::Overlap { most, rentals } => format!(
            "More rentals overlap than there are units: {most} at once, with --units {units}. The rate leaves out {} that \
             began with no unit free. Check --units, and look for rows that are there twice.",
            counted(rentals, "rental")
        ),
        Warning::Swing { cycle, least, most } => format!(
            "Demand swings {}, from {least:.2} to {most:.2} times its mean. The model takes it as steady, so it understates \
             stock-outs at the peaks. Fit busy and quiet times apart.",
            match cycle {
                Cycle::Day => "by the hour of the day",
                Cycle::Week => "by the day of the week",
                Cycle::Year => "by season",
                Cycle::Drift => "over the course of the log, by season or by trend",
            }
        ),
        Warning::Scatter(factor) => format!(
            "Sales scatter more than chance explains, with {factor:.1} times the variance: demand may swing by season, or the \
             curve may have the wrong shape. Any interval is widened to match."
        ),
        Warning::PriceByRental => "The price changes with nearly every rental. The fit needs a posted price that holds for a \
             stretch of time: prices that nobody took leave no trace here, so the fit may be far out."
            .into(),
        Warning::PriceByDuration => "Longer rentals have higher prices, so the column seems to hold what was paid. The fit \
             needs the posted price, such as that for a day with --per-time. Do not rely on this one."
            .into(),
        Warning::StillOut(count) => format!("A unit is taken as still out wherever a rental has no end: {count} in all."),
        Warning::CoarseTimes => "Many rentals start at the same instant, so the times are too coarse to show when a unit was \
             free. The usage and the rate may be biased: use times of day if you have them."
            .into(),
        Warning::Short => "The log is short, with under 30 sales or 20 usage times, so its figures and interval are rough.".into(),
        Warning::AddedBack => "The log has no column `available`, so the customers turned away are worked out from Erlang's \
             formula. That is biased unless each price stood for many usage times."
            .into(),
        Warning::BeyondCapacity => format!(
            "These sales, at this usage time, would keep more than all {} busy. Check --units, and that --mean-usage is in the \
             unit of the periods' lengths.",
            counted(units, "unit")
        ),
    }
}
