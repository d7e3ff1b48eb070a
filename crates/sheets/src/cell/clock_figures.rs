//! Times of day with no colon, such as `0930` and `09.30`, which look like numbers.

/// The hour and the minute.
fn parts(cell: &str) -> Option<(u32, u32)> {
    let (hour, minute) = match cell.split_once('.') {
        Some(parts) => Some(parts).filter(|parts| parts.1.len() == 2)?,
        // A spreadsheet drops the zeros before 0005.
        None => cell.split_at_checked(cell.len().saturating_sub(2))?,
    };
    let is_figures = |part: &str| part.len() <= 2 && part.bytes().all(|byte| byte.is_ascii_digit());
    let (own_hour, own_minute) = (hour.parse().unwrap_or(0), minute.parse().ok()?);
    (is_figures(hour) && is_figures(minute) && own_minute < 60 && 100 * own_hour + own_minute <= 2400)
        .then_some((own_hour, own_minute))
}

/// Seconds since midnight.
pub fn seconds(cell: &str) -> Option<f64> {
    parts(cell).map(|(hour, minute)| f64::from(3600 * hour + 60 * minute))
}

/// Whether all `cells` are such times, and are unlike decimal hours or minutes since midnight.
pub fn are_times(cells: &[&str]) -> bool {
    let Some(mut times) = cells.iter().map(|cell| parts(cell)).collect::<Option<Vec<_>>>() else {
        return false;
    };
    times.sort_unstable();
    times.dedup();
    let is_padded = cells.iter().any(|cell| cell.starts_with('0') && cell.replace('.', "").len() == 4);
    match cells.iter().filter(|cell| cell.contains('.')).count() {
        0 => {
            let is_late = times.iter().any(|time| *time > (14, 40));
            is_padded || is_late || times.iter().filter(|time| time.0 > 0).count() >= 20
        }
        dotted => {
            let is_unlike_quarters = times.iter().any(|time| time.1 % 25 != 0);
            let is_whole = times.iter().all(|time| time.1 == 0);
            dotted == cells.len() && (is_whole || (is_unlike_quarters && (is_padded || cells.len() >= 10)))
        }
    }
}
