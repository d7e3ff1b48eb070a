//! The chain of busy units under fixed rates, by uniformization: it jumps at the times of one Poisson process, so
//! its law is a Poisson mixture of the powers of one tridiagonal matrix.
//!
//! Only the states that have some probability are followed. They number about 16 √C, so a period costs C^1.5.

use crate::watch::{Meter, Stopped};
use std::ops::Range;

/// A longer time is cut into legs of at most this many jumps on average, whose Poisson weights do not underflow.
const LEG_JUMPS: f64 = 600.0;
/// After so many mean usage times, e^-45 of the start is remembered.
const FORGETTING: f64 = 45.0;
/// Zeros at each end of a list of states, so that the loops need no cases for the ends.
const PAD: usize = 2;

pub struct Chain<'a> {
    units: usize,
    service_rate: f64,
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
    /// The law after each jump of the last recorded leg, end to end, and the states that each covers.
    laws: Vec<f64>,
    windows: Vec<Range<usize>>,
    pub meter: Meter<'a>,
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

fn normalise(law: &mut [f64]) {
    let scale = 1.0 / law.iter().sum::<f64>();
    law.iter_mut().for_each(|share| *share *= scale);
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// `from[n - 1] below[n] + from[n] level[n] + from[n + 1] above[n]`, where `from` starts one place early.
#[inline(always)]
fn multiply(to: &mut [f64], from: &[f64], [below, level, above]: [&[f64]; 3]) {
    let count = to.len();
    let (from, below, level, above) = (&from[..count + 2], &below[..count], &level[..count], &above[..count]);
    for at in 0..count {
        to[at] = from[at] * below[at] + from[at + 1] * level[at] + from[at + 2] * above[at];
    }
}

/// As [`multiply`], and in the same pass adds `from` to two sums, each with its factor. This is the innermost loop.
#[inline(never)]
fn multiply_and_add(
    to: &mut [f64],
    from: &[f64],
    [below, level, above]: [&[f64]; 3],
    first: &mut [f64],
    second: &mut [f64],
    factors: (f64, f64),
) {
    let count = to.len();
    let (from, below, level, above) = (&from[..count + 2], &below[..count], &level[..count], &above[..count]);
    let (first, second) = (&mut first[..count], &mut second[..count]);
    for at in 0..count {
        first[at] += factors.0 * from[at + 1];
        second[at] += factors.1 * from[at + 1];
        to[at] = from[at] * below[at] + from[at + 1] * level[at] + from[at + 2] * above[at];
    }
}

/// In four sums, which can be added at once.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn trimmed(law: &[f64], mut window: Range<usize>, is_negligible: impl Fn(f64) -> bool) -> Range<usize> {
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

    /// `rate` gives the rate of sales for each number of busy units below C.
    pub fn set_rates(&mut self, rate: impl Fn(usize) -> f64) {
        let mut fastest = 0.0;
        for busy in 0..self.units {
            self.up[PAD + busy] = rate(busy);
            let leaving = self.up[PAD + busy] + f64::from(busy as u32 + 1) * self.service_rate;
            fastest = if leaving > fastest { leaving } else { fastest };
        }
        self.jump_rate = fastest;
        let scale = 1.0 / self.jump_rate;
        for (busy, at) in (PAD..=PAD + self.units).enumerate() {
            self.up[at] *= scale;
            self.down[at] = f64::from(busy as u32) * self.service_rate * scale;
            self.stay[at] = 1.0 - self.up[at] - self.down[at];
        }
    }

    /// How many equal legs `time` is cut into.
    fn legs(&self, time: f64) -> f64 {
        (self.jump_rate * time / LEG_JUMPS).ceil().max(1.0)
    }

    fn set_leg(&mut self, time: f64) {
        let mean = self.jump_rate * time;
        let mut chance = (-mean).exp();
        self.poisson.clear();
        while (self.poisson.len() as f64) < mean || chance > self.negligible.max(1e-16) * mean.min(1.0) {
            self.poisson.push((chance, 0.0));
            chance *= mean / self.poisson.len() as f64;
        }
        let mut beyond = 0.0;
        for (chance, time) in self.poisson.iter_mut().rev() {
            *time = beyond / self.jump_rate;
            beyond += *chance;
        }
    }

    /// Takes `law` through one leg, and adds the time in each state to `occupancy`. Without one, it only records the
    /// law after each jump.
    fn leg(&mut self, law: &mut [f64], mut occupancy: Option<&mut [f64]>) -> Result<(), Stopped> {
        let ([now, next], all) = (&mut self.buffers, PAD..PAD + self.units + 1);
        let (mut now, mut next) = (&mut now[..], &mut next[..]);
        now[all.clone()].copy_from_slice(law);
        law.fill(0.0);
        self.laws.clear();
        self.windows.clear();
        let mut window = all.clone();
        for (chance, time) in &self.poisson {
            // A late jump is seldom reached, so its law needs fewer digits.
            let reached = (chance + time * self.jump_rate).max(1e3 * self.negligible);
            window = trimmed(now, window, |share| share.abs() * reached < self.negligible);
            if occupancy.is_none() {
                self.laws.extend_from_slice(&now[window.clone()]);
                self.windows.push(window.clone());
            }
            for outside in [window.start - 2, window.start - 1, window.end, window.end + 1] {
                now[outside] = 0.0;
            }
            window = all.start.max(window.start - 1)..all.end.min(window.end + 1);
            let at = window.start;
            let chances = [&self.up[at - 1..], &self.stay[at..], &self.down[at + 1..]];
            let (to, from) = (&mut next[window.clone()], &now[at - 1..]);
            match &mut occupancy {
                Some(occupancy) => multiply_and_add(
                    to,
                    from,
                    chances,
                    &mut law[at - PAD..],
                    &mut occupancy[at - PAD..],
                    (*chance, *time),
                ),
                None => multiply(to, from, chances),
            }
            std::mem::swap(&mut now, &mut next);
        }
        if occupancy.is_some() {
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
        occupancy: &mut [f64],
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
            self.leg(law, Some(occupancy))?;
            done += 1.0;
        }
        Ok((legs - done) / legs * time)
    }

    /// Takes `law` through `time`, and puts the mean time spent in each state in `occupancy`.
    pub fn advance(&mut self, law: &mut [f64], time: f64, occupancy: &mut [f64]) -> Result<(), Stopped> {
        occupancy.fill(0.0);
        let rest = self.walk(law, time, occupancy, |_| {})?;
        add(occupancy, rest, law);
        Ok(())
    }

    /// The adjoint of the leg that starts at `law`. See [`Self::retreat`].
    fn leg_backward(&mut self, law: &[f64], reward: f64, costs: &mut [f64]) -> Result<f64, Stopped> {
        self.leg(&mut law.to_vec(), None)?;
        let ([later, earlier], full) = (&mut self.buffers, PAD + self.units);
        let (mut later, mut earlier) = (&mut later[..], &mut earlier[..]);
        let level = Vec::from_iter((0..full).map(|at| 1.0 - self.up[at] - self.down[at + 1]));
        let (mut known, mut end, mut total) = (0..0, self.laws.len(), 0.0);
        for ((chance, time), window) in self.poisson.iter().zip(&self.windows).rev() {
            let present = &self.laws[end - window.len()..end];
            end -= window.len();
            let states = PAD.max(window.start - 1)..full.min(window.end);
            // A cost counts as zero in the states that the chain does not reach.
            let (low, high) = (states.start - 1, states.end + 1);
            later[low..known.start.clamp(low, high)].fill(0.0);
            later[known.end.clamp(low, high)..high].fill(0.0);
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
        let rest = self.walk(&mut last, time, &mut vec![0.0; law.len()], |law| starts.push(law.to_vec()))?;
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
