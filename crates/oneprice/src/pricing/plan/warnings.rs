//! A plan's doubts in words. `fit` shares them.

use super::words::{Times, level, listed, many, name, percent, quoted, rounded, served, thousands, units};
use crate::Warning;
use crate::text::figure;
use oneprice_analyst::plan::{Doubt, Experiment, NoPrice, OddEnds, Pooled, Rows, Trend};

/// An experiment longer than this is not worth running on one log's customers.
const LONGEST_EXPERIMENT_WEEKS: u32 = 104;

fn rows(rows: &Rows) -> String {
    let lines: Vec<_> = rows.lines.iter().map(u32::to_string).collect();
    let place = format!(" (line{} {})", if rows.count == 1 { "" } else { "s" }, listed(&lines, rows.count));
    many(rows.count, "rental") + if lines.is_empty() { "" } else { &place }
}

fn effect(ends: &OddEnds, otherwise: &str) -> String {
    if ends.as_taken == ends.otherwise {
        format!("{otherwise}, the fleet would be the same.")
    } else {
        format!(
            "{otherwise}, the logged customers would need {}, and not {}.",
            units(ends.otherwise),
            ends.as_taken
        )
    }
}

pub fn of_doubt(doubt: &Doubt, times: Times) -> Warning {
    let (code, message) = match doubt {
        Doubt::FarDates(far) => (
            "far_dates",
            format!("The dates of {} lie far from all the others, so they are taken for slips and left out.", rows(far)),
        ),
        Doubt::NeverClosed(ends) => (
            "never_closed",
            format!(
                "There is no end for {}, begun too long ago to be still out. Each is given the mean stay. {}",
                rows(&ends.rows),
                effect(ends, "If each really kept its unit")
            ),
        ),
        Doubt::ImpossibleStays(ends) => (
            "impossible_stays",
            format!(
                "The end of {} is so late that it is taken for a wrong date. Each is given the mean stay. {}",
                rows(&ends.rows),
                effect(ends, "If the dates are right")
            ),
        ),
        Doubt::OutlyingStays(ends) => (
            "outlying_stays",
            format!(
                "The stay of {} is far longer than the others, and is taken as logged. {}",
                rows(&ends.rows),
                effect(ends, "With the mean stay instead")
            ),
        ),
        Doubt::StillOut(count) => {
            ("still_out", format!("A unit is taken as still out for {} with no end, near the end of the log.", many(*count, "rental")))
        }
        Doubt::WholeDays { same_day } => (
            "coarse_times",
            format!(
                "The log has no times of day, so each day's returns are taken to come before its rentals.{}",
                if *same_day > 0.0 {
                    format!(" The {} that end on their first day are all taken to overlap, which may overstate the fleet.", percent(*same_day))
                } else {
                    String::new()
                }
            ),
        ),
        Doubt::NoCalendar => (
            "no_calendar",
            "The times are bare numbers, so hours, weekdays and seasons cannot be allowed for: give --time-unit.".into(),
        ),
        Doubt::Short => ("short", "The log is short, with under 30 rentals or under 10 mean stays, so its figures are rough.".into()),
        Doubt::Overlap { most, rentals } => (
            "overlap",
            format!(
                "More rentals overlap than there are units: {most} at once, and {} began with none free. Check --units, \
                 which is the number that there were, and look for rows that are there twice.",
                many(*rentals, "rental")
            ),
        ),
        Doubt::LowerLimit(limit) => (
            "lower_limit",
            format!(
                "Rentals seldom began once {} were out. If that was all there were for most of the log, customers were \
                 turned away who are not counted: give --units {limit}.",
                units(*limit)
            ),
        ),
        Doubt::FleetChanged { least, most } => ("fleet_changed", format!(
            "In some weeks no rental began once {} were out, though {most} were out at other times. The fleet is taken to \
             have been smaller in those weeks, and full.", units(*least))),
        Doubt::Duplicates(same) => ("duplicate_rows", format!(
            "The times and the price of {} repeat another's. They are kept, as customers who came together: if they are the \
             same rentals twice, remove them.", rows(same))),
        Doubt::Gap(length) => ("gap", format!(
            "No rental began for {}. That counts as a time with no demand, which lowers the rate and the profit: if rows are \
             missing, plan one side of it with --from or --to.", times.length(*length))),
        Doubt::Dormant(length) => ("dormant", format!("No rental began in the last {} of the log. The plan is for the time before that.", times.length(*length))),
        Doubt::BlurredLimit { limit, most } => ("blurred_limit", format!(
            "Rentals seldom began once {} were out, though the log shows up to {most}. That is taken for the whole fleet, \
             and the rest for returns that were logged late. Give --units to settle it.", units(*limit))),
        Doubt::Turnaround(shift @ 0.0..) => ("turnaround", format!(
            "With the fleet out, no unit went out again within {} of its return. That is taken as its turnaround, and \
             added to every stay.", times.length(*shift))),
        Doubt::Turnaround(shift) => ("late_ends", format!(
            "More units seem out than a full fleet has, but never for over {}. So the ends are taken to be logged that \
             late, or rounded up, and every stay is shortened to match.", times.length(-shift))),
        Doubt::Taper(share) => ("taper", format!(
            "Rentals began less often while many units were out. A small circle of customers does that. So do units that \
             look free and are not, being cleaned, broken or reserved: then {} or more of customers were turned away and \
             are not counted, and more units are needed.", percent(*share))),
        Doubt::Rounded(tick) => ("rounded_times", format!(
            "Rentals begin only every {}. If the times are rounded, they hide moments at which the fleet was full, and the \
             upper half of the range is likelier.", times.length(*tick))),
        Doubt::ClosedOnly => ("closed_only",
            "Nothing is still out at the end of the log, so it seems to hold only the rentals that had ended. That leaves \
             out the long stays and the recent ones. Export the open rentals too, with empty ends.".into()),
        Doubt::BeginsEmpty(later) => ("begins_empty", format!(
            "Stays are long beside the log, which lacks the rentals that were out when it began. The logged customers of \
             its later half alone need {}.", units(*later))),
        Doubt::TurnedAway { share, blind } => (
            "turned_away",
            format!(
                "The fleet was full at times, so the log lacks those who were turned away. They are added back by estimate, \
                 and are about {} of all customers.{}",
                percent(*share),
                if *blind > 0.3 { " Many would come at hours that almost never had a unit free, so that is a guess." } else { "" }
            ),
        ),
        Doubt::PerhapsFull { share } => (
            "perhaps_full",
            format!(
                "The log does not show whether the most units ever out were all there were. If so, up to about {} of \
                 customers were turned away, and the top of the range applies: give --units to settle it.",
                percent(*share)
            ),
        ),
        Doubt::Queue { waited, logged } => (
            "queue",
            format!(
                "Customers wait in a queue: {} of rentals began as another ended, with the fleet full. {}",
                percent(*waited),
                if *logged {
                    "They are replayed from the times at which they came."
                } else {
                    "The log does not say when they came, so that is estimated."
                }
            ),
        ),
        Doubt::StaysShorten { cheap, dear } => (
            "stays_shorten",
            format!(
                "Stays shorten as the price rises: {} on average at a price near {}, and {} near {}.",
                times.length(cheap.1),
                rounded(cheap.0, 3),
                times.length(dear.1),
                rounded(dear.0, 3)
            ),
        ),
        Doubt::OutsidePrices(lowest, highest) => (
            "outside_prices",
            format!(
                "The price lies outside those that the demand curve rests on, which run from {} to {}. Move in steps, and plan again.",
                rounded(*lowest, 3),
                rounded(*highest, 3)
            ),
        ),
        Doubt::AssumptionUnused => (
            "assumption_unused",
            "The log shows how demand answers to price, so --price and --elasticity are not used.".into(),
        ),
    };
    Warning::new(code, message)
}

/// `by` is the column of groups, if there is one.
pub fn of_pooled(pooled: &Pooled, by: Option<&str>) -> Warning {
    let (column, sites) = (name(&pooled.column), thousands(pooled.sites as f64));
    Warning::new(
        "pooled_sites",
        format!(
            "The column `{column}` seems to name {sites} sites, which are pooled here as if any unit could serve any customer. \
             The logged customers, with no waiting, need {} if each site has its own, and {} if they share. To plan each, use `plan` with --by {}.",
            units(pooled.apart),
            thousands(pooled.together.into()),
            quoted(&by.map_or(pooled.column.clone(), |by| format!("{by},{}", pooled.column)))
        ),
    )
}

/// Why there is no price, as the end of a sentence.
pub fn reason(refusal: NoPrice) -> (&'static str, String) {
    let (code, words) = match refusal {
        NoPrice::Unpriced => ("no_prices", "the log has no prices"),
        NoPrice::OnePrice(price) => {
            return ("one_price", format!("the price never varied from {}", figure(price)));
        }
        NoPrice::ByCustomer => (
            "price_by_rental",
            "the price varies by customer, and offers that were refused leave no trace in the log",
        ),
        NoPrice::ByDuration => (
            "price_by_duration",
            "the prices grow with the stay, so they seem to be what was paid and not a posted price",
        ),
        NoPrice::FollowsClock => (
            "price_follows_clock",
            "the price follows the hour or the weekday, so its effect cannot be told apart from theirs",
        ),
        NoPrice::FollowsSeason => (
            "price_follows_season",
            "the price follows the season or the trend, so its effect cannot be told apart from theirs",
        ),
        NoPrice::FewChanges => (
            "few_price_changes",
            "the price changed too seldom to tell its effect apart from other changes in demand",
        ),
        NoPrice::Chance => {
            ("no_price_effect", "sales do not fall with the price by more than chance explains")
        }
        NoPrice::SalesRise => {
            ("sales_rise", "sales rise with the price, as they do when prices follow demand")
        }
        NoPrice::Queue => (
            "price_hidden_by_queue",
            "customers wait in a queue, so sales show the fleet's capacity and not the demand",
        ),
        NoPrice::BelowCost => ("no_sale_covers_cost", "no price near those known covers the cost"),
        NoPrice::NoFleet => ("no_fleet_pays", "no fleet earns what it costs to own"),
    };
    (code, words.into())
}

/// The two prices of an experiment, if they can be named.
pub fn experiment_prices(experiment: &Experiment) -> Option<[f64; 2]> {
    experiment.around.map(|price| [-1.0, 1.0].map(|sign| price * (1.0 + sign * experiment.spread)))
}

pub fn experiment(experiment: &Experiment) -> String {
    let prices = experiment_prices(experiment).map_or(
        format!("{0} below today's price or {0} above it", percent(experiment.spread)),
        |[low, high]| format!("{} or {}", rounded(low, 2), rounded(high, 2)),
    );
    match experiment.weeks {
        Some(weeks) if weeks > LONGEST_EXPERIMENT_WEEKS => format!(
            "An experiment that charged everyone {prices}, drawn by lot each week, would take over {LONGEST_EXPERIMENT_WEEKS} \
             weeks with so few customers: run it at several sites at once, or assume an elasticity."
        ),
        Some(weeks) => {
            format!("To find out, charge everyone {prices}, drawn by lot each week, for {weeks} weeks.")
        }
        None => format!(
            "To find out, charge everyone {prices}, drawn by lot for each of 12 or more equal periods, over about {} rentals.",
            rounded(experiment.rentals as f64, 2)
        ),
    }
}

/// `has_money` if there is a price to count takings by.
pub fn of_refusal(refusal: NoPrice, plan: Option<&Experiment>, has_money: bool) -> Warning {
    let (code, reason) = reason(refusal);
    let flags =
        if has_money && refusal != NoPrice::ByDuration { "--elasticity" } else { "--price and --elasticity" };
    let remedy = plan.map_or(String::new(), |plan| {
        format!(" {} Meanwhile `plan` can assume the answer, with {flags}.", experiment(plan))
    });
    Warning::new(code, format!("No best price can be given, since {reason}.{remedy}"))
}

/// `grown` or `fallen`.
pub fn direction(trend: &Trend) -> &'static str {
    if trend.factor > 1.0 { "grown" } else { "fallen" }
}

fn compared(factor: f64) -> String {
    match factor {
        2.0.. => format!("{} times", rounded(factor, 2)),
        1.0.. => format!("{} above", percent(factor - 1.0)),
        _ => format!("{} below", percent(1.0 - factor)),
    }
}

/// `target` is the share of customers that the recent fleet is for, unless it is for profit.
pub fn of_trend(trend: &Trend, target: Option<f64>, times: Times) -> Warning {
    let season = trend.on_last_year.map_or(" That may be the season.".into(), |factor| {
        format!(" It was {} that of the same weeks a year before.", compared(factor))
    });
    Warning::new(
        if trend.factor > 1.0 { "demand_grew" } else { "demand_fell" },
        format!(
            "Demand has {}: in the last {} it was {} its earlier level.{season} That time alone needs {} {}, and the planned \
             fleet serves {} of its customers. To plan on it, give --from.",
            direction(trend),
            times.length(trend.length),
            compared(trend.factor),
            units(trend.units),
            target.map_or("for the most profit".into(), |share| format!("to serve {}", level(share))),
            served(trend.served),
        ),
    )
}
