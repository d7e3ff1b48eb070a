//! Priced rows as an .xlsx workbook, in which each cell says whether it is text.

use super::Priced;
use crate::file::Stored;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;
use std::io::{self, Write};

/// A sheet's rows, less the header.
const MOST_ROWS: u64 = 1_048_575;

pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    Percent(f64),
    Date(String),
}

/// The cell at `name` is text whatever it looks like. With `guess`, so is any other unless a number would
/// be shown just as it was written, which `007` and a long code would not.
pub fn cells(row: Priced, name: Option<usize>, guess: bool) -> Vec<Cell> {
    let inputs = row.cells.into_iter().enumerate().map(|(place, (text, stored))| {
        match (stored, text.parse::<f64>()) {
            _ if text.is_empty() => Cell::Empty,
            (Stored::Number, Ok(number)) => Cell::Number(number),
            (Stored::Percent, Ok(number)) => Cell::Percent(number),
            (Stored::Date, _) => Cell::Date(text.into()),
            (_, Ok(number))
                if guess
                    && name != Some(place)
                    && number.abs() < 1e11
                    && text.len() <= 15
                    && number.to_string() == text =>
            {
                Cell::Number(number)
            }
            _ => Cell::Text(text.into()),
        }
    });
    let results = row.results.into_iter().map(|value| match value {
        Value::String(text) => Cell::Text(text),
        other => other.as_f64().map_or(Cell::Empty, Cell::Number),
    });
    inputs.chain(results).collect()
}

/// Rows go to a temporary file as they come.
pub struct Book {
    book: Workbook,
    next_row: u32,
}

fn write(sheet: &mut Worksheet, row: u32, column: u16, cell: Cell) -> Result<(), XlsxError> {
    let shown = |format: &str| Format::new().set_num_format(format);
    match cell {
        Cell::Empty => Ok(sheet),
        Cell::Text(text) => sheet.write_string(row, column, text),
        Cell::Number(number) => sheet.write_number(row, column, number),
        Cell::Percent(number) => sheet.write_number_with_format(row, column, number, &shown("0.00%")),
        Cell::Date(text) => {
            let format = shown(if text.contains(':') { "yyyy-mm-dd hh:mm:ss" } else { "yyyy-mm-dd" });
            match ExcelDateTime::parse_from_str(&text) {
                Ok(date) => sheet.write_datetime_with_format(row, column, date, &format),
                Err(_) => sheet.write_string(row, column, text),
            }
        }
    }
    .map(drop)
}

impl Book {
    pub fn new(headings: &[String], rows: u64) -> io::Result<Self> {
        if rows > MOST_ROWS {
            return Err(io::Error::other(format!(
                "a sheet holds {MOST_ROWS} rows, and there are {rows}: write a .csv"
            )));
        }
        let (mut book, bold) = (Workbook::new(), Format::new().set_bold());
        let sheet = book.add_worksheet_with_constant_memory().map_err(io::Error::other)?;
        sheet.set_name("priced").and_then(|sheet| sheet.set_freeze_panes(1, 0)).map_err(io::Error::other)?;
        for (column, heading) in (0..).zip(headings) {
            let width = if column == 0 { 24 } else { heading.chars().count().clamp(10, 30) as u32 + 2 };
            let written = sheet
                .set_column_width(column, width)
                .and_then(|sheet| sheet.write_string_with_format(0, column, heading, &bold));
            written.map_err(io::Error::other)?;
        }
        Ok(Self { book, next_row: 1 })
    }

    pub fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        let (sheet, row) = (&mut self.book.worksheets_mut()[0], self.next_row);
        self.next_row += 1;
        (0..).zip(cells).try_for_each(|(column, cell)| {
            write(sheet, row, column, cell).map_err(|error| {
                io::Error::other(format!("row {}, column {}: {error} Write a .csv", row + 1, column + 1))
            })
        })
    }

    pub fn save(mut self, out: &mut (dyn Write + Send)) -> io::Result<()> {
        self.book.save_to_writer(out).map_err(io::Error::other)
    }
}
