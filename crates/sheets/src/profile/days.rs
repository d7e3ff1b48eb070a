//! A column of days in which one row stands for several, as in `Mon-Fri` or `weekend`.

use super::times::{DAY, WEEK, weekday};
use crate::file::Row;
use crate::sheet::{Sheet, words};

/// The hours from Monday's start to that of each day that `text` names.
fn named(text: &str) -> Option<Vec<f64>> {
    let words = Vec::from_iter(words(text).into_iter().filter(|word| word != "to"));
    let (first, last) = match &Vec::from_iter(words.iter().map(String::as_str))[..] {
        ["weekday" | "weekdays" | "workday" | "workdays"] => (0.0, 4.0 * DAY),
        ["weekend" | "weekends"] => (5.0 * DAY, 6.0 * DAY),
        [first, last] if text.contains(['-', '–']) || text.contains(" to ") => {
            (weekday(first)?, weekday(last)?)
        }
        [] => return None,
        days => return days.iter().map(|day| weekday(day)).collect(),
    };
    let count = ((last - first).rem_euclid(WEEK) / DAY) as u32;
    Some((0..=count).map(|later| (first + DAY * f64::from(later)) % WEEK).collect())
}

/// A row whose day is several, if there is one.
pub fn several<'r>(sheet: &Sheet, rows: &'r [Row]) -> Option<&'r Row> {
    rows.iter().find(|row| named(&sheet.cell(row, "day")).is_some_and(|days| days.len() > 1))
}

/// Each row once for each of its days, and those days, where some row has several and a time of its own.
pub fn spread(sheet: &Sheet, rows: &[Row]) -> Option<(Vec<Row>, Vec<f64>)> {
    sheet.place("start").and(several(sheet, rows))?;
    let days = rows.iter().map(|row| named(&sheet.cell(row, "day"))).collect::<Option<Vec<_>>>()?;
    let each = rows.iter().zip(days).flat_map(|(row, days)| days.into_iter().map(|day| (row.clone(), day)));
    Some(each.unzip())
}
