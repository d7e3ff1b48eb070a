//! Priced rows as an .xlsx workbook, in which each cell keeps its type.
//!
//! The sheet is streamed into the archive, so it needs neither memory nor a temporary file.

use super::Cell;
use crate::cell::{Value, calendar::DAY_MICROS};
use quick_xml::escape::escape;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use zip::write::{SimpleFileOptions, ZipWriter};

/// A sheet's rows, less the header.
const MOST_ROWS: u64 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_CHARACTERS: usize = 32_767;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";

/// Style 0 is plain and style 1 is bold. These formats come next, and then those of the input.
const OWN_FORMATS: [&str; 5] = ["0.00%", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "hh:mm:ss", "[h]:mm:ss"];
const BOLD: usize = 1;
const PERCENT: usize = 2;
const DATE: usize = 3;
const TIMESTAMP: usize = 4;
const TIME: usize = 5;
const DURATION: usize = 6;

/// `A` for 0, and `AA` for 26.
fn push_column_name(xml: &mut String, place: usize) {
    if place >= 26 {
        push_column_name(xml, place / 26 - 1);
    }
    xml.push(char::from(b'A' + (place % 26) as u8));
}

/// Excel writes a character that XML forbids as `_x001B_`, so text of that shape is escaped too.
fn push_escaped(xml: &mut String, text: &str) {
    for (index, c) in text.char_indices() {
        let looks_escaped = || matches!(text.as_bytes()[index..], [b'_', b'x', _, _, _, _, b'_', ..]);
        match c {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '\t' | '\n' => xml.push(c),
            ..' ' | '\u{fffe}' | '\u{ffff}' => xml.push_str(&format!("_x{:04X}_", u32::from(c))),
            '_' if looks_escaped() => xml.push_str("_x005F_"),
            _ => xml.push(c),
        }
    }
}

/// The number that Excel keeps for `value`, and the style that shows it. `None` if it must be text.
fn serial(value: Value) -> Option<(f64, usize)> {
    let days = |micros: i64| micros as f64 / DAY_MICROS as f64;
    match value {
        Value::Number(number) if number.is_finite() => Some((number, 0)),
        Value::Integer(whole) if whole.unsigned_abs() < 1_000_000_000_000_000 => Some((whole as f64, 0)),
        Value::Percent(number) => Some((number, PERCENT)),
        Value::Timestamp(micros, None) => {
            // Excel counts a 29 February 1900, which there was not.
            let serial = days(micros) + if days(micros) < -25_508.0 { 25_568.0 } else { 25_569.0 };
            let style = if micros % DAY_MICROS == 0 { DATE } else { TIMESTAMP };
            (1.0..2_958_466.0).contains(&serial).then_some((serial, style))
        }
        Value::Time(micros @ 0..DAY_MICROS) => Some((days(micros), TIME)),
        Value::Time(micros) | Value::Duration(micros) => Some((days(micros), DURATION)),
        _ => None,
    }
}

/// Adds the row of this `number`, from 1. The first is the header.
pub fn push_row(xml: &mut String, number: u64, cells: &[Cell]) -> io::Result<()> {
    xml.push_str(&format!("<row r=\"{number}\">"));
    for (place, (text, typed)) in cells.iter().enumerate() {
        let serial = serial(typed.value);
        if serial.is_none() && text.is_empty() {
            continue;
        }
        xml.push_str("<c r=\"");
        push_column_name(xml, place);
        if let Some((serial, style)) = serial {
            let style = if typed.format > 0 { DURATION + usize::from(typed.format) } else { style };
            xml.push_str(&format!("{number}\" s=\"{style}\"><v>{serial:?}</v></c>"));
        } else if let Value::Boolean(truth) = typed.value {
            xml.push_str(&format!("{number}\" t=\"b\"><v>{}</v></c>", u8::from(truth)));
        } else if text.len() > MOST_CHARACTERS && text.encode_utf16().count() > MOST_CHARACTERS {
            return Err(io::Error::other(format!(
                "row {number}, column {}: a workbook's cell holds {MOST_CHARACTERS} characters: write a .csv",
                place + 1
            )));
        } else {
            let style = if number == 1 { BOLD } else { 0 };
            xml.push_str(&format!("{number}\" s=\"{style}\" t=\"inlineStr\"><is><t xml:space=\"preserve\">"));
            push_escaped(xml, text);
            xml.push_str("</t></is></c>");
        }
    }
    xml.push_str("</row>");
    Ok(())
}

/// `formats` are the input's, of which the first is the general one.
fn styles(formats: &[String]) -> String {
    let codes = Vec::from_iter(OWN_FORMATS.into_iter().chain(formats.iter().skip(1).map(String::as_str)));
    // Excel keeps the numbers below 164 for its own formats.
    let ids = 164..164 + codes.len();
    let declared: String = ids
        .clone()
        .zip(&codes)
        .map(|(id, code)| format!("<numFmt numFmtId=\"{id}\" formatCode=\"{}\"/>", escape(*code)))
        .collect();
    let style = |id: usize, font: u8| {
        format!(
            "<xf numFmtId=\"{id}\" fontId=\"{font}\" fillId=\"0\" borderId=\"0\" xfId=\"0\" applyNumberFormat=\"1\" applyFont=\"1\"/>"
        )
    };
    let styles: String = [style(0, 0), style(0, 1)].into_iter().chain(ids.map(|id| style(id, 0))).collect();
    let font = "<sz val=\"11\"/><name val=\"Calibri\"/>";
    format!(
        "<styleSheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><numFmts count=\"{}\">{declared}</numFmts>\
        <fonts count=\"2\"><font>{font}</font><font><b/>{font}</font></fonts>\
        <fills count=\"2\"><fill><patternFill patternType=\"none\"/></fill><fill><patternFill patternType=\"gray125\"/></fill></fills>\
        <borders count=\"1\"><border><left/><right/><top/><bottom/><diagonal/></border></borders>\
        <cellStyleXfs count=\"1\"><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>\
        <cellXfs count=\"{}\">{styles}</cellXfs>\
        <cellStyles count=\"1\"><cellStyle name=\"Normal\" xfId=\"0\" builtinId=\"0\"/></cellStyles></styleSheet>",
        codes.len(),
        codes.len() + 2
    )
}

/// Every part but the sheet, by its name.
fn parts(formats: &[String]) -> [(&'static str, String); 5] {
    let kind = |part: &str, kind: &str| {
        format!(
            "<Override PartName=\"/xl/{part}.xml\" ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml\"/>"
        )
    };
    let links = |links: &[(&str, &str)]| {
        let link = |(id, (kind, target)): (u8, &(&str, &str))| {
            format!(
                "<Relationship Id=\"rId{id}\" Type=\"{SCHEMAS}/officeDocument/2006/relationships/{kind}\" Target=\"{target}\"/>"
            )
        };
        let links: String = (1..).zip(links).map(link).collect();
        format!("<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\">{links}</Relationships>")
    };
    let kinds =
        kind("workbook", "sheet.main") + &kind("worksheets/sheet1", "worksheet") + &kind("styles", "styles");
    let types = format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\">\
        <Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\
        <Default Extension=\"xml\" ContentType=\"application/xml\"/>{kinds}</Types>"
    );
    let workbook = format!(
        "<workbook xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\" xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\">\
        <bookViews><workbookView/></bookViews><sheets><sheet name=\"priced\" sheetId=\"1\" r:id=\"rId1\"/></sheets></workbook>"
    );
    [
        ("[Content_Types].xml", types),
        ("_rels/.rels", links(&[("officeDocument", "xl/workbook.xml")])),
        ("xl/workbook.xml", workbook),
        (
            "xl/_rels/workbook.xml.rels",
            links(&[("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]),
        ),
        ("xl/styles.xml", styles(formats)),
    ]
}

/// The sheet as far as its header, which stays in view.
fn sheet_start(headings: &[String], rows: u64) -> io::Result<String> {
    let mut xml =
        format!("{DECLARATION}<worksheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><dimension ref=\"A1:");
    push_column_name(&mut xml, headings.len() - 1);
    xml += &format!(
        "{}\"/><sheetViews><sheetView workbookViewId=\"0\">\
        <pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/></sheetView></sheetViews><cols>",
        rows + 1
    );
    for (number, heading) in (1..).zip(headings) {
        let width = if number == 1 { 24 } else { heading.chars().count().clamp(18, 30) + 2 };
        xml += &format!("<col min=\"{number}\" max=\"{number}\" width=\"{width}\" customWidth=\"1\"/>");
    }
    xml += "</cols><sheetData>";
    let cells = Vec::from_iter(headings.iter().map(|heading| (heading.into(), Value::Text.into())));
    push_row(&mut xml, 1, &cells).map(|()| xml)
}

/// Keeps the first error for the caller, and takes all that follows. An archive that meets an error as it is
/// dropped would print it.
struct Quiet<'a> {
    out: &'a mut (dyn Write + Send),
    error: &'a Mutex<Option<io::Error>>,
    failed: bool,
}

impl Write for Quiet<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.failed
            && let Err(error) = self.out.write_all(bytes)
        {
            self.failed = true;
            *self.error.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a workbook of so many `rows`. `fill` passes the XML of each to the function that it is given.
pub fn write(
    out: &mut (dyn Write + Send),
    (headings, formats, rows): (&[String], &[String], u64),
    fill: impl FnOnce(&mut (dyn FnMut(&str) -> io::Result<()> + Send)) -> io::Result<()>,
) -> io::Result<()> {
    if rows > MOST_ROWS || headings.len() > MOST_COLUMNS {
        return Err(io::Error::other(format!(
            "a sheet holds {MOST_ROWS} rows of {MOST_COLUMNS} columns, and there are {rows} of {}: write a .csv",
            headings.len()
        )));
    }
    let error = Mutex::new(None);
    let check = || error.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err);
    let mut archive = ZipWriter::new_stream(Quiet { out, error: &error, failed: false });
    let options = SimpleFileOptions::default().compression_level(Some(3));
    for (name, xml) in parts(formats) {
        archive.start_file(name, options)?;
        write!(archive, "{DECLARATION}{xml}")?;
    }
    archive.start_file("xl/worksheets/sheet1.xml", options)?;
    archive.write_all(sheet_start(headings, rows)?.as_bytes())?;
    fill(&mut |xml| archive.write_all(xml.as_bytes()).and_then(|()| check()))?;
    archive.write_all(b"</sheetData></worksheet>")?;
    archive.finish()?;
    check()
}
