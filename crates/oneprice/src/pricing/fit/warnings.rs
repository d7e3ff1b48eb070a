//! Where a log departs from the model, or cannot support a price.

use crate::text::{counted, figure};
use oneprice_analyst::fit::{Cycle, Warning};

pub fn of_log(warning: &Warning, units: u32) -> crate::Warning {
    crate::Warning::new(code(warning), message(warning, units))
}

fn code(warning: &Warning) -> &'static str {
    match warning {
        Warning::NoPrices => "no_prices",
        Warning::OnePrice(_) => "one_price",
        Warning::SalesRise => "sales_rise",
        Warning::TooFewPrices { .. } => "too_few_prices",
        Warning::TooSteep => "too_steep",
        Warning::NoSaleCoversCost => "no_sale_covers_cost",
        Warning::NoUpperEnd => "no_upper_end",
        Warning::OutsidePrices { .. } => "outside_prices",
        Warning::Overlap { .. } => "overlap",
        Warning::Swing { .. } => "swing",
        Warning::Scatter(_) => "scatter",
        Warning::PriceByRental => "price_by_rental",
        Warning::PriceByDuration => "price_by_duration",
        Warning::StillOut(_) => "still_out",
        Warning::CoarseTimes => "coarse_times",
        Warning::Short => "short",
        Warning::AddedBack => "added_back",
        Warning::BeyondCapacity => "beyond_capacity",
    }
}

fn message(warning: &Warning, units: u32) -> String {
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
