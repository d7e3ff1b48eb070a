//! What a column holds, judged from its first rows.

use super::survey::looks_numeric;
use crate::cell::{Value, moment::DateOrder};
use crate::file::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Empty,
    Numbers,
    /// With no time of day but midnight.
    Dates,
    /// With no date.
    Times,
    DatesAndTimes,
    Text,
}

fn of_cell(row: &Row, place: usize) -> Content {
    let text = row.text(place);
    if row.is_missing(place) {
        return Content::Empty;
    }
    if row.value(place).number().is_some() || (looks_numeric(text) && text.matches('.').count() < 2) {
        return Content::Numbers;
    }
    let Some(moment) = row.moment(place).filter(|_| !matches!(row.value(place), Value::Duration(_))) else {
        return Content::Text;
    };
    match moment.date {
        None => Content::Times,
        Some(date) if DateOrder::ALL.iter().all(|order| date.day(*order).is_none()) => Content::Text,
        Some(_) if moment.time.unwrap_or(0.0) == 0.0 => Content::Dates,
        Some(_) => Content::DatesAndTimes,
    }
}

impl Content {
    /// What most of the cells at `place` hold.
    pub fn of(rows: &[Row], place: usize) -> Self {
        let cells = Vec::from_iter(rows.iter().map(|row| of_cell(row, place)));
        let count = |content: Self| cells.iter().filter(|cell| **cell == content).count();
        let (timed, dates) = (count(Self::DatesAndTimes), count(Self::Dates));
        let counts = [
            (Self::Text, count(Self::Text)),
            (Self::Numbers, count(Self::Numbers)),
            (Self::Times, count(Self::Times)),
            (if timed > 0 { Self::DatesAndTimes } else { Self::Dates }, timed + dates),
        ];
        counts
            .into_iter()
            .filter(|pair| pair.1 > 0)
            .max_by_key(|pair| pair.1)
            .map_or(Self::Empty, |pair| pair.0)
    }

    pub fn has_dates(self) -> bool {
        matches!(self, Self::Dates | Self::DatesAndTimes)
    }

    pub fn has_times(self) -> bool {
        matches!(self, Self::Times | Self::DatesAndTimes)
    }
}
