//! Rows that sum up a profile, and are no periods of it.

use crate::Notice;
use crate::file::Row;
use crate::sheet::{Sheet, words};
use oneprice_model::Period;

/// The lengths of a day and of a week, in the usual units.
const WHOLE_CYCLES: [f64; 6] = [7.0, 24.0, 168.0, 1440.0, 10_080.0, 86_400.0];
const EXTREMES: [&str; 6] = ["max", "min", "maximum", "minimum", "highest", "lowest"];
const WAY_ROUND: &str = "If it is one, cut it into two rows";

fn is_whole_cycle(length: f64) -> bool {
    WHOLE_CYCLES.iter().any(|whole| (length - whole).abs() <= 1e-3 * whole)
}

/// Whether the factor of `own` is the sum or the mean of those of `others`, by rows or by time.
fn sums_up_factors(own: Period, others: &[Period]) -> bool {
    let sum = |of: fn(&Period) -> f64| others.iter().map(of).sum::<f64>();
    let (by_rows, by_time) = (sum(|period| period.factor), sum(|period| period.length * period.factor));
    [by_rows, by_rows / others.len() as f64, by_time, by_time / sum(|period| period.length)]
        .iter()
        .any(|summary| (own.factor - summary).abs() <= 0.01 * summary)
}

/// Refuses a row that a word marks as a summary.
pub fn check_labels(sheet: &Sheet, rows: &[Row]) -> Result<(), String> {
    let totals = sheet.totals("length", "factor")?;
    rows.iter().filter(|row| sheet.total_label(row).is_some()).try_for_each(|row| totals.check(row))?;
    // Rows that all have names may be `min`, `mid` and `max`, so only the last of rows that are numbered count.
    for place in sheet.unread_places() {
        let is_numbered = |row: &&Row| row.shown(place).contains(char::is_numeric);
        let is_extreme =
            |row: &&Row| words(row.text(place)).first().is_some_and(|word| EXTREMES.contains(&&**word));
        let numbered = rows.iter().take_while(is_numbered).count();
        if let Some(row) = rows[numbered..].iter().find(is_extreme).filter(|_| 2 * numbered > rows.len()) {
            let (place, label) = (sheet.place_of(row, place), row.text(place));
            return Err(format!("{place}: `{label}` marks a row that sums up others, and is no period"));
        }
    }
    Ok(())
}

/// Refuses a row whose figures show it to be a summary, or gives a notice if they only suggest it.
pub fn check_figures(sheet: &Sheet, rows: &[Row], periods: &[Period]) -> Result<Option<Notice>, String> {
    let Some((last, others)) = periods.split_last().filter(|(_, others)| others.len() >= 2) else {
        return Ok(None);
    };
    let (row, length) = (&rows[others.len()], others.iter().map(|period| period.length).sum::<f64>());
    let has_sum = (last.length - length).abs() <= 1e-6 * length;
    let is_summary = has_sum && sums_up_factors(*last, others);
    // A night is often as long as the rest of its day.
    if has_sum && !is_summary && is_whole_cycle(2.0 * length) {
        return Ok(None);
    }
    let totals = sheet.totals("length", "factor")?;
    rows.iter().try_for_each(|row| totals.check(row)).map_err(|problem| format!("{problem}. {WAY_ROUND}"))?;
    let doubt =
        "its length and its factor are those of the rows above together, so this looks like their total";
    if is_summary && (is_whole_cycle(length) || others.len() >= 3) {
        return Err(sheet.at(row, "length", format_args!("{doubt}, and is no period. {WAY_ROUND}")));
    }
    let message = format!(
        "{} is as long as the rows above together, and is read as a period: remove it if it is their total",
        sheet.line(row.line)
    );
    Ok((is_summary || (has_sum && is_whole_cycle(length))).then(|| Notice::new("possible_total", message)))
}
