//! A demand curve given as points joined by straight lines.

use crate::Offer;
use crate::invalid::{Invalid, non_negative};
use std::sync::Arc;

const MOST_POINTS: usize = 10_000;

/// From the point with the lower rate to the one with the higher. Each is a price and a rate.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Segment {
    high_price: (f64, f64),
    low_price: (f64, f64),
}

impl Segment {
    /// How much the price falls for one more sale per unit of time.
    fn steepness(&self) -> f64 {
        if self.low_price.1 > self.high_price.1 {
            (self.high_price.0 - self.low_price.0) / (self.low_price.1 - self.high_price.1)
        } else {
            0.0
        }
    }

    fn at_rate(&self, rate: f64) -> Offer {
        let rate = rate.clamp(self.high_price.1, self.low_price.1);
        Offer::new(
            rate,
            if rate == self.high_price.1 {
                self.high_price.0
            } else {
                self.low_price.0 + self.steepness() * (self.low_price.1 - rate)
            },
        )
    }

    fn best_offer(&self, cost: f64) -> Offer {
        let rate = (self.high_price.1 + (self.high_price.0 - cost) / self.steepness()) / 2.0;
        self.at_rate(if rate.is_nan() { 0.0 } else { rate })
    }

    fn earnings(&self, cost: f64) -> f64 {
        let offer = self.best_offer(cost);
        offer.rate() * (offer.price - cost)
    }
}

/// Its lists are shared, so that a search over fleet sizes can copy an instance cheaply.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    /// Ascending by rate.
    segments: Arc<[Segment]>,
    /// The segments that are ever best, each with the cost below which it beats the one before.
    best: Arc<[(usize, f64)]>,
    /// Every price and its rate, from the highest price.
    points: Arc<[(f64, f64)]>,
}

/// The greatest cost, to within rounding, at which `low_price` earns more than `high_price`.
fn break_even(high_price: &Segment, low_price: &Segment) -> f64 {
    let (mut low, mut high) = (-1e100_f64, high_price.high_price.0);
    for _ in 0..500 {
        let middle = low.midpoint(high);
        if middle == low || middle == high {
            break;
        }
        *(if low_price.earnings(middle) > high_price.earnings(middle) { &mut low } else { &mut high }) =
            middle;
    }
    low
}

impl Table {
    pub fn new(points: &[(f64, f64)]) -> Result<Self, Invalid> {
        if !(2..=MOST_POINTS).contains(&points.len()) {
            return Err(Invalid::new(
                "the table",
                format!("needs from 2 to {MOST_POINTS} prices, and has {}", points.len()),
            ));
        }
        let at = |index: usize, invalid: Invalid| Invalid { point: Some(index), ..invalid };
        for (index, (price, rate)) in points.iter().enumerate() {
            non_negative("price", *price)
                .and(non_negative("rate", *rate))
                .map_err(|invalid| at(index, invalid))?;
        }
        let mut order: Vec<_> = (0..points.len()).collect();
        order.sort_by(|a, b| points[*b].0.abs().total_cmp(&points[*a].0.abs()));
        let mut segments = Vec::new();
        for pair in order.windows(2) {
            let (high_price, low_price) = (points[pair[0]], points[pair[1]]);
            if high_price.0 == low_price.0 && high_price.1 != low_price.1 {
                return Err(at(
                    pair[1],
                    Invalid::new(
                        "price",
                        format!("{} has two rates, {} and {}", high_price.0, high_price.1, low_price.1),
                    ),
                ));
            }
            if high_price.1 > low_price.1 {
                let problem = format!(
                    "must not rise with the price: it is {} at {}, and {} at {}",
                    low_price.1, low_price.0, high_price.1, high_price.0
                );
                return Err(at(pair[0], Invalid::new("rate", problem)));
            }
            // Where the rate stays level, only the highest price is of use.
            if low_price.1 > high_price.1 {
                segments.push(Segment { high_price, low_price });
            } else if segments.is_empty() && high_price.1 > 0.0 {
                segments.push(Segment { high_price, low_price: high_price });
            }
        }
        if segments.is_empty() {
            return Err(Invalid::new("the table", "has no rate above zero"));
        }
        let mut best: Vec<(usize, f64)> = Vec::new();
        for (index, segment) in segments.iter().enumerate() {
            let mut below = f64::INFINITY;
            while let Some(&(last, last_below)) = best.last() {
                below = break_even(&segments[last], segment);
                if below < last_below {
                    break;
                }
                best.pop();
            }
            best.push((index, below));
        }
        Ok(Self {
            segments: segments.into(),
            best: best.into(),
            points: order.into_iter().map(|index| points[index]).collect(),
        })
    }

    pub fn is_concave(&self) -> bool {
        self.segments.windows(2).all(|pair| {
            pair[0].low_price == pair[1].high_price
                && pair[0].steepness() <= pair[1].steepness() * (1.0 + 1e-9)
        })
    }

    pub fn pieces(&self) -> Vec<(f64, f64)> {
        self.segments.iter().map(|segment| (segment.high_price.1, segment.low_price.1)).collect()
    }

    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    pub fn price_range(&self) -> (f64, f64) {
        (self.points[self.points.len() - 1].0, self.points[0].0)
    }

    pub fn rate_at(&self, price: f64) -> Result<f64, Invalid> {
        let (lowest, highest) = self.price_range();
        let next = self.points.partition_point(|point| point.0 > price);
        match (next.checked_sub(1).map(|before| self.points[before]), self.points.get(next)) {
            (Some(high_price), Some(low_price)) => Ok(low_price.1
                + (high_price.1 - low_price.1) * ((price - low_price.0) / (high_price.0 - low_price.0))),
            (None, Some(first)) if price == highest || first.1 == 0.0 => Ok(first.1),
            _ => Err(Invalid::new(
                "price",
                format!("{price} is outside the table, whose prices run from {lowest} to {highest}"),
            )),
        }
    }

    pub fn at_rate(&self, rate: f64) -> Offer {
        let index = self.segments.partition_point(|segment| segment.low_price.1 < rate);
        self.segments[index.min(self.segments.len() - 1)].at_rate(rate)
    }

    pub fn marginal_revenue(&self, piece: usize, rate: f64) -> f64 {
        let segment = &self.segments[piece.min(self.segments.len() - 1)];
        segment.high_price.0 - segment.steepness() * (2.0 * rate - segment.high_price.1)
    }

    pub fn best_offer(&self, cost: f64) -> Offer {
        let place = self.best.partition_point(|best| cost <= best.1).saturating_sub(1);
        Some(self.segments[self.best[place].0].best_offer(cost))
            .filter(|offer| offer.price > cost)
            .unwrap_or(Offer::CLOSED)
    }
}
