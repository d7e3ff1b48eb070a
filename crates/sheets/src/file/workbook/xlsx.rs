//! Office Open XML workbooks, whose sheets are streamed.

use super::grid::{Grid, GridBuilder, MOST_COLUMNS};
use super::serial::{self, Display};
use super::{Archive, Tab, tabs};
use crate::cell::Value;
use crate::file::Typed;
use crate::file::store::{Reader, Store};
use crate::{Interrupt, Notice};
use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use std::io::{self, BufReader, Read};

const MOST_SHEET_BYTES: u64 = 4 << 30;
/// The texts and styles are held in memory.
const MOST_OTHER_BYTES: u64 = 512 << 20;

pub struct Book {
    book: Xlsx<BufReader<Reader>>,
    /// It asks to be calculated when it is opened, as one does that a program wrote. Such programs save 0 for
    /// the value of a formula.
    uncalculated: bool,
    /// Its formulas are calculated only on demand, and not when it is saved.
    manual: bool,
    interrupt: Interrupt,
}

fn unreadable(error: impl std::fmt::Display) -> io::Error {
    super::unreadable("xlsx", error)
}

/// The value of the first attribute called `name`.
fn attribute<'a>(xml: &'a str, name: &str) -> Option<&'a str> {
    xml.split_once(name)?.1.split(['"', '\'']).nth(1)
}

/// Refuses, before it is unpacked, what would fill the memory or the disk. Returns the settings for calculation.
fn inspect(mut archive: Archive) -> io::Result<String> {
    let mut settings = String::new();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let (name, size) = (String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size());
        let most = if name.contains("worksheets/") { MOST_SHEET_BYTES } else { MOST_OTHER_BYTES };
        if name.ends_with(".xml") && size > most {
            let most = most >> 20;
            return Err(io::Error::other(format!(
                "{name} is over the limit of {most} MiB: save the sheet as CSV"
            )));
        }
        let start = |length| {
            let mut start = Vec::new();
            part.take(length).read_to_end(&mut start).map_err(unreadable)?;
            io::Result::Ok(String::from_utf8_lossy(&start).into_owned())
        };
        if name.ends_with("sharedstrings.xml") {
            // The reader sets aside room for as many texts as this part says that it has.
            let count = attribute(&start(4096)?, "uniqueCount").and_then(|count| count.parse::<u64>().ok());
            if count.is_some_and(|count| count > size) {
                return Err(unreadable("it has fewer texts than it says"));
            }
        } else if name.ends_with("workbook.xml") {
            settings = start(16 << 20)?.split_once("calcPr ").map_or("", |found| found.1).into();
        }
    }
    Ok(settings)
}

/// The number format of each cell of a sheet.
struct Formats {
    codes: Vec<String>,
    /// For each column, the rows at which its format changes, with the index of the new one.
    changes: Vec<Vec<(u32, u16)>>,
}

impl Formats {
    fn general() -> Self {
        Self { codes: vec!["General".into()], changes: Vec::new() }
    }

    fn at(&self, (row, column): (u32, u32)) -> u16 {
        let Some(changes) = self.changes.get(column as usize) else { return 0 };
        changes[..changes.partition_point(|change| change.0 <= row)].last().map_or(0, |change| change.1)
    }

    fn index(&mut self, code: &str) -> u16 {
        let known = self.codes.iter().position(|known| known.eq_ignore_ascii_case(code));
        // Excel allows some 250 formats.
        if known.is_none() && self.codes.len() < 4096 {
            self.codes.push(code.into());
            return self.codes.len() as u16 - 1;
        }
        known.unwrap_or(0) as u16
    }
}

impl Book {
    pub fn open(store: &Store, archive: Archive) -> io::Result<Self> {
        let settings = inspect(archive)?;
        let is =
            |name, values: &[&str]| attribute(&settings, name).is_some_and(|value| values.contains(&value));
        Ok(Self {
            book: Xlsx::new(BufReader::new(store.reader())).map_err(unreadable)?,
            uncalculated: is("fullCalcOnLoad", &["1", "true"]),
            manual: is("calcMode", &["manual"]) && is("calcOnSave", &["0", "false"]),
            interrupt: store.interrupt.clone(),
        })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn formats(&mut self, name: &str) -> Result<Formats, XlsxError> {
        let (mut cells, mut formats) = (self.book.worksheet_cells_reader(name)?, Formats::general());
        let codes = cells.styles().iter().map(|style| style.number_format.as_ref());
        let of_style =
            Vec::from_iter(codes.map(|code| code.map_or(0, |code| formats.index(&code.format_code))));
        if formats.codes.len() > 1 {
            formats.changes.resize(MOST_COLUMNS as usize, Vec::new());
            while let Some((cell, style)) = cells.next_cell_with_style_id()? {
                let ((row, column), format) =
                    (cell.get_position(), of_style.get(style).copied().unwrap_or(0));
                if let Some(changes) = formats.changes.get_mut(column as usize)
                    && changes.last().map_or(0, |change| change.1) != format
                {
                    changes.push((row, format));
                }
            }
        }
        Ok(formats)
    }

    fn read(
        &mut self,
        name: &str,
        mut grid: GridBuilder,
        formats: Formats,
        most_rows: usize,
    ) -> io::Result<Grid> {
        let (from_1904, mut has_formulas) = (self.book.has_1904_epoch(), false);
        let displays = Vec::from_iter(formats.codes.iter().map(|code| Display::of(code)));
        let mut cells = self.book.worksheet_cells_reader(name).map_err(unreadable)?;
        while grid.rows < most_rows
            && let Some(cell) = cells.next_cell_with_formula().map_err(unreadable)?
        {
            let lacks_value = match &cell.value {
                DataRef::Empty => true,
                DataRef::Int(0) | DataRef::Float(0.0) => self.uncalculated,
                DataRef::DateTime(moment) => self.uncalculated && moment.as_f64() == 0.0,
                DataRef::String(text) => self.uncalculated && text.is_empty(),
                _ => false,
            };
            has_formulas |= cell.formula.is_some();
            let format = formats.at(cell.pos);
            let (text, value) = match cell.formula {
                Some(formula) if lacks_value => (format!("={formula}"), Value::Broken),
                _ => serial::content(cell.value, displays[usize::from(format)], from_1904),
            };
            grid.put(cell.pos, text, Typed { value, format, merged: false })?;
        }
        let doubt = "the workbook is set to calculate its formulas only on demand, so their saved values may be out of date";
        let notice = (self.manual && has_formulas).then(|| Notice::new("manual_calculation", doubt));
        Ok(Grid { formats: formats.codes, notice, ..grid.finish(name)? })
    }

    pub fn top(&mut self, name: &str, rows: usize) -> io::Result<Grid> {
        self.read(name, GridBuilder::new(Vec::new(), &self.interrupt), Formats::general(), rows)
    }

    pub fn sheet(&mut self, name: &str) -> io::Result<Grid> {
        let merges = self.book.merge_cells_by_sheet_name(name).map_err(unreadable)?;
        let formats = self.formats(name).map_err(unreadable)?;
        self.read(name, GridBuilder::new(merges, &self.interrupt), formats, usize::MAX)
    }
}
