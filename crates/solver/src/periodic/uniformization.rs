//! The chain of busy units under fixed rates, by uniformization: it jumps at the times of one Poisson process, so
//! its law is a Poisson mixture of the powers of one tridiagonal matrix.
//!
//! Only the states that have some probability are followed. They number about 16 √C, so a period costs C^1.5.

use crate::watch::{Meter, Stopped};
use std::ops::Range;

/// A longer time is cut into legs of two jumps for each unit on average, within these limits. Each leg has a Poisson
/// tail to pay for, but only between legs is a steady state noticed, and the adjoint keeps a leg's laws in memory.
const LEG_JUMPS: (f64, f64) = (600.0, 2000.0);
/// The states that are followed are chosen once for so many jumps.
const STRIDE: usize = 4;
/// After so many mean usage times, e^-45 of the start is remembered.
const FORGETTING: f64 = 45.0;
/// Customers for each unit in a mean usage time.
const HEAVY_LOAD: f64 = 10.0;
/// Zeros at each end of a list of states, so that the loops need no cases for the ends.
const PAD: usize = STRIDE + 1;

pub struct Chain<'a> {
    units: usize,
    service_rate: f64,
    /// The rate of returns, for each number of busy units.
    returns: Vec<f64>,
    /// States, and numbers of jumps, that are less likely than this are dropped from the ends.
    pub negligible: f64,
    jump_rate: f64,
    /// The chances that a jump is a sale, a return, or nothing.
    up: Vec<f64>,
    down: Vec<f64>,
    stay: Vec<f64>,
    /// For each number of jumps: its chance within a leg, and the mean time for which it is the number so far.
    poisson: Vec<(f64, f64)>,
    buffers: [Vec<f64>; 2],
    /// The law after each jump of the last recorded leg, end to end, and the states that each stride covers.
    laws: Vec<f64>,
    windows: Vec<Range<usize>>,
    pub meter: Meter<'a>,
}

/// What is kept of the way through a leg.
enum Tally<'t> {
    /// The time spent with each number of units busy is added to this.
    States(&'t mut [f64]),
    /// The time spent with all of them busy is added to this, which halves the work.
    Full(&'t mut f64),
    /// The law after each jump. The law at the end is not found.
    Laws,
}

/// The stationary law of the busy units, if `load(n)` is the rate of sales with n busy times the mean usage.
pub fn stationary(units: usize, load: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut logarithms = vec![0.0; units + 1];
    for busy in 0..units {
        logarithms[busy + 1] = logarithms[busy] + (load(busy) / (busy + 1) as f64).ln();
    }
    let greatest = logarithms.iter().copied().fold(0.0, f64::max);
    let weight =
        |logarithm: f64| if logarithm > greatest - 200.0 { (logarithm - greatest).exp() } else { 0.0 };
    let mut law: Vec<_> = logarithms.into_iter().map(weight).collect();
    normalise(&mut law);
    law
}

/// From the time spent with each number of units busy.
pub fn share_in_stock(occupancy: &[f64]) -> f64 {
    let (stocked, out) = occupancy.split_at(occupancy.len() - 1);
    let stocked: f64 = stocked.iter().sum();
    (stocked / (stocked + out[0])).clamp(0.0, 1.0)
}

pub fn normalise(law: &mut [f64]) {
    let scale = 1.0 / law.iter().sum::<f64>();
    law.iter_mut().for_each(|share| *share *= scale);
}

pub fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// `from[n - 1] below[n] + from[n] level[n] + from[n + 1] above[n]`, where `from` starts one place early.
#[inline(never)]
fn multiply(to: &mut [f64], from: &[f64], [below, level, above]: [&[f64]; 3]) {
    let count = to.len();
    let (from, below, level, above) = (&from[..count + 2], &below[..count], &level[..count], &above[..count]);
    for at in 0..count {
        to[at] = from[at] * below[at] + from[at + 1] * level[at] + from[at + 2] * above[at];
    }
}

/// As [`multiply`], and in the same pass adds `from` to `sum`, times `factor`. As arguments, the lists are known not
/// to overlap.
#[inline(never)]
fn multiply_and_add(to: &mut [f64], from: &[f64], chances: [&[f64]; 3], sum: &mut [f64], factor: f64) {
    let count = to.len();
    let (from, [below, level, above], sum) =
        (&from[..count + 2], chances.map(|of| &of[..count]), &mut sum[..count]);
    for at in 0..count {
        sum[at] += factor * from[at + 1];
        to[at] = from[at] * below[at] + from[at + 1] * level[at] + from[at + 2] * above[at];
    }
}

/// The same, with two sums.
#[inline(never)]
fn multiply_and_add_twice(
    to: &mut [f64],
    from: &[f64],
    chances: [&[f64]; 3],
    first: &mut [f64],
    second: &mut [f64],
    factors: (f64, f64),
) {
    let count = to.len();
    let (from, [below, level, above]) = (&from[..count + 2], chances.map(|of| &of[..count]));
    let (first, second) = (&mut first[..count], &mut second[..count]);
    for at in 0..count {
        first[at] += factors.0 * from[at + 1];
        second[at] += factors.1 * from[at + 1];
        to[at] = from[at] * below[at] + from[at + 1] * level[at] + from[at + 2] * above[at];
    }
}

/// In four sums, which can be added at once.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn trimmed(law: &[f64], mut window: Range<usize>, is_negligible: impl Fn(f64) -> bool) -> Range<usize> {
    while window.len() > 1 && is_negligible(law[window.start]) {
        window.start += 1;
    }
    while window.len() > 1 && is_negligible(law[window.end - 1]) {
        window.end -= 1;
    }
    window
}

impl<'a> Chain<'a> {
    pub fn new(units: usize, mean_usage: f64, meter: Meter<'a>) -> Self {
        let zeros = || vec![0.0; units + 1 + 2 * PAD];
        Self {
            units,
            service_rate: 1.0 / mean_usage,
            returns: (0..=units).map(|busy| busy as f64 / mean_usage).collect(),
            negligible: 0.0,
            jump_rate: 0.0,
            up: zeros(),
            down: zeros(),
            stay: zeros(),
            poisson: Vec::new(),
            buffers: [zeros(), zeros()],
            laws: Vec::new(),
            windows: Vec::new(),
            meter,
        }
    }

    /// Sales come at `rate` while a unit is free.
    pub fn set_rate(&mut self, rate: f64) {
        self.up[PAD..PAD + self.units].fill(rate);
        self.uniformize(1.0, rate + self.returns[self.units]);
    }

    /// With each number of busy units below C, sales come at its entry of `rates` times `factor`.
    pub fn set_rates(&mut self, rates: &[f64], factor: f64) {
        self.up[PAD..PAD + self.units].copy_from_slice(rates);
        let ((rates, other_rates), (returns, other_returns)) =
            (rates.as_chunks::<4>(), self.returns[1..].as_chunks::<4>());
        // `max` would mind NaN, and one running maximum would wait for itself.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let mut fastest = [0.0; 4];
        for (rates, returns) in rates.iter().zip(returns) {
            fastest =
                std::array::from_fn(|lane| greater(fastest[lane], factor * rates[lane] + returns[lane]));
        }
        let others = other_rates.iter().zip(other_returns).map(|(rate, returns)| factor * rate + returns);
        self.uniformize(factor, others.chain(fastest).fold(0.0, greater));
    }

    /// From the rates in `up`, which `factor` multiplies.
    fn uniformize(&mut self, factor: f64, jump_rate: f64) {
        self.jump_rate = jump_rate;
        let (scale, count) = (1.0 / jump_rate, self.returns.len());
        let chances = self.up[PAD..][..count]
            .iter_mut()
            .zip(&mut self.down[PAD..][..count])
            .zip(&mut self.stay[PAD..][..count]);
        for (((up, down), stay), returns) in chances.zip(&self.returns) {
            (*up, *down) = (*up * (factor * scale), returns * scale);
            *stay = 1.0 - *up - *down;
        }
    }

    /// How many equal legs `time` is cut into.
    fn legs(&self, time: f64) -> f64 {
        (self.jump_rate * time / (2.0 * self.units as f64).clamp(LEG_JUMPS.0, LEG_JUMPS.1)).ceil().max(1.0)
    }

    fn set_leg(&mut self, time: f64) {
        let mean = self.jump_rate * time;
        // Fewer jumps than this have no chance to speak of, and theirs would underflow.
        let fewest = (mean - 9.0 * mean.sqrt()).max(0.0) as usize;
        self.poisson.clear();
        self.poisson.resize((mean + 10.0 * mean.sqrt()) as usize + 20, (0.0, 0.0));
        let (mut weight, mut sum, least) = (1.0, 0.0, self.negligible.max(1e-16) * mean.min(1.0));
        let mut jumps = fewest as f64;
        for (chance, _) in &mut self.poisson[fewest..] {
            if jumps >= mean && weight <= least * sum {
                break;
            }
            (*chance, sum, jumps) = (weight, sum + weight, jumps + 1.0);
            weight *= mean / jumps;
        }
        self.poisson.truncate(jumps as usize);
        let (mut beyond, per_weight, per_jump) = (0.0, 1.0 / sum, 1.0 / self.jump_rate);
        for (chance, time) in self.poisson.iter_mut().rev() {
            (*chance, *time) = (*chance * per_weight, beyond * per_jump);
            beyond += *chance;
        }
    }

    /// Takes `law` through one leg.
    fn leg(&mut self, law: &mut [f64], tally: &mut Tally) -> Result<(), Stopped> {
        let ([now, next], all) = (&mut self.buffers, PAD..PAD + self.units + 1);
        let (mut now, mut next) = (&mut now[..], &mut next[..]);
        now[all.clone()].copy_from_slice(law);
        law.fill(0.0);
        self.laws.clear();
        self.windows.clear();
        let (mut window, mut full) = (all.clone(), 0.0);
        for stride in self.poisson.chunks(STRIDE) {
            // A late jump is seldom reached, so its law needs fewer digits.
            let reached = (stride[0].0 + stride[0].1 * self.jump_rate).max(1e3 * self.negligible);
            let likely = trimmed(now, window, |share| share.abs() * reached < self.negligible);
            window = all.start.max(likely.start - STRIDE)..all.end.min(likely.end + STRIDE);
            now[likely.start - PAD..][..PAD].fill(0.0);
            now[likely.end..][..PAD].fill(0.0);
            let at = window.start;
            (next[at - 1], next[window.end]) = (0.0, 0.0);
            let chances = [&self.up[at - 1..], &self.stay[at..], &self.down[at + 1..]];
            for &(chance, time) in stride {
                let (to, from, sum) = (&mut next[window.clone()], &now[at - 1..], &mut law[at - PAD..]);
                match tally {
                    Tally::States(times) => {
                        multiply_and_add_twice(
                            to,
                            from,
                            chances,
                            sum,
                            &mut times[at - PAD..],
                            (chance, time),
                        );
                    }
                    Tally::Full(_) if chance > self.negligible => {
                        multiply_and_add(to, from, chances, sum, chance);
                    }
                    Tally::Full(_) => multiply(to, from, chances),
                    Tally::Laws => {
                        self.laws.extend_from_slice(&now[window.clone()]);
                        multiply(to, from, chances);
                    }
                }
                if window.end == all.end {
                    full += time * now[all.end - 1];
                }
                std::mem::swap(&mut now, &mut next);
            }
            self.windows.push(window.clone());
        }
        if let Tally::Full(time) = tally {
            // The states that were dropped on the way took a little of the probability with them.
            **time += full / law.iter().sum::<f64>().midpoint(1.0);
        }
        if !matches!(tally, Tally::Laws) {
            normalise(law);
        }
        self.meter.spend(self.poisson.len() * (window.len() + 20) + self.units)
    }

    /// Takes `law` through `time`, shows `visit` the law at the start of each leg, and gives the time that was left
    /// when the law became stationary.
    fn walk(
        &mut self,
        law: &mut [f64],
        time: f64,
        mut tally: Tally,
        mut visit: impl FnMut(&[f64]),
    ) -> Result<f64, Stopped> {
        let legs = self.legs(time);
        self.set_leg(time / legs);
        let load = |busy: usize| self.up[PAD + busy] * self.jump_rate / self.service_rate;
        let limit = (legs > 2.0).then(|| stationary(self.units, load));
        let mut done = 0.0;
        while done < legs {
            if let Some(limit) = &limit {
                let distance: f64 = law.iter().zip(limit).map(|(a, b)| (a - b).abs()).sum();
                if distance < 1e-11 || done / legs * time * self.service_rate > FORGETTING {
                    law.copy_from_slice(limit);
                    break;
                }
            }
            visit(law);
            self.leg(law, &mut tally)?;
            done += 1.0;
        }
        Ok((legs - done) / legs * time)
    }

    /// Takes `law` through `time`, and puts the mean time spent in each state in `occupancy`.
    pub fn advance(&mut self, law: &mut [f64], time: f64, occupancy: &mut [f64]) -> Result<(), Stopped> {
        occupancy.fill(0.0);
        let rest = self.walk(law, time, Tally::States(occupancy), |_| {})?;
        add(occupancy, rest, law);
        Ok(())
    }

    /// Takes `law` through `time`, and gives the share of it in which a unit is free.
    pub fn share_in_stock(&mut self, law: &mut [f64], time: f64) -> Result<f64, Stopped> {
        // Under a heavy load the share is small, and would lose its digits as a difference from one.
        if self.jump_rate > HEAVY_LOAD * self.units as f64 * self.service_rate {
            let mut occupancy = vec![0.0; law.len()];
            self.advance(law, time, &mut occupancy)?;
            return Ok(share_in_stock(&occupancy));
        }
        let mut full = 0.0;
        let rest = self.walk(law, time, Tally::Full(&mut full), |_| {})?;
        Ok((1.0 - (full + rest * law[self.units]) / time).clamp(0.0, 1.0))
    }

    /// The adjoint of the leg that starts at `law`. See [`Self::retreat`].
    fn leg_backward(&mut self, law: &[f64], reward: f64, costs: &mut [f64]) -> Result<f64, Stopped> {
        self.leg(&mut law.to_vec(), &mut Tally::Laws)?;
        let ([later, earlier], full) = (&mut self.buffers, PAD + self.units);
        let (mut later, mut earlier) = (&mut later[..], &mut earlier[..]);
        let level = Vec::from_iter((0..full).map(|at| 1.0 - self.up[at] - self.down[at + 1]));
        let (mut known, mut end, mut total) = (0..0, self.laws.len(), 0.0);
        for (jump, (chance, time)) in self.poisson.iter().enumerate().rev() {
            let window = &self.windows[jump / STRIDE];
            let present = &self.laws[end - window.len()..end];
            end -= window.len();
            let states = PAD.max(window.start - 1)..full.min(window.end);
            // A cost counts as zero in the states that the chain does not reach.
            let (low, high) = (states.start - 1, states.end + 1);
            if known == states {
                (later[low], later[high - 1]) = (0.0, 0.0);
            } else {
                later[low..known.start.clamp(low, high)].fill(0.0);
                later[known.end.clamp(low, high)..high].fill(0.0);
            }
            total += dot(present, &later[window.clone()]);
            let at = states.start;
            multiply(
                &mut earlier[states.clone()],
                &later[low..],
                [&self.down[at..], &level[at..], &self.up[at + 1..]],
            );
            if *chance > self.negligible {
                add(&mut earlier[states.clone()], *chance, &costs[at - PAD..]);
            }
            if states.end == full {
                earlier[full - 1] += time * reward;
            }
            known = states;
            std::mem::swap(&mut later, &mut earlier);
        }
        costs.fill(0.0);
        costs[known.start - PAD..known.end - PAD].copy_from_slice(&later[known]);
        Ok(total / self.jump_rate)
    }

    /// Takes `costs`, the opportunity costs of a sale with 0 to C - 1 units busy, back from the end of `time` to
    /// its start, when the law is `law`. `reward` is earned per unit of time while a unit is free. Gives the
    /// integral of the expected cost, which is what a unit more of the rate takes from later rewards.
    pub fn retreat(
        &mut self,
        law: &[f64],
        time: f64,
        reward: f64,
        costs: &mut [f64],
    ) -> Result<f64, Stopped> {
        let legs = self.legs(time);
        if legs == 1.0 {
            self.set_leg(time);
            return self.leg_backward(law, reward, costs);
        }
        let (mut last, mut starts) = (law.to_vec(), Vec::new());
        let rest = self.walk(&mut last, time, Tally::Full(&mut 0.0), |law| starts.push(law.to_vec()))?;
        let (leg_time, mut total, mut done) = (time / legs, 0.0, 0.0);
        let stationary_legs = (rest / leg_time).round();
        while done < stationary_legs {
            let before = costs.to_vec();
            let own = self.leg_backward(&last, reward, costs)?;
            (total, done) = (total + own, done + 1.0);
            let moved: f64 = last.iter().zip(&*costs).zip(before).map(|((p, a), b)| p * (a - b).abs()).sum();
            if moved <= 1e-11 * own / leg_time || done * leg_time * self.service_rate > FORGETTING {
                total += own * (stationary_legs - done);
                break;
            }
        }
        for start in starts.iter().rev() {
            total += self.leg_backward(start, reward, costs)?;
        }
        Ok(total)
    }
}
