//! The rows of columns in memory.

use super::Row;
use crate::cell::{Value, calendar::DAY_MICROS};
use crate::{Series, Values};

fn cell(column: &Series, index: usize) -> (&str, Value) {
    let counted = |micros: i64, value: Value| if micros == i64::MIN { Value::Text } else { value };
    let value = match &column.values {
        _ if column.is_missing(index) => Value::Text,
        Values::Text { text, ends } => {
            return (&text[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]], Value::Text);
        }
        Values::Categories { names, codes } => return (&names[codes[index] as usize], Value::Text),
        Values::Numbers(numbers) if numbers[index].is_nan() => Value::Text,
        Values::Numbers(numbers) => Value::Number(numbers[index]),
        Values::Integers(wholes) => Value::Integer(wholes[index]),
        Values::Booleans(truths) => Value::Boolean(truths[index]),
        Values::Dates(days) => Value::Timestamp(i64::from(days[index]).saturating_mul(DAY_MICROS), None),
        Values::Timestamps { micros, offsets } => {
            let offset = offsets.as_ref().map(|offsets| offsets[index.min(offsets.len() - 1)]);
            let local = micros[index].saturating_add(i64::from(offset.unwrap_or(0)) * 1_000_000);
            counted(micros[index], Value::Timestamp(local, offset))
        }
        Values::Times(micros) => counted(micros[index], Value::Time(micros[index])),
        Values::Durations(micros) => counted(micros[index], Value::Duration(micros[index])),
    };
    ("", value)
}

/// Whether there is such a row. Row 0 has the headings.
pub fn read(columns: &[Series], number: usize, row: &mut Row) -> bool {
    row.clear();
    row.line = number as u64;
    if number > columns.first().map_or(0, Series::row_count) {
        return false;
    }
    for column in columns {
        let (text, value) =
            number.checked_sub(1).map_or((&*column.heading, Value::Text), |index| cell(column, index));
        row.push(text, value.into());
    }
    true
}
