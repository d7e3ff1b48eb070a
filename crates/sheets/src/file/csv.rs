//! Splits text into rows and cells, as RFC 4180 has it.
//!
//! A cell that breaks the rules of quoting keeps its quotation marks, so that `"1"80` is never read as 180.

use super::Row;
use memchr::{memchr, memchr_iter};
use std::io::{self, BufRead, Read};

const MOST_ROW_BYTES: usize = 1 << 20;

pub struct CsvRows {
    text: Box<dyn BufRead + Send>,
    separator: u8,
    lines_read: u64,
    /// The lines of the row that is being read, each with its line feed.
    lines: String,
    bytes: Vec<u8>,
}

impl CsvRows {
    /// `text` is UTF-8, with line feeds.
    pub fn new(text: Box<dyn BufRead + Send>, separator: u8) -> Self {
        Self { text, separator, lines_read: 0, lines: String::new(), bytes: Vec::new() }
    }

    /// Adds a line to the row that starts on `first_line`, unless the text has ended.
    fn read_line(&mut self, first_line: u64) -> io::Result<bool> {
        self.bytes.clear();
        let room = (MOST_ROW_BYTES + 1).saturating_sub(self.lines.len()).max(1);
        let read = self.text.by_ref().take(room as u64).read_until(b'\n', &mut self.bytes)?;
        if read == room {
            return Err(io::Error::other(format!(
                "line {first_line}: over the limit of 1 MiB on a row: is a quotation mark left open?"
            )));
        }
        if read > 0 {
            self.lines_read += 1;
            let line = self.bytes.strip_suffix(b"\n").unwrap_or(&self.bytes);
            self.lines.push_str(std::str::from_utf8(line).map_err(io::Error::other)?);
            self.lines.push('\n');
        }
        Ok(read > 0)
    }

    /// The first separator or line feed from `start`.
    fn cell_end(&self, start: usize) -> usize {
        let rest = &self.lines.as_bytes()[start..];
        start + memchr(self.separator, rest).unwrap_or(rest.len() - 1)
    }

    /// The mark that closes the quotation opened at `open`. Further lines are read if it `may_run_on`.
    fn closing_mark(&mut self, open: usize, first_line: u64, may_run_on: bool) -> io::Result<Option<usize>> {
        let (mut from, line) = (open + 1, self.lines_read);
        loop {
            match memchr(b'"', &self.lines.as_bytes()[from..]).map(|found| from + found) {
                Some(mark) if self.lines.as_bytes()[mark + 1] == b'"' => from = mark + 2,
                Some(mark) => return Ok(Some(mark)),
                None if !may_run_on => return Ok(None),
                None => {
                    from = self.lines.len();
                    if !self.read_line(first_line)? {
                        return Err(io::Error::other(format!(
                            "line {line}: a quotation mark is never closed"
                        )));
                    }
                }
            }
        }
    }

    /// Adds the cell that begins at `start`, and returns where it ends.
    fn read_cell(&mut self, row: &mut Row, start: usize) -> io::Result<usize> {
        let open = self.lines.len() - self.lines[start..].trim_start_matches(' ').len();
        let is_quoted = self.lines.as_bytes()[open] == b'"';
        let close = if is_quoted { self.closing_mark(open, row.line, open == start)? } else { None };
        let end = self.cell_end(close.unwrap_or(start));
        match close.filter(|close| self.lines[close + 1..end].trim().is_empty()) {
            Some(close) => match &self.lines[open + 1..close] {
                inside if inside.contains('"') => row.push_text(&inside.replace("\"\"", "\"")),
                inside => row.push_text(inside),
            },
            None => row.push_text(&self.lines[start..end]),
        }
        Ok(end)
    }

    /// Whether there was a row to read.
    pub fn read(&mut self, row: &mut Row) -> io::Result<bool> {
        row.clear();
        self.lines.clear();
        row.line = self.lines_read + 1;
        if !self.read_line(row.line)? {
            return Ok(false);
        }
        if memchr(b'"', self.lines.as_bytes()).is_none() {
            row.text.push_str(&self.lines[..self.lines.len() - 1]);
            row.ends.extend(memchr_iter(self.separator, row.text.as_bytes()));
            row.ends.push(row.text.len());
            return Ok(true);
        }
        let mut start = 0;
        while start < self.lines.len() {
            start = self.read_cell(row, start)? + 1;
        }
        Ok(true)
    }
}
