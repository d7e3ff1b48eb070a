//! The order of a profile's periods, where a column says when each starts.

use crate::Notice;
use crate::cell::DateOrder;
use crate::file::Row;
use crate::sheet::Sheet;
use oneprice_model::Period;

/// A number as it is; a time, a weekday or a date in hours. `None` for a label such as `morning`.
fn start(sheet: &Sheet, row: &Row, place: usize) -> Option<f64> {
    if let Ok(number) = sheet.optional(row, "start") {
        return number;
    }
    let (text, moment) = (row.text(place).to_lowercase(), row.moment(place));
    let weekday =
        (0..).zip(["mon", "tue", "wed", "thu", "fri", "sat", "sun"]).find(|day| text.starts_with(day.1));
    let day = match moment.and_then(|moment| moment.date) {
        Some(date) => Some(
            date.day(date.own_order().unwrap_or(DateOrder::DayFirst))
                .filter(|_| date.own_order().is_some())?,
        ),
        None => weekday.map(|day| day.0),
    };
    let time = moment.and_then(|moment| moment.time);
    (day.is_some() || time.is_some()).then(|| 24.0 * day.unwrap_or(0) as f64 + time.unwrap_or(0.0) / 3600.0)
}

/// Whether each period, as its start and its length, begins where the one before ends. The starts may be in
/// another unit than the lengths, and may go round with the cycle, the day or the week.
fn adjoin(periods: &[(f64, f64)]) -> bool {
    let steps = || periods.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[0].1));
    let starts = || periods.iter().map(|period| period.0);
    let span = starts().fold(f64::MIN, f64::max) - starts().fold(f64::MAX, f64::min);
    let total: f64 = periods.iter().map(|period| period.1).sum();
    let first = steps().find(|step| step.0 > 0.0).map(|step| step.0 / step.1);
    [1.0, 24.0, 1.0 / 60.0].into_iter().chain(first).any(|scale| {
        [scale * total, 24.0, 168.0, 7.0, 1440.0].into_iter().filter(|round| *round > span).any(|round| {
            steps().all(|(step, length)| {
                let slack = f64::min(0.02 * scale * length, 0.005 * round);
                (step - scale * length + slack).rem_euclid(round) <= 2.0 * slack
            })
        })
    })
}

/// The indices of `rows` in the order of time, with a notice if that is not the file's.
pub fn order(
    sheet: &Sheet,
    rows: &[Row],
    periods: &[Period],
) -> Result<(Vec<usize>, Option<Notice>), String> {
    let written = Vec::from_iter(0..rows.len());
    let Some(place) = sheet.place("start") else { return Ok((written, None)) };
    let starts: Option<Vec<f64>> = rows.iter().map(|row| start(sheet, row, place)).collect();
    // A length that is not above zero has an error of its own.
    let Some(starts) = starts.filter(|_| periods.iter().all(|period| period.length > 0.0)) else {
        return Ok((written, None));
    };
    let fits =
        |order: &[usize]| adjoin(&Vec::from_iter(order.iter().map(|at| (starts[*at], periods[*at].length))));
    let (mut sorted, heading) = (written.clone(), sheet.header().text(place));
    sorted.sort_by(|a, b| starts[*a].total_cmp(&starts[*b]));
    if sorted != written && sorted.windows(2).all(|pair| starts[pair[0]] < starts[pair[1]]) && fits(&sorted) {
        Ok((
            sorted,
            Some(Notice::new("periods_sorted", format!("its periods are put in the order of `{heading}`"))),
        ))
    } else if rows.len() < 2 || fits(&written) {
        Ok((written, None))
    } else {
        Err(format!(
            "by `{heading}` and the lengths, the periods do not follow one another. Put them in order, with a row of factor 0 for any gap. To take the rows as they stand, give --columns start=none"
        ))
    }
}
