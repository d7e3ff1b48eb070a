//! Erlang's formulas: the steady state under one price, where customers are lost (B) or queue (C).

/// What a fleet does under a fixed load, which is the rate of sales times the mean usage time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Erlang {
    /// The share of time that no unit is free: Erlang's B.
    pub blocking: f64,
    /// One less `blocking`, with all its digits.
    pub service_level: f64,
    /// The mean number of free units.
    pub free_units: f64,
}

impl Erlang {
    /// For `units` units under `load`, which is not negative.
    pub fn new(units: u32, load: f64) -> Self {
        // Each state's weight is relative to that of no free unit. All are positive, so nothing cancels.
        let (mut weight, mut total, mut moment, inverse) = (1.0, 0.0, 0.0, 1.0 / load);
        for free in 1..=units {
            weight *= f64::from(units - free + 1) * inverse;
            total += weight;
            moment += f64::from(free) * weight;
            if total > 1e290 {
                return Self { blocking: 0.0, service_level: 1.0, free_units: f64::from(units) - load };
            }
            if weight < 1e-20 * total {
                break;
            }
        }
        Self {
            blocking: 1.0 / (1.0 + total),
            service_level: total / (1.0 + total),
            free_units: moment / (1.0 + total),
        }
    }
}

/// What a fleet does under a fixed load if customers queue until they are served, first come first served,
/// and usage times are exponential. Times are in mean usage times.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErlangC {
    /// The share of customers who wait at all: Erlang's C.
    pub waiting: f64,
    /// The mean wait of all customers.
    pub mean_wait: f64,
    spare_units: f64,
}

impl ErlangC {
    /// `None` unless there are more `units` than `load`: the queue would grow without end.
    pub fn new(units: u32, load: f64) -> Option<Self> {
        let spare_units = f64::from(units) - load;
        (spare_units > 0.0).then(|| {
            let blocking = Erlang::new(units, load).blocking;
            let waiting = f64::from(units) * blocking / (spare_units + load * blocking);
            Self { waiting, mean_wait: waiting / spare_units, spare_units }
        })
    }

    /// The share of customers who wait at most `time`.
    pub fn served_within(self, time: f64) -> f64 {
        1.0 - self.waiting * (-self.spare_units * time).exp()
    }
}

/// G(C) = 1 - B(C, C - 1): the share of the optimal objective that one price is proved to keep, where the
/// profit rate is concave. Due to Elmachtoub and Shi, arXiv 2302.11723.
pub fn guarantee(units: u32) -> f64 {
    Erlang::new(units, f64::from(units.saturating_sub(1))).service_level
}
