//! Days since 1970-01-01, in the Gregorian calendar.

use jiff::{SignedDuration, civil};

pub const DAY_SECONDS: f64 = 86_400.0;
pub const DAY_MICROS: i64 = 86_400_000_000;
const EPOCH: civil::Date = civil::date(1970, 1, 1);

/// `None` if there is no such date.
pub fn day_number(year: u32, month: u32, day: u32) -> Option<i64> {
    let date = civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    Some(date.ok()?.duration_since(EPOCH).as_hours() / 24)
}

/// `None` beyond the year 9999.
pub fn date(day: i64) -> Option<civil::Date> {
    EPOCH.checked_add(SignedDuration::from_secs(day.checked_mul(86_400)?)).ok()
}

/// As ISO 8601 has it.
pub fn date_text(day: i64) -> String {
    date(day).map_or_else(|| format!("{day} days from 1970"), |date| date.to_string())
}

/// `hh:mm:ss`, with any number of hours.
pub fn clock_text(micros: i64) -> String {
    let (seconds, rest) = (micros.unsigned_abs() / 1_000_000, micros.unsigned_abs() % 1_000_000);
    let fraction = match rest {
        0 => String::new(),
        _ if rest % 1000 == 0 => format!(".{:03}", rest / 1000),
        _ => format!(".{rest:06}"),
    };
    let sign = if micros < 0 { "-" } else { "" };
    format!("{sign}{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
