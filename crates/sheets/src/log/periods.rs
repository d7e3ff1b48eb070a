//! A log with a row for each period: its price and sales, or only a count of customers.

use super::bad_rows::{BadRows, Fault};
use super::{LogOptions, Logged, amount, clock::Clock, columns};
use crate::Notice;
use crate::cell::{TimeUnit, calendar::clock_text};
use crate::file::Row;
use crate::sheet::Sheet;
use oneprice_analyst::fit::Period;

/// The usual time from one row to the next, in the log's unit of time, and that unit.
fn spacing(sheet: &mut Sheet, options: LogOptions) -> Result<(f64, Option<TimeUnit>), String> {
    columns::pair_date_and_time(sheet, "start", "start_date");
    columns::check_counts(sheet)?;
    let (clock, mut starts, mut first_problem) = (Clock::new(sheet, options)?, Vec::new(), None);
    sheet.each_row(|row| {
        match clock.start(row) {
            Ok(start) => starts.push((start.seconds, row.line)),
            Err(problem) => drop(first_problem.get_or_insert(problem)),
        }
        Ok(())
    })?;
    clock.check_order()?;
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut gaps = Vec::from_iter(starts.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[1].1)));
    gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
    // An hour comes twice when the clocks go back, so a few times may be repeated.
    if let Some((0.0, line)) = gaps.get(gaps.len() / 20) {
        return Err(format!(
            "{}: another row has the same time: add up the counts for each time, or keep one site's rows",
            sheet.line(*line)
        ));
    }
    let Some((seconds, _)) = gaps.get(gaps.len().saturating_sub(1) / 2) else {
        return Err(
            first_problem.unwrap_or("a log of counts needs two times or more, or a column `length`".into())
        );
    };
    let (length, unit) = (seconds / clock.unit_seconds(), clock.unit);
    let shown =
        if clock.has_dates() { clock_text((seconds * 1e6).round() as i64) } else { length.to_string() };
    let notice = Notice::new(
        "period_length_from_times",
        format!("each row is taken to last {shown}, the usual time from one to the next"),
    );
    let notices = clock.notices().chain([notice]);
    sheet.notices.extend(notices);
    Ok((length, unit))
}

fn availability(sheet: &Sheet, row: &Row, sales: f64) -> Result<f64, String> {
    let problem = match amount(sheet, row, "available")? {
        share if share > 1.0 => {
            format!("it is the share of time that a unit was free, from 0 to 1 or with a % sign, not {share}")
        }
        0.0 if sales > 0.0 => "there were sales, so a unit was free for some of the time".into(),
        share => return Ok(share),
    };
    Err(sheet.at(row, "available", problem))
}

/// The price is zero throughout a log that has none.
pub fn read(mut sheet: Sheet, options: LogOptions) -> Result<Logged<Vec<Period>>, String> {
    // Such a column, `days` for one, may be meant as the length.
    sheet.reassign("duration", None);
    sheet.note_near_misses(&["price", "length", "available"]);
    let (has_length, has_available) = (sheet.filled("length") > 0, sheet.filled("available") > 0);
    let has_price = sheet.place("price").is_some();
    if let Some((heading, _)) = sheet.unit("sales").filter(|_| has_length) {
        let problem = format!("`{heading}` is a rate, but sales are the count in each period");
        return Err(sheet.at(sheet.header(), "sales", problem));
    }
    let (scale, unit) = match sheet.unit("length").or(sheet.unit("sales")).map(|stated| stated.1) {
        Some(stated) => (
            options.unit.map_or(1.0, |wanted| stated.seconds / wanted.seconds),
            options.unit.or(Some(stated)),
        ),
        None if has_length => (1.0, options.unit),
        None if !has_price => spacing(&mut sheet, options)?,
        None => {
            sheet.notices.push(Notice::new(
                "period_length_assumed",
                "with no column `length`, each row is one unit of time",
            ));
            (1.0, options.unit)
        }
    };
    let period = |row: &Row| {
        let price = if has_price { amount(&sheet, row, "price")? } else { 0.0 };
        let sales = amount(&sheet, row, "sales")?;
        let length = if has_length { amount(&sheet, row, "length")? } else { 1.0 };
        if length == 0.0 {
            return Err(sheet.at(row, "length", "length must be above zero"));
        }
        let available = has_available.then(|| availability(&sheet, row, sales)).transpose()?;
        Ok(Period { price, sales, length: length * scale, available })
    };
    let (totals, mut periods, mut bad_rows) =
        (sheet.totals("sales", "price")?, Vec::new(), BadRows::default());
    sheet.each_row(|row| {
        sheet.check_swallowed_rows(row)?;
        let read = totals.check(row).map_err(Fault::NoRecord).and_then(|()| Ok(sheet.trusted(row, period)?));
        periods.extend(bad_rows.count(read));
        Ok(())
    })?;
    sheet.notices.extend(bad_rows.verdict(options.skip_bad_rows)?);
    Ok(Logged { log: periods, unit, notices: sheet.notices })
}
