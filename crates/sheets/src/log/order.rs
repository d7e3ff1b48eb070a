//! Whether a log's dates have the day, the month or the year first. It is never guessed.

use crate::cell::moment::{Date, DateOrder};
use crate::file::Row;
use crate::sheet::Sheet;
use std::collections::BTreeSet;

/// The one order in which all the dates exist.
pub fn find(sheet: &Sheet) -> Result<DateOrder, String> {
    // For each order, the first date that rules it out.
    let mut against: [Option<String>; 3] = Default::default();
    let (mut firsts, mut lasts, mut example) = (BTreeSet::new(), BTreeSet::new(), None);
    // For each order, the first and the last day.
    let mut spans = [(i64::MAX, i64::MIN); 3];
    let mut columns: Vec<_> = ["start", "end", "start_date", "end_date"].into();
    columns.retain(|name| sheet.place(name).is_some());
    sheet.each_row(|row| {
        for name in &columns {
            let date = sheet
                .place(name)
                .and_then(|place| row.moment(place))
                .and_then(|moment| moment.date)
                .filter(|date| date.own_order().is_none());
            let Some(date @ Date::Numbers([first, _, last])) = date else { continue };
            let days = DateOrder::ALL.map(|order| date.day(order));
            // A date in no order is a bad row, and no evidence.
            if days == [None; 3] {
                continue;
            }
            let quoted = || sheet.at(row, name, format_args!("`{}`", sheet.cell(row, name)));
            for (against, _) in against.iter_mut().zip(days).filter(|pair| pair.1.is_none()) {
                against.get_or_insert_with(quoted);
            }
            for (span, day) in spans.iter_mut().zip(days) {
                *span = day.map_or(*span, |day| (span.0.min(day), span.1.max(day)));
            }
            firsts.insert(first.value);
            lasts.insert(last.value);
            if example.is_none() && days.iter().flatten().min() != days.iter().flatten().max() {
                example = Some(quoted());
            }
        }
        Ok(())
    })?;
    let mut open: Vec<_> =
        DateOrder::ALL.into_iter().filter(|order| against[*order as usize].is_none()).collect();
    // A log has fewer years than days, so a first field that varies more than the last is not the year.
    if open.len() > 1 && firsts.len() > lasts.len() {
        open.retain(|order| *order != DateOrder::YearFirst);
    }
    // Where `a. m.` is written so the day comes first. That is trusted only if it also keeps the log short.
    let is_spanish = |row: &Row| {
        let start = sheet.cell(row, "start").replace(['\u{a0}', '\u{202f}'], " ");
        start.ends_with("a. m.") || start.ends_with("p. m.")
    };
    let [day_first, month_first, _] = spans.map(|(first, last)| last.saturating_sub(first));
    if open.contains(&DateOrder::DayFirst) && sheet.sample().iter().all(is_spanish) && day_first < month_first
    {
        return Ok(DateOrder::DayFirst);
    }
    match (&open[..], example, against) {
        ([order], ..) | ([order, ..], None, _) => Ok(*order),
        ([], _, [Some(not_day), Some(not_month), _]) => Err(format!(
            "the dates are in two orders: {not_day} is not day-first, and {not_month} is not month-first"
        )),
        (_, example, _) => {
            let flags =
                Vec::from_iter(open.iter().map(|order| format!("--dates {}", order.name()))).join(" or ");
            Err(format!(
                "{} is ambiguous, and no date in the log settles which is the day and which the month: give {flags}",
                example.unwrap_or_default()
            ))
        }
    }
}
