//! One family of demand curves, for each unit and each unit of usage time, in floating point. The names are those
//! of `proofs/near-optimal/20-cover.claims`.

pub struct Family {
    pub name: &'static str,
    /// The arguments `q`, `psi`, `myopic` and `knee` of `covers`.
    pub arguments: &'static str,
    pub share: f64,
    pub q: fn(f64) -> f64,
    pub psi: fn(f64) -> f64,
    pub myopic: fn(f64) -> f64,
    pub knee: f64,
    /// A P at which the myopic rate is tiny.
    pub least: f64,
}

pub const FAMILIES: [Family; 2] = [
    Family {
        name: "exponential",
        arguments: "y -> ln(y), v -> exp(v - 1), v -> exp(v - 1), 1",
        share: 0.9755,
        q: f64::ln,
        psi: |v| (v - 1.0).exp(),
        myopic: |v| (v - 1.0).exp(),
        knee: 1.0,
        least: -8.0,
    },
    Family {
        name: "linear",
        arguments: "y -> y, v -> v^2/4, v -> v/2, 2",
        share: 0.985,
        q: |y| y,
        psi: |v| v * v / 4.0,
        myopic: |v| v / 2.0,
        knee: 2.0,
        least: 0.001,
    },
];

/// The service levels that 1, 2, ... terms show, for `units` or more at the rate `y`, while they still rise.
pub fn service_levels(units: u32, y: f64) -> impl Iterator<Item = f64> {
    let step = move |(term, odds): &mut (f64, f64), busy: u32| {
        *term *= f64::from(units - busy) / (f64::from(units) * y);
        *odds += *term;
        (*term > 1e-12 * *odds && *odds < 1e18).then(|| 1.0 - 1.0 / *odds)
    };
    (0..units).scan((1.0, 1.0), step)
}

pub fn service_level(units: u32, y: f64) -> f64 {
    service_levels(units, y).last().unwrap_or(0.0)
}

/// The greatest whole number from `low` to `high` that passes `test`, which `low` does and no later one after a failure.
pub fn last_passing(mut low: i64, mut high: i64, test: impl Fn(i64) -> bool) -> i64 {
    while low < high {
        let middle = low + (high - low + 1) / 2;
        if test(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

impl Family {
    /// After how many steps the worths settle under the ceiling `g`, if they do.
    pub fn steps(&self, p: f64, g: f64, units: u32) -> Option<u32> {
        let (mut worth, size) = (g, f64::from(units));
        for step in 0..units {
            let (left, later) = (g - (self.psi)(p - worth), (size - f64::from(step) - 1.0) / size);
            if left >= later * worth + 1e-9 {
                return Some(step);
            }
            worth = Some(left / later).filter(|next| *next > 0.0)?;
        }
        None
    }

    /// Nearly the least ceiling, in ten-millionths.
    pub fn ceiling(&self, p: f64, units: u32) -> i64 {
        // The ceiling of a constant worth is one, so the least is no higher.
        let plain = if p < self.knee { (self.psi)(p) } else { p - self.knee + (self.psi)(self.knee) };
        // The spare units leave the kernel's intervals room to round.
        3 + last_passing(0, (plain * 1e7) as i64 + 1, |g| self.steps(p, g as f64 / 1e7, units).is_none())
    }
}
