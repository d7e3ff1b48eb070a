//! The lengths of a profile's periods, where the file has only their times.

use super::times::{DAY, Kind, Times, WEEK};
use crate::cell::TimeUnit;
use crate::file::Row;
use crate::sheet::Sheet;

/// By how many hours an end may fall short of the next start, as in `08:00 to 11:59`, `8 to 11` or `Mon to Fri`.
const SHORTFALLS: [f64; 5] = [0.0, 1.0 / 3600.0, 1.0 / 60.0, 1.0, DAY];
/// Well under a second, in hours.
const ROUNDING: f64 = 1e-5;

/// The time after which the starts come round again, if they must.
fn round(times: &Times) -> Option<f64> {
    let last = times.starts.iter().copied().fold(f64::MIN, f64::max);
    match times.kind {
        Kind::TimeOfDay => Some(DAY),
        Kind::Hour if last <= DAY => Some(DAY),
        Kind::Hour if last <= WEEK && (times.starts.len() != 48 || last > 48.0) => Some(WEEK),
        Kind::Weekday => Some(WEEK),
        _ => None,
    }
}

/// Where `order` has the rows by their starts, and `steps` the time from each to the next.
fn check_ends(times: &Times, ends: &[f64], order: &[usize], steps: &[f64]) -> Result<f64, usize> {
    let wrap = round(times).or((times.kind == Kind::Number).then_some(DAY));
    let shortfall = |at: usize| {
        let gap = times.starts[order[at]] + steps[at] - ends[order[at]];
        wrap.filter(|_| gap >= steps[at]).map_or(gap, |wrap| (gap + ROUNDING).rem_euclid(wrap) - ROUNDING)
    };
    let misfit = |usual: f64| (0..steps.len()).find(|at| (shortfall(*at) - usual).abs() > ROUNDING);
    // An hour is a gap between times of day, and so is any shortfall unless it closes the cycle too.
    let is_possible = |usual: &f64| match times.kind {
        _ if *usual == 0.0 => true,
        Kind::Number | Kind::Hour => *usual == 1.0 && steps.len() > 1,
        _ => *usual < 1.0 || (*usual == DAY && times.starts.iter().all(|start| start % DAY == 0.0)),
    };
    let usual = SHORTFALLS.into_iter().filter(is_possible).find(|usual| misfit(*usual).is_none());
    usual.ok_or_else(|| misfit(0.0).unwrap_or(0))
}

/// The period, if any, that may be longer only because the file leaves out the times when nobody comes.
fn doubtful(steps: &[f64], first_start: f64, has_demand: impl Fn(usize) -> bool) -> Option<usize> {
    let (last, others) = (steps.len() - 1, &steps[..steps.len() - 1]);
    let least = steps.iter().copied().fold(f64::MAX, f64::min) + ROUNDING;
    let even = others.iter().filter(|step| **step <= least).count();
    if even >= 3 && 2 * even > others.len() {
        return (0..=last).find(|at| steps[*at] > least && has_demand(*at));
    }
    let is_longest = others.iter().all(|step| steps[last] > step + ROUNDING);
    (is_longest && first_start != 0.0 && has_demand(last)).then_some(last)
}

/// Each row's length, and their unit if it is known. A period lasts until the next starts.
pub fn of_times(
    sheet: &Sheet,
    rows: &[Row],
    times: &Times,
    factors: &[f64],
) -> Result<(Vec<f64>, Option<TimeUnit>), String> {
    let refuse = |row: usize, problem: &str| sheet.at(&rows[row], times.column, problem);
    let shown = |row: usize| times.shown(sheet, &rows[row]);
    let repeated = |row: usize| {
        let advice = match sheet.cell(&rows[row], "day") {
            day if times.kind < Kind::Weekday && !day.is_empty() => {
                format!("`{day}` is not read as a day, so write a weekday such as Mon")
            }
            _ => "remove one, or add the column length".into(),
        };
        refuse(row, &format!("another period starts at `{}` too: {advice}", shown(row)))
    };
    let Some(order) = times.sorted() else {
        let again = (1..rows.len()).find(|row| times.starts[..*row].contains(&times.starts[*row]));
        return Err(repeated(again.unwrap_or(0)));
    };
    let (first, last) = (times.starts[order[0]], order[order.len() - 1]);
    let mut steps =
        Vec::from_iter(order.windows(2).map(|pair| times.starts[pair[1]] - times.starts[pair[0]]));
    steps.extend(round(times).map(|round| first + round - times.starts[last]));
    if steps.last().is_some_and(|step| *step <= 0.0) {
        return Err(repeated(last));
    }
    if let Some(ends) = &times.ends {
        let shortfall = check_ends(times, ends, &order, &steps).map_err(|at| {
            let problem = format!(
                "this period does not end at `{}`, when the next starts. Add a row of factor 0 for any gap",
                shown(order[(at + 1) % order.len()])
            );
            refuse(order[at], &problem)
        })?;
        if steps.len() < order.len() {
            let length = ends[last] + shortfall - times.starts[last];
            steps.push(if length <= 0.0 && times.kind == Kind::Number { length + DAY } else { length });
        }
    } else {
        let is_even = !steps.is_empty() && steps.iter().all(|step| (step - steps[0]).abs() <= 1e-6 * step);
        let doubt = if steps.len() == order.len() {
            doubtful(&steps, first % DAY, |at| factors[order[at]] > 0.0)
        } else if is_even && (times.kind == Kind::Date || first <= steps[0]) {
            steps.push(steps[0]);
            None
        } else {
            Some(order.len() - 1)
        };
        if let Some(at) = doubt {
            let problem = format!(
                "it is not clear when the period from `{}` ends. Add the column length or end, and a row of factor 0 for any time with no demand",
                shown(order[at])
            );
            return Err(refuse(order[at], &problem));
        }
    }
    let total = steps.iter().sum::<f64>();
    let (unit, scale) = match times.kind {
        // A spreadsheet keeps a time as a part of a day.
        Kind::Number if (total - 1.0).abs() < 1e-4 => (Some(TimeUnit::DAY), 1.0),
        Kind::Number if total == 1440.0 => (Some(TimeUnit::MINUTE), 1.0),
        Kind::Number => (None, 1.0),
        Kind::Weekday | Kind::Date if steps.iter().all(|step| step % DAY == 0.0) => {
            (Some(TimeUnit::DAY), DAY)
        }
        _ => (Some(TimeUnit::HOUR), 1.0),
    };
    let mut lengths = vec![0.0; rows.len()];
    order.iter().zip(steps).for_each(|(row, step)| lengths[*row] = step / scale);
    Ok((lengths, unit))
}
