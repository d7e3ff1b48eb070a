//! Lengths of time as people and programs write them.

use super::TimeUnit;

fn decimal(text: &str) -> Option<f64> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|number| is_plain && *number < 1e12)
}

/// `h:mm:ss` with any number of hours, or .NET's `d.hh:mm:ss`. With two parts, `first` is the unit of the first.
fn clock(text: &str, first: Option<TimeUnit>) -> Option<f64> {
    let sixtieths = |part: &str| decimal(part).filter(|part| *part < 60.0);
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    match Vec::from_iter(text.split(':'))[..] {
        [hours, minutes, seconds] => {
            let (days, hours) = hours.split_once('.').unwrap_or(("0", hours));
            let hours = whole(days)? * 24.0 + whole(hours)?;
            Some(hours * 3600.0 + sixtieths(minutes)? * 60.0 + sixtieths(&seconds.replace(',', "."))?)
        }
        [units, rest] => Some((whole(units)? * 60.0 + sixtieths(rest)?) * first?.seconds / 60.0),
        _ => None,
    }
}

/// Amounts with their units, as in `1h 30m`, `2 days, 3:00:00` or `1DT2H`.
fn amounts(mut rest: &str, mut m_is_minute: bool) -> Option<f64> {
    let (mut seconds, mut last_unit) = (0.0, f64::INFINITY);
    while !rest.is_empty() {
        if last_unit >= TimeUnit::DAY.seconds
            && let Some(time) = clock(rest, Some(TimeUnit::HOUR))
        {
            return Some(seconds + time);
        }
        let (amount, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.')?);
        let after = after.trim_start();
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let unit = match word {
            "m" if m_is_minute || last_unit <= TimeUnit::DAY.seconds => TimeUnit::MINUTE,
            "dt" => TimeUnit::DAY,
            "w" => TimeUnit::WEEK,
            _ => TimeUnit::named(word)?,
        };
        (unit.seconds < last_unit).then_some(())?;
        (seconds, last_unit, m_is_minute) = (seconds + decimal(amount)? * unit.seconds, unit.seconds, true);
        rest = after.trim_start_matches([' ', ',']).trim_start_matches("and ");
    }
    last_unit.is_finite().then_some(seconds)
}

/// The seconds in `cell`, if it states its own units. `1:30` could be hours or minutes, so it needs `first`.
pub fn seconds(cell: &str, first: Option<TimeUnit>) -> Option<f64> {
    if !cell.contains(char::is_alphabetic) {
        return clock(cell, first);
    }
    let cell = cell.to_lowercase();
    // In ISO 8601 an M before the T is a month.
    match (cell.strip_prefix("pt"), cell.strip_prefix('p')) {
        (Some(time), _) => amounts(time, true),
        (_, Some(period)) => amounts(period.trim_start_matches("0y0m"), false),
        _ => amounts(&cell, true),
    }
}
