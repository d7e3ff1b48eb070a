//! Priced rows as CSV or JSON.

use super::Priced;
use crate::cell::{DecimalMark, number};
use serde_json::{Map, Value, json};
use std::fmt::Write;

/// What a spreadsheet may take to separate cells, in one country or another.
const OTHER_SEPARATORS: [char; 3] = [';', '\t', '|'];

fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && text.trim_end() != "-"
}

/// Writes `cell` such that a spreadsheet shows it, and runs no part of it as a formula.
fn push_cell(line: &mut String, place: usize, cell: &str, may_be_number: bool) {
    let is_number = || may_be_number && number::read(cell, Some(DecimalMark::Point)).is_ok();
    let quote =
        if cell.contains([',', '"', '\n', '\r']) || cell.contains(OTHER_SEPARATORS) { "\"" } else { "" };
    line.push_str(if place > 0 { "," } else { "" });
    line.push_str(quote);
    if (cell.starts_with(['\t', '\n']) || is_formula(cell)) && !is_number() {
        line.push('\'');
    }
    for (index, c) in cell.char_indices() {
        line.push(c);
        if c == '"' {
            line.push('"');
        // A spreadsheet that splits at semicolons ignores quotation marks that follow a comma.
        } else if place > 0 && OTHER_SEPARATORS.contains(&c) && is_formula(&cell[index + 1..]) {
            line.push('\'');
        }
    }
    line.push_str(quote);
}

pub fn csv_header(headings: &[String]) -> String {
    let mut line = String::new();
    headings.iter().enumerate().for_each(|(place, heading)| push_cell(&mut line, place, heading, false));
    line + "\n"
}

/// The cell at `name` is text whatever it looks like.
pub fn push_csv(out: &mut String, row: &Priced, name: Option<usize>) {
    for (place, (cell, _)) in row.cells.iter().enumerate() {
        push_cell(out, place, cell, name != Some(place));
    }
    for value in &row.results {
        match value {
            Value::Null => out.push(','),
            Value::String(text) => push_cell(out, row.cells.len(), text, false),
            number => write!(out, ",{number}").expect("a string takes any text"),
        }
    }
    out.push('\n');
}

/// The input's cells are text, as they are in CSV.
pub fn json_object(row: &Priced, headings: &[String]) -> Map<String, Value> {
    let values = row.cells.iter().map(|cell| json!(cell.0)).chain(row.results.iter().cloned());
    headings.iter().cloned().zip(values).collect()
}

/// With a comma before it.
pub fn push_json(out: &mut String, row: &Priced, headings: &[String]) {
    write!(out, ",\n{}", Value::Object(json_object(row, headings))).expect("a string takes any text");
}
