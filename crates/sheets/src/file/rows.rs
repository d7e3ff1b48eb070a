//! Streams the rows of one table.

use super::text::TextFile;
use csv::StringRecord;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MOST_ROW_BYTES: u64 = 1 << 20;

/// What a workbook says that a cell is. In a text file all are text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    Text,
    /// With a decimal point.
    Number,
    /// A number that is shown as a percentage. Its text is the number itself.
    Percent,
    /// As ISO 8601 has it.
    Date,
    /// An error, or a formula that has not been worked out.
    Broken,
}

impl Stored {
    const ALL: [Self; 5] = [Self::Text, Self::Number, Self::Percent, Self::Date, Self::Broken];

    pub(super) fn letter(self) -> char {
        char::from(b'a' + self as u8)
    }
}

#[derive(Clone, Default)]
pub struct Row {
    /// Or the row of a workbook's sheet.
    pub line: u64,
    pub cells: StringRecord,
    stored: Vec<Stored>,
}

impl Row {
    pub fn stored(&self, place: usize) -> Stored {
        self.stored.get(place).copied().unwrap_or(Stored::Text)
    }

    /// The cell without the space around it. It is empty beyond the row's end.
    pub fn cell(&self, place: usize) -> &str {
        let cell = self.cells.get(place).unwrap_or("").trim();
        // After `, ` the CSV reader keeps a cell's quotation marks.
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
    }
}

pub struct Table {
    text: TextFile,
    pub separator: u8,
    /// A sheet's name and its number of columns. It is kept as CSV in which each row ends with one more
    /// cell: its number, and then a letter for how each cell is stored.
    pub sheet: Option<(String, usize)>,
}

impl Table {
    pub(super) fn of_text(text: TextFile, separator: u8) -> Self {
        Self { text, separator, sheet: None }
    }

    pub(super) fn of_sheet(text: TextFile, name: String, width: usize) -> Self {
        Self { text, separator: b',', sheet: Some((name, width)) }
    }

    pub fn notice(&self) -> Option<String> {
        self.text.notice.clone()
    }

    /// Where a row is, in the words of the program that shows the file.
    pub fn place(&self, line: u64) -> String {
        match &self.sheet {
            Some((name, _)) => format!("sheet {name}, row {line}"),
            None => format!("line {line}"),
        }
    }

    pub fn rows(&self) -> Rows {
        let text = Metered { text: Box::new(self.text.read()), since_last_row: Arc::default() };
        let reader = csv::ReaderBuilder::new()
            .delimiter(self.separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text);
        Rows { reader, row: Row::default(), of_sheet: self.sheet.is_some() }
    }
}

/// Stops a row that never ends, as after a lost quotation mark, from filling the memory.
struct Metered {
    text: Box<dyn Read + Send>,
    since_last_row: Arc<AtomicU64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.text.read(buffer)?;
        if self.since_last_row.fetch_add(read as u64, Relaxed) > MOST_ROW_BYTES {
            return Err(io::Error::other("over the limit of 1 MiB on a row: is a quotation mark left open?"));
        }
        Ok(read)
    }
}

/// The rows that are not blank.
pub struct Rows {
    reader: csv::Reader<Metered>,
    row: Row,
    of_sheet: bool,
}

impl Rows {
    pub fn advance(&mut self) -> io::Result<Option<&Row>> {
        let Row { line, cells, stored } = &mut self.row;
        loop {
            let before = self.reader.position().line();
            self.reader.get_ref().since_last_row.store(0, Relaxed);
            if !self
                .reader
                .read_record(cells)
                .map_err(|error| io::Error::other(format!("line {before}: {error}")))?
            {
                return Ok(None);
            }
            let inside = cells.as_slice().matches('\n').count() as u64;
            // The text ends with a line feed, so only an open quotation can reach its end.
            if self.reader.is_done() || self.reader.position().line() - before == inside {
                let line = self.reader.position().line() - inside;
                return Err(io::Error::other(format!("line {line}: a quotation mark is never closed")));
            }
            *line = self.reader.position().line() - inside - 1;
            if self.of_sheet {
                let width = cells.len() - 1;
                let (number, letters) = cells[width].split_at(cells[width].len() - width);
                *line = number.parse().map_err(io::Error::other)?;
                stored.clear();
                stored.extend(letters.bytes().map(|letter| Stored::ALL[usize::from(letter - b'a')]));
                cells.truncate(width);
            }
            if !cells.as_slice().trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}').is_empty() {
                return Ok(Some(&self.row));
            }
        }
    }
}
