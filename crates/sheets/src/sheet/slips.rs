//! Rows whose cells may have slipped out of their columns, through a lost or a stray separator or quotation mark.

use super::{Sheet, survey::looks_numeric};
use crate::cell::{moment::Moment, number::without_currency};
use crate::file::Row;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the cell at `place` and the next could be one number that a comma has cut.
fn could_be_cut(row: &Row, place: usize) -> bool {
    is_digits(without_currency(row.text(place)).0)
        && row.text(place + 1).starts_with(|c: char| c.is_ascii_digit())
}

impl Sheet {
    pub fn is_short(&self, row: &Row) -> bool {
        self.separator().is_some() && row.width() < self.header.row.width()
    }

    pub fn is_wide(&self, row: &Row) -> bool {
        row.width() > self.header.row.width()
    }

    /// If so, the program that wrote them ends each row with a separator.
    pub(super) fn all_are_wide(&self) -> bool {
        self.separator().is_some() && self.survey.rows > 1 && self.survey.wide_rows == self.survey.rows
    }

    fn cut_number(&self, row: &Row, place: usize) -> String {
        let (before, after) = (row.text(place), row.text(place + 1));
        format!(
            "{}: `{before},{after}` may be one number, cut in two by its comma: put it in quotation marks, or leave the comma out",
            self.place_of(row, place)
        )
    }

    /// Refuses a row with a cell that holds other rows.
    pub fn check_swallowed_rows(&self, row: &Row) -> Result<(), String> {
        let Some(separator) = self.separator().map(char::from).filter(|_| row.has_line_break()) else {
            return Ok(());
        };
        let last_required =
            self.wanted.required[0].iter().filter_map(|name| self.place(name)).max().unwrap_or(0);
        let is_row = |line: &str| {
            let is_datum = |cell: &str| looks_numeric(cell) || Moment::read(cell).is_some();
            line.split(separator).count() > last_required.max(1) && line.split(separator).any(is_datum)
        };
        let swallows = |cell: &str| cell.contains('\n') && cell.split('\n').any(is_row);
        match (0..row.width()).find(|place| swallows(row.raw(*place))) {
            Some(place) => Err(format!(
                "{}: a quotation mark opened here is not closed until line {}, and has swallowed the rows between",
                self.place_of(row, place),
                row.line + row.raw(place).matches('\n').count() as u64
            )),
            None => Ok(()),
        }
    }

    /// A short row is ordinary, unless it ends with a number where other rows have none, and lacks one that they have.
    fn check_short(&self, row: &Row) -> Result<(), String> {
        let (last, numbers) = (row.width() - 1, &self.survey.has_numbers);
        let is_stray =
            looks_numeric(row.text(last)) && !numbers[last] && self.found().all(|found| found.1 != last);
        match self
            .found()
            .find(|(column, place)| is_stray && column.is_numeric() && *place > last && numbers[*place])
        {
            Some((column, _)) => Err(format!(
                "{}: the row is short, and `{}` may be its {}: is a separator missing before it?",
                self.place_of(row, last),
                row.text(last),
                column.name()
            )),
            None => Ok(()),
        }
    }

    fn check_wide<T>(&self, row: &Row, read: impl Fn(&Row) -> Result<T, String>) -> Result<(), String> {
        let width = self.header.row.width();
        let extra: Vec<_> = (width..row.width()).map(|place| row.raw(place)).collect();
        if extra.iter().any(|cell| !cell.trim().is_empty()) {
            return Err(format!(
                "line {}, column {}: more cells than the header has: {extra:?}; is a comma in a name or a number not quoted?",
                row.line,
                width + 1
            ));
        }
        // The extra cells are empty, which is harmless unless the row reads as well with two cells as one.
        let reads_joined = |place: &usize| {
            let mut joined = Row::default();
            (0..row.width())
                .filter(|other| *other != place + 1)
                .for_each(|other| joined.push_text(row.raw(other)));
            read(&joined).is_ok()
        };
        let last_read = self.found().map(|found| found.1).max().unwrap_or(0);
        let places =
            (0..=last_read).filter(|place| self.separator() == Some(b',') && could_be_cut(row, *place));
        let in_thousands =
            |place: &usize| row.text(place + 1).split('.').next().is_some_and(|group| group.len() == 3);
        let likeliest = places.filter(reads_joined).max_by_key(in_thousands).filter(|_| !self.all_are_wide());
        likeliest.map_or(Ok(()), |place| {
            Err(self.cut_number(row, place) + "; the row has more cells than the header")
        })
    }

    /// Refuses a row in which all that is read is merged with the row above: it would count that row twice.
    fn check_merged(&self, row: &Row) -> Result<(), String> {
        let is_own = |place: usize| !row.typed(place).merged && !row.is_missing(place);
        match self.found().find(|found| row.typed(found.1).merged) {
            Some((_, place)) if !self.found().any(|found| is_own(found.1)) => Err(format!(
                "{}: all the cells that are read in this row are merged with others: unmerge them",
                self.place_of(row, place)
            )),
            _ => Ok(()),
        }
    }

    /// What `read` makes of `row`, unless its cells cannot be trusted to be in their columns.
    pub fn trusted<T>(&self, row: &Row, read: impl Fn(&Row) -> Result<T, String>) -> Result<T, String> {
        self.check_cells(row, &read).and_then(|()| read(row))
    }

    /// Refuses a row whose cells may have slipped. `read` is tried on the row as it may have been meant.
    pub fn check_cells<T>(&self, row: &Row, read: impl Fn(&Row) -> Result<T, String>) -> Result<(), String> {
        if self.separator().is_none() {
            return self.check_merged(row);
        }
        self.check_swallowed_rows(row)?;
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
            is_group(row.text(place + 1)) && !row.text(place).starts_with('0') && could_be_cut(row, place)
        };
        let is_read = |place: usize| self.found().any(|found| found.1 == place);
        let cut =
            self.found().find(|(column, place)| column.is_numeric() && is_cut(*place) && is_read(place + 1));
        match cut.filter(|_| self.separator() == Some(b',')) {
            Some((_, place)) => Err(self.cut_number(row, place)),
            None => Ok(()),
        }
    }
}
