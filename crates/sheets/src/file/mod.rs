//! The tables in a file or a DataFrame.

mod csv;
mod encoding;
mod format;
mod frame;
mod row;
mod store;
mod table;
mod text;
mod workbook;

pub use row::{Row, Typed};
pub use table::{Rows, Table};
pub use workbook::Workbook;

use crate::data::Origin;
use crate::{Notice, Source};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind};
use std::path::Path;
use store::Store;

pub enum Contents {
    /// The ways in which it may be a table. Text has one for each separator.
    Tables(Vec<Table>, Option<Notice>),
    Workbook(Box<Workbook>),
}

fn stored(path: &Path, source: &Source) -> io::Result<Store> {
    if path == Path::new("-") {
        return Store::of_stream(io::stdin(), &source.interrupt);
    }
    let file = File::open(path)?;
    if file.metadata()?.is_file() {
        Ok(Store::of_file(file, &source.interrupt))
    } else {
        Store::of_stream(file, &source.interrupt)
    }
}

/// What is inside a gzip file, or a zip archive of one file. Anything else stays as it is.
fn unpacked(store: Store) -> io::Result<Store> {
    let start = store.start()?;
    let unpacked = if start.starts_with(b"\x1f\x8b") {
        Store::of_stream(MultiGzDecoder::new(store.reader()), &store.interrupt)
    } else if start.starts_with(b"PK\x03\x04")
        && let Ok(mut archive) = zip::ZipArchive::new(BufReader::new(store.reader()))
        && let [index] = files_in(&archive)[..]
    {
        Store::of_stream(archive.by_index(index)?, &store.interrupt)
    } else {
        return Ok(store);
    };
    unpacked.map_err(|error| match error.kind() {
        ErrorKind::Other | ErrorKind::StorageFull => error,
        _ => io::Error::other(format!("this archive is damaged or cut short ({error}): fetch it again")),
    })
}

/// The indices of an archive's files, less its folders and what macOS adds.
fn files_in<R: io::Read + io::Seek>(archive: &zip::ZipArchive<R>) -> Vec<usize> {
    let is_file = |name: &[u8]| !name.ends_with(b"/") && !name.starts_with(b"__MACOSX/");
    archive.file_names_raw().enumerate().filter(|entry| is_file(entry.1)).map(|entry| entry.0).collect()
}

pub fn open(source: &Source) -> io::Result<Contents> {
    let no_sheets = |kind: &str| match source.sheet {
        Some(_) => Err(io::Error::other(format!("--sheet is for a workbook, and this is {kind}"))),
        None => Ok(()),
    };
    let store = unpacked(match &source.data.0 {
        Origin::Path(path) => stored(path, source)?,
        Origin::Bytes(_, bytes) => Store::of_bytes(bytes.clone(), &source.interrupt),
        Origin::Frame(_, columns) => {
            no_sheets("a DataFrame")?;
            return Ok(Contents::Tables(vec![Table::Frame(columns.clone(), source.interrupt.clone())], None));
        }
    })?;
    let start = store.start()?;
    if let Some(workbook) = Workbook::open(&store, &start)? {
        return Ok(Contents::Workbook(Box::new(workbook)));
    }
    if let Some(kind) = format::foreign(&start) {
        return Err(io::Error::other(format!(
            "this is {kind}, which is not read: save its table as CSV or .xlsx, or pass it from Python as a DataFrame"
        )));
    }
    no_sheets("text")?;
    let (encoding, notice) = encoding::find(&store, &start, source.encoding.as_deref())?;
    let tables = b",;\t|".map(|separator| Table::Text { store: store.clone(), encoding, separator });
    Ok(Contents::Tables(tables.into(), notice))
}
