//! Whether a log's dates have the day, the month or the year first. It is never guessed.

use crate::cell::moment::{Date, DateOrder};
use crate::sheet::Sheet;
use std::collections::BTreeSet;

/// The one order in which all the dates exist.
pub fn find(sheet: &Sheet) -> Result<DateOrder, String> {
    // For each order, the first date that rules it out.
    let mut against: [Option<String>; 3] = Default::default();
    let (mut firsts, mut lasts, mut example) = (BTreeSet::new(), BTreeSet::new(), None);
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
