//! The best prices by time and by stock.
//!
//! The Bellman equation gives the opportunity costs, and from its residuals an upper bound on any policy. The best
//! responses to those costs, held for short slices of time, are a policy, which is then evaluated in its own right.
//! The optimum lies between the two.

use super::bellman::{Bellman, Path, Response};
use super::cycle::{Cycle, precondition_costs};
use super::fixed_point::Settling;
use super::surplus::Surplus;
use super::uniformization::{dot, share_in_stock};
use super::{Averages, Prices};
use crate::watch::{Stopped, Watch};
use oneprice_model::{Instance, Offer, Period, Profile};

/// The error of one step of the Bellman equation, as a share of what a unit earns in a mean usage time.
const STEP_ERROR: f64 = 1.5e-5;
/// How far a chord may lie above the surplus, as a share of the objective times the error of a step.
const CHORD_ERROR: f64 = 0.02;
/// The bound that is aimed at, as a share of the objective. Where it is missed, the steps are made finer.
const GAP: f64 = 8e-6;
const MOST_REFINEMENTS: usize = 2;
/// The share of the objective that may be lost by holding prices for a slice, and by a cycle that does not close.
const LOSS: f64 = 8e-7;
/// The share of it that may be lost by rounding small opportunity costs to zero. The bound allows for it.
const ROUNDING: f64 = 2e-8;
/// With more units times steps than this, slices are costly, and may at first lose more of [`GAP`].
const LARGE: usize = 100_000;
const LARGE_LOSS: f64 = 2.5e-6;
const MOST_SLICES: f64 = 1000.0;

/// A price for each time in the cycle and each number of free units.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dynamic {
    /// What it earns.
    pub averages: Averages,
    /// No policy's objective exceeds this one's by more, up to rounding and the quadrature of the residuals.
    pub optimality_gap: f64,
    /// For each period, the mean price that its customers pay, if it has any.
    pub mean_prices: Vec<Option<f64>>,
    /// For each period. There are none if nothing is ever sold.
    paths: Vec<Path>,
    response: Response,
    /// For each step of each period: when it starts, and the number of slices in it.
    slices: Vec<Vec<(f64, f64)>>,
}

impl Dynamic {
    /// The offer at `time` after the start of the period with this index, when `free` units are free. Its rate is
    /// that for a factor of one.
    ///
    /// # Panics
    /// If there is no such period, or there are fewer units than `free`.
    pub fn offer(&self, instance: &Instance, period: usize, time: f64, free: u32) -> Offer {
        if free == 0 || self.paths.is_empty() {
            return Offer::CLOSED;
        }
        let (path, steps) = (&self.paths[period], &self.slices[period]);
        let step = steps.partition_point(|step| step.0 <= time).saturating_sub(1);
        let (start, slices) = steps[step];
        let slice = ((time - start) / path.steps[step].length * slices).floor().clamp(0.0, slices - 1.0);
        self.response
            .to(instance, path.cost(step, (slice + 0.5) / slices, (instance.units() - free) as usize))
    }
}

/// The costs through each period, and an upper bound on the objective, which is about `scale`.
fn solve_bellman(
    cycle: &mut Cycle,
    surplus: &Surplus,
    scale: f64,
    step_error: f64,
) -> Result<(Vec<Path>, f64, Vec<f64>), Stopped> {
    let (instance, profile, units) = (cycle.instance, cycle.profile, cycle.units());
    let (periods, length, usage) = (profile.periods(), profile.length(), instance.mean_usage());
    // A small fleet's steps are cheap, and its bound is the most sensitive to their errors.
    let tolerance = step_error * scale * usage / (units as f64).max(100.0);
    let mut bellman = Bellman::new(instance, surplus, tolerance);
    let (mut costs, factor) = (vec![0.0; units], profile.mean_factor());
    bellman.retreat(Period { length: 50.0 * usage, factor }, &mut costs, false, &mut cycle.chain.meter)?;
    let mean_rates = Vec::from_iter(costs.iter().map(|cost| factor * instance.best_offer(*cost).rate()));
    let mut left =
        Vec::from_iter(periods[..cycle.warm_up(0..periods.len(), 10.0 * LOSS * units as f64)].iter());
    while let Some(period) = left.pop() {
        // An error fades by the start of the cycle, so the early part of the warm-up can be rough.
        let ahead: f64 = left.iter().rev().take(200).map(|period| period.length).sum();
        bellman.tolerance = tolerance * (ahead / usage).exp().min(300.0);
        bellman.retreat(*period, &mut costs, false, &mut cycle.chain.meter)?;
    }
    // The least and the greatest change over a cycle in the value of a state, beside that of an idle fleet.
    let value_changes = |change: &[f64]| {
        let widen = |(sum, low, high): (f64, f64, f64), change: &f64| {
            (sum - change, low.min(sum - change), high.max(sum - change))
        };
        let (_, low, high) = change.iter().fold((0.0, 0.0, 0.0), widen);
        (low, high)
    };
    let size = |change: &[f64]| {
        let (low, high) = value_changes(change);
        (high - low) / (LOSS * scale * length)
    };
    let generator = cycle.mean_generator(&mean_rates);
    let precondition = |change: &mut [f64]| precondition_costs(generator.as_ref(), change);
    let mut paths = vec![Path::default(); periods.len()];
    Settling { size: &size, precondition: &precondition, weights: &vec![1.0; units], memory: 12 }.run(
        costs,
        |costs| {
            bellman.kept = 0;
            for (path, period) in paths.iter_mut().zip(periods).rev() {
                *path = bellman.retreat(*period, costs, true, &mut cycle.chain.meter)?;
                cycle.chain.meter.finish(2.0 / periods.len() as f64);
            }
            Ok(())
        },
    )?;
    let (first, last) = (&paths[0].steps[0].at_start, &paths[paths.len() - 1].at_end);
    let unclosed = value_changes(&Vec::from_iter(first.iter().zip(last).map(|(a, b)| a - b))).1;
    let upper_bound = (paths.iter().map(|path| path.upper_bound).sum::<f64>() + unclosed) / length;
    Ok((paths, upper_bound, mean_rates))
}

/// What one period adds up to.
#[derive(Clone, Default)]
struct Totals {
    profit: f64,
    sales: f64,
    revenue: f64,
    in_stock: f64,
}

/// For each step of each period, about what is lost by holding its prices throughout.
fn losses(
    cycle: &mut Cycle,
    surplus: &Surplus,
    paths: &[Path],
    mean_rates: &[f64],
) -> Result<Vec<Vec<f64>>, Stopped> {
    let (periods, units) = (cycle.profile.periods(), cycle.units());
    let mut all = vec![Vec::new(); periods.len()];
    let (mut rates, mut occupancy) = (vec![0.0; units], vec![0.0; units + 1]);
    cycle.settle(mean_rates, 1e-1, |chain, index, law| {
        let (factor, path) = (periods[index].factor, &paths[index]);
        all[index].clear();
        for (at, step) in path.steps.iter().enumerate() {
            rates.iter_mut().zip(&step.at_middle).for_each(|(rate, cost)| *rate = surplus.line(*cost).rate);
            chain.set_rates(&rates, factor);
            chain.advance(law, step.length, &mut occupancy)?;
            let costs = step.at_start.iter().zip(&step.at_middle).zip(path.at_end_of(at));
            let visited = costs.zip(&occupancy).filter(|state| *state.1 > 1e-6 * step.length);
            // Simpson's rule, with no loss at the middle.
            let loss = visited.map(|(((start, middle), end), time)| {
                let held = surplus.line(*middle);
                let lost = |cost: f64| (surplus.line(cost).at(cost) - held.at(cost)).max(0.0);
                time * (lost(*start) + lost(*end))
            });
            all[index].push(factor * loss.sum::<f64>() / 6.0);
        }
        Ok(())
    })?;
    Ok(all)
}

/// Evaluates the policy with these numbers of `slices`.
fn evaluate(
    cycle: &mut Cycle,
    response: Response,
    paths: &[Path],
    mean_rates: &[f64],
    slices: &[Vec<(f64, f64)>],
) -> Result<Vec<Totals>, Stopped> {
    let (instance, periods, units) = (cycle.instance, cycle.profile.periods(), cycle.units());
    let mut all = vec![Totals::default(); periods.len()];
    let (mut rates, mut revenues, mut occupancy) = (vec![0.0; units], vec![0.0; units], vec![0.0; units + 1]);
    let mut profits = vec![0.0; units];
    cycle.settle(mean_rates, 3e-7, |chain, index, law| {
        let (Period { length, factor }, path) = (periods[index], &paths[index]);
        let mut totals = Totals::default();
        if factor == 0.0 {
            chain.set_rate(0.0);
            all[index] = Totals { in_stock: chain.share_in_stock(law, length)?, ..totals };
            return Ok(());
        }
        for (at, (step, (_, count))) in path.steps.iter().zip(&slices[index]).enumerate() {
            for slice in 0..*count as u32 {
                let costs = path.costs(at, (f64::from(slice) + 0.5) / count);
                for (cost, ((rate, revenue), profit)) in
                    costs.zip(rates.iter_mut().zip(&mut revenues).zip(&mut profits))
                {
                    let offer = response.to(instance, cost);
                    (*rate, *profit) = (offer.rate(), instance.profit_rate(offer));
                    *revenue = offer.rate() * offer.price().unwrap_or(0.0);
                }
                chain.set_rates(&rates, factor);
                chain.advance(law, step.length / count, &mut occupancy)?;
                let total = |of: &[f64]| factor * dot(of, &occupancy[..units]);
                totals.profit += total(&profits);
                totals.sales += total(&rates);
                totals.revenue += total(&revenues);
                totals.in_stock += share_in_stock(&occupancy) * step.length / count / length;
            }
        }
        all[index] = totals;
        Ok(())
    })?;
    Ok(all)
}

/// The fewest slices that lose only `allowed` in all. A step's loss falls as the square of their number.
fn slice(paths: &[Path], losses: &[Vec<f64>], allowed: f64) -> Vec<Vec<(f64, f64)>> {
    let roots: f64 = losses.iter().flatten().map(|loss| loss.cbrt()).sum();
    let in_period = |(path, losses): (&Path, &Vec<f64>)| {
        let steps = path.steps.iter().zip(losses).scan(0.0, |time, (step, loss)| {
            let count = (loss.cbrt() * (roots / allowed).sqrt()).ceil().clamp(1.0, MOST_SLICES);
            Some((std::mem::replace(time, *time + step.length), count))
        });
        steps.collect()
    };
    paths.iter().zip(losses).map(in_period).collect()
}

/// The policy with the greatest objective. `rival` is the best policy known, such as the best one price.
pub fn optimal_dynamic(
    instance: &Instance,
    profile: &Profile,
    rival: &Prices,
    watch: Watch,
) -> Result<Dynamic, Stopped> {
    let (periods, scale) = (profile.periods(), rival.objective());
    let response = Response::new(instance, ROUNDING * scale / profile.mean_factor());
    if instance.best_offer(0.0) == Offer::CLOSED || scale <= 0.0 {
        // No policy earns more than one that always has a unit free.
        let unlimited = profile.mean_factor() * instance.reward(instance.best_offer(0.0));
        let performance = instance.performance(0.0, 0.0, 1.0);
        let averages = Averages { performance, served: 1.0, in_stock: vec![1.0; periods.len()] };
        let mean_prices = vec![None; periods.len()];
        return Ok(Dynamic {
            averages,
            optimality_gap: unlimited,
            mean_prices,
            paths: Vec::new(),
            response,
            slices: Vec::new(),
        });
    }
    let mut cycle = Cycle::for_search(instance, profile, watch, 3.0)?;
    let (mut step_error, mut best) = (STEP_ERROR, solve(&mut cycle, response, rival, STEP_ERROR)?);
    for _ in 0..MOST_REFINEMENTS {
        if best.optimality_gap <= GAP * scale {
            break;
        }
        step_error *= (0.3 * GAP * scale / best.optimality_gap).max(0.02);
        match solve(&mut cycle, response, rival, step_error) {
            Ok(finer) if finer.optimality_gap < best.optimality_gap => best = finer,
            Err(Stopped::Cancelled) => return Err(Stopped::Cancelled),
            _ => break,
        }
    }
    Ok(best)
}

fn solve(cycle: &mut Cycle, response: Response, rival: &Prices, step_error: f64) -> Result<Dynamic, Stopped> {
    let (instance, profile, scale) = (cycle.instance, cycle.profile, rival.objective());
    let (periods, length) = (profile.periods(), profile.length());
    let surplus = Surplus::new(instance, CHORD_ERROR * step_error * scale / profile.mean_factor());
    let (paths, upper_bound, mean_rates) = solve_bellman(cycle, &surplus, scale, step_error)?;
    let is_large =
        instance.units() as usize * paths.iter().map(|path| path.steps.len()).sum::<usize>() > LARGE;
    let loss = if is_large && step_error == STEP_ERROR { LARGE_LOSS } else { LOSS };
    let slices = slice(&paths, &losses(cycle, &surplus, &paths, &mean_rates)?, loss * scale * length);
    let totals = evaluate(cycle, response, &paths, &mean_rates, &slices)?;
    let mean = |of: &dyn Fn(&Period, &Totals) -> f64| {
        periods.iter().zip(&totals).map(|(period, totals)| of(period, totals)).sum::<f64>() / length
    };
    let mut performance = instance.performance(
        mean(&|_, totals| totals.profit),
        mean(&|_, totals| totals.sales),
        mean(&|period, totals| period.length * totals.in_stock).min(1.0),
    );
    let served =
        mean(&|period, totals| period.length * period.factor * totals.in_stock) / profile.mean_factor();
    let optimality_gap = (upper_bound - performance.objective).max(0.0) + 5.0 * ROUNDING * scale;
    // The rival is a dynamic policy too, so only the error that the gap bounds can put it ahead.
    if performance.objective < scale {
        performance = rival.averages.performance;
    }
    let in_stock = totals.iter().map(|totals| totals.in_stock.min(1.0)).collect();
    Ok(Dynamic {
        averages: Averages { performance, served: served.min(1.0), in_stock },
        optimality_gap,
        mean_prices: totals
            .iter()
            .map(|totals| (totals.sales > 0.0).then(|| totals.revenue / totals.sales))
            .collect(),
        paths,
        response,
        slices,
    })
}
