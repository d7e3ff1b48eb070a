//! Finds the table that has the wanted columns, and where each is.

use super::column::{Column, Kind, Tier, key};
use crate::file::{self, Contents, Row, Table, Workbook};
use crate::{Notice, Source};
use std::io;

/// The header must be among this many rows.
const MOST_TITLE_ROWS: usize = 100;

/// In `--columns`, the heading that leaves an optional column unread.
const NO_COLUMN: &str = "none";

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
            Vec::from_iter((0..row.width()).filter(|place| fits(row.text(*place))))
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
        // One column may have the dates of both the starts and the ends.
        let may_share = |other: &str| other.ends_with("_date") && column.name().ends_with("_date");
        let rank = |heading: &str| {
            Some(heading)
                .filter(|heading| !heading.is_empty())
                .and_then(|heading| column.rank(heading))
                .filter(|_| !renamed.iter().any(|pair| is(heading, &pair.1) && !may_share(&pair.0)))
        };
        let best = (0..row.width()).filter_map(|place| rank(row.text(place))).min();
        let Some(best) = best else { return Vec::new() };
        let mut places = those(&|heading| rank(heading) == Some(best));
        // A title may read `From | 2024-01-01`, and a header never does.
        places.retain(|place| {
            column.kind != Kind::Moment || row.moment(place + 1).is_none_or(|next| next.date.is_none())
        });
        // Two headings that only may mean the column are no fault of the file.
        if best.tier > Tier::Sure && places.len() > 1 { Vec::new() } else { places }
    }

    /// The names that `row` lacks, to be the nearest of the headers, and how many it has.
    fn missing(&self, row: &Row, renamed: &[(String, String)]) -> (Vec<&'static str>, usize) {
        let is_required = |name| {
            self.required.iter().any(|set| set.contains(&name)) || renamed.iter().any(|pair| pair.0 == name)
        };
        let lacks =
            |column: &Column| is_required(column.name()) && self.places(column, row, renamed).is_empty();
        let lacked: Vec<_> = self.columns.iter().filter(|column| lacks(column)).map(Column::name).collect();
        let of_set = |set: &&[&str]| {
            let is_named = |name: &str| renamed.iter().any(|pair| pair.0 == name && pair.1 != NO_COLUMN);
            let is_needed = |name: &&str| set.contains(name) || is_named(name);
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
        if let Table::Sheet(grid) = table {
            (row.width()..grid.width).for_each(|_| row.push_text(""));
        }
        Ok(Header { row, places })
    }

    /// The first table with a row that has all the required columns, that row, and what the user should know.
    pub fn find(&self, source: &Source) -> io::Result<(Table, Header, Vec<Notice>)> {
        let renamed = &source.columns;
        if let Some((name, _)) = renamed.iter().find(|pair| self.index(&pair.0).is_none()) {
            let names = Vec::from_iter(self.columns.iter().map(Column::name)).join(", ");
            return Err(io::Error::other(format!("--columns: `{name}` is not one of {names}")));
        }
        let mut search = Search { wanted: self, renamed, nearest: None, unreadable: None };
        let (tables, notices) = match file::open(source)? {
            Contents::Tables(tables, notice) => (tables, Vec::from_iter(notice)),
            Contents::Workbook(mut book) => search.in_workbook(&mut book, source.sheet.as_deref())?,
        };
        for table in tables {
            if let Some(row) = search.in_table(&table) {
                return self.header(&table, &row, renamed).map(|header| (table, header, notices));
            }
        }
        Err(search.failure())
    }
}

/// A search for a header, with what to say if there is none.
struct Search<'a> {
    wanted: &'a Wanted,
    renamed: &'a [(String, String)],
    /// Of the row that has the most of the required columns: how many, and which it lacks.
    nearest: Option<(usize, String)>,
    unreadable: Option<io::Error>,
}

impl Search<'_> {
    /// Keeps the first error, which matters only if no table has a header.
    fn tolerate<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.unreadable = self.unreadable.take().or(Some(error))).ok()
    }

    fn in_table(&mut self, table: &Table) -> Option<Row> {
        let mut rows = table.rows();
        for _ in 0..MOST_TITLE_ROWS {
            let row = self.tolerate(rows.advance())??;
            let (missing, found) = self.wanted.missing(row, self.renamed);
            if missing.is_empty() {
                return Some(row.clone());
            }
            if found > self.nearest.as_ref().map_or(0, |nearest| nearest.0) {
                let theirs = |name: &'static str| {
                    self.renamed.iter().find(|pair| pair.0 == name).map_or(name, |pair| &pair.1)
                };
                let missing = Vec::from_iter(missing.into_iter().map(theirs)).join(", ");
                self.nearest =
                    Some((found, format!("{}: the header has no column {missing}", table.place(row.line))));
            }
        }
        None
    }

    /// The sheet that is `named`, or else the first visible one that has a header. Others that have one get a notice.
    fn in_workbook(
        &mut self,
        book: &mut Workbook,
        named: Option<&str>,
    ) -> io::Result<(Vec<Table>, Vec<Notice>)> {
        let tabs = book.tabs.clone();
        let mut fitting = Vec::new();
        let chosen = if let Some(named) = named {
            let found =
                tabs.iter().position(|tab| tab.name.trim().to_lowercase() == named.trim().to_lowercase());
            Some(found.ok_or_else(|| {
                let names = Vec::from_iter(tabs.iter().map(|tab| tab.name.as_str())).join(", ");
                io::Error::other(format!("there is no sheet `{named}`: name one of {names} with --sheet"))
            })?)
        } else {
            fitting.extend((0..tabs.len()).filter(|index| {
                let top = self.tolerate(book.top(*index, MOST_TITLE_ROWS));
                top.is_some_and(|top| self.in_table(&Table::Sheet(top)).is_some())
            }));
            fitting.iter().copied().find(|index| tabs[*index].visible)
        };
        let others = fitting.iter().filter(|index| Some(**index) != chosen).map(|index| &tabs[*index]);
        let others = Vec::from_iter(
            others.map(|tab| format!("`{}`{}", tab.name, if tab.visible { "" } else { " (hidden)" })),
        );
        let others = others.join(", ");
        let Some(chosen) = chosen else {
            return Err(match others.as_str() {
                "" => self.failure(),
                _ => io::Error::other(format!(
                    "no visible sheet has the columns: to read {others}, name it with --sheet"
                )),
            });
        };
        let grid = book.sheet(chosen)?;
        let unread = format!(
            "only the sheet `{}` is read, though the same columns are in {others}: name another with --sheet, or put all the rows in one",
            grid.name
        );
        let unread = (!others.is_empty()).then(|| Notice::new("other_sheets", unread));
        let notices = unread.into_iter().chain(grid.notice.clone()).collect();
        Ok((vec![Table::Sheet(grid)], notices))
    }

    fn failure(&mut self) -> io::Error {
        let required = self.wanted.required;
        let all = Vec::from_iter(required.iter().map(|set| set.join(", "))).join("; or ");
        let advice =
            format!("If yours have other names, give them as in --columns {}=Heading", required[0][0]);
        match (self.nearest.take(), self.unreadable.take()) {
            (Some((_, problem)), _) => io::Error::other(format!("{problem}; it needs {all}. {advice}")),
            (None, Some(error)) => error,
            (None, None) => io::Error::other(format!(
                "no header with the columns {all} is in the first {MOST_TITLE_ROWS} rows. {advice}"
            )),
        }
    }
}
