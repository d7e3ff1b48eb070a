//! Where a table comes from: a file, a file's bytes, or columns in memory.

use crate::Unreadable;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A table: a file, a file's bytes, or typed columns as a DataFrame has them. A clone shares the contents.
///
/// A path converts into it, and the path `-` is standard input. It displays as its name.
#[derive(Clone, PartialEq)]
pub struct Data(pub(crate) Origin);

#[derive(Clone, PartialEq)]
pub(crate) enum Origin {
    Path(PathBuf),
    Bytes(String, Arc<Vec<u8>>),
    Frame(String, Arc<Vec<Series>>),
}

/// One column of a table in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// It is matched as a file's heading is.
    pub heading: String,
    /// One for each row.
    pub values: Values,
    /// For each row, whether its value is missing. It may be empty if none is.
    pub missing: Vec<bool>,
}

/// The values of a column. In the kinds that count microseconds, `i64::MIN` is missing, as NumPy has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// Whole numbers.
    Integers(Vec<i64>),
    /// True or false.
    Booleans(Vec<bool>),
    /// Text, which is read as the cells of a CSV file are.
    Text {
        /// All the cells, run together.
        text: String,
        /// The byte at which each ends.
        ends: Vec<usize>,
    },
    /// Text with few distinct values.
    Categories {
        /// The distinct values.
        names: Vec<String>,
        /// For each row, an index into `names`.
        codes: Vec<u32>,
    },
    /// Days since 1970-01-01.
    Dates(Vec<i32>),
    /// Dates with times.
    Timestamps {
        /// Microseconds since 1970-01-01: in UTC if there are offsets, and otherwise on the local clock.
        micros: Vec<i64>,
        /// Seconds ahead of UTC: one for each row, or one for all.
        offsets: Option<Vec<i32>>,
    },
    /// Times of day, in microseconds since midnight.
    Times(Vec<i64>),
    /// Lengths of time, in microseconds.
    Durations(Vec<i64>),
}

impl Values {
    /// A column of text with these cells.
    pub fn text(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for cell in cells {
            text.push_str(cell.as_ref());
            ends.push(text.len());
        }
        Self::Text { text, ends }
    }
}

impl Series {
    /// A column with no missing values.
    pub fn new(heading: impl Into<String>, values: Values) -> Self {
        Self { heading: heading.into(), values, missing: Vec::new() }
    }

    /// Marks the rows whose values are missing.
    pub fn with_missing(self, missing: Vec<bool>) -> Self {
        Self { missing, ..self }
    }

    /// How many rows it has.
    pub fn row_count(&self) -> usize {
        match &self.values {
            Values::Numbers(values) => values.len(),
            Values::Booleans(values) => values.len(),
            Values::Text { ends, .. } => ends.len(),
            Values::Categories { codes, .. } => codes.len(),
            Values::Dates(values) => values.len(),
            Values::Integers(values)
            | Values::Timestamps { micros: values, .. }
            | Values::Times(values)
            | Values::Durations(values) => values.len(),
        }
    }

    /// Whether `row` is marked as missing.
    pub fn is_missing(&self, row: usize) -> bool {
        self.missing.get(row) == Some(&true)
    }

    /// Why it cannot be a column of a table with so many rows.
    fn flaw(&self, rows: usize) -> Option<&'static str> {
        let is_offset = |offset: &i32| offset.unsigned_abs() < 86_400;
        match &self.values {
            _ if self.row_count() != rows => Some("its length is not that of the first column"),
            _ if ![0, rows].contains(&self.missing.len()) => Some("it needs a mark of missing for each row"),
            Values::Text { text, ends }
                if !ends.is_sorted() || !ends.iter().all(|end| text.is_char_boundary(*end)) =>
            {
                Some("the ends of its cells do not divide its text")
            }
            Values::Categories { names, codes }
                if (0..rows).any(|row| codes[row] as usize >= names.len() && !self.is_missing(row)) =>
            {
                Some("a code has no name")
            }
            Values::Timestamps { offsets: Some(offsets), .. }
                if ![1, rows].contains(&offsets.len()) || !offsets.iter().all(is_offset) =>
            {
                Some("it needs an offset of less than a day for each row, or one for all")
            }
            _ => None,
        }
    }
}

impl Data {
    /// The contents of a file, of any kind that a path may name. Messages call it `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self(Origin::Bytes(name.into(), Arc::new(bytes.into())))
    }

    /// Columns of one length. Messages call it `name`, and count its rows from 1.
    pub fn frame(name: impl Into<String>, columns: Vec<Series>) -> Result<Self, Unreadable> {
        let (name, rows) = (name.into(), columns.first().map_or(0, Series::row_count));
        match columns.iter().find_map(|column| Some((&column.heading, column.flaw(rows)?))) {
            Some((heading, flaw)) => Err(Unreadable(format!("{name}: column `{heading}`: {flaw}"))),
            None => Ok(Self(Origin::Frame(name, Arc::new(columns)))),
        }
    }

    /// The file, if it is one.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::Path(path) => Some(path),
            _ => None,
        }
    }
}

impl<P: Into<PathBuf>> From<P> for Data {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.into()))
    }
}

impl Default for Data {
    fn default() -> Self {
        PathBuf::new().into()
    }
}

impl fmt::Display for Data {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Origin::Path(path) => write!(out, "{}", path.display()),
            Origin::Bytes(name, _) | Origin::Frame(name, _) => out.write_str(name),
        }
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Data").field(&self.to_string()).finish()
    }
}
