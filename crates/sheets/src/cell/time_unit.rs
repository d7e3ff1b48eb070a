//! Units of time, as headings and flags name them.

use std::{fmt, str::FromStr};

/// A unit of time, which is parsed from its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit {
    /// The first is the one that is shown.
    names: &'static [&'static str],
    /// Its length.
    pub seconds: f64,
}

const UNITS: [TimeUnit; 7] = [
    TimeUnit { names: &["second", "seconds", "sec", "secs", "s"], seconds: 1.0 },
    TimeUnit::MINUTE,
    TimeUnit::HOUR,
    TimeUnit::DAY,
    TimeUnit::WEEK,
    TimeUnit { names: &["month", "months", "monthly", "mo"], seconds: 2_629_746.0 },
    TimeUnit { names: &["year", "years", "yearly", "annual", "yr", "yrs"], seconds: 31_556_952.0 },
];

impl TimeUnit {
    pub(crate) const MINUTE: Self = Self { names: &["minute", "minutes", "min", "mins"], seconds: 60.0 };
    pub(crate) const HOUR: Self =
        Self { names: &["hour", "hours", "hourly", "hr", "hrs", "h"], seconds: 3600.0 };
    pub(crate) const WEEK: Self =
        Self { names: &["week", "weeks", "weekly", "wk", "wks"], seconds: 604_800.0 };
    /// The default for a log with dates.
    pub const DAY: Self =
        Self { names: &["day", "days", "daily", "d", "night", "nights", "nightly"], seconds: 86_400.0 };

    /// `word` is in lower case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        UNITS.into_iter().find(|unit| unit.names.contains(&word))
    }
}

impl FromStr for TimeUnit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::named(&text.trim().to_lowercase())
            .ok_or("expected second, minute, hour, day, week, month or year")
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.names[0])
    }
}
