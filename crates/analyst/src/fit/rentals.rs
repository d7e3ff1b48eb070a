//! What a log of rentals says: when a unit was free, and how long customers keep one.

use super::{
    Rental, Unfit, Usage, Warning,
    stretches::{Gap, Stretch},
};
use std::{cmp::Ordering, collections::BinaryHeap};

/// When a unit comes back. The earliest is the greatest.
#[derive(PartialEq)]
struct Return(f64);

impl Eq for Return {}

impl Ord for Return {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Return {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The start of a rental that is not the log's first.
pub struct Arrival {
    pub rental: Rental,
    /// Since when a unit has been free, but not before the last start. It is the start itself if none is free.
    pub free_since: f64,
    /// How many units were out already.
    pub busy: usize,
}

/// Plays `rentals`, which are in order. The first only starts the clock, since the wait for it is unknown.
pub fn arrivals(rentals: &[Rental], units: u32) -> impl Iterator<Item = Arrival> {
    let mut out = BinaryHeap::new();
    rentals.windows(2).map(move |pair| {
        let (last, rental) = (pair[0], pair[1]);
        out.push(Return(last.end));
        let mut free_since = if out.len() < units as usize { last.start } else { rental.start };
        while let Some(&Return(back)) = out.peek().filter(|next| next.0 <= rental.start) {
            out.pop();
            if out.len() + 1 == units as usize {
                free_since = back;
            }
        }
        Arrival { rental, free_since, busy: out.len() }
    })
}

pub struct Record {
    pub stretches: Vec<Stretch>,
    pub usage: Option<Usage>,
    /// From the first start to the last.
    pub span: f64,
    /// The share of that with a unit free, where the stretches do not give it.
    pub in_stock: Option<f64>,
}

/// A rental that is still out adds its time so far, and no count: that is likeliest for exponential usage.
fn usage(rentals: &[Rental]) -> Option<Usage> {
    let now = rentals
        .iter()
        .map(|rental| if rental.end.is_finite() { rental.end } else { rental.start })
        .reduce(f64::max)?;
    let lengths = || rentals.iter().map(|rental| rental.end.min(now) - rental.start);
    let ended = rentals.iter().filter(|rental| rental.end.is_finite()).count() as f64;
    let mean = lengths().sum::<f64>() / ended;
    let log_variance = lengths().map(|length| (length / mean - 1.0).powi(2)).sum::<f64>() / (ended * ended);
    (mean > 0.0 && mean.is_finite()).then_some(Usage { mean, log_variance })
}

/// Puts `rentals` in order, and reads them. Where customers queue none is lost, so all the time counts toward the rate.
pub fn read(
    rentals: &mut [Rental],
    units: u32,
    queues: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Record, Unfit> {
    rentals.sort_unstable_by(|a, b| {
        a.start.total_cmp(&b.start).then(a.price.total_cmp(&b.price)).then(a.end.total_cmp(&b.end))
    });
    let [first, .., last] = *rentals else { return Err(Unfit::NoTime) };
    let mut stretches = Vec::new();
    let mut stretch = Stretch { price: first.price, sales: 0.0, exposure: 0.0, gap_before: Gap::default() };
    let (mut most, mut beyond, mut in_stock) = (1, 0, 0.0);
    for (before, Arrival { rental, free_since, busy }) in rentals.iter().zip(arrivals(rentals, units)) {
        in_stock += rental.start - free_since;
        let counted_from = if queues { before.start } else { free_since };
        let (full, free) = (counted_from - before.start, rental.start - counted_from);
        if rental.price == stretch.price {
            stretch.exposure += free;
        } else {
            stretches.push(stretch);
            stretch =
                Stretch { price: rental.price, sales: 0.0, exposure: 0.0, gap_before: Gap { full, free } };
        }
        // A sale with no unit free has no time in stock to go with it.
        if busy < units as usize {
            stretch.sales += 1.0;
        } else {
            (most, beyond) = (most.max(busy + 1), beyond + 1);
        }
    }
    stretches.push(stretch);
    if stretches.iter().all(|stretch| stretch.exposure + stretch.gap_before.free == 0.0) {
        return Err(Unfit::NoTime);
    }
    let still_out = rentals.iter().filter(|rental| rental.end.is_infinite()).count();
    let ties = rentals.windows(2).filter(|pair| pair[0].start == pair[1].start).count();
    let (usage, span) = (usage(rentals), last.start - first.start);
    let tick = span / (rentals.len() - ties) as f64;
    warnings.extend((beyond > 0).then_some(Warning::Overlap { most, rentals: beyond }));
    warnings.extend((still_out > 0).then_some(Warning::StillOut(still_out)));
    let coarse = 10 * ties > rentals.len() && usage.is_some_and(|usage| 50.0 * tick > usage.mean);
    warnings.extend(coarse.then_some(Warning::CoarseTimes));
    Ok(Record { stretches, usage, span, in_stock: queues.then_some(in_stock / span) })
}
