//! The rate at which customers come, fitted over the time in stock.
//!
//! It is a factor for the hour of the week, times a level that drifts, times a gamma-distributed factor for each day.
//! Thin evidence is shrunk toward its neighbours by empirical Bayes. Without that, a day that filled early is taken
//! at the rate of its first hour, and far too many customers are added back.

use super::statistics::{POISSON, Random, Tail, gamma, ln_gamma, ratio};
use super::timeline::{Timeline, WEEK_HOURS};
use std::array;

const ROUNDS: usize = 5;
/// Coarse slots that filled hide their demand, so their rate settles more slowly.
const COARSE_ROUNDS: usize = 16;
/// A day counts this much toward the next one's level, which halves its weight in ten days.
const DAY_DECAY: f64 = 0.933;
/// An hour counts this much toward what is expected of the next.
const HOUR_DECAY: f64 = 0.15;
/// What is expected of an hour, a weekday or a level weighs as much as this many sales.
const PRIOR_SALES: f64 = 2.0;

pub struct Rate {
    /// For each slot, the customers expected in it at a level of 1.
    weights: Vec<f64>,
    /// For each day, the mean and the shape of the gamma posterior of its level.
    days: Vec<(f64, f64)>,
    per_day: usize,
    /// What each coarse slot that filled may hide, in order of slot.
    tails: Vec<(usize, Tail)>,
    pub by_hour: [f64; WEEK_HOURS],
    /// As the timeline has it, with the expected time in stock of each coarse slot that filled.
    pub open: Vec<f64>,
}

/// The gamma shape under which counts with these means are likeliest: the negative binomial's dispersion.
pub fn dispersion(counts: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    censored_dispersion(counts, &[])
}

/// The same, where those of the counts that are also in `at_least` are only lower bounds.
fn censored_dispersion(counts: impl Iterator<Item = (f64, f64)> + Clone, at_least: &[(f64, f64)]) -> f64 {
    let likelihood = |step: i32| {
        let shape = 2_f64.powf(f64::from(step) / 2.0);
        let constant = ln_gamma(shape);
        let term = |(seen, expected): (f64, f64)| {
            let ways = if seen > 0.0 { ln_gamma(shape + seen) - constant - seen * shape.ln() } else { 0.0 };
            ways - (shape + seen) * (expected / shape).ln_1p()
        };
        let hidden =
            at_least.iter().map(|(seen, mean)| Tail { seen: *seen, mean: *mean, shape }.odds().ln_1p());
        counts.clone().filter(|count| count.1 > 0.0).map(term).chain(hidden).sum::<f64>()
    };
    // The likelihood has one peak, which is bisected by its slope among the shapes from 1/2 to 8192.
    let (mut low, mut high) = (-2, 26);
    while low < high {
        let middle = (low + high) >> 1;
        if likelihood(middle + 1) > likelihood(middle) { low = middle + 1 } else { high = middle }
    }
    2_f64.powf(f64::from(low) / 2.0)
}

/// Multiplies `factors` by the posterior mean of a factor for each group of hours.
fn refine(factors: &mut [f64; WEEK_HOURS], tallies: &[(f64, f64); WEEK_HOURS], group: fn(usize) -> usize) {
    let mut groups = [(0.0, 0.0); WEEK_HOURS];
    for (hour, (seen, exposure)) in tallies.iter().enumerate() {
        groups[group(hour)].0 += seen;
        groups[group(hour)].1 += exposure * factors[hour];
    }
    let shape = dispersion(groups.iter().copied());
    for (hour, factor) in factors.iter_mut().enumerate() {
        let (seen, expected) = groups[group(hour)];
        *factor *= (shape + seen) / (shape + expected);
    }
}

/// From the sales and the exposure in each hour of the week: the hour of the day, then how weekends differ, then the rest.
fn hourly_factors(tallies: &[(f64, f64); WEEK_HOURS]) -> [f64; WEEK_HOURS] {
    let daily: [(f64, f64); 24] = array::from_fn(|hour| {
        tallies[hour..].iter().step_by(24).fold((0.0, 0.0), |sum, tally| (sum.0 + tally.0, sum.1 + tally.1))
    });
    let by_hour: [f64; 24] = array::from_fn(|hour| {
        let near = daily.iter().enumerate().fold((0.0, 0.0), |sum, (other, tally)| {
            let weight = HOUR_DECAY.powi(hour.abs_diff(other).min(24 - hour.abs_diff(other)) as i32);
            (sum.0 + weight * tally.0, sum.1 + weight * tally.1)
        });
        let prior = ratio(near.0, near.1).max(1e-12);
        (daily[hour].0 + PRIOR_SALES) / (daily[hour].1 + PRIOR_SALES / prior)
    });
    let mut factors = array::from_fn(|hour| by_hour[hour % 24]);
    refine(&mut factors, tallies, |hour| hour % 24 + if hour >= 120 { 24 } else { 0 });
    refine(&mut factors, tallies, |hour| hour);
    factors
}

/// For each day, the ratio of sales to exposure on the days around it, without its own.
fn drifting_level(days: &[(f64, f64)]) -> Vec<f64> {
    let all = days.iter().fold((0.0, 0.0), |sum, day| (sum.0 + day.0, sum.1 + day.1));
    let mut around = vec![(PRIOR_SALES, PRIOR_SALES / ratio(all.0, all.1).max(1e-12)); days.len()];
    let mut pass = |order: &mut dyn Iterator<Item = usize>| {
        let mut sum = (0.0, 0.0);
        for day in order {
            around[day] = (around[day].0 + sum.0, around[day].1 + sum.1);
            sum = (DAY_DECAY * (sum.0 + days[day].0), DAY_DECAY * (sum.1 + days[day].1));
        }
    };
    pass(&mut (0..days.len()));
    pass(&mut (0..days.len()).rev());
    around.into_iter().map(|(sales, exposure)| sales / exposure).collect()
}

impl Rate {
    /// `demand` has, for each slot, the factor by which its price moved the rate. It is empty if that is not known.
    pub fn fit(timeline: &Timeline, demand: &[f64]) -> Self {
        let (grid, sales) = (timeline.grid, &timeline.sales);
        let priced = |slot: usize| demand.get(slot).copied().unwrap_or(1.0);
        let slots = |day: usize| day * grid.per_day..(day + 1) * grid.per_day;
        let filled =
            || timeline.full.iter().map(|piece| piece.slot).filter(|slot| grid.coarse && sales[*slot] > 0.0);
        let mut open = timeline.open.clone();
        filled().for_each(|slot| open[slot] = sales[slot] / (sales[slot] + 1.0));
        let sold: Vec<f64> = sales.chunks(grid.per_day).map(|day| day.iter().sum()).collect();
        let (mut days, mut levels) = (vec![(1.0, 1.0); grid.days], vec![1.0; grid.days]);
        let (mut weekdays, mut shape, mut by_hour) = ([1.0; 7], 20.0, [1.0; WEEK_HOURS]);
        let mut tails = Vec::new();
        for round in 0..if filled().next().is_some() { COARSE_ROUNDS } else { ROUNDS } {
            let mut tallies = [(0.0, 0.0); WEEK_HOURS];
            for (day, level) in days.iter().enumerate() {
                for slot in slots(day) {
                    let tally = &mut tallies[usize::from(timeline.hours[slot])];
                    *tally = (tally.0 + sales[slot], tally.1 + open[slot] * priced(slot) * level.0);
                }
            }
            // The first round has no weekday factors yet, so the hours of the week must not stand in for them.
            if round == 0 {
                tallies = array::from_fn(|hour| {
                    tallies[hour % 24..].iter().step_by(24).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
                });
            }
            by_hour = hourly_factors(&tallies);
            let weight = |slot: usize| by_hour[usize::from(timeline.hours[slot])] * priced(slot);
            let exposure: Vec<f64> =
                (0..grid.days).map(|day| slots(day).map(|slot| open[slot] * weight(slot)).sum()).collect();
            let expected = |day: usize, weekdays: &[f64; 7], levels: &[f64]| {
                exposure[day] * weekdays[grid.weekday(day)] * levels[day]
            };
            // Days are weighted as in the negative binomial's score, since a busy day has less time in stock.
            let trust: Vec<_> =
                (0..grid.days).map(|day| 1.0 / (1.0 + expected(day, &weekdays, &levels) / shape)).collect();
            let mut by_weekday = [(PRIOR_SALES, PRIOR_SALES); 7];
            for day in 0..grid.days {
                let tally = &mut by_weekday[grid.weekday(day)];
                *tally =
                    (tally.0 + trust[day] * sold[day], tally.1 + trust[day] * exposure[day] * levels[day]);
            }
            weekdays = by_weekday.map(|(seen, expected)| seen / expected);
            levels = drifting_level(&Vec::from_iter((0..grid.days).map(|day| {
                (trust[day] * sold[day], trust[day] * exposure[day] * weekdays[grid.weekday(day)])
            })));
            if round % 2 == 0 {
                let mut counts =
                    Vec::from_iter((0..grid.days).map(|day| (sold[day], expected(day, &weekdays, &levels))));
                let at_least = filled().filter(|_| grid.per_day == 1).map(|day| {
                    counts[day].1 = weight(day) * weekdays[grid.weekday(day)] * levels[day];
                    counts[day]
                });
                let at_least: Vec<_> = at_least.collect();
                shape = censored_dispersion(counts.iter().copied(), &at_least);
            }
            for (day, own) in days.iter_mut().enumerate() {
                let factor = (shape + sold[day]) / (shape + expected(day, &weekdays, &levels));
                *own = (weekdays[grid.weekday(day)] * levels[day] * factor, shape + sold[day]);
            }
            // A slot that is a whole day hides that day's level too. Any other leaves it to be seen in the rest of the day.
            let tail = |slot: usize| match grid.per_day {
                1 => Tail {
                    seen: sales[slot],
                    mean: weight(slot) * weekdays[grid.weekday(slot)] * levels[slot],
                    shape,
                },
                _ => Tail {
                    seen: sales[slot],
                    mean: weight(slot) * days[slot / grid.per_day].0,
                    shape: POISSON,
                },
            };
            tails = filled().map(|slot| (slot, tail(slot))).collect();
            tails.iter().for_each(|(slot, tail)| open[*slot] = tail.share_until_full());
        }
        let weights =
            (0..grid.slots()).map(|slot| by_hour[usize::from(timeline.hours[slot])] * priced(slot)).collect();
        Self { weights, days, per_day: grid.per_day, tails, by_hour, open }
    }

    /// The customers expected in the whole of a slot.
    pub fn mean(&self, slot: usize) -> f64 {
        self.weights[slot] * self.days[slot / self.per_day].0
    }

    /// The customers expected in each slot, with the level of each day drawn from its posterior.
    /// The slots must be asked for in order.
    pub fn sampler(&self) -> impl FnMut(usize, &mut Random) -> f64 {
        let (mut until, mut level) = (0, 0.0);
        move |slot, random| {
            if slot >= until {
                let (mean, shape) = self.days[slot / self.per_day];
                (until, level) =
                    ((slot / self.per_day + 1) * self.per_day, mean * gamma(random, shape) / shape);
            }
            self.weights[slot] * level
        }
    }

    /// How many more came in a coarse slot than filled the fleet in it. It is `None` for any other slot.
    pub fn draw_hidden(&self, slot: usize, random: &mut Random) -> Option<f64> {
        let place = self.tails.binary_search_by_key(&slot, |tail| tail.0).ok()?;
        Some(self.tails[place].1.draw(random))
    }

    /// Each slot in which the fleet was full, with the customers expected in one such part of it.
    pub fn turned_away<'a>(&'a self, timeline: &'a Timeline) -> impl Iterator<Item = (usize, f64)> + 'a {
        timeline.full.iter().map(|piece| {
            let share = if timeline.grid.coarse {
                1.0 - self.open[piece.slot]
            } else {
                piece.length / timeline.grid.slot
            };
            (piece.slot, share * self.mean(piece.slot))
        })
    }

    /// Those of the turned away who fall in hours of the day that had a unit free a tenth of the time or more.
    pub fn turned_away_in_known_hours(&self, timeline: &Timeline) -> f64 {
        let mut hours = [(0.0, 0.0); 24];
        for (slot, hour) in timeline.hours.iter().enumerate() {
            hours[usize::from(hour % 24)].0 += timeline.open[slot] * self.mean(slot);
        }
        for (slot, customers) in self.turned_away(timeline) {
            hours[usize::from(timeline.hours[slot] % 24)].1 += customers;
        }
        hours.iter().filter(|(open, full)| 9.0 * open >= *full).map(|hour| hour.1).sum()
    }
}
