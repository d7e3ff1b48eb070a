//! Prices a catalogue in batches: while one is priced, the next is read and the last is written.

use crate::file::{Row, Rows};
use crate::priced::{ADDED, Priced, columns, headings, text, workbook};
use crate::product::Products;
use crate::{Interrupt, Notice, Series, Source, Unreadable};
use rayon::prelude::*;
use serde_json::{Map, Value};
use std::io::{self, Write};

const BATCH_ROWS: usize = 8192;
const BATCH_BYTES: usize = 4 << 20;
const CHUNK_ROWS: usize = 32;

/// How a priced catalogue is written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// With commas and decimal points.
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

/// A priced catalogue in memory, in two forms.
pub struct PricedTable {
    /// As [`Layout::Json`] has them.
    pub rows: Vec<Map<String, Value>>,
    pub columns: Vec<Series>,
}

/// Its rows are priced on the pool of threads that the caller is in.
pub struct Catalog(Products, Interrupt);

fn read_batch(rows: &mut Rows) -> io::Result<Vec<Row>> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    while batch.len() < BATCH_ROWS
        && bytes < BATCH_BYTES
        && let Some(row) = rows.advance()?
    {
        bytes += row.bytes();
        batch.push(row.clone());
    }
    Ok(batch)
}

impl Catalog {
    pub fn read(source: &Source) -> Result<Self, Unreadable> {
        Products::of_catalogue(source, &ADDED).map(|products| Self(products, source.interrupt.clone()))
    }

    pub fn row_count(&self) -> u64 {
        self.0.sheet.row_count()
    }

    /// What the user should know of how the file was read.
    pub fn notices(&self) -> &[Notice] {
        &self.0.sheet.notices
    }

    /// `render` adds a priced row to a chunk, on any thread, and `write` gets the chunks in order.
    fn run<Chunk: Default + Send>(
        &self,
        render: impl Fn(&mut Chunk, Priced) + Sync,
        mut write: impl FnMut(Chunk) -> io::Result<()> + Send,
        report: &mut (dyn FnMut(Progress) + Send),
    ) -> io::Result<()> {
        let price = |rows: &[Row]| {
            let (mut chunk, mut errors) = (Chunk::default(), Vec::new());
            for row in rows {
                self.1.check()?;
                let priced = Priced::new(&self.0, row);
                errors.extend(priced.error().map(String::from));
                render(&mut chunk, priced);
            }
            Ok((chunk, Progress { rows: rows.len(), errors }))
        };
        let mut rows = self.0.sheet.rows();
        let (mut batch, mut rendered) = (read_batch(&mut rows)?, Vec::new());
        while !(batch.is_empty() && rendered.is_empty()) {
            let transfer = || {
                for (chunk, progress) in rendered {
                    write(chunk)?;
                    report(progress);
                }
                read_batch(&mut rows)
            };
            let chunks = batch.par_chunks((batch.len() / 64).clamp(1, CHUNK_ROWS));
            let (next, priced) = rayon::join(transfer, || chunks.map(price).collect::<io::Result<_>>());
            (batch, rendered) = (next?, priced?);
        }
        Ok(())
    }

    /// Writes every row, in order, with its prices or its error.
    pub fn price(
        self,
        layout: Layout,
        out: &mut (dyn Write + Send),
        report: &mut (dyn FnMut(Progress) + Send),
    ) -> io::Result<()> {
        let (headings, name) = (headings(&self.0.sheet, layout == Layout::Json), self.0.sheet.place("name"));
        if layout == Layout::Csv {
            out.write_all(text::csv_header(&headings).as_bytes())?;
            let write = |chunk: String| out.write_all(chunk.as_bytes());
            return self.run(|chunk, row| text::push_csv(chunk, &row, name), write, report);
        }
        out.write_all(b"{\"rows\": [")?;
        // There is a comma before each row but the first.
        let mut skipped = 1;
        let write = |chunk: String| out.write_all(&chunk.as_bytes()[std::mem::take(&mut skipped)..]);
        self.run(|chunk, row| text::push_json(chunk, &row, &headings), write, report)?;
        out.write_all(b"\n]}\n")
    }

    /// As [`Self::price`], into an .xlsx workbook.
    pub fn price_into_workbook(
        self,
        out: &mut (dyn Write + Send),
        report: &mut (dyn FnMut(Progress) + Send),
    ) -> io::Result<()> {
        let sheet = &self.0.sheet;
        let mut number = 1;
        workbook::write(out, (&headings(sheet, false), sheet.formats(), sheet.row_count()), |add| {
            let write = |chunk: Vec<Vec<_>>| {
                let mut xml = String::new();
                for cells in chunk {
                    number += 1;
                    workbook::push_row(&mut xml, number, &cells)?;
                }
                add(&xml)
            };
            self.run(|chunk: &mut Vec<_>, row| chunk.push(row.into_typed(sheet)), write, report)
        })
    }

    /// As [`Self::price`], into memory.
    pub fn price_in_memory(self, report: &mut (dyn FnMut(Progress) + Send)) -> io::Result<PricedTable> {
        let (sheet, mut both) = (&self.0.sheet, (Vec::new(), Vec::new()));
        let headings = headings(sheet, true);
        let render = |chunk: &mut Vec<_>, row: Priced| {
            chunk.push((text::json_object(&row, &headings), row.into_typed(sheet)))
        };
        let keep = |chunk| {
            both.extend(chunk);
            Ok(())
        };
        self.run(render, keep, report)?;
        Ok(PricedTable { rows: both.0, columns: columns::series(&headings, &both.1) })
    }
}
