//! Gathers a sheet's cells into rows, and gives each cell under a merged one its value.

use super::spooled;
use crate::cell::Value;
use crate::file::store::{Spool, Store};
use crate::file::{Row, Typed};
use crate::{Interrupt, Notice};
use calamine::Dimensions;
use std::io::{self, Write};

pub const MOST_COLUMNS: u32 = 1024;

/// A sheet that has been read.
#[derive(Clone)]
pub struct Grid {
    pub name: String,
    pub width: usize,
    pub formats: Vec<String>,
    pub notice: Option<Notice>,
    pub(in crate::file) store: Store,
}

type Cell = (String, Typed);

struct Merge {
    area: Dimensions,
    /// Its top left cell, once that has been met.
    first: Option<Cell>,
}

pub struct GridBuilder {
    spool: Spool,
    /// The number, from 0, of the row that is being gathered.
    number: u32,
    cells: Vec<Cell>,
    /// The merges that begin below, the next one last.
    coming: Vec<Dimensions>,
    merges: Vec<Merge>,
    width: usize,
    pub rows: usize,
    row: Row,
    bytes: Vec<u8>,
}

impl GridBuilder {
    pub fn new(mut merges: Vec<Dimensions>, interrupt: &Interrupt) -> Self {
        merges.sort_by_key(|area| std::cmp::Reverse(area.start));
        Self {
            spool: Spool::new(interrupt),
            number: 0,
            cells: Vec::new(),
            coming: merges,
            merges: Vec::new(),
            width: 0,
            rows: 0,
            row: Row::default(),
            bytes: Vec::new(),
        }
    }

    /// For a format that declares a merge at its first cell, which has just been put.
    pub fn merge(&mut self, area: Dimensions) {
        self.merges.push(Merge { area, first: None });
    }

    fn fill_merges(&mut self) {
        while let Some(area) = self.coming.pop_if(|area| area.start.0 <= self.number) {
            self.merge(area);
        }
        self.merges.retain(|merge| merge.area.end.0 >= self.number);
        for Merge { area, first } in &mut self.merges {
            let (left, right) = (area.start.1 as usize, area.end.1.min(MOST_COLUMNS - 1) as usize);
            if area.start.0 == self.number {
                *first = self.cells.get(left).filter(|cell| **cell != Cell::default()).cloned();
            }
            let Some((text, typed)) = first else { continue };
            if self.cells.len() <= right {
                self.cells.resize(right + 1, Cell::default());
            }
            for column in left..=right {
                // A value that spans columns belongs to the first. What the others hold is not known.
                if column > left {
                    self.cells[column] = (String::new(), Typed { merged: true, ..Value::Broken.into() });
                } else if area.start.0 < self.number {
                    self.cells[column] = (text.clone(), Typed { merged: true, ..*typed });
                }
            }
        }
    }

    fn end_row(&mut self) -> io::Result<()> {
        if self.cells.is_empty() {
            return Ok(());
        }
        // A title that is merged across the page does not widen the table.
        self.width = self.width.max(self.cells.len());
        self.fill_merges();
        self.row.clear();
        self.row.line = u64::from(self.number) + 1;
        self.cells.drain(..).for_each(|(text, typed)| self.row.push(&text, typed));
        self.rows += 1;
        self.bytes.clear();
        spooled::write(&mut self.bytes, &self.row);
        self.spool.write_all(&self.bytes)
    }

    /// Cells come row by row, from left to right.
    pub fn put(&mut self, (row, column): (u32, u32), text: String, typed: Typed) -> io::Result<()> {
        if text.is_empty() && typed.value == Value::Text {
            return Ok(());
        }
        if (row, column as usize) < (self.number, self.cells.len()) {
            return Err(super::unreadable("xlsx", "its cells are out of order"));
        }
        if column >= MOST_COLUMNS {
            let row = u64::from(row) + 1;
            return Err(io::Error::other(format!("row {row} is over the limit of {MOST_COLUMNS} columns")));
        }
        if row != self.number {
            self.end_row()?;
            self.number = row;
        }
        self.cells.resize(column as usize, Cell::default());
        self.cells.push((text, typed));
        Ok(())
    }

    pub fn finish(mut self, name: &str) -> io::Result<Grid> {
        self.end_row()?;
        let store = self.spool.finish()?;
        Ok(Grid { name: name.into(), width: self.width, formats: Vec::new(), notice: None, store })
    }
}
