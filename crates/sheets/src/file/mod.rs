//! A file's rows, whether it is text or a workbook.

mod encoding;
mod rows;
mod text;
mod workbook;

pub use rows::{Row, Rows, Stored, Table};

use crate::Source;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use text::TextFile;
use workbook::Workbook;

/// Copies a stream to a file, which can be read twice.
fn spool(mut stream: impl Read) -> io::Result<File> {
    const MOST_BYTES: u64 = 4 << 30;
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut stream.by_ref().take(MOST_BYTES), &mut file)? == MOST_BYTES {
        return Err(io::Error::other("over the limit of 4 GiB on a stream: save it as a file"));
    }
    file.rewind().map(|()| file)
}

/// The ways in which the file may be a table: one for each separator, or for each sheet.
pub fn tables(source: &Source) -> io::Result<Box<dyn Iterator<Item = io::Result<Table>>>> {
    let mut file =
        if source.path == Path::new("-") { spool(io::stdin())? } else { File::open(&source.path)? };
    if !file.metadata()?.is_file() {
        file = spool(file)?;
    }
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    file.rewind()?;
    match &start[..] {
        b"PK\x03\x04" => {
            let mut book = Workbook::open(file)?;
            let names = book.sheets(source.sheet.as_deref())?;
            Ok(Box::new(names.into_iter().map(move |name| book.table(name))))
        }
        b"\xd0\xcf\x11\xe0" => Err(io::Error::other(
            "this is a workbook in the old format, or with a password: save it as .xlsx with none, or as CSV",
        )),
        _ if source.sheet.is_some() => Err(io::Error::other("--sheet is for a workbook, and this is text")),
        _ => {
            let text = TextFile::open(file, &start, source.options.encoding.as_deref())?;
            Ok(Box::new(b",;\t|".iter().map(move |separator| Ok(Table::of_text(text.clone(), *separator)))))
        }
    }
}
