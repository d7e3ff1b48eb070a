//! The price that stood in each slot. A log shows it only where there was a sale.

use super::NoPrice;
use super::history::Visit;
use super::statistics::{Line, mean};
use super::timeline::{Timeline, WEEK_HOURS};

/// Prices are each customer's own if they change this often, relative to the same prices in a random order.
const MOST_CHANGES: f64 = 0.4;
/// Up to this share of rentals may have a price of their own, such as a discount.
const MOST_STRAYS: f64 = 0.02;
/// Prices follow the clock if the hour of the week explains this share of their variance.
const BY_THE_CLOCK: f64 = 0.9;

/// Whether the hour of the week explains the prices, by the adjusted R squared.
fn follows_clock(visits: &[Visit], timeline: &Timeline) -> bool {
    let hour = |visit: &Visit| usize::from(timeline.hours[timeline.grid.slot_of(visit.start)]);
    let mut hours = [(0.0, 0.0); WEEK_HOURS];
    for visit in visits {
        hours[hour(visit)] = (hours[hour(visit)].0 + visit.price, hours[hour(visit)].1 + 1.0);
    }
    let centre = mean(visits.iter().map(|visit| visit.price));
    let all = mean(visits.iter().map(|visit| (visit.price - centre).powi(2)));
    let left: f64 =
        visits.iter().map(|visit| (visit.price - hours[hour(visit)].0 / hours[hour(visit)].1).powi(2)).sum();
    let freedom = visits.len() - hours.iter().filter(|hour| hour.1 > 0.0).count();
    timeline.grid.days >= 14 && freedom >= 10 && left / (freedom as f64) < (1.0 - BY_THE_CLOCK) * all
}

/// Whether longer rentals cost more, as when the column holds what was paid.
pub fn tracks_duration(visits: &[Visit]) -> bool {
    let line = Line::through(visits.iter().map(|visit| (visit.price.sqrt(), visit.stay.sqrt())));
    line.correlation > 0.6 && line.t_statistic() > 3.0
}

/// The price of each visit with the strays put right, if the prices are posted ones.
fn posted_prices(visits: &[Visit]) -> Option<Vec<f64>> {
    let mut prices: Vec<_> = visits.iter().map(|visit| visit.price).collect();
    let count = prices.len() as f64;
    let changes = prices.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64;
    let mut runs = Vec::from_iter(prices.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64)));
    runs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let by_price = runs.chunk_by(|a, b| a.0 == b.0).map(|same| same.iter().map(|run| run.1).sum::<f64>());
    let at_random = count - by_price.map(|sales| sales.powi(2) / count).sum::<f64>();
    let at_one_instant =
        visits.windows(2).filter(|pair| pair[0].start == pair[1].start && pair[0].price != pair[1].price);
    let at_one_instant = at_one_instant.count() as f64;
    let is_stray = |three: &[Visit]| three[0].price == three[2].price && three[0].price != three[1].price;
    let strays = visits.windows(3).filter(|three| is_stray(three)).count() as f64;
    if strays <= (MOST_STRAYS * count).max(1.0) {
        for index in 1..prices.len() - 1 {
            if prices[index - 1] == prices[index + 1] {
                prices[index] = prices[index - 1];
            }
        }
        let (changes, at_one_instant) = (changes - 2.0 * strays, at_one_instant - 2.0 * strays);
        let by_customer =
            changes >= 5.0 && (changes > MOST_CHANGES * at_random || at_one_instant > 0.3 * changes);
        (!by_customer).then_some(prices)
    } else {
        (changes <= MOST_CHANGES * at_random && strays.max(at_one_instant) < 0.2 * changes).then_some(prices)
    }
}

/// For each slot, its price. A change between two sales is put at the hour of the week at which most changes could
/// have been made, such as midnight on Monday, and otherwise midway.
pub fn by_slot(visits: &[Visit], timeline: &Timeline) -> Result<Vec<f64>, NoPrice> {
    let grid = timeline.grid;
    if visits.iter().all(|visit| visit.price == visits[0].price) {
        return Err(NoPrice::OnePrice(visits[0].price));
    }
    if follows_clock(visits, timeline) {
        return Err(NoPrice::FollowsClock);
    }
    let Some(prices) = posted_prices(visits) else {
        return Err(if tracks_duration(visits) { NoPrice::ByDuration } else { NoPrice::ByCustomer });
    };
    if prices.iter().all(|price| *price == prices[0]) {
        return Err(NoPrice::OnePrice(prices[0]));
    }
    let (sales, mut last) = (visits.iter().map(|visit| grid.slot_of(visit.start)).zip(prices), None);
    let known = Vec::from_iter(sales.filter(|sale| last.replace(sale.0) != Some(sale.0)));
    let changes = || {
        known
            .windows(2)
            .filter(|pair| pair[0].1 != pair[1].1)
            .map(|pair| (pair[0].0 + 1..=pair[1].0, pair[1].1))
    };
    let mut votes = [0.0; WEEK_HOURS];
    for (slots, _) in changes() {
        slots.take(7 * grid.per_day).for_each(|slot| votes[usize::from(timeline.hours[slot])] += 1.0);
    }
    let (mut posted, mut price) = (Vec::with_capacity(grid.slots()), known[0].1);
    for (slots, next) in changes() {
        let votes = |slot: &usize| votes[usize::from(timeline.hours[*slot])];
        let most = slots.clone().map(|slot| votes(&slot)).fold(0.0, f64::max);
        let likeliest: Vec<_> = slots.filter(|slot| votes(slot) == most).collect();
        posted.resize(likeliest[(likeliest.len() - posted.len() % 2) / 2], price);
        price = next;
    }
    posted.resize(grid.slots(), price);
    Ok(posted)
}
