//! Demand that repeats: the periods of one cycle, and the bands that share a price.

use crate::invalid::{Invalid, non_negative, positive};
use std::collections::HashMap;

/// The most periods that a profile may have.
pub const MOST_PERIODS: usize = 10_000;

/// The lengths of a week in days, hours, minutes and seconds.
const WEEKS: [f64; 4] = [7.0, 168.0, 10_080.0, 604_800.0];
/// The numbers of hours, half hours and quarter hours in a week.
const PERIODS_IN_A_WEEK: [usize; 3] = [168, 336, 672];

/// A part of the cycle in which demand is steady.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    /// In the unit of time of the demand curve and the mean usage.
    pub length: f64,
    /// It multiplies the demand curve.
    pub factor: f64,
}

/// Where a cycle stands in time, as far as that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clock {
    /// When the first period starts, in the unit of the lengths. It counts from midnight if the cycle `has_times`.
    pub start: f64,
    /// The length of a day.
    pub day: Option<f64>,
    /// Whether the cycle's times are times of day.
    pub has_times: bool,
    /// Whether the cycle is a week, and `start` counts from Monday.
    pub has_weekdays: bool,
}

impl Clock {
    /// The unit of the lengths, if it is known and has a name, such as `hour`.
    pub fn unit(&self) -> Option<&'static str> {
        let units =
            [("week", 1.0 / 7.0), ("day", 1.0), ("hour", 24.0), ("minute", 1440.0), ("second", 86_400.0)];
        let day = self.day?;
        units.into_iter().find(|unit| (day / unit.1 - 1.0).abs() <= 0.02).map(|unit| unit.0)
    }
}

/// The periods of a cycle, such as the hours of a day, in order. Every value in it has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    periods: Vec<Period>,
    names: Vec<String>,
    bands: Vec<usize>,
    clock: Clock,
}

/// Lengths such as 1/24 come rounded, so equal ones may differ a little.
fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-3 * b
}

impl Profile {
    /// With all the periods in one band, named `all`. An error's `point` is the index of the period at fault.
    pub fn new(periods: Vec<Period>) -> Result<Self, Invalid> {
        if !(1..=MOST_PERIODS).contains(&periods.len()) {
            let problem = format!("needs from 1 to {MOST_PERIODS} periods, and has {}", periods.len());
            return Err(Invalid::new("the profile", problem));
        }
        for (index, period) in periods.iter().enumerate() {
            positive("length", period.length)
                .and(non_negative("factor", period.factor))
                .map_err(|invalid| Invalid { point: Some(index), ..invalid })?;
        }
        if periods.iter().all(|period| period.factor == 0.0) {
            return Err(Invalid::new("the profile", "has no factor above zero, so no customer ever comes"));
        }
        Ok(Self {
            bands: vec![0; periods.len()],
            names: vec!["all".into()],
            periods,
            clock: Clock::default(),
        })
    }

    /// With the name of each period's band. Periods with the same name share a price.
    pub fn with_bands(self, names: &[impl AsRef<str>]) -> Result<Self, Invalid> {
        if names.len() != self.periods.len() {
            let problem = format!("has {} names for {} periods", names.len(), self.periods.len());
            return Err(Invalid::new("band", problem));
        }
        let (mut known, mut distinct, mut bands) = (HashMap::new(), Vec::new(), Vec::new());
        for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
            if name.trim().is_empty() {
                let problem = "is empty: name the band of every period, or of none";
                return Err(Invalid { point: Some(index), ..Invalid::new("band", problem) });
            }
            bands.push(*known.entry(name).or_insert_with(|| {
                distinct.push(name.to_owned());
                distinct.len() - 1
            }));
        }
        Ok(Self { names: distinct, bands, ..self })
    }

    /// With its times told by `clock`.
    pub fn with_clock(self, clock: Clock) -> Result<Self, Invalid> {
        non_negative("start", clock.start.abs())?;
        clock.day.map(|day| positive("the length of a day", day)).transpose()?;
        Ok(Self { clock, ..self })
    }

    /// By default the cycle starts at zero, and its unit of time is not known.
    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// The periods, in order.
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// The names of the bands, in the order of their first periods.
    pub fn band_names(&self) -> &[String] {
        &self.names
    }

    /// For each period, the index of its band in [`Self::band_names`].
    pub fn bands(&self) -> &[usize] {
        &self.bands
    }

    /// The length of the whole cycle.
    pub fn length(&self) -> f64 {
        self.periods.iter().map(|period| period.length).sum()
    }

    /// The mean of the factor over time.
    pub fn mean_factor(&self) -> f64 {
        self.periods.iter().map(|period| period.length * period.factor).sum::<f64>() / self.length()
    }

    /// The greatest factor.
    pub fn peak_factor(&self) -> f64 {
        self.periods.iter().map(|period| period.factor).fold(0.0, f64::max)
    }

    /// Whether all the factors are equal, so that demand is steady.
    pub fn is_flat(&self) -> bool {
        self.periods.iter().all(|period| period.factor == self.periods[0].factor)
    }

    /// Whether the cycle is taken for a week: it is 7 days long in days, hours, minutes or seconds, or has
    /// 168, 336 or 672 equal periods. If its clock has the length of a day, that decides.
    pub fn is_week(&self) -> bool {
        if let Some(day) = self.clock.day {
            return is_close(self.length(), 7.0 * day);
        }
        let is_even = self.periods.iter().all(|period| is_close(period.length, self.periods[0].length));
        let length = self.length();
        WEEKS.iter().any(|week| is_close(length, *week))
            || (is_even && PERIODS_IN_A_WEEK.contains(&self.periods.len()))
    }

    /// The number of periods in a day, if the cycle is a week whose days are all cut alike into several.
    pub fn periods_per_day(&self) -> Option<usize> {
        let per_day = self.periods.len() / 7;
        let mut day_apart = self.periods.iter().zip(&self.periods[per_day..]);
        let is_cut_alike = day_apart.all(|(one, next)| is_close(one.length, next.length));
        (per_day > 1 && self.periods.len() == 7 * per_day && is_cut_alike && self.is_week())
            .then_some(per_day)
    }

    /// The times, from the start of the cycle, at which each unbroken stretch of `band` starts and ends.
    pub fn band_times(&self, band: usize) -> Vec<(f64, f64)> {
        stretches(&self.periods, &self.bands, band)
    }
}

/// The start and the end of each run of periods in `band`.
pub(crate) fn stretches(periods: &[Period], bands: &[usize], band: usize) -> Vec<(f64, f64)> {
    let (mut found, mut start) = (Vec::<(f64, f64)>::new(), 0.0);
    for (index, period) in periods.iter().enumerate() {
        let end = start + period.length;
        match found.last_mut() {
            _ if bands[index] != band => {}
            Some(last) if bands[index - 1] == band => last.1 = end,
            _ => found.push((start, end)),
        }
        start = end;
    }
    found
}
