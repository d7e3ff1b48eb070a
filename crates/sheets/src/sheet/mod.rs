//! A table whose header and decimal mark have been found, and whose cells are read by their column's name.

mod column;
mod header;
mod slips;
mod survey;

pub use column::{Column, Kind, key};
pub use header::Wanted;

use crate::cell::{DecimalMark, TimeUnit, is_placeholder, number};
use crate::file::{Row, Rows, Stored, Table};
use crate::{Source, Unreadable};
use header::Header;
use std::{borrow::Cow, io};
use survey::Survey;

pub struct Sheet {
    table: Table,
    wanted: &'static Wanted,
    header: Header,
    survey: Survey,
    mark: Option<DecimalMark>,
    /// Commas separate the cells and no number shows its decimal mark, so `1.250` has a decimal point.
    bare_points: bool,
    pub notices: Vec<String>,
}

impl Sheet {
    /// Reads the file once through.
    pub fn open(source: &Source, wanted: &'static Wanted) -> Result<Self, Unreadable> {
        let (table, header) = wanted.find(source).map_err(|error| source.fault(error))?;
        let notices = Vec::from_iter(table.notice());
        let mut sheet = Self {
            table,
            wanted,
            header,
            survey: Survey::default(),
            mark: None,
            bare_points: false,
            notices,
        };
        sheet.survey = Survey::of(&sheet).map_err(|error| source.fault(error))?;
        let commas_separate = sheet.table.separator == b',' && !sheet.is_workbook();
        sheet.mark = source.options.decimal.or(sheet.survey.mark(commas_separate));
        sheet.bare_points = commas_separate && sheet.survey.votes == [0, 0];
        sheet.notices.extend(sheet.survey.notices());
        sheet.notices.extend(sheet.all_are_wide().then(|| {
            "every row has more cells than the header: that is harmless unless a number has a comma and no quotation marks".into()
        }));
        Ok(sheet)
    }

    /// Says which headings that are not read may have been meant as one of the absent columns `names`.
    pub fn note_near_misses(&mut self, names: &[&str]) {
        for name in names.iter().filter(|name| self.place(name).is_none()).collect::<Vec<_>>() {
            let column = self.wanted.index(name).map(|index| self.wanted.columns[index]);
            let near = self.unread().find(|heading| column.is_some_and(|column| column.is_near(heading)));
            let notice = near.map(|heading| {
                format!("the column `{heading}` is not read: did you mean `{name}`? Then give --columns \"{name}={heading}\"")
            });
            self.notices.extend(notice);
        }
    }

    /// The rows after the header.
    pub fn rows(&self) -> io::Result<Rows> {
        let mut rows = self.table.rows();
        while rows.advance()?.is_some_and(|row| row.line < self.header.row.line) {}
        Ok(rows)
    }

    /// Calls `visit` on each row, until one fails.
    pub fn each_row(&self, mut visit: impl FnMut(&Row) -> Result<(), String>) -> Result<(), String> {
        let mut rows = self.rows().map_err(|error| error.to_string())?;
        while let Some(row) = rows.advance().map_err(|error| error.to_string())? {
            visit(row)?;
        }
        Ok(())
    }

    pub fn is_workbook(&self) -> bool {
        self.table.sheet.is_some()
    }

    pub fn row_count(&self) -> u64 {
        self.survey.rows
    }

    pub fn header(&self) -> &Row {
        &self.header.row
    }

    /// The wanted columns that are there, with their places.
    pub fn found(&self) -> impl Iterator<Item = (&'static Column, usize)> {
        self.wanted
            .columns
            .iter()
            .zip(&self.header.places)
            .filter_map(|(column, place)| Some((column, (*place)?)))
    }

    /// The headings of the other columns.
    pub fn unread(&self) -> impl Iterator<Item = &str> {
        let places =
            (0..self.header().cells.len()).filter(|place| !self.header.places.contains(&Some(*place)));
        places.map(|place| self.header().cell(place)).filter(|heading| !heading.is_empty())
    }

    fn column(&self, name: &str) -> Option<(&'static Column, usize)> {
        let index = self.wanted.index(name)?;
        Some((&self.wanted.columns[index], self.header.places[index]?))
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.column(name).map(|found| found.1)
    }

    /// How many rows have something in the column.
    pub fn filled(&self, name: &str) -> u64 {
        self.place(name).map_or(0, |place| self.survey.filled[place])
    }

    /// The column's heading and the unit of time that it states, if it states one.
    pub fn unit(&self, name: &str) -> Option<(&str, TimeUnit)> {
        let (column, place) = self.column(name)?;
        Some((self.header().cell(place), column.unit(self.header().cell(place))?))
    }

    /// What to tell a user who has not asked for prices by time, if the column's heading has a unit of time.
    pub fn timed_money(&self, name: &str) -> Option<String> {
        self.unit(name).map(|(heading, unit)| {
            format!("`{heading}` is for each {unit}, but {name} is taken for each customer: give --per-time if prices and costs are both by the {unit}")
        })
    }

    /// Refuses headings among `names` that state different units of time.
    pub fn check_one_unit(&self, names: &[&str]) -> Result<(), String> {
        let stated: Vec<_> = names.iter().filter_map(|name| self.unit(name)).collect();
        match stated.windows(2).find(|pair| pair[0].1 != pair[1].1) {
            Some([(first, unit), (second, other)]) => Err(format!(
                "{}: `{first}` counts {unit}s and `{second}` counts {other}s: give both in one unit of time",
                self.table.place(self.header().line)
            )),
            _ => Ok(()),
        }
    }

    pub fn cell<'a>(&self, row: &'a Row, name: &str) -> &'a str {
        self.place(name).map_or("", |place| row.cell(place))
    }

    /// The number at `place` and its plain numeral, or `None` if the cell is empty.
    pub fn numeral<'a>(
        &self,
        row: &'a Row,
        column: &Column,
        place: usize,
    ) -> Result<Option<(f64, Cow<'a, str>)>, String> {
        let (cell, stored) = (row.cell(place), row.stored(place));
        let mark = match stored {
            Stored::Number | Stored::Percent => Some(DecimalMark::Point),
            _ => self.mark.or((self.bare_points && !cell.contains(',')).then_some(DecimalMark::Point)),
        };
        let read = match stored {
            _ if cell.is_empty() || is_placeholder(cell) => return Ok(None),
            Stored::Broken => {
                Err(format!("`{cell}` has no value: mend it, or have a spreadsheet work it out and save it"))
            }
            Stored::Date => Err(format!("`{cell}` is a date, and not a number")),
            _ if column.kind != Kind::Ratio && (stored == Stored::Percent || cell.ends_with('%')) => {
                Err(format!(
                    "`{cell}` is {} percentage, but {} is an amount: write the amount itself",
                    if stored == Stored::Percent { "shown as a" } else { "a" },
                    column.name()
                ))
            }
            _ => number::read(cell, mark),
        };
        read.map(Some).map_err(|problem| format!("{}: {problem}", self.place_of(row, place)))
    }

    /// `None` if the cell is empty, or the column absent.
    pub fn optional(&self, row: &Row, name: &str) -> Result<Option<f64>, String> {
        let read = self.column(name).map(|(column, place)| self.numeral(row, column, place));
        Ok(read.transpose()?.flatten().map(|read| read.0))
    }

    pub fn required(&self, row: &Row, name: &str) -> Result<f64, String> {
        self.optional(row, name)?.ok_or_else(|| self.at(row, name, format_args!("{name} is missing")))
    }

    fn place_of(&self, row: &Row, place: usize) -> String {
        format!("{}, column {} ({})", self.table.place(row.line), place + 1, self.header().cell(place))
    }

    /// `problem` with its line, and its column if the file has that.
    pub fn at(&self, row: &Row, name: &str, problem: impl std::fmt::Display) -> String {
        let place =
            self.place(name).map_or_else(|| self.table.place(row.line), |place| self.place_of(row, place));
        format!("{place}: {problem}")
    }
}
