//! Bands that a customer could remember: few stretches, and in a week the same hours on days of one kind.
//!
//! Each period is first given its own price. Its opportunity cost then says what any other price would lose there.
//! Lloyd's algorithm clusters the periods by that loss, with the Viterbi algorithm to charge for each change of
//! price. Last, the edges of the stretches are moved while that raises the true objective.

use super::bands::{Margin, Point, count};
use super::{Prices, cycle::Cycle};
use crate::watch::Stopped;
use oneprice_model::{Instance, Offer, Profile};
use std::collections::HashSet;

const LLOYD_ROUNDS: usize = 12;
const MOST_MOVES: usize = 40;
const LONGEST_WEEKEND: usize = 3;

/// Periods that must share a band form a slot. The slots form rings: the cycle, or the day of each kind.
struct Layout {
    /// For each period.
    slots: Vec<usize>,
    ring: usize,
    rings: usize,
}

impl Layout {
    /// The whole cycle or, for a week, every way to take some days in a row as its weekend.
    fn all(profile: &Profile) -> Vec<Self> {
        let periods = profile.periods().len();
        let Some(ring) = profile.periods_per_day() else {
            return vec![Self { slots: (0..periods).collect(), ring: periods, rings: 1 }];
        };
        let with_weekend = |(first, days): (usize, usize)| {
            let slot =
                |period: usize| period % ring + ring * usize::from((period / ring + 7 - first) % 7 < days);
            Self { slots: (0..periods).map(slot).collect(), ring, rings: 1 + usize::from(days > 0) }
        };
        let weekends = (1..=LONGEST_WEEKEND).flat_map(|days| (0..7).map(move |first| (first, days)));
        [(0, 0)].into_iter().chain(weekends).map(with_weekend).collect()
    }

    fn bands(&self, by_slot: &[usize]) -> Vec<usize> {
        self.slots.iter().map(|slot| by_slot[*slot]).collect()
    }

    fn neighbours(&self, slot: usize) -> [usize; 2] {
        [1, self.ring - 1].map(|ahead| slot - slot % self.ring + (slot + ahead) % self.ring)
    }
}

fn changes(ring: &[usize]) -> usize {
    ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(one, next)| one != next).count()
}

/// The index of the greatest of `values`, the first if several tie.
fn greatest(values: &[f64]) -> usize {
    (0..values.len()).fold(0, |best, at| if values[at] > values[best] { at } else { best })
}

/// A band for each slot of a ring, for the greatest sum of `scores` less `penalty` for each change of band.
fn viterbi(scores: &[Vec<f64>], penalty: f64) -> Vec<usize> {
    let bands = scores[0].len();
    let ending_in = |last: usize| {
        let mut totals =
            Vec::from_iter((0..bands).map(|band| if band == last { 0.0 } else { f64::NEG_INFINITY }));
        let mut came_from = Vec::with_capacity(scores.len() * bands);
        for scores in scores {
            let leader = greatest(&totals);
            let by_change = totals[leader] - penalty;
            for (band, total) in totals.iter_mut().enumerate() {
                came_from.push(if *total >= by_change { band } else { leader });
                *total = total.max(by_change) + scores[band];
            }
        }
        let mut path = vec![last; scores.len()];
        for slot in (1..scores.len()).rev() {
            path[slot - 1] = came_from[slot * bands + path[slot]];
        }
        (totals[last], path)
    };
    (0..bands).map(ending_in).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}

/// Numbers the bands in the order of their first places, with no gaps.
fn renumbered(bands: &[usize]) -> Vec<usize> {
    let mut seen = Vec::new();
    let number = |band: &usize| {
        seen.iter().position(|other| other == band).unwrap_or_else(|| {
            seen.push(*band);
            seen.len() - 1
        })
    };
    bands.iter().map(number).collect()
}

/// The objective to first order, up to a constant, if each band gets its best response.
fn surplus(instance: &Instance, margins: &[Margin], bands: &[usize]) -> f64 {
    Margin::totals(margins, bands, count(bands)).iter().map(|total| total.best_surplus(instance)).sum()
}

struct Clustering<'a> {
    instance: &'a Instance,
    bands: usize,
    /// What a change of price must earn.
    penalty: f64,
    most_changes: usize,
}

impl Clustering<'_> {
    /// A band for each slot of a ring. `costs` are the bands' opportunity costs.
    fn assign(&self, ring: &[Margin], costs: &[f64]) -> Vec<usize> {
        let offers = Vec::from_iter(costs.iter().map(|cost| self.instance.best_offer(*cost)));
        let cheapest = greatest(&Vec::from_iter(costs.iter().map(|cost| -cost)));
        let scores = |margin: &Margin| {
            let mut scores = Vec::from_iter(offers.iter().map(|offer| margin.surplus(self.instance, *offer)));
            // Hours with no demand go to the cheapest band.
            scores[cheapest] += 1e-4 * self.penalty / ring.len() as f64;
            scores
        };
        let (scores, mut penalty) = (Vec::from_iter(ring.iter().map(scores)), self.penalty);
        loop {
            let path = viterbi(&scores, penalty);
            if changes(&path) <= self.most_changes {
                return path;
            }
            penalty *= 1.5;
        }
    }

    /// The best of Lloyd's algorithm from a few starts: a score, and a band for each slot.
    fn cluster(&self, layout: &Layout, by_period: &[Margin]) -> (f64, Vec<usize>) {
        let margins = Margin::totals(by_period, &layout.slots, layout.ring * layout.rings);
        let in_use = margins.iter().filter(|margin| margin.exposure > 0.0);
        let mut sorted = Vec::from_iter(in_use.map(|margin| margin.opportunity_cost()));
        sorted.sort_by(f64::total_cmp);
        let (low, high) = (sorted[0], sorted[sorted.len() - 1]);
        let shares = || (0..self.bands).map(|band| band as f64 / (self.bands - 1) as f64);
        let starts: [Vec<f64>; 3] = [
            shares().map(|share| low + (high - low) * share).collect(),
            shares().map(|share| low + (high - low) * share * share / 2.0).collect(),
            shares().map(|share| sorted[(share * (sorted.len() - 1) as f64) as usize]).collect(),
        ];
        let lloyd = |mut costs: Vec<f64>| {
            let mut bands = Vec::new();
            for _ in 0..LLOYD_ROUNDS {
                let next =
                    Vec::from_iter(margins.chunks(layout.ring).flat_map(|ring| self.assign(ring, &costs)));
                if next == bands {
                    break;
                }
                bands = next;
                for (cost, total) in costs.iter_mut().zip(Margin::totals(&margins, &bands, self.bands)) {
                    *cost = if total.exposure > 0.0 { total.opportunity_cost() } else { *cost };
                }
            }
            // A second kind of day is as much to remember as another stretch.
            let burden = bands.chunks(layout.ring).map(|ring| changes(ring) + 2).sum::<usize>();
            (surplus(self.instance, &margins, &bands) - self.penalty * burden as f64, renumbered(&bands))
        };
        starts.map(lloyd).into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }
}

/// Moves the edges of stretches by a slot at a time, while that raises the objective.
fn move_edges(
    cycle: &mut Cycle,
    layout: &Layout,
    mut by_slot: Vec<usize>,
    costs: Vec<f64>,
) -> Result<Vec<usize>, Stopped> {
    let instance = cycle.instance;
    let mut priced = |by_slot: &[usize], costs: Vec<f64>| {
        let bands = layout.bands(by_slot);
        let start = Point::at(cycle, &bands, costs, f64::NEG_INFINITY)?
            .expect("no objective is below minus infinity");
        start.ascend(cycle, &bands, 1e-6, 8)
    };
    let (mut point, mut tried) = (priced(&by_slot, costs)?, HashSet::new());
    for _ in 0..MOST_MOVES {
        let margins = Margin::totals(&point.margins, &layout.slots, by_slot.len());
        let edges =
            (0..by_slot.len()).flat_map(|slot| layout.neighbours(slot).map(|next| (slot, by_slot[next])));
        let moves = edges.filter(|(slot, band)| by_slot[*slot] != *band).filter_map(|(slot, band)| {
            let mut moved = by_slot.clone();
            moved[slot] = band;
            let is_new = moved.contains(&by_slot[slot]) && !tried.contains(&(slot, band));
            is_new.then(|| (surplus(instance, &margins, &moved), (slot, band), moved))
        });
        // Crowding grows faster than its first-order estimate, so a move that loses by that is not tried.
        let least = surplus(instance, &margins, &by_slot) + 1e-6 * point.prices.objective();
        let Some((_, change, moved)) = moves.filter(|one| one.0 > least).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        tried.insert(change);
        let next = priced(&moved, point.costs.clone())?;
        if next.prices.objective() > point.prices.objective() {
            (point, by_slot) = (next, moved);
        }
    }
    Ok(layout.bands(&by_slot))
}

/// A band for each period, of at most `bands`, which is at least two.
pub fn find(cycle: &mut Cycle, bands: usize, one_price: Offer) -> Result<Vec<usize>, Stopped> {
    let (instance, profile) = (cycle.instance, cycle.profile);
    let (each, all) = (Vec::from_iter(0..profile.periods().len()), vec![0; profile.periods().len()]);
    let own = Point::level(cycle, &each, one_price)?.ascend(cycle, &each, 1e-4, 12)?;
    let gain = surplus(instance, &own.margins, &each) - surplus(instance, &own.margins, &all);
    if gain <= 1e-9 * own.prices.objective() {
        return Ok(all);
    }
    // The K-th price adds about 2/K^3 of the whole gain, and a change of price must earn 4% of that.
    let penalty = 0.08 * gain / (bands as f64).powi(3);
    let is_uneven_week = profile.is_week() && profile.periods_per_day().is_none() && each.len() >= 14;
    let most_changes = if is_uneven_week { 14 * bands } else { 2 * bands };
    let clustering = Clustering { instance, bands, penalty, most_changes };
    let mut best: Option<(f64, Vec<usize>, Layout)> = None;
    for layout in Layout::all(profile) {
        cycle.chain.meter.spend(1000 * each.len())?;
        let (score, by_slot) = clustering.cluster(&layout, &own.margins);
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, by_slot, layout));
        }
    }
    let Some((_, by_slot, layout)) = best.filter(|best| count(&best.1) > 1) else { return Ok(all) };
    let totals = Margin::totals(&own.margins, &layout.bands(&by_slot), count(&by_slot));
    move_edges(cycle, &layout, by_slot, totals.iter().map(|total| total.opportunity_cost()).collect())
}

/// The profile with `bands`, named by the order of their prices, and `prices` in the profile's order of bands.
/// Bands with the same price become one.
pub fn named(profile: &Profile, bands: &[usize], prices: Prices) -> (Profile, Prices) {
    let mut rates = Vec::from_iter(prices.offers.iter().map(|offer| offer.rate()));
    rates.sort_by(|a, b| b.total_cmp(a));
    rates.dedup();
    let name = |band: &usize| {
        let rank = rates.partition_point(|rate| *rate > prices.offers[*band].rate());
        match rates.len() {
            1 => "all".into(),
            2 => ["off-peak", "peak"][rank].into(),
            3 => ["off-peak", "shoulder", "peak"][rank].into(),
            _ => format!("band {}", rank + 1),
        }
    };
    let names: Vec<String> = bands.iter().map(name).collect();
    let profile = profile.clone().with_bands(&names).expect("each period has a name");
    let mut offers = vec![Offer::CLOSED; rates.len()];
    for (new, old) in profile.bands().iter().zip(bands) {
        offers[*new] = prices.offers[*old];
    }
    (profile, Prices { offers, ..prices })
}
