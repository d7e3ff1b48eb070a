//! Prices a catalogue in batches: while one is priced, the next is read and the last is written.

use crate::product::{self, COLUMNS};
use crate::sheet::{Options, Row, Rows, Sheet, key};
use crate::{DecimalMark, Unreadable, number};
use oneprice_solver::{ratio, solve};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::{borrow::Cow, path::Path};

const BATCH_ROWS: usize = 8192;
const BATCH_BYTES: usize = 4 << 20;
const CHUNK_ROWS: usize = 32;

const ADDED: [&str; 13] = [
    "best_price",
    "best_rate",
    "best_objective",
    "best_profit",
    "best_service_level",
    "constructed_price",
    "dynamic_objective",
    "share_of_dynamic",
    "guarantee",
    "status",
    "error",
    "best_static_guarantee",
    "best_static_guarantee_claim",
];
const STATUS: usize = 9;
const ERROR: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Csv,
    /// `{"rows": [...]}`, with an object for each row.
    Json,
}

/// Rows that have been written.
pub struct Progress {
    pub rows: usize,
    /// Why some of them were refused.
    pub errors: Vec<String>,
}

pub struct Catalog {
    sheet: Sheet,
    rows: Rows,
}

/// `cell` such that a spreadsheet shows it, and does not run it as a formula.
fn as_text(cell: &str, may_be_number: bool) -> Cow<'_, str> {
    let is_formula = cell.starts_with(['\t', '\n'])
        || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let is_number = || may_be_number && number::read(cell, Some(DecimalMark::Point)).is_ok();
    if is_formula && !is_number() { format!("'{cell}").into() } else { cell.into() }
}

/// The values of the added columns.
fn results(sheet: &Sheet, row: &Row) -> [Value; ADDED.len()] {
    let mut values = [const { Value::Null }; ADDED.len()];
    match product::instance(sheet, row) {
        Ok(instance) => {
            let solution = solve(&instance);
            let (offer, best, dynamic) =
                (solution.best_static.offer, solution.best_static.performance, solution.dynamic.performance);
            let figures = [
                offer.price(),
                Some(offer.rate()),
                Some(best.objective),
                Some(best.profit),
                Some(best.service_level),
                solution.constructed_static.offer.price(),
                Some(dynamic.objective),
                ratio(best.objective, dynamic.objective),
                solution.guarantee,
            ];
            values.iter_mut().zip(figures).for_each(|(value, figure)| *value = json!(figure));
            values[STATUS] = json!(if offer.price().is_some() { "priced" } else { "closed" });
            if let Some(floor) = solution.best_static_guarantee {
                values[ERROR + 1..].clone_from_slice(&[json!(floor.share), json!(floor.claim)]);
            }
        }
        Err(error) => values[STATUS..=ERROR].clone_from_slice(&[json!("refused"), json!(error)]),
    }
    values
}

/// The input's headings, made distinct from each other and from the added ones, and then those.
fn headings(sheet: &Sheet, layout: Layout) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for (place, heading) in sheet.header.iter().enumerate() {
        let known =
            (0..COLUMNS.len()).find(|column| sheet.place(*column) == Some(place) && layout == Layout::Json);
        let mut heading = known.map_or(heading.trim(), |column| COLUMNS[column].names[0]).to_owned();
        while ADDED.contains(&key(&heading).as_str())
            || (layout == Layout::Json && headings.contains(&heading))
        {
            heading = format!("input_{heading}");
        }
        headings.push(heading);
    }
    headings.into_iter().chain(ADDED.map(String::from)).collect()
}

/// The rows as they are written, and the errors among them.
fn render(
    sheet: &Sheet,
    headings: &[String],
    layout: Layout,
    rows: &[Row],
) -> io::Result<(Vec<u8>, Progress)> {
    let (mut csv, mut json, mut errors) = (csv::Writer::from_writer(Vec::new()), Vec::new(), Vec::new());
    for row in rows {
        let results = results(sheet, row);
        let error = results[ERROR].as_str();
        errors.extend(error.map(String::from));
        // The output has decimal points, so the numbers that were read are written with them too.
        let mut cells: Vec<Cow<str>> =
            (0..sheet.header.len()).map(|place| row.cells.get(place).unwrap_or("").into()).collect();
        for (column, place) in (0..COLUMNS.len())
            .filter(|column| error.is_none() && COLUMNS[*column].numeric)
            .filter_map(|column| Some((column, sheet.place(column)?)))
        {
            if let Ok(Some((_, numeral))) = sheet.number(row, column) {
                cells[place] = numeral;
            }
        }
        if layout == Layout::Json {
            let object: Value =
                headings.iter().cloned().zip(cells.iter().map(|cell| json!(cell)).chain(results)).collect();
            write!(json, ",\n{object}")?;
            continue;
        }
        for (place, cell) in cells.iter().enumerate() {
            csv.write_field(as_text(cell, sheet.place(0) != Some(place)).as_bytes())?;
        }
        csv.write_record(results.iter().map(|value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        }))?;
    }
    Ok((
        if layout == Layout::Json { json } else { csv.into_inner().map_err(|error| error.into_error())? },
        Progress { rows: rows.len(), errors },
    ))
}

fn read_batch(rows: &mut Rows) -> io::Result<Vec<Row>> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    while batch.len() < BATCH_ROWS
        && bytes < BATCH_BYTES
        && let Some(row) = rows.next_row()?
    {
        bytes += row.cells.as_slice().len() + 8 * row.cells.len();
        batch.push(row);
    }
    Ok(batch)
}

impl Catalog {
    pub fn open(path: &Path, options: &Options) -> Result<Self, Unreadable> {
        Sheet::open(path, options, &COLUMNS).map(|(sheet, rows)| Self { sheet, rows })
    }

    pub fn row_count(&self) -> u64 {
        self.sheet.row_count
    }

    /// What the user should know of how the file was read.
    pub fn notices(&self) -> &[String] {
        &self.sheet.notices
    }

    /// Writes every row, in order, with its prices or its error.
    pub fn price(
        mut self,
        layout: Layout,
        out: &mut (dyn Write + Send),
        report: &mut (dyn FnMut(Progress) + Send),
    ) -> io::Result<()> {
        let (sheet, headings) = (&self.sheet, headings(&self.sheet, layout));
        if layout == Layout::Csv {
            let mut csv = csv::Writer::from_writer(&mut *out);
            csv.write_record(headings.iter().map(|heading| as_text(heading, false).into_owned()))?;
            csv.flush()?;
        } else {
            out.write_all(b"{\"rows\": [")?;
        }
        // JSON has a comma before each row but the first.
        let mut skipped = usize::from(layout == Layout::Json);
        let (mut batch, mut rendered): (Vec<Row>, Vec<(Vec<u8>, Progress)>) =
            (read_batch(&mut self.rows)?, vec![]);
        while !(batch.is_empty() && rendered.is_empty()) {
            let transfer = || {
                for (bytes, progress) in rendered {
                    out.write_all(&bytes[std::mem::take(&mut skipped)..])?;
                    report(progress);
                }
                read_batch(&mut self.rows)
            };
            let chunk = (batch.len() / 64).clamp(1, CHUNK_ROWS);
            let price = || {
                batch
                    .par_chunks(chunk)
                    .map(|rows| render(sheet, &headings, layout, rows))
                    .collect::<io::Result<_>>()
            };
            let (next, priced) = rayon::join(transfer, price);
            (batch, rendered) = (next?, priced?);
        }
        out.write_all(if layout == Layout::Json { b"\n]}\n" } else { b"" })
    }
}
