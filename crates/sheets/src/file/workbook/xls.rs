//! Excel's format before 2007. A sheet has at most 65,536 rows, and the workbook is held in memory.

use super::grid::{Grid, GridBuilder};
use super::serial::{self, Display};
use super::{Tab, tabs};
use crate::Interrupt;
use crate::cell::Value;
use crate::file::store::{Reader, Store};
use calamine::{Data, DataRef, Reader as _, Xls};
use std::io::{self, BufReader};

pub struct Book(Xls<BufReader<Reader>>, Interrupt);

fn unreadable(error: impl std::fmt::Display) -> io::Error {
    super::unreadable("xls", error)
}

impl Book {
    pub fn open(store: &Store) -> io::Result<Self> {
        // The parser indexes past the end of some damaged files.
        let open = std::panic::AssertUnwindSafe(|| Xls::new(BufReader::new(store.reader())));
        let book = std::panic::catch_unwind(open).map_err(|_| unreadable("it is damaged"))?;
        Ok(Self(book.map_err(unreadable)?, store.interrupt.clone()))
    }

    pub fn tabs(&self) -> Vec<Tab> {
        tabs(self.0.sheets_metadata())
    }

    pub fn sheet(&mut self, name: &str) -> io::Result<Grid> {
        let cells = self.0.worksheet_range(name).map_err(unreadable)?;
        let formulas = self.0.worksheet_formula(name).map_err(unreadable)?;
        let mut grid = GridBuilder::new(self.0.merge_cells_by_sheet_name(name).map_err(unreadable)?, &self.1);
        let (top, left) = cells.start().unwrap_or_default();
        for (row, column, cell) in cells.used_cells() {
            let position = (top + row as u32, left + column as u32);
            let formula = formulas.get_value(position).filter(|formula| !formula.is_empty());
            let content = |value| serial::content(value, Display::default(), self.0.has_1904_epoch());
            let (text, value) = match (cell, formula) {
                // Programs that cannot calculate save empty text. A formula that gives it on purpose has `""`.
                (Data::String(text), Some(formula)) if text.is_empty() && !formula.contains("\"\"") => {
                    (format!("={formula}"), Value::Broken)
                }
                (Data::Int(whole), _) => content(DataRef::Int(*whole)),
                (Data::Float(number), _) => content(DataRef::Float(*number)),
                (Data::Bool(truth), _) => content(DataRef::Bool(*truth)),
                (Data::DateTime(moment), _) => content(DataRef::DateTime(*moment)),
                (Data::Error(error), _) => (error.to_string(), Value::Broken),
                (text, _) => (text.to_string(), Value::Text),
            };
            grid.put(position, text, value.into())?;
        }
        grid.finish(name)
    }
}
