//! Prices a catalogue in batches: while one is priced, the next is read and the last is written.

use crate::file::{Row, Rows};
use crate::priced::{ADDED, Priced, headings, text, workbook};
use crate::product::Products;
use crate::{Options, Source, Unreadable};
use rayon::prelude::*;
use std::io::{self, Write};
use std::path::Path;

const BATCH_ROWS: usize = 8192;
const BATCH_BYTES: usize = 4 << 20;
const CHUNK_ROWS: usize = 32;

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

pub struct Catalog(Products);

fn read_batch(rows: &mut Rows) -> io::Result<Vec<Row>> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    while batch.len() < BATCH_ROWS
        && bytes < BATCH_BYTES
        && let Some(row) = rows.advance()?
    {
        bytes += row.cells.as_slice().len() + 8 * row.cells.len();
        batch.push(row.clone());
    }
    Ok(batch)
}

impl Catalog {
    pub fn open(path: &Path, options: &Options) -> Result<Self, Unreadable> {
        Self::read(&Source::new(path, options))
    }

    pub fn read(source: &Source) -> Result<Self, Unreadable> {
        Products::of_catalogue(source, &ADDED).map(Self)
    }

    pub fn row_count(&self) -> u64 {
        self.0.sheet.row_count()
    }

    /// What the user should know of how the file was read.
    pub fn notices(&self) -> &[String] {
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
            for priced in rows.iter().map(|row| Priced::new(&self.0, row)) {
                errors.extend(priced.error().map(String::from));
                render(&mut chunk, priced);
            }
            (chunk, Progress { rows: rows.len(), errors })
        };
        let mut rows = self.0.sheet.rows()?;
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
            let (next, priced) = rayon::join(transfer, || chunks.map(price).collect());
            (batch, rendered) = (next?, priced);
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
        self.run(|chunk, row| text::push_json(chunk, row, &headings), write, report)?;
        out.write_all(b"\n]}\n")
    }

    /// As [`Self::price`], into an .xlsx workbook.
    pub fn price_into_workbook(
        self,
        out: &mut (dyn Write + Send),
        report: &mut (dyn FnMut(Progress) + Send),
    ) -> io::Result<()> {
        let sheet = &self.0.sheet;
        let mut book = workbook::Book::new(&headings(sheet, false), sheet.row_count())?;
        let render = |chunk: &mut Vec<_>, row: Priced| {
            chunk.push(workbook::cells(row, sheet.place("name"), !sheet.is_workbook()))
        };
        self.run(render, |chunk| chunk.into_iter().try_for_each(|row| book.push(row)), report)?;
        book.save(out)
    }
}
