//! One table, whose rows can be streamed many times.

use super::store::{Reader, Store};
use super::workbook::{Grid, spooled};
use super::{Row, csv::CsvRows, frame, text};
use crate::{Interrupt, Series};
use encoding_rs::Encoding;
use std::io::{self, BufReader};
use std::sync::Arc;

pub enum Table {
    Text { store: Store, encoding: &'static Encoding, separator: u8 },
    Sheet(Grid),
    Frame(Arc<Vec<Series>>, Interrupt),
}

impl Table {
    /// `None` unless it is text, where alone a cell can slip into the wrong column.
    pub fn separator(&self) -> Option<u8> {
        match self {
            Self::Text { separator, .. } => Some(*separator),
            _ => None,
        }
    }

    /// A workbook's number formats, such as `0.00%`.
    pub fn formats(&self) -> &[String] {
        match self {
            Self::Sheet(grid) => &grid.formats,
            _ => &[],
        }
    }

    /// Where a row is, in the words of the program that shows the table.
    pub fn place(&self, line: u64) -> String {
        match self {
            Self::Text { .. } => format!("line {line}"),
            Self::Sheet(grid) => format!("sheet {}, row {line}", grid.name),
            Self::Frame(..) if line == 0 => "the headings".into(),
            Self::Frame(..) => format!("row {line}"),
        }
    }

    pub fn rows(&self) -> Rows {
        let stream = match self {
            Self::Text { store, encoding, separator } => {
                Stream::Text(CsvRows::new(text::decoded(store, encoding), *separator))
            }
            Self::Sheet(grid) => Stream::Sheet(BufReader::with_capacity(1 << 16, grid.store.reader())),
            Self::Frame(columns, interrupt) => Stream::Frame(columns.clone(), 0, interrupt.clone()),
        };
        Rows { stream, row: Row::default(), header: None }
    }
}

enum Stream {
    Text(CsvRows),
    Sheet(BufReader<Reader>),
    /// With the number of the next row.
    Frame(Arc<Vec<Series>>, usize, Interrupt),
}

/// The rows that are not blank.
pub struct Rows {
    stream: Stream,
    row: Row,
    header: Option<Row>,
}

impl Rows {
    /// Passes over the rows up to `header`, and any that repeat it, as where two exports were joined.
    pub fn after(self, header: &Row) -> Self {
        Self { header: Some(header.clone()), ..self }
    }

    pub fn advance(&mut self) -> io::Result<Option<&Row>> {
        loop {
            let row = &mut self.row;
            let has_row = match &mut self.stream {
                Stream::Text(rows) => rows.read(row)?,
                Stream::Sheet(bytes) => spooled::read(bytes, row)?,
                Stream::Frame(columns, next, interrupt) => {
                    interrupt.check()?;
                    *next += 1;
                    frame::read(columns, *next - 1, row)
                }
            };
            if !has_row {
                return Ok(None);
            }
            let is_header = |header: &Row| {
                let is_same = |place| row.text(place).trim_start_matches('\u{feff}') == header.text(place);
                row.line <= header.line || (0..header.width()).all(is_same)
            };
            if !row.is_blank() && !self.header.as_ref().is_some_and(is_header) {
                return Ok(Some(&self.row));
            }
        }
    }
}
