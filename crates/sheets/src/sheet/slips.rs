//! Rows whose cells may have slipped out of their columns, through a lost or a stray separator or quotation mark.

use super::{Sheet, survey::looks_numeric};
use crate::cell::number::without_currency;
use crate::file::Row;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the cell at `place` and the next could be one number that a comma has cut.
fn could_be_cut(row: &Row, place: usize) -> bool {
    is_digits(without_currency(row.cell(place)).0)
        && row.cell(place + 1).starts_with(|c: char| c.is_ascii_digit())
}

impl Sheet {
    pub fn is_short(&self, row: &Row) -> bool {
        !self.is_workbook() && row.cells.len() < self.header.row.cells.len()
    }

    pub fn is_wide(&self, row: &Row) -> bool {
        row.cells.len() > self.header.row.cells.len()
    }

    /// Then the rows end with a separator, by the habit of whatever wrote them.
    pub(super) fn all_are_wide(&self) -> bool {
        self.survey.rows > 1 && self.survey.wide_rows == self.survey.rows
    }

    fn cut_number(&self, row: &Row, place: usize) -> String {
        let (before, after) = (row.cell(place), row.cell(place + 1));
        format!(
            "{}: `{before},{after}` may be one number, cut in two by its comma: put it in quotation marks, or leave the comma out",
            self.place_of(row, place)
        )
    }

    fn check_swallowed_rows(&self, row: &Row) -> Result<(), String> {
        let separator = char::from(self.table.separator);
        let last_required =
            self.wanted.required[0].iter().filter_map(|name| self.place(name)).max().unwrap_or(0);
        let is_row = |line: &str| {
            line.split(separator).count() > last_required.max(1) && line.split(separator).any(looks_numeric)
        };
        let swallows = |cell: &str| cell.contains('\n') && cell.split('\n').any(is_row);
        match row.cells.iter().position(swallows) {
            Some(place) => Err(format!(
                "{}: a quotation mark opened here is not closed until line {}, and has swallowed the rows between",
                self.place_of(row, place),
                row.line + row.cells[place].matches('\n').count() as u64
            )),
            None => Ok(()),
        }
    }

    /// A short row is ordinary, unless it ends with a number where other rows have none, and lacks one that they have.
    fn check_short(&self, row: &Row) -> Result<(), String> {
        let (last, numbers) = (row.cells.len() - 1, &self.survey.has_numbers);
        let is_stray =
            looks_numeric(row.cell(last)) && !numbers[last] && self.found().all(|found| found.1 != last);
        match self
            .found()
            .find(|(column, place)| is_stray && column.is_numeric() && *place > last && numbers[*place])
        {
            Some((column, _)) => Err(format!(
                "{}: the row is short, and `{}` may be its {}: is a separator missing before it?",
                self.place_of(row, last),
                row.cell(last),
                column.name()
            )),
            None => Ok(()),
        }
    }

    fn check_wide<T>(&self, row: &Row, read: impl Fn(&Row) -> Result<T, String>) -> Result<(), String> {
        let width = self.header.row.cells.len();
        let extra: Vec<_> = row.cells.iter().skip(width).collect();
        if extra.iter().any(|cell| !cell.trim().is_empty()) {
            return Err(format!(
                "line {}, column {}: more cells than the header has: {extra:?}; is a comma in a name or a number not quoted?",
                row.line,
                width + 1
            ));
        }
        // The extra cells are empty, which is harmless unless the row reads as well with two cells as one.
        let reads_joined = |place: &usize| {
            let mut joined = row.clone();
            joined.cells =
                row.cells.iter().enumerate().filter(|cell| cell.0 != place + 1).map(|cell| cell.1).collect();
            read(&joined).is_ok()
        };
        let last_read = self.found().map(|found| found.1).max().unwrap_or(0);
        let places =
            (0..=last_read).filter(|place| self.table.separator == b',' && could_be_cut(row, *place));
        let in_thousands =
            |place: &usize| row.cell(place + 1).split('.').next().is_some_and(|group| group.len() == 3);
        let likeliest = places.filter(reads_joined).max_by_key(in_thousands).filter(|_| !self.all_are_wide());
        likeliest.map_or(Ok(()), |place| {
            Err(self.cut_number(row, place) + "; the row has more cells than the header")
        })
    }

    /// What `read` makes of `row`, unless its cells cannot be trusted to be in their columns.
    pub fn trusted<T>(&self, row: &Row, read: impl Fn(&Row) -> Result<T, String>) -> Result<T, String> {
        if self.is_workbook() {
            return read(row);
        }
        if row.cells.as_slice().contains('\n') {
            self.check_swallowed_rows(row)?;
        }
        if self.is_wide(row) {
            self.check_wide(row, &read)?;
        } else if self.is_short(row) {
            self.check_short(row)?;
        }
        // Nobody writes `000` or `050` but as a group of thousands.
        let is_group = |cell: &str| {
            cell.starts_with('0')
                && cell.split('.').next().is_some_and(|whole| whole.len() == 3 && is_digits(whole))
        };
        let is_cut = |place: usize| {
            is_group(row.cell(place + 1)) && !row.cell(place).starts_with('0') && could_be_cut(row, place)
        };
        let is_read = |place: usize| self.found().any(|found| found.1 == place);
        let cut =
            self.found().find(|(column, place)| column.is_numeric() && is_cut(*place) && is_read(place + 1));
        match cut.filter(|_| self.table.separator == b',') {
            Some((_, place)) => Err(self.cut_number(row, place)),
            None => read(row),
        }
    }
}
