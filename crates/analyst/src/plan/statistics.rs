//! Special functions and random variates.

use rand::Rng;
use std::f64::consts::TAU;

pub type Random = rand_chacha::ChaCha8Rng;

/// By Stirling's series, for a positive argument.
pub fn ln_gamma(mut x: f64) -> f64 {
    let mut product = 1.0;
    while x < 6.0 {
        product *= x;
        x += 1.0;
    }
    let series = (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * x * x)) / (x * x)) / x;
    (x - 0.5) * x.ln() - x + series + (TAU.sqrt() / product).ln()
}

/// The quantile of Student's t that matches the normal quantile `z`, by the Cornish-Fisher expansion.
pub fn student(z: f64, freedom: f64) -> f64 {
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    z * (1.0 + (first + (second + third / freedom) / freedom) / freedom)
}

/// `values` must not be empty. They are left in another order.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = ((values.len() - 1) as f64 * share) as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

/// It is zero where there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    ratio(sum, count)
}

/// It is zero where `below` is not positive.
pub fn ratio(above: f64, below: f64) -> f64 {
    if below > 0.0 { above / below } else { 0.0 }
}

/// A least-squares line.
pub struct Line {
    pub correlation: f64,
    pub count: f64,
}

impl Line {
    pub fn through(points: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let centre = (mean(points.clone().map(|point| point.0)), mean(points.clone().map(|point| point.1)));
        let (mut xx, mut xy, mut yy, mut count) = (0.0, 0.0, 0.0, 0.0);
        for (x, y) in points.map(|(x, y)| (x - centre.0, y - centre.1)) {
            (xx, xy, yy, count) = (xx + x * x, xy + x * y, yy + y * y, count + 1.0);
        }
        Self { correlation: ratio(xy, (xx * yy).sqrt()), count }
    }

    /// The slope over its standard error.
    pub fn t_statistic(&self) -> f64 {
        self.correlation * ((self.count - 2.0).max(0.0) / (1.0 - self.correlation.powi(2)).max(1e-12)).sqrt()
    }
}

/// How many waits ended in a window, and how long all of them spent in it.
#[derive(Clone, Copy)]
pub struct Hazard {
    pub events: f64,
    pub exposure: f64,
}

impl Hazard {
    /// The window leaves out `from`, and includes `to`.
    pub fn within(waits: impl Iterator<Item = f64>, from: f64, to: f64) -> Self {
        waits.filter(|wait| *wait > from).fold(Self { events: 0.0, exposure: 0.0 }, |sum, wait| Self {
            events: sum.events + f64::from(wait <= to),
            exposure: sum.exposure + wait.min(to) - from,
        })
    }

    pub fn rate(self) -> f64 {
        ratio(self.events, self.exposure)
    }

    /// Whether its rate is over `factor` times the other's, and above it by more than chance explains.
    pub fn exceeds(self, other: Self, factor: f64) -> bool {
        let (events, share) =
            (self.events + other.events, ratio(self.exposure, self.exposure + other.exposure));
        let z_score = ratio(self.events - events * share, (events * share * (1.0 - share)).sqrt());
        self.events >= 8.0 && self.rate() > factor * other.rate() && z_score > 4.5
    }
}

/// With mean 1.
pub fn exponential(random: &mut Random) -> f64 {
    -(1.0 - random.random::<f64>()).ln()
}

fn normal(random: &mut Random) -> f64 {
    (2.0 * exponential(random)).sqrt() * (TAU * random.random::<f64>()).cos()
}

/// With scale 1, by the method of Marsaglia and Tsang.
pub fn gamma(random: &mut Random, shape: f64) -> f64 {
    if shape < 1.0 {
        return gamma(random, shape + 1.0) * (-exponential(random) / shape).exp();
    }
    let d = shape - 1.0 / 3.0;
    loop {
        let x = normal(random);
        let v = (1.0 + x / (9.0 * d).sqrt()).powi(3);
        if v > 0.0 && -exponential(random) < x * x / 2.0 + d - d * v + d * v.ln() {
            return d * v;
        }
    }
}

/// It takes time in proportion to the mean.
pub fn poisson(random: &mut Random, mean: f64) -> usize {
    let (mut count, mut left) = (0, mean - exponential(random));
    while left > 0.0 {
        count += 1;
        left -= exponential(random);
    }
    count
}

/// A negative binomial of this shape is Poisson's distribution, for all purposes.
pub const POISSON: f64 = 1e7;

/// A negative binomial count that is known to be at least `seen`.
#[derive(Clone, Copy)]
pub struct Tail {
    pub seen: f64,
    pub mean: f64,
    pub shape: f64,
}

impl Tail {
    /// The chance of each greater count over that of `seen`, until they no longer matter or would overflow.
    fn terms(self) -> impl Iterator<Item = f64> {
        let (mut count, mut term, mut sum) = (self.seen, 1.0, 0.0);
        std::iter::from_fn(move || {
            term *= (self.shape + count) / (count + 1.0) * self.mean / (self.shape + self.mean);
            (count, sum) = (count + 1.0, sum + term);
            (term > 1e-7 * sum && sum < 1e250).then_some(term)
        })
    }

    /// That it is above `seen`.
    pub fn odds(self) -> f64 {
        self.terms().sum()
    }

    /// The share of a slot that passed before customer number `seen` came, in the mean, weighted by the rate.
    pub fn share_until_full(self) -> f64 {
        let odds = self.odds();
        let exposure = ratio(self.seen, self.mean) * odds / (1.0 + odds);
        ratio(exposure, 1.0 + (self.seen - self.mean * exposure) / self.shape).min(1.0)
    }

    /// By how much it is above `seen`.
    pub fn draw(self, random: &mut Random) -> f64 {
        let odds = self.odds();
        if odds > 1e200 {
            return (self.mean - self.seen).max(0.0);
        }
        let mut left = (1.0 + odds) * random.random::<f64>() - 1.0;
        let is_passed = |term: &f64| {
            left -= term;
            left + term > 0.0
        };
        self.terms().take_while(is_passed).count() as f64
    }
}
