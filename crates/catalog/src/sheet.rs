//! A table in a text file: finds its header, separator and decimal mark, and then streams its rows.

use crate::number::{self, DecimalMark};
use crate::{Unreadable, text::TextFile};
use csv::StringRecord;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{borrow::Cow, sync::Arc};

/// The header must be among this many rows.
const MOST_TITLE_ROWS: usize = 100;
const MOST_ROW_BYTES: u64 = 1 << 20;

/// What the user says of a file that would otherwise be ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub encoding: Option<String>,
    pub decimal: Option<DecimalMark>,
}

/// A column that a reader looks for, under any of its names.
pub(crate) struct Column {
    pub names: &'static [&'static str],
    pub required: bool,
    pub numeric: bool,
}

pub(crate) struct Row {
    pub line: u64,
    pub cells: StringRecord,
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
pub(crate) struct Rows {
    reader: csv::Reader<Metered>,
    cells: StringRecord,
}

impl Rows {
    fn new(text: &TextFile, separator: u8) -> io::Result<Self> {
        let text = Metered { text: Box::new(text.read()?), since_last_row: Arc::default() };
        let reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text);
        Ok(Self { reader, cells: StringRecord::new() })
    }

    /// Moves to the next row, and gives the line on which it starts.
    fn advance(&mut self) -> io::Result<Option<u64>> {
        loop {
            let before = self.reader.position().line();
            self.reader.get_ref().since_last_row.store(0, Relaxed);
            if !self
                .reader
                .read_record(&mut self.cells)
                .map_err(|error| io::Error::other(format!("line {before}: {error}")))?
            {
                return Ok(None);
            }
            let inside = self.cells.as_slice().matches('\n').count() as u64;
            // The text ends with a line feed, so only an open quotation can reach its end.
            if self.reader.is_done() || self.reader.position().line() - before == inside {
                let line = self.reader.position().line() - inside;
                return Err(io::Error::other(format!("line {line}: a quotation mark is never closed")));
            }
            if !self.cells.as_slice().trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}').is_empty() {
                return Ok(Some(self.reader.position().line() - inside - 1));
            }
        }
    }

    pub fn next_row(&mut self) -> io::Result<Option<Row>> {
        Ok(self.advance()?.map(|line| Row { line, cells: self.cells.clone() }))
    }
}

pub(crate) struct Sheet {
    pub name: String,
    pub header: StringRecord,
    pub row_count: u64,
    pub notices: Vec<String>,
    /// Where each wanted column is.
    places: Vec<Option<usize>>,
    mark: Option<DecimalMark>,
    /// Commas separate the cells and no number shows its decimal mark, so `1.250` has a decimal point.
    bare_points: bool,
}

/// A heading in lower case, with `_` between its words and less any remark in brackets.
pub(crate) fn key(heading: &str) -> String {
    let words = heading.split(['(', '[']).next().unwrap_or("").split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

fn places(header: &StringRecord, column: &Column) -> Vec<usize> {
    let keys: Vec<_> = header.iter().map(|heading| key(heading).replace('_', "")).collect();
    let named = |name: &&str| {
        Some((0..keys.len()).filter(|place| keys[*place] == name.replace('_', "")).collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
    };
    column.names.iter().find_map(named).unwrap_or_default()
}

/// The separator, and the line of the first row that has all the required columns.
fn find_header(text: &TextFile, columns: &[Column]) -> io::Result<(u8, u64)> {
    let required = || columns.iter().filter(|column| column.required);
    let (mut nearest, mut unreadable): (Option<(u64, Vec<&str>)>, Option<io::Error>) = (None, None);
    for separator in *b",;\t|" {
        let mut rows = Rows::new(text, separator)?;
        for _ in 0..MOST_TITLE_ROWS {
            let Ok(Some(line)) =
                rows.advance().map_err(|error| unreadable = unreadable.take().or(Some(error)))
            else {
                break;
            };
            let missing: Vec<_> = required()
                .filter(|column| places(&rows.cells, column).is_empty())
                .map(|column| column.names[0])
                .collect();
            if missing.is_empty() {
                return Ok((separator, line));
            }
            if missing.len() < nearest.as_ref().map_or(required().count(), |nearest| nearest.1.len()) {
                nearest = Some((line, missing));
            }
        }
    }
    let all = required().map(|column| column.names[0]).collect::<Vec<_>>().join(", ");
    Err(match (nearest, unreadable) {
        (Some((line, missing)), _) => io::Error::other(format!(
            "line {line}: the header has no column {}; it needs {all}",
            missing.join(", ")
        )),
        (None, Some(error)) => error,
        (None, None) => io::Error::other(format!(
            "no header with the columns {all} is in the first {MOST_TITLE_ROWS} rows"
        )),
    })
}

impl Sheet {
    /// Reads the file once through, and gives its rows from the first after the header.
    pub fn open(path: &Path, options: &Options, columns: &[Column]) -> Result<(Self, Rows), Unreadable> {
        Self::survey(path, options, columns)
            .map_err(|error| Unreadable(format!("{}: {error}", path.display())))
    }

    fn survey(path: &Path, options: &Options, columns: &[Column]) -> io::Result<(Self, Rows)> {
        let text = TextFile::open(path, options.encoding.as_deref())?;
        let (separator, header_line) = find_header(&text, columns)?;
        let after_header = || {
            let mut rows = Rows::new(&text, separator)?;
            while rows.advance()?.is_some_and(|line| line < header_line) {}
            io::Result::Ok(rows)
        };
        let mut rows = after_header()?;
        let (header, mut found) = (rows.cells.clone(), Vec::new());
        for column in columns {
            match places(&header, column)[..] {
                [_, _, ..] => {
                    return Err(io::Error::other(format!(
                        "line {header_line}: the header has the column {} twice",
                        column.names[0]
                    )));
                }
                ref place => found.push(place.first().copied()),
            }
        }
        let mut notices = Vec::from_iter(text.notice.clone());
        for (column, _) in columns.iter().zip(&found).filter(|found| found.1.is_none()) {
            let name = column.names[0];
            let unused = header.iter().enumerate().filter(|heading| !found.contains(&Some(heading.0)));
            let mut near = unused.filter(|heading| {
                key(heading.1).contains(name)
                    || strsim::normalized_damerau_levenshtein(&key(heading.1), name) > 0.7
            });
            notices.extend(
                near.next().map(|(_, heading)| {
                    format!("the column `{heading}` is not read: did you mean `{name}`?")
                }),
            );
        }
        let numeric: Vec<_> =
            columns.iter().zip(&found).filter(|found| found.0.numeric).filter_map(|found| *found.1).collect();
        let (mut row_count, mut votes) = (0, [0_u64; 2]);
        while rows.advance()?.is_some() {
            row_count += 1;
            numeric
                .iter()
                .filter_map(|place| number::evidence(rows.cells.get(*place)?.trim()))
                .for_each(|mark| votes[mark as usize] += 1);
        }
        let mark = options.decimal.or(match votes {
            [points, 0] if points > 0 => Some(DecimalMark::Point),
            [0, commas] if commas > 0 => Some(DecimalMark::Comma),
            [points, commas] if separator == b',' && points > commas => Some(DecimalMark::Point),
            _ => None,
        });
        let name = path.display().to_string();
        let bare_points = separator == b',' && votes == [0, 0];
        Ok((Self { name, header, row_count, notices, places: found, mark, bare_points }, after_header()?))
    }

    pub fn place(&self, column: usize) -> Option<usize> {
        self.places[column]
    }

    /// The row's cell in a wanted column, without the space around it.
    pub fn cell<'a>(&self, row: &'a Row, column: usize) -> &'a str {
        let cell = self.places[column].and_then(|place| row.cells.get(place)).unwrap_or("").trim();
        // After `, ` the CSV reader keeps a cell's quotation marks.
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
    }

    /// The number in a wanted column and its plain numeral, or `None` if the cell is empty.
    pub fn number<'a>(&self, row: &'a Row, column: usize) -> Result<Option<(f64, Cow<'a, str>)>, String> {
        let cell = self.cell(row, column);
        let mark = self.mark.or((self.bare_points && !cell.contains(',')).then_some(DecimalMark::Point));
        (!cell.is_empty())
            .then(|| number::read(cell, mark))
            .transpose()
            .map_err(|problem| self.at(row, column, &problem))
    }

    /// `problem` with its line and column.
    pub fn at(&self, row: &Row, column: usize, problem: &str) -> String {
        match self.places[column] {
            Some(place) => {
                format!("line {}, column {} ({}): {problem}", row.line, place + 1, self.header[place].trim())
            }
            None => format!("line {}: {problem}", row.line),
        }
    }

    /// Refuses a row with more cells than the header has, since its columns may have slipped.
    pub fn check_width(&self, row: &Row) -> Result<(), String> {
        let extra: Vec<_> = row.cells.iter().skip(self.header.len()).collect();
        if extra.iter().all(|cell| cell.trim().is_empty()) {
            return Ok(());
        }
        let (line, column) = (row.line, self.header.len() + 1);
        Err(format!(
            "line {line}, column {column}: more cells than the header has: {extra:?}; is a comma in a name or a number not quoted?"
        ))
    }
}
