//! A table whose header and decimal mark have been found, and whose cells are read by their column's name.

mod column;
mod header;
mod slips;
mod survey;

pub use column::{Column, Kind, key};
pub use header::Wanted;

use crate::cell::{DecimalMark, TimeUnit, Value, number};
use crate::file::{Row, Rows, Table};
use crate::{Notice, Source, Unreadable};
use header::Header;
use std::borrow::Cow;
use survey::Survey;

pub struct Sheet {
    table: Table,
    wanted: &'static Wanted,
    header: Header,
    survey: Survey,
    mark: Option<DecimalMark>,
    /// Commas separate the cells and no number shows its decimal mark, so `1.250` has a decimal point.
    bare_points: bool,
    pub notices: Vec<Notice>,
}

impl Sheet {
    /// Reads the file once through.
    pub fn open(source: &Source, wanted: &'static Wanted) -> Result<Self, Unreadable> {
        let (table, header, notices) = wanted.find(source).map_err(|error| source.fault(error))?;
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
        let commas_separate = sheet.separator() == Some(b',');
        sheet.mark = source.decimal.or(sheet.survey.mark(commas_separate));
        sheet.bare_points = commas_separate && sheet.survey.votes == [0, 0];
        sheet.notices.extend(sheet.survey.notices());
        sheet.notices.extend(sheet.all_are_wide().then(|| {
            Notice::new("rows_wider_than_header", "every row has more cells than the header: that is harmless unless a number has a comma and no quotation marks")
        }));
        Ok(sheet)
    }

    /// Says which headings that are not read may have been meant as one of the absent columns `names`.
    pub fn note_near_misses(&mut self, names: &[&str]) {
        for name in names.iter().filter(|name| self.place(name).is_none()).collect::<Vec<_>>() {
            let column = self.wanted.index(name).map(|index| self.wanted.columns[index]);
            let near = self.unread().find(|heading| column.is_some_and(|column| column.is_near(heading)));
            let notice = near.map(|heading| {
                Notice::new("column_near_miss", format!("the column `{heading}` is not read: did you mean `{name}`? Then give --columns \"{name}={heading}\""))
            });
            self.notices.extend(notice);
        }
    }

    /// The rows after the header.
    pub fn rows(&self) -> Rows {
        self.table.rows().after(&self.header.row)
    }

    /// Calls `visit` on each row, until one fails.
    pub fn each_row(&self, mut visit: impl FnMut(&Row) -> Result<(), String>) -> Result<(), String> {
        let mut rows = self.rows();
        while let Some(row) = rows.advance().map_err(|error| error.to_string())? {
            visit(row)?;
        }
        Ok(())
    }

    /// `None` unless the table is text.
    pub fn separator(&self) -> Option<u8> {
        self.table.separator()
    }

    pub fn formats(&self) -> &[String] {
        self.table.formats()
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
        let places = (0..self.header().width()).filter(|place| !self.header.places.contains(&Some(*place)));
        places.map(|place| self.header().text(place)).filter(|heading| !heading.is_empty())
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
        Some((self.header().text(place), column.unit(self.header().text(place))?))
    }

    /// What to tell a user who has not asked for prices by time, if the column's heading has a unit of time.
    pub fn timed_money(&self, name: &str) -> Option<Notice> {
        self.unit(name).map(|(heading, unit)| {
            Notice::new("money_per_time", format!("`{heading}` is for each {unit}, but {name} is taken for each customer: give --per-time if prices and costs are both by the {unit}"))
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

    pub fn cell<'a>(&self, row: &'a Row, name: &str) -> Cow<'a, str> {
        self.place(name).map_or("".into(), |place| row.shown(place))
    }

    /// The number at `place` and, if it is text, its plain numeral. `None` if the cell is empty.
    pub fn numeral<'a>(
        &self,
        row: &'a Row,
        column: &Column,
        place: usize,
    ) -> Result<Option<(f64, Cow<'a, str>)>, String> {
        let (text, value, cell) = (row.text(place), row.value(place), || row.shown(place));
        let (name, merged) = (column.name(), row.typed(place).merged);
        let is_percent = matches!(value, Value::Percent(_));
        let read = match (value, value.number()) {
            _ if row.is_missing(place) => return Ok(None),
            (Value::Broken, _) if text.is_empty() => {
                Err(format!("it is merged with the cell to its left: give {name} a cell of its own"))
            }
            (Value::Broken, _) => {
                Err(format!("`{text}` has no value: mend it, or have a spreadsheet calculate it and save it"))
            }
            _ if merged && column.adds_up => Err(format!(
                "it is merged with the cell above, so `{}` would count twice: give each row its own {name}",
                cell()
            )),
            _ if column.kind != Kind::Ratio && (is_percent || text.ends_with('%')) => Err(format!(
                "`{}` is {} percentage, but {name} is an amount: write the amount itself",
                cell(),
                if is_percent { "shown as a" } else { "a" },
            )),
            (Value::Text, _) => number::read(
                text,
                self.mark.or((self.bare_points && !text.contains(',')).then_some(DecimalMark::Point)),
            ),
            (_, Some(number)) if number.is_finite() => Ok((number, "".into())),
            (Value::Timestamp(..), _) => Err(format!("`{}` is a date, and not a number", cell())),
            (Value::Time(micros) | Value::Duration(micros), _) if column.kind == Kind::Duration => {
                match column.unit(self.header().text(place)) {
                    Some(unit) => Ok((micros as f64 / 1e6 / unit.seconds, "".into())),
                    None => Err(format!(
                        "`{}` needs a unit of time: head the column as in `{name} (days)`",
                        cell()
                    )),
                }
            }
            _ => Err(format!("`{}` is not a number", cell())),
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

    pub fn place_of(&self, row: &Row, place: usize) -> String {
        format!("{}, column {} ({})", self.table.place(row.line), place + 1, self.header().text(place))
    }

    /// `problem` with its line, and its column if the file has that.
    pub fn at(&self, row: &Row, name: &str, problem: impl std::fmt::Display) -> String {
        let place =
            self.place(name).map_or_else(|| self.table.place(row.line), |place| self.place_of(row, place));
        format!("{place}: {problem}")
    }
}
