//! The sheets of a workbook: .xlsx, .xls or .ods.

mod grid;
mod ods;
mod serial;
pub(super) mod spooled;
mod xls;
mod xlsx;

pub use grid::Grid;

use super::store::{Reader, Store};
use calamine::{SheetType, SheetVisible};
use std::io::{self, BufReader};

type Archive = zip::ZipArchive<BufReader<Reader>>;

enum Format {
    Xlsx(Box<xlsx::Book>),
    Xls(Box<xls::Book>),
    /// Its sheets are in one part, so all are read at once.
    Ods(Vec<Grid>),
}

#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub visible: bool,
}

pub struct Workbook {
    format: Format,
    pub tabs: Vec<Tab>,
}

fn unreadable(extension: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "this is a workbook or an archive that cannot be read as .{extension} ({error}): save it as .xlsx with no password, or as CSV"
    ))
}

/// The sheets that have cells, which charts do not.
fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        visible: sheet.visible == SheetVisible::Visible,
    };
    sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(tab).collect()
}

impl Workbook {
    /// `None` if a file that begins with `start` is no workbook.
    pub(super) fn open(store: &Store, start: &[u8]) -> io::Result<Option<Self>> {
        if start.starts_with(b"\xd0\xcf\x11\xe0") {
            let book = xls::Book::open(store)?;
            return Ok(Some(Self { tabs: book.tabs(), format: Format::Xls(Box::new(book)) }));
        }
        if !start.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let archive =
            Archive::new(BufReader::new(store.reader())).map_err(|error| unreadable("xlsx", error))?;
        let has = |ending: &str| archive.file_names_raw().any(|name| name.ends_with(ending.as_bytes()));
        let refuse = |kind: &str| {
            Err(io::Error::other(format!(
                "this is {kind}, which is not read: save the table as .xlsx or CSV"
            )))
        };
        if has("content.xml") {
            let (tabs, grids) = ods::read(archive, &store.interrupt)?.into_iter().unzip();
            Ok(Some(Self { tabs, format: Format::Ods(grids) }))
        } else if has("workbook.bin") {
            refuse("a binary workbook (.xlsb)")
        } else if has(".iwa") {
            refuse("a document of Apple's Numbers")
        } else if has("word/document.xml") {
            refuse("a Word document")
        } else if !has(".xml") {
            refuse("a zip archive of several files")
        } else {
            let book = xlsx::Book::open(store, archive)?;
            Ok(Some(Self { tabs: book.tabs(), format: Format::Xlsx(Box::new(book)) }))
        }
    }

    /// The sheet of `tabs[index]`.
    pub fn sheet(&mut self, index: usize) -> io::Result<Grid> {
        let name = &self.tabs[index].name;
        match &mut self.format {
            Format::Xlsx(book) => book.sheet(name),
            Format::Xls(book) => book.sheet(name),
            Format::Ods(grids) => Ok(grids[index].clone()),
        }
    }

    /// At least the first `rows` rows of a sheet that are not blank: enough to look for a header, and quick.
    pub fn top(&mut self, index: usize, rows: usize) -> io::Result<Grid> {
        match &mut self.format {
            Format::Xlsx(book) => book.top(&self.tabs[index].name, rows),
            _ => self.sheet(index),
        }
    }
}
