//! Priced rows as typed columns, for a DataFrame.

use super::{ADDED, CLAIM, Cell, ERROR, STATUS};
use crate::cell::{Value, is_placeholder};
use crate::{Series, Values};

/// What `take` makes of each cell that is not missing, if it takes them all.
fn all<T: Default>(cells: &[&Cell], missing: &[bool], take: impl Fn(Value) -> Option<T>) -> Option<Vec<T>> {
    cells
        .iter()
        .zip(missing)
        .map(|(cell, missing)| if *missing { Some(T::default()) } else { take(cell.1.value) })
        .collect()
}

/// The values, if all that are not missing have one type other than text.
fn typed(cells: &[&Cell], missing: &[bool]) -> Option<Values> {
    let first = cells.iter().zip(missing).find(|cell| !cell.1)?.0.1.value;
    match first {
        Value::Text | Value::Broken => None,
        Value::Number(_) | Value::Percent(_) => all(cells, missing, Value::number).map(Values::Numbers),
        Value::Integer(_) => {
            all(cells, missing, |value| if let Value::Integer(whole) = value { Some(whole) } else { None })
                .map(Values::Integers)
        }
        Value::Boolean(_) => {
            all(cells, missing, |value| if let Value::Boolean(truth) = value { Some(truth) } else { None })
                .map(Values::Booleans)
        }
        Value::Timestamp(_, zone) => {
            let stamps = all(cells, missing, |value| match value {
                Value::Timestamp(local, offset) if offset.is_some() == zone.is_some() => {
                    let offset = offset.unwrap_or(0);
                    Some((local.saturating_sub(i64::from(offset) * 1_000_000), offset))
                }
                _ => None,
            });
            let (micros, offsets) = stamps?.into_iter().unzip();
            Some(Values::Timestamps { micros, offsets: zone.map(|_| offsets) })
        }
        Value::Time(_) | Value::Duration(_) => {
            let is_time_of_day =
                |value| if let Value::Time(micros @ 0..86_400_000_000) = value { Some(micros) } else { None };
            let length = |value| {
                if let Value::Time(micros) | Value::Duration(micros) = value { Some(micros) } else { None }
            };
            all(cells, missing, is_time_of_day)
                .map(Values::Times)
                .or_else(|| all(cells, missing, length).map(Values::Durations))
        }
    }
}

/// A column whose cells differ in type is text. An added column has its type even if it is empty.
pub fn series(headings: &[String], rows: &[Vec<Cell>]) -> Vec<Series> {
    let first_added = headings.len() - ADDED.len();
    let column = |(place, heading): (usize, &String)| {
        let cells = Vec::from_iter(rows.iter().map(|row| &row[place]));
        let blanks = |is_blank: &dyn Fn(&str) -> bool| {
            Vec::from_iter(cells.iter().map(|cell| cell.1.value == Value::Text && is_blank(cell.0.trim())))
        };
        let missing = blanks(&|text| text.is_empty() || is_placeholder(text));
        let values = match place.checked_sub(first_added) {
            Some(STATUS | ERROR | CLAIM) => None,
            Some(_) => all(&cells, &missing, Value::number).map(Values::Numbers),
            None => typed(&cells, &missing),
        };
        match values {
            Some(values) => Series::new(heading, values).with_missing(missing),
            None => Series::new(heading, Values::text(cells.iter().map(|cell| &cell.0)))
                .with_missing(blanks(&str::is_empty)),
        }
    };
    headings.iter().enumerate().map(column).collect()
}
