//! Finds the table that has the wanted columns, and where each is.

use super::column::{Column, key};
use crate::Source;
use crate::file::{self, Row, Table};
use std::io;

/// The header must be among this many rows.
const MOST_TITLE_ROWS: usize = 100;

/// What a reader looks for.
pub struct Wanted {
    pub columns: &'static [Column],
    /// A header has all the names of one of these.
    pub required: &'static [&'static [&'static str]],
}

pub struct Header {
    pub row: Row,
    /// Of each wanted column.
    pub places: Vec<Option<usize>>,
}

impl Wanted {
    pub fn index(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name() == name)
    }

    /// The headings that name `column` best. What the user says with `--columns` comes first.
    fn places(&self, column: &Column, row: &Row, renamed: &[(String, String)]) -> Vec<usize> {
        let those = |fits: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..row.cells.len()).filter(|place| fits(row.cell(*place))))
        };
        let is = |heading: &str, theirs: &str| heading.to_lowercase() == theirs.to_lowercase();
        if let Some((_, theirs)) = renamed.iter().find(|pair| pair.0 == column.name()) {
            let exact = those(&|heading| is(heading, theirs));
            return if exact.is_empty() {
                those(&|heading| !heading.is_empty() && key(heading) == key(theirs))
            } else {
                exact
            };
        }
        let rank =
            |heading: &str| column.rank(heading).filter(|_| !renamed.iter().any(|pair| is(heading, &pair.1)));
        let best = (0..row.cells.len()).filter_map(|place| rank(row.cell(place))).min();
        best.map_or(Vec::new(), |best| those(&|heading| rank(heading) == Some(best)))
    }

    /// The names that `row` lacks, to be the nearest of the headers, and how many it has.
    fn missing(&self, row: &Row, renamed: &[(String, String)]) -> (Vec<&'static str>, usize) {
        let lacks = |column: &Column| self.places(column, row, renamed).is_empty();
        let lacked: Vec<_> = self.columns.iter().filter(|column| lacks(column)).map(Column::name).collect();
        let of_set = |set: &&[&str]| {
            let is_needed = |name: &&str| set.contains(name) || renamed.iter().any(|pair| pair.0 == *name);
            let missing: Vec<_> = lacked.iter().copied().filter(is_needed).collect();
            (missing, set.iter().filter(|name| !lacked.contains(name)).count())
        };
        self.required.iter().map(of_set).min_by_key(|(missing, _)| missing.len()).unwrap_or_default()
    }

    fn header(&self, table: &Table, row: &Row, renamed: &[(String, String)]) -> io::Result<Header> {
        let place = |column: &Column| match self.places(column, row, renamed)[..] {
            [_, _, ..] => Err(io::Error::other(format!(
                "{}: the header has the column {} twice",
                table.place(row.line),
                column.name()
            ))),
            ref place => Ok(place.first().copied()),
        };
        let places = self.columns.iter().map(place).collect::<io::Result<_>>()?;
        let mut row = row.clone();
        // A sheet shows which column a cell is in, so one with no heading has not slipped.
        (row.cells.len()..table.sheet.as_ref().map_or(0, |sheet| sheet.1))
            .for_each(|_| row.cells.push_field(""));
        Ok(Header { row, places })
    }

    /// The first table with a row that has all the required columns, and that row.
    pub fn find(&self, source: &Source) -> io::Result<(Table, Header)> {
        let renamed = &source.columns;
        if let Some((name, _)) = renamed.iter().find(|pair| self.index(&pair.0).is_none()) {
            let names = Vec::from_iter(self.columns.iter().map(Column::name)).join(", ");
            return Err(io::Error::other(format!("--columns: `{name}` is not one of {names}")));
        }
        let (mut nearest, mut unreadable): (Option<(usize, String)>, Option<io::Error>) = (None, None);
        for table in file::tables(source)? {
            let Ok(table) = table.map_err(|error| unreadable = unreadable.take().or(Some(error))) else {
                continue;
            };
            let mut rows = table.rows();
            for _ in 0..MOST_TITLE_ROWS {
                let Ok(Some(row)) =
                    rows.advance().map_err(|error| unreadable = unreadable.take().or(Some(error)))
                else {
                    break;
                };
                let (missing, found) = self.missing(row, renamed);
                if missing.is_empty() {
                    return self.header(&table, row, renamed).map(|header| (table, header));
                }
                if found > nearest.as_ref().map_or(0, |nearest| nearest.0) {
                    let theirs = |name: &'static str| {
                        renamed.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1.as_str())
                    };
                    let missing = Vec::from_iter(missing.into_iter().map(theirs)).join(", ");
                    nearest = Some((
                        found,
                        format!("{}: the header has no column {missing}", table.place(row.line)),
                    ));
                }
            }
        }
        let all = Vec::from_iter(self.required.iter().map(|set| set.join(", "))).join("; or ");
        let advice =
            format!("If yours have other names, give them as in --columns {}=Heading", self.required[0][0]);
        Err(match (nearest, unreadable) {
            (Some((_, problem)), _) => io::Error::other(format!("{problem}; it needs {all}. {advice}")),
            (None, Some(error)) => error,
            (None, None) => io::Error::other(format!(
                "no header with the columns {all} is in the first {MOST_TITLE_ROWS} rows. {advice}"
            )),
        })
    }
}
