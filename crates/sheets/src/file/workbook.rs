//! The sheets of an .xlsx workbook. Each is copied to a temporary file, so that none is held in memory.

use super::{Stored, Table, text::TextFile};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

const MOST_COLUMNS: u32 = 1024;
const MOST_SHEET_BYTES: u64 = 4 << 30;
/// The texts and styles are held in memory.
const MOST_OTHER_BYTES: u64 = 512 << 20;

pub struct Workbook(Xlsx<BufReader<File>>);

fn unreadable(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "this is a workbook or an archive that cannot be read as .xlsx ({error}): save it as .xlsx or CSV"
    ))
}

/// Refuses, before it is unpacked, what would fill the memory or the disk.
fn check_sizes(file: &File) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let most = if name.contains("worksheets/") { MOST_SHEET_BYTES } else { MOST_OTHER_BYTES };
        if name.ends_with(".xml") && part.size() > most {
            return Err(io::Error::other(format!(
                "{name} is over the limit of {} MiB: save the sheet as CSV",
                most >> 20
            )));
        }
        if name.ends_with("sharedstrings.xml") {
            // The reader sets aside room for as many texts as this part says that it has.
            let (size, mut start) = (part.size(), Vec::new());
            part.take(4096).read_to_end(&mut start).map_err(unreadable)?;
            let start = String::from_utf8_lossy(&start);
            let count = start
                .split_once("uniqueCount")
                .and_then(|found| found.1.split(['"', '\'']).nth(1)?.parse::<u64>().ok());
            if count.is_some_and(|count| count > size) {
                return Err(unreadable("it has fewer texts than it says"));
            }
        }
    }
    Ok(())
}

fn clock(milliseconds: i64) -> String {
    let (seconds, rest) = (milliseconds / 1000, milliseconds % 1000);
    let fraction = if rest == 0 { String::new() } else { format!(".{rest:03}") };
    format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn moment(value: ExcelDateTime) -> (String, Stored) {
    let (serial, milliseconds) = (value.as_f64(), (value.as_f64() * 86_400_000.0).round() as i64);
    if !(0.0..2_900_000.0).contains(&serial) {
        return (format!("{serial} as a date"), Stored::Broken);
    }
    if value.is_duration() || serial < 1.0 {
        return (clock(milliseconds), Stored::Text);
    }
    let (year, month, day, hour, minute, second, milli) = value.to_ymd_hms_milli();
    let time =
        (i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second)) * 1000 + i64::from(milli);
    let time = if time == 0 { String::new() } else { format!(" {}", clock(time)) };
    (format!("{year:04}-{month:02}-{day:02}{time}"), Stored::Date)
}

fn content(value: DataRef, formula: Option<String>) -> (String, Stored) {
    match value {
        DataRef::Int(whole) => (whole.to_string(), Stored::Number),
        DataRef::Float(number) => (format!("{number:?}").trim_end_matches(".0").into(), Stored::Number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text, Stored::Text)
        }
        DataRef::SharedString(text) => (text.into(), Stored::Text),
        DataRef::Bool(truth) => (truth.to_string().to_uppercase(), Stored::Text),
        DataRef::DateTime(value) => moment(value),
        DataRef::Error(error) => (error.to_string(), Stored::Broken),
        DataRef::Empty => {
            formula.map_or((String::new(), Stored::Text), |formula| (format!("={formula}"), Stored::Broken))
        }
    }
}

/// The row that is being copied.
struct Spool {
    out: csv::Writer<File>,
    row: u32,
    letters: String,
    width: usize,
}

impl Spool {
    fn end_row(&mut self) -> io::Result<()> {
        if !self.letters.is_empty() {
            self.width = self.width.max(self.letters.len());
            self.out.write_record([format!("{}{}", u64::from(self.row) + 1, self.letters)])?;
            self.letters.clear();
        }
        Ok(())
    }

    fn put(&mut self, (row, column): (u32, u32), text: &str, stored: Stored) -> io::Result<()> {
        if (row, column as usize) < (self.row, self.letters.len()) {
            return Err(unreadable("its cells are out of order"));
        }
        if column >= MOST_COLUMNS {
            return Err(io::Error::other(format!(
                "row {} is over the limit of {MOST_COLUMNS} columns",
                u64::from(row) + 1
            )));
        }
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        while self.letters.len() < column as usize {
            self.out.write_field("")?;
            self.letters.push(Stored::Text.letter());
        }
        self.letters.push(stored.letter());
        Ok(self.out.write_field(text)?)
    }
}

impl Workbook {
    pub fn open(mut file: File) -> io::Result<Self> {
        check_sizes(&file)?;
        file.rewind()?;
        Xlsx::new(BufReader::new(file)).map(Self).map_err(unreadable)
    }

    /// The one that is `wanted`, or else all that are visible.
    pub fn sheets(&self, wanted: Option<&str>) -> io::Result<Vec<String>> {
        let all = || self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let chosen = all().filter(|sheet| match wanted {
            Some(wanted) => sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase(),
            None => sheet.visible == SheetVisible::Visible,
        });
        Some(Vec::from_iter(chosen.map(|sheet| sheet.name.clone())))
            .filter(|names| !names.is_empty())
            .ok_or_else(|| {
                let names = Vec::from_iter(all().map(|sheet| sheet.name.as_str())).join(", ");
                io::Error::other(format!(
                    "there is no sheet `{}`: name one of {names} with --sheet",
                    wanted.unwrap_or("that is visible")
                ))
            })
    }

    /// The cells that are shown as percentages, in order.
    fn percentages(&mut self, name: &str) -> Result<Vec<(u32, u32)>, XlsxError> {
        let (mut cells, mut found) = (self.0.worksheet_cells_reader(name)?, Vec::new());
        // A sign in quotation marks is only shown, and does not scale the number.
        let scales = |code: &str| code.split('"').step_by(2).any(|part| part.contains('%'));
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let is_percent: Vec<_> =
            formats.map(|format| format.is_some_and(|format| scales(&format.format_code))).collect();
        if is_percent.contains(&true) {
            while let Some((row, column, style)) = cells.next_style_id()? {
                found.extend(is_percent[style].then_some((row, column)));
            }
        }
        Ok(found)
    }

    pub fn table(&mut self, name: String) -> io::Result<Table> {
        let percentages = self.percentages(&name).map_err(unreadable)?;
        let mut cells = self.0.worksheet_cells_reader(&name).map_err(unreadable)?;
        let out = csv::WriterBuilder::new().flexible(true).from_writer(tempfile::tempfile()?);
        let mut spool = Spool { out, row: 0, letters: String::new(), width: 0 };
        while let Some(cell) = cells.next_cell_with_formula().map_err(unreadable)? {
            match content(cell.value, cell.formula) {
                (text, _) if text.is_empty() => {}
                (text, Stored::Number) if percentages.binary_search(&cell.pos).is_ok() => {
                    spool.put(cell.pos, &text, Stored::Percent)?
                }
                (text, stored) => spool.put(cell.pos, &text, stored)?,
            }
        }
        spool.end_row()?;
        let file = spool.out.into_inner().map_err(|error| error.into_error())?;
        Ok(Table::of_sheet(TextFile::of_utf8(file), name, spool.width))
    }
}
