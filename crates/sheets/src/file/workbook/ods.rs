//! OpenDocument spreadsheets. They are parsed here, since calamine tells neither merged cells nor percentages.

use super::grid::{Grid, GridBuilder};
use super::{Archive, Tab};
use crate::Interrupt;
use crate::cell::calendar::DAY_MICROS;
use crate::cell::moment::{DateOrder, Moment};
use crate::cell::{Value, duration};
use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape::resolve_predefined_entity};
use std::io::{self, BufRead, BufReader, Read};

const MOST_BYTES: u64 = 4 << 30;
const MOST_CELL_BYTES: usize = 1 << 20;
const MOST_ROWS: u32 = 1 << 24;
const MOST_SHEETS: usize = 1024;

fn unreadable(error: impl std::fmt::Display) -> io::Error {
    super::unreadable("ods", error)
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// How many times something is repeated, or how far it spans.
fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

fn timestamp(text: &str) -> Option<Value> {
    let moment = Moment::read(text).filter(|moment| moment.offset.is_none())?;
    let time = (moment.time.unwrap_or(0.0) * 1e3).round() as i64 * 1000;
    Some(Value::Timestamp(moment.date?.day(DateOrder::YearFirst)? * DAY_MICROS + time, None))
}

fn time(text: &str) -> Option<Value> {
    let micros = ((duration::seconds(text.trim_start_matches('-'), None)? * 1e3).round() * 1e3) as i64;
    Some(if text.starts_with('-') { Value::Duration(-micros) } else { Value::Time(micros) })
}

/// A cell's text and value. `shown` is the text inside the element.
fn content(cell: &BytesStart, shown: String) -> (String, Value) {
    let get = |name| attribute(cell, name);
    let number = || get("office:value")?.parse().ok();
    if get("calcext:value-type").is_some_and(|kind| kind == "error") {
        return (shown, Value::Broken);
    }
    let value = match get("office:value-type").as_deref() {
        Some("float" | "currency") => number().map(Value::Number),
        Some("percentage") => number().map(Value::Percent),
        Some("boolean") => {
            get("office:boolean-value").map(|truth| Value::Boolean(truth.eq_ignore_ascii_case("true")))
        }
        Some("date") => match get("office:date-value") {
            Some(text) if timestamp(&text).is_none() => return (text, Value::Text),
            text => text.as_deref().and_then(timestamp),
        },
        Some("time") => get("office:time-value").as_deref().and_then(time),
        Some("string") => return (get("office:string-value").unwrap_or(shown), Value::Text),
        _ => None,
    };
    match (value, get("table:formula")) {
        (Some(value), _) => (String::new(), value),
        // A formula that gives empty text on purpose has `""`.
        (None, Some(formula)) if !formula.contains("\"\"") => {
            (formula.trim_start_matches("of:").into(), Value::Broken)
        }
        _ => (shown, Value::Text),
    }
}

/// A cell that has something in it.
struct Cell {
    column: u32,
    repeats: u32,
    /// In rows and columns.
    span: (u32, u32),
    text: String,
    value: Value,
}

struct Parser<R>(Reader<R>);

impl<R: BufRead> Parser<R> {
    fn next<'a>(&mut self, buffer: &'a mut Vec<u8>) -> io::Result<Event<'a>> {
        buffer.clear();
        match self.0.read_event_into(buffer).map_err(unreadable)? {
            Event::Eof => Err(unreadable("it has no spreadsheet, or is cut short")),
            event => Ok(event),
        }
    }

    /// The paragraphs of the cell that has just begun, less its comments and drawings.
    fn shown(&mut self) -> io::Result<String> {
        let (mut buffer, mut text) = (Vec::new(), String::new());
        let (mut depth, mut paragraphs, mut in_paragraph) = (0, 0, false);
        while text.len() <= MOST_CELL_BYTES {
            match self.next(&mut buffer)? {
                Event::Start(element) => {
                    match (depth, element.name().0) {
                        (0, "text:p") => {
                            text.extend((paragraphs > 0).then_some('\n'));
                            (paragraphs, in_paragraph) = (paragraphs + 1, true);
                        }
                        (0, _) => in_paragraph = false,
                        (_, "text:s") if in_paragraph => {
                            text += &" ".repeat(count(&element, "text:c").min(1024) as usize)
                        }
                        (_, "text:tab") if in_paragraph => text.push('\t'),
                        (_, "text:line-break") if in_paragraph => text.push('\n'),
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Text(part) if in_paragraph && depth > 0 => text += &part.xml10_content(),
                Event::GeneralRef(entity) if in_paragraph => {
                    match entity.resolve_char_ref().map_err(unreadable)? {
                        Some(c) => text.push(c),
                        None => text += resolve_predefined_entity(&entity).unwrap_or(""),
                    }
                }
                _ => {}
            }
        }
        Err(unreadable("a cell is over the limit of 1 MiB"))
    }

    /// The cells of the row that has just begun.
    fn row(&mut self) -> io::Result<Vec<Cell>> {
        let (mut buffer, mut cells, mut column) = (Vec::new(), Vec::new(), 0u32);
        loop {
            match self.next(&mut buffer)? {
                Event::Start(element) => {
                    let repeats = count(&element, "table:number-columns-repeated");
                    let (text, value) = content(&element, self.shown()?);
                    if element.name().0 == "table:table-cell" && (value != Value::Text || !text.is_empty()) {
                        let span = ["table:number-rows-spanned", "table:number-columns-spanned"]
                            .map(|name| count(&element, name));
                        cells.push(Cell { column, repeats, span: span.into(), text, value });
                    }
                    column = column.saturating_add(repeats);
                }
                Event::End(_) => return Ok(cells),
                _ => {}
            }
        }
    }

    /// The rows of the table that has just begun.
    fn table(&mut self, name: &str, interrupt: &Interrupt) -> io::Result<Grid> {
        let (mut buffer, mut grid, mut top) = (Vec::new(), GridBuilder::new(Vec::new(), interrupt), 0u32);
        loop {
            match self.next(&mut buffer)? {
                Event::Start(element) if element.name().0 == "table:table-row" => {
                    let (bottom, cells) =
                        (top.saturating_add(count(&element, "table:number-rows-repeated")), self.row()?);
                    if !cells.is_empty() {
                        if bottom > MOST_ROWS {
                            return Err(unreadable(format!("a sheet is over the limit of {MOST_ROWS} rows")));
                        }
                        (top..bottom).try_for_each(|row| put_row(&mut grid, row, &cells))?;
                    }
                    top = bottom;
                }
                Event::End(element) if element.name().0 == "table:table" => return grid.finish(name),
                _ => {}
            }
        }
    }
}

fn put_row(grid: &mut GridBuilder, row: u32, cells: &[Cell]) -> io::Result<()> {
    for cell in cells {
        for column in cell.column..cell.column.saturating_add(cell.repeats) {
            grid.put((row, column), cell.text.clone(), cell.value.into())?;
            if cell.span != (1, 1) {
                let end = (row.saturating_add(cell.span.0 - 1), column.saturating_add(cell.span.1 - 1));
                grid.merge(Dimensions { start: (row, column), end });
            }
        }
    }
    Ok(())
}

pub fn read(mut archive: Archive, interrupt: &Interrupt) -> io::Result<Vec<(Tab, Grid)>> {
    let part = archive.by_name("content.xml").map_err(unreadable)?;
    let mut parser = Parser(Reader::from_reader(BufReader::new(part.take(MOST_BYTES))));
    parser.0.config_mut().expand_empty_elements = true;
    let (mut buffer, mut sheets, mut style, mut hidden_styles) = (Vec::new(), Vec::new(), None, Vec::new());
    while sheets.len() <= MOST_SHEETS {
        match parser.next(&mut buffer)? {
            Event::Start(element) => match element.name().0 {
                "style:style" => style = attribute(&element, "style:name"),
                "style:table-properties"
                    if attribute(&element, "table:display").is_some_and(|shown| shown == "false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let name = attribute(&element, "table:name").unwrap_or_default();
                    let hidden = attribute(&element, "table:style-name")
                        .is_some_and(|style| hidden_styles.contains(&style));
                    let grid = parser.table(&name, interrupt)?;
                    sheets.push((Tab { name, visible: !hidden }, grid));
                }
                _ => {}
            },
            Event::End(element) if element.name().0 == "office:spreadsheet" => return Ok(sheets),
            _ => {}
        }
    }
    Err(unreadable(format!("it is over the limit of {MOST_SHEETS} sheets")))
}
