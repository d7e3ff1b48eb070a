//! A table whose header and decimal mark have been found, and whose cells are read by their column's name.

mod column;
mod content;
mod header;
mod names;
mod slips;
mod survey;
mod totals;

pub use column::{Column, Kind, Tier, key, words};
pub use content::Content;
pub use header::Wanted;
pub use names::{Names, folded, printable};

use crate::cell::{DecimalMark, TimeUnit, Value, clock_figures, moment::Moment, number};
use crate::file::{Row, Rows, Table};
use crate::{Notice, Source, Unreadable};
use header::Header;
use std::borrow::Cow;
use survey::Survey;

pub struct Sheet {
    table: Table,
    wanted: &'static Wanted,
    header: Header,
    /// Our name for a column, and the heading that the user gives for it.
    renamed: Vec<(String, String)>,
    survey: Survey,
    mark: Option<DecimalMark>,
    /// Commas separate the cells and no number shows its decimal mark, so `1.250` has a decimal point.
    bare_points: bool,
    /// The places whose numbers are times of day, such as `0930`.
    pub clock_places: Vec<usize>,
    /// The places whose headings are such as `factor (%)`.
    percent_places: Vec<usize>,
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
            renamed: source.columns.clone(),
            survey: Survey::default(),
            mark: None,
            bare_points: false,
            clock_places: Vec::new(),
            percent_places: Vec::new(),
            notices,
        };
        sheet.survey = Survey::of(&sheet).map_err(|error| source.fault(error))?;
        let commas_separate = sheet.separator() == Some(b',');
        sheet.mark = source.decimal.or(sheet.survey.mark(commas_separate));
        sheet.bare_points = commas_separate && sheet.survey.votes == [0, 0];
        sheet.percent_places = sheet.find_percent_places();
        sheet.notices.extend(sheet.survey.notices());
        sheet.notices.extend(sheet.all_are_wide().then(|| {
            Notice::new("rows_wider_than_header", "every row has more cells than the header: that is harmless unless a number has a comma and no quotation marks")
        }));
        Ok(sheet)
    }

    /// Shares that are all at most one have lost their format, as in .xls, and are not in percent whatever the heading.
    /// A factor has no such limit, and its reader checks it.
    fn find_percent_places(&self) -> Vec<usize> {
        let has_hundredths = |column: &Column, place: usize| {
            let is_large =
                |row: &Row| matches!(self.numeral(row, column, place), Ok(Some((number, _))) if number > 1.0);
            self.sample().iter().any(is_large)
        };
        let headed = self.found().filter(|(column, place)| column.is_in_percent(self.header().text(*place)));
        headed
            .filter(|(column, place)| column.name() == "factor" || has_hundredths(column, *place))
            .map(|found| found.1)
            .collect()
    }

    /// Says which headings that are not read may have been meant as one of the absent columns `names`.
    pub fn note_near_misses(&mut self, names: &[&str]) {
        for name in names.iter().filter(|name| self.place(name).is_none()).collect::<Vec<_>>() {
            let column = self.wanted.index(name).map(|index| self.wanted.columns[index]);
            let is_near = |place: &usize| {
                let holds_numbers =
                    || !self.content(*place).has_dates() && self.content(*place) != Content::Times;
                column.is_some_and(|column| column.is_near(self.header().text(*place)) && holds_numbers())
            };
            let near = self.unread_places().find(is_near).map(|place| self.header().text(place));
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

    /// The places of the other columns that have headings.
    pub fn unread_places(&self) -> impl Iterator<Item = usize> {
        let is_unread = |place: &usize| {
            !self.header.places.contains(&Some(*place)) && !self.header().text(*place).is_empty()
        };
        (0..self.header().width()).filter(is_unread)
    }

    /// Their headings.
    pub fn unread(&self) -> impl Iterator<Item = &str> {
        self.unread_places().map(|place| self.header().text(place))
    }

    fn column(&self, name: &str) -> Option<(&'static Column, usize)> {
        let index = self.wanted.index(name)?;
        Some((&self.wanted.columns[index], self.header.places[index]?))
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.column(name).map(|found| found.1)
    }

    pub fn is_named_by_user(&self, name: &str) -> bool {
        self.renamed.iter().any(|pair| pair.0 == name)
    }

    /// How surely the column's heading means `name`. `None` if there is no such column.
    pub fn tier(&self, name: &str) -> Option<Tier> {
        let (column, place) = self.column(name)?;
        let rank = column.rank(self.header().text(place)).filter(|_| !self.is_named_by_user(name));
        Some(rank.map_or(Tier::Sure, |rank| rank.tier))
    }

    /// The places of all the headings that could mean `name`, the likeliest first.
    pub fn candidates(&self, name: &str) -> Vec<(Tier, usize)> {
        let Some(column) = self.wanted.index(name).map(|index| self.wanted.columns[index]) else {
            return Vec::new();
        };
        let is_free = |place: &usize| {
            !self.renamed.iter().any(|pair| pair.0 != name && self.place(&pair.0) == Some(*place))
        };
        let places = (0..self.header().width()).filter(is_free);
        let mut ranked =
            Vec::from_iter(places.filter_map(|place| Some((column.rank(self.header().text(place))?, place))));
        ranked.sort_unstable();
        ranked.into_iter().map(|(rank, place)| (rank.tier, place)).collect()
    }

    /// Reads `name` from another place, or from none, unless the user has named its column. Returns whether it did.
    pub fn reassign(&mut self, name: &str, place: Option<usize>) -> bool {
        let index = self.wanted.index(name).filter(|_| !self.is_named_by_user(name));
        index.map(|index| self.header.places[index] = place).is_some()
    }

    /// The place of any column, by a heading that the user gives. Case and punctuation need not match.
    pub fn place_of_heading(&self, given: &str) -> Result<usize, String> {
        let headings = Vec::from_iter((0..self.header().width()).map(|place| self.header().text(place)));
        let likenesses: [fn(&str) -> String; 3] =
            [|text| text.trim().into(), |text| text.trim().to_lowercase(), |text| words(text).concat()];
        for likeness in likenesses {
            let wanted = likeness(given);
            match Vec::from_iter(
                (0..headings.len())
                    .filter(|place| !wanted.is_empty() && likeness(headings[*place]) == wanted),
            )[..]
            {
                [] => {}
                [place] => return Ok(place),
                _ => return Err(format!("the header has the column {given} twice")),
            }
        }
        let known =
            Vec::from_iter(headings.into_iter().filter(|heading| !heading.is_empty()).take(40)).join(", ");
        Err(format!("there is no column `{given}`: the columns are {known}"))
    }

    /// The first rows, which show how the table is written.
    pub fn sample(&self) -> &[Row] {
        &self.survey.sample
    }

    pub fn content(&self, place: usize) -> Content {
        if self.clock_places.contains(&place) { Content::Times } else { Content::of(self.sample(), place) }
    }

    pub fn moment(&self, row: &Row, place: usize) -> Option<Moment> {
        let figures = self.clock_places.contains(&place).then(|| clock_figures::seconds(&row.shown(place)));
        figures
            .flatten()
            .map(|time| Moment { time: Some(time), ..Moment::default() })
            .or_else(|| row.moment(place))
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
        let divisor = if self.is_bare_percent(row, name) { 100.0 } else { 1.0 };
        Ok(read.transpose()?.flatten().map(|read| read.0 / divisor))
    }

    /// Whether only its heading makes the cell a percentage.
    pub fn is_bare_percent(&self, row: &Row, name: &str) -> bool {
        self.percent_places.iter().any(|place| self.place(name) == Some(*place) && !row.is_percent(*place))
    }

    pub fn required(&self, row: &Row, name: &str) -> Result<f64, String> {
        self.optional(row, name)?.ok_or_else(|| self.at(row, name, format_args!("{name} is missing")))
    }

    /// Such as `line 3`, or `sheet Vans, row 3`.
    pub fn line(&self, line: u64) -> String {
        self.table.place(line)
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
