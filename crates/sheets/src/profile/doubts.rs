//! Profiles that could be read, but more likely mean something else. Each is refused, with a way to say either.

use super::days;
use super::times::{DAY, Kind, Times};
use crate::cell::clock_figures;
use crate::file::Row;
use crate::sheet::{Sheet, words};
use oneprice_model::Period;

/// Under a heading in percent, bare factors that are all this small may be meant as they stand.
const LEAST_PEAK_PERCENT: f64 = 10.0;
/// So many lengths that count up by one are no chance.
const LEAST_COUNTED: usize = 6;
/// A week in days, hours and minutes.
const WEEKS: [f64; 3] = [7.0, 168.0, 10_080.0];

pub fn of_factors(sheet: &Sheet, rows: &[Row], periods: &[Period]) -> Result<(), String> {
    let Some(place) = sheet.place("factor") else { return Ok(()) };
    if rows.iter().any(|row| sheet.is_bare_percent(row, "factor"))
        && periods.iter().all(|period| 100.0 * period.factor < LEAST_PEAK_PERCENT)
    {
        let problem = format!(
            "the heading is in percent, but no factor reaches {LEAST_PEAK_PERCENT}: put a % sign in each cell, or take it out of the heading"
        );
        return Err(sheet.at(sheet.header(), "factor", problem));
    }
    let is_percent = |row: &Row| row.is_percent(place);
    let has_percent = rows.iter().any(is_percent);
    for (row, period) in rows.iter().zip(periods) {
        let problem = if is_percent(row) && row.text(place).starts_with('+') {
            "looks like a change in demand: write the factor itself, such as 150% for +50%"
        } else if has_percent && !is_percent(row) && period.factor >= LEAST_PEAK_PERCENT {
            "has no % sign, though other factors have one: write all of them in one way"
        } else {
            continue;
        };
        return Err(sheet.at(row, "factor", format!("`{}` {problem}", row.shown(place))));
    }
    Ok(())
}

pub fn of_lengths(
    sheet: &Sheet,
    rows: &[Row],
    periods: &[Period],
    times: Option<&Times>,
) -> Result<(), String> {
    let Some(place) = sheet.place("length") else { return Ok(()) };
    let is_plain =
        words(sheet.header().text(place)).iter().any(|word| word == "length" || word == "duration");
    let counts_up = periods.windows(2).all(|pair| pair[1].length == pair[0].length + 1.0);
    if counts_up && periods.len() >= LEAST_COUNTED && !is_plain && !sheet.is_named_by_user("length") {
        let problem = "this column counts up by one: head it `hour` or `start` if it says when each period starts, and `length` if it says how long it lasts";
        return Err(sheet.at(sheet.header(), "length", problem));
    }
    let total = periods.iter().map(|period| period.length).sum::<f64>();
    let is_week = times.is_some_and(|times| times.kind >= Kind::Weekday)
        || WEEKS.iter().any(|week| (total - week).abs() <= 1e-3 * week);
    match days::several(sheet, rows).filter(|_| !is_week) {
        Some(row) => {
            let problem = format!(
                "`{}` stands for several days, but the lengths make no week. Give each period's time of day in a column start, such as 08:00. To take the rows as they stand, give --columns day=none",
                sheet.cell(row, "day")
            );
            Err(sheet.at(row, "day", problem))
        }
        None => Ok(()),
    }
}

/// The place in `starts` at which they go back, if they rise otherwise and end below the first.
fn turn(starts: &[f64]) -> Option<usize> {
    let mut turns = (1..starts.len()).filter(|at| starts[*at] < starts[at - 1]);
    turns.next().filter(|_| turns.next().is_none() && starts.last() < starts.first())
}

fn refuse(sheet: &Sheet, row: &Row, times: &Times, problem: &str) -> Result<(), String> {
    Err(sheet.at(row, times.column, format!("`{}` {problem}", times.shown(sheet, row))))
}

/// Times of day with a point for a colon, or with no am and pm. Lengths would show either as a gap.
pub fn of_clock(sheet: &Sheet, rows: &[Row], times: &Times) -> Result<(), String> {
    if sheet.place("length").is_some() || times.kind > Kind::TimeOfDay {
        return Ok(());
    }
    let cells = Vec::from_iter(rows.iter().map(|row| sheet.cell(row, times.column).replace(',', ".")));
    let seconds = |cell: &String| if cell.contains('.') { clock_figures::seconds(cell) } else { Some(0.0) };
    let seconds = cells.iter().map(seconds).collect::<Option<Vec<_>>>();
    let odd = seconds.and_then(|all| all.iter().position(|own| own / 60.0 % 60.0 % 25.0 != 0.0));
    if let Some(at) = odd.filter(|_| times.kind <= Kind::Hour) {
        let problem = "could be a time of day or a decimal: write it with a colon, or add the column length";
        return refuse(sheet, &rows[at], times, problem);
    }
    let is_marked = cells.iter().any(|cell| cell.starts_with('0') || cell.contains(char::is_alphabetic));
    let is_half_day = times.starts.iter().all(|start| (1.0..13.0).contains(start));
    let back = (1..rows.len()).find(|at| times.starts[*at] < times.starts[at - 1]);
    match back.filter(|_| is_half_day && !is_marked) {
        Some(at) => {
            let problem =
                "could be in the morning or the afternoon: add am or pm, or write such as 05:00 or 17:00";
            refuse(sheet, &rows[at], times, problem)
        }
        None => Ok(()),
    }
}

/// Days that are listed from a morning to the next, whose last hours may belong to the day after.
pub fn of_nights(sheet: &Sheet, rows: &[Row], times: &Times) -> Result<(), String> {
    let mut first = 0;
    for day in times.starts.chunk_by(|a, b| (a / DAY).floor() == (b / DAY).floor()) {
        if let Some(at) = turn(day).filter(|_| day.len() > 2) {
            let problem = "could be early on that day or in the night after it: list each day from midnight";
            return refuse(sheet, &rows[first + at], times, problem);
        }
        first += day.len();
    }
    Ok(())
}

/// One day's times beside words that name no days, which would be taken for every day of the week.
pub fn of_unread_days(sheet: &Sheet, rows: &[Row], times: &Times) -> Result<(), String> {
    let named = rows.iter().find(|row| sheet.cell(row, "day").contains(char::is_alphabetic));
    match named.filter(|_| times.sorted().is_some()) {
        Some(row) => {
            let problem = format!(
                "`{}` is not read as days: write such as Mon or Mon-Fri. If every day is like this one, give --columns day=none",
                sheet.cell(row, "day")
            );
            Err(sheet.at(row, "day", problem))
        }
        None => Ok(()),
    }
}
