//! A user's table, and how to read it.

use crate::{Run, Warning};
pub use oneprice_sheets::{Data, DateOrder, DecimalMark, Series, TimeUnit, Values};
use oneprice_sheets::{Interrupt, Notice, Source};

/// What the user says of a table that would otherwise be ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// A CSV file's encoding, such as `windows-1251`, if it is not Unicode.
    pub encoding: Option<String>,
    /// The decimal mark, if the numbers leave that open.
    pub decimal: Option<DecimalMark>,
    /// A workbook's sheet, in place of the first that has the columns.
    pub sheet: Option<String>,
    /// Our name for a column, and the table's own heading for it.
    pub columns: Vec<(String, String)>,
}

impl Reading {
    /// For one of two tables in a request: without the columns of the other.
    pub(crate) fn without(&self, others: &[&str]) -> Self {
        let columns = self.columns.iter().filter(|(ours, _)| !others.contains(&ours.as_str()));
        Self { columns: columns.cloned().collect(), ..self.clone() }
    }

    pub(crate) fn source(&self, data: &Data, per_time: bool, run: &Run) -> Source {
        let cancel = run.cancel.clone();
        Source {
            data: data.clone(),
            encoding: self.encoding.clone(),
            decimal: self.decimal,
            sheet: self.sheet.clone(),
            per_time,
            columns: self.columns.clone(),
            interrupt: Interrupt::when(move || cancel.is_cancelled()),
        }
    }
}

impl Run<'_> {
    /// Tells the user how `data` was read.
    pub(crate) fn notices(&self, data: &Data, notices: &[Notice]) {
        for notice in notices {
            self.note(&Warning::new(notice.code, format!("{data}: {}", notice.message)));
        }
    }
}
