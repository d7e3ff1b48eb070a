//! What a first pass over all the rows shows.

use super::{Kind, Sheet};
use crate::Notice;
use crate::cell::{DecimalMark, Value, is_placeholder, number};
use crate::file::Row;
use std::io;

const SAMPLE_ROWS: usize = 300;
const SAMPLE_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Survey {
    pub sample: Vec<Row>,
    pub rows: u64,
    /// How many numbers need a decimal point, and how many a comma.
    pub votes: [u64; 2],
    /// How many rows have more cells than the header.
    pub wide_rows: u64,
    /// For each place, how many rows have something there.
    pub filled: Vec<u64>,
    /// For each place, whether a row that is not short has a number there.
    pub has_numbers: Vec<bool>,
    pub full_rows: u64,
    placeholders: u64,
    first_placeholder: String,
    currencies: Vec<&'static str>,
}

pub fn looks_numeric(cell: &str) -> bool {
    let digits = number::without_currency(cell).0;
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
}

impl Survey {
    pub fn of(sheet: &Sheet) -> io::Result<Self> {
        let width = sheet.header.row.width();
        let mut survey = Self { filled: vec![0; width], has_numbers: vec![false; width], ..Self::default() };
        let (mut rows, mut bytes) = (sheet.rows(), 0);
        while let Some(row) = rows.advance()? {
            if survey.sample.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES {
                bytes += row.bytes();
                survey.sample.push(row.clone());
            }
            survey.count(row, width);
            survey.read_numbers(sheet, row);
        }
        Ok(survey)
    }

    fn count(&mut self, row: &Row, width: usize) {
        let is_full = row.width() >= width;
        self.rows += 1;
        self.full_rows += u64::from(is_full);
        self.wide_rows += u64::from(row.width() > width);
        for place in 0..width.min(row.width()) {
            self.filled[place] += u64::from(!row.is_missing(place));
            // A few rows show what a column holds, and more would cost time.
            if is_full && self.full_rows <= 1000 && !self.has_numbers[place] {
                self.has_numbers[place] = looks_numeric(row.text(place));
            }
        }
    }

    fn read_numbers(&mut self, sheet: &Sheet, row: &Row) {
        for (column, place) in
            sheet.found().filter(|(column, place)| column.is_numeric() && row.value(*place) == Value::Text)
        {
            let cell = row.text(place);
            if let Some(mark) = number::evidence(cell) {
                self.votes[mark as usize] += 1;
            }
            if is_placeholder(cell) {
                if self.placeholders == 0 {
                    self.first_placeholder = format!("{}: `{cell}`", sheet.place_of(row, place));
                }
                self.placeholders += 1;
            } else if column.kind == Kind::Money {
                let currency = number::without_currency(cell).1;
                self.currencies.extend(currency.filter(|currency| !self.currencies.contains(currency)));
            }
        }
    }

    /// The file's decimal mark, if its numbers show it.
    pub fn mark(&self, commas_separate: bool) -> Option<DecimalMark> {
        match self.votes {
            [(1..), 0] => Some(DecimalMark::Point),
            [0, (1..)] => Some(DecimalMark::Comma),
            [points, commas] if commas_separate && points > commas => Some(DecimalMark::Point),
            _ => None,
        }
    }

    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        let placeholders = match self.placeholders {
            0 => None,
            1 => Some(format!("{} is read as an empty cell", self.first_placeholder)),
            count => Some(format!(
                "{} and {} more like it are read as empty cells",
                self.first_placeholder,
                count - 1
            )),
        };
        let currencies = (self.currencies.len() > 1)
            .then(|| format!("it has amounts in {}, and none is converted", self.currencies.join(" and ")));
        let placeholders = placeholders.map(|message| Notice::new("placeholder_read_as_empty", message));
        placeholders.into_iter().chain(currencies.map(|message| Notice::new("several_currencies", message)))
    }
}
