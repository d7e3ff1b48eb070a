//! Where a log departs from the model, or cannot support a price.

use crate::pricing::plan::warnings::{of_doubt, of_pooled, of_refusal};
use crate::pricing::plan::words::{Times, served};
use crate::text::{counted, figure};
use oneprice_analyst::fit::{Cycle, Warning};
use oneprice_analyst::plan::Doubt;

pub fn of_log(warning: &Warning, units: u32, times: Times) -> crate::Warning {
    let (code, message) = match *warning {
        Warning::Refused(refusal, experiment) => return of_refusal(refusal, experiment.as_ref(), true),
        Warning::Doubt(Doubt::Queue { waited, .. }) => ("queue", format!("Customers wait in a queue: {} of rentals began as another ended, with the fleet full. So the rate \
             is taken over the whole time.", served(waited))),
        Warning::Doubt(ref doubt) => return of_doubt(doubt, times),
        Warning::Pooled(ref pooled) => return of_pooled(pooled, None),
        Warning::UsageWithoutOutliers(usage) => ("usage_without_outliers", format!("Without the outlying stays, the mean usage is {}.", figure(usage))),
        Warning::Bunched { units, served: share } => ("bunched", format!("Customers come in bunches. With steady demand {} would serve 95%, but of the log's own customers \
             they serve {}.", counted(units, "unit"), served(share))),
        Warning::NoPrices => ("no_prices", "The log has no prices, so it gives no demand curve and no best price.".into()),
        Warning::OnePrice(price) => ("one_price", format!(
            "The price never varied: it was always {}. So the log cannot say how demand answers to price. Try a second \
             price for a while, or give --elasticity to `oneprice plan`.",
            figure(price)
        )),
        Warning::SalesRise => ("sales_rise", "Sales rise with the price in this log, or do not fall, so it gives no best price. Prices may \
             have been raised when demand was high, or have varied too little."
            .into()),
        Warning::TooFewPrices { needed } => ("too_few_prices", format!("This curve needs sales at {needed} prices or more, and the log has fewer.")),
        Warning::TooSteep => ("too_steep", "Sales fall so steeply between such near prices that the curve is out of range. Try --curve linear.".into()),
        Warning::NoSaleCoversCost => ("no_sale_covers_cost", "On the fitted curve, no price that customers will pay covers the cost.".into()),
        Warning::OutsidePrices { lowest, highest } => ("outside_prices", format!(
            "The advice lies outside the prices seen, which run from {} to {}. There it rests on the curve's shape, which the \
             interval takes as given: move in steps, and fit again.",
            figure(lowest),
            figure(highest)
        )),
        Warning::Overlap { most, rentals } => ("overlap", format!(
            "More rentals overlap than there are units: {most} at once, with --units {units}. The rate leaves out {} that \
             began with no unit free. Check --units, and look for rows that are there twice.",
            counted(rentals, "rental")
        )),
        Warning::Swing { cycle, least, most } => ("swing", format!(
            "Demand swings {}, from {least:.2} to {most:.2} times its mean. The model takes it as steady, so it understates \
             stock-outs at the peaks.",
            match cycle {
                Cycle::Day => "by the hour of the day",
                Cycle::Week => "by the day of the week",
                Cycle::Year => "by season",
                Cycle::Drift => "over the course of the log, by season or by trend",
            }
        )),
        Warning::Scatter(factor) => ("scatter", format!(
            "Sales scatter more than chance explains, with {factor:.1} times the variance: demand may swing by season, or the \
             curve may have the wrong shape. Any interval is widened to match."
        )),
        Warning::StillOut(count) => ("still_out", format!("A unit is taken as still out wherever a rental has no end: {count} in all.")),
        Warning::CoarseTimes => ("coarse_times", "Many rentals start at the same instant, so the times are too coarse to show when a unit was \
             free. The usage and the rate may be biased: use times of day if you have them."
            .into()),
        Warning::Short => ("short", "The log is short, with under 30 sales or 20 usage times, so its figures and interval are rough.".into()),
        Warning::AddedBack => ("added_back", "The log has no column `available`, so the customers turned away are worked out from Erlang's \
             formula. That is biased unless each price stood for many usage times."
            .into()),
        Warning::BeyondCapacity => ("beyond_capacity", format!(
            "These sales, at this usage time, would keep more than all {} busy. Check --units, and that --mean-usage is in the \
             unit of the periods' lengths.",
            counted(units, "unit")
        )),
    };
    crate::Warning::new(code, message)
}
