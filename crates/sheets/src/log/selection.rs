//! The rows of a log that the user asks for.

use super::clock::{Clock, Instant};
use crate::file::Row;
use crate::sheet::{Sheet, folded};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The heading of the column that sorts rentals into groups, or several between commas.
    pub by: Option<String>,
    /// Headings and values. A row is kept if, in each of these columns, it has one of that column's values.
    pub only: Vec<(String, String)>,
    /// The first date on which a rental may start.
    pub from: Option<String>,
    /// The last. A date with no time of day includes the whole day.
    pub to: Option<String>,
}

pub struct Filter {
    /// A column's place, and its values, folded.
    conditions: Vec<(usize, Vec<String>)>,
    from: f64,
    /// The first time that is left out.
    until: f64,
}

fn matches(row: &Row, place: usize, value: &str) -> bool {
    let cell = row.shown(place);
    // A column of whole numbers with gaps is often saved with `.0` after each.
    let cell = cell.strip_suffix(".0").filter(|_| !value.ends_with(".0")).unwrap_or(&cell);
    // Most cells need no folding, which is slow.
    let is_plain =
        cell.bytes().all(|byte| matches!(byte, b' '..=b'~')) && !cell.ends_with('.') && !cell.contains("  ");
    if is_plain { cell.eq_ignore_ascii_case(value) } else { folded(cell) == value }
}

impl Filter {
    pub fn new(sheet: &Sheet, clock: &Clock, selection: &Selection) -> Result<Self, String> {
        let mut conditions: Vec<(usize, Vec<String>)> = Vec::new();
        for (heading, value) in &selection.only {
            let place = sheet.place_of_heading(heading).map_err(|problem| format!("--where: {problem}"))?;
            let value = folded(value);
            match conditions.iter_mut().find(|condition| condition.0 == place) {
                Some(condition) => condition.1.push(value),
                None => conditions.push((place, vec![value])),
            }
        }
        let span = |flag: &str, text: &Option<String>| {
            text.as_ref()
                .map(|text| clock.span_of(text).map_err(|problem| format!("{flag}: `{text}` {problem}")))
                .transpose()
        };
        let from = span("--from", &selection.from)?.map_or(f64::NEG_INFINITY, |span| span.0);
        let until = span("--to", &selection.to)?
            .map_or(f64::INFINITY, |(time, length)| (time + length).max(time.next_up()));
        if from >= until {
            return Err("--from is after --to".into());
        }
        let filter = Self { conditions, from, until };
        filter.check_values(sheet).map(|()| filter)
    }

    /// Refuses a value that no row has, since a misspelt one would lose its rows in silence.
    fn check_values(&self, sheet: &Sheet) -> Result<(), String> {
        let mut unseen = Vec::from_iter(
            self.conditions.iter().flat_map(|(place, values)| values.iter().map(|value| (*place, value))),
        );
        let mut rows = sheet.rows();
        while !unseen.is_empty()
            && let Some(row) = rows.advance().map_err(|error| error.to_string())?
        {
            unseen.retain(|(place, value)| !matches(row, *place, value));
        }
        let Some((place, value)) = unseen.first() else { return Ok(()) };
        let seen = BTreeSet::from_iter(sheet.sample().iter().map(|row| row.shown(*place)));
        let seen = Vec::from_iter(seen.iter().take(8).map(|value| format!("`{value}`"))).join(", ");
        Err(format!(
            "--where: no row has `{value}` in the column {}, which has such as {seen}",
            sheet.header().text(*place)
        ))
    }

    pub fn chooses_by(&self, place: usize) -> bool {
        self.conditions.iter().any(|condition| condition.0 == place)
    }

    pub fn keeps_row(&self, row: &Row) -> bool {
        self.conditions.iter().all(|(place, values)| values.iter().any(|value| matches(row, *place, value)))
    }

    pub fn keeps_start(&self, start: Instant) -> bool {
        (self.from..self.until).contains(&(start.seconds + start.ahead))
    }
}
