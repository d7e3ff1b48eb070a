//! A sheet's rows as bytes, so that a large one need not be held in memory.

use crate::cell::Value;
use crate::file::{Row, Typed};
use std::io::{self, BufRead, Read};

/// A workbook's timestamps have no offsets.
fn encoded(value: Value) -> (u8, u64) {
    match value {
        Value::Text => (0, 0),
        Value::Number(number) => (1, number.to_bits()),
        Value::Integer(whole) => (2, whole as u64),
        Value::Percent(number) => (3, number.to_bits()),
        Value::Boolean(truth) => (4, truth.into()),
        Value::Timestamp(micros, _) => (5, micros as u64),
        Value::Time(micros) => (6, micros as u64),
        Value::Duration(micros) => (7, micros as u64),
        Value::Broken => (8, 0),
    }
}

fn decoded(tag: u8, bits: u64) -> Value {
    match tag {
        0 => Value::Text,
        1 => Value::Number(f64::from_bits(bits)),
        2 => Value::Integer(bits as i64),
        3 => Value::Percent(f64::from_bits(bits)),
        4 => Value::Boolean(bits != 0),
        5 => Value::Timestamp(bits as i64, None),
        6 => Value::Time(bits as i64),
        7 => Value::Duration(bits as i64),
        _ => Value::Broken,
    }
}

pub fn write(out: &mut Vec<u8>, row: &Row) {
    for count in [row.line, row.width() as u64, row.text.len() as u64] {
        out.extend(count.to_le_bytes());
    }
    out.extend(row.text.as_bytes());
    for (end, typed) in row.ends.iter().zip(&row.typed) {
        let (tag, bits) = encoded(typed.value);
        out.extend((*end as u32).to_le_bytes());
        out.extend([tag, typed.merged.into()]);
        out.extend(typed.format.to_le_bytes());
        out.extend(bits.to_le_bytes());
    }
}

fn take<const N: usize>(bytes: &mut impl Read) -> io::Result<[u8; N]> {
    let mut taken = [0; N];
    bytes.read_exact(&mut taken).map(|()| taken)
}

/// Whether there was a row to read.
pub fn read(bytes: &mut impl BufRead, row: &mut Row) -> io::Result<bool> {
    row.clear();
    if bytes.fill_buf()?.is_empty() {
        return Ok(false);
    }
    let [line, width, length] = [take(bytes)?, take(bytes)?, take(bytes)?].map(u64::from_le_bytes);
    row.line = line;
    bytes.take(length).read_to_string(&mut row.text)?;
    for _ in 0..width {
        row.ends.push(u32::from_le_bytes(take(bytes)?) as usize);
        let ([tag, merged], format) = (take(bytes)?, u16::from_le_bytes(take(bytes)?));
        let value = decoded(tag, u64::from_le_bytes(take(bytes)?));
        row.typed.push(Typed { value, format, merged: merged != 0 });
    }
    Ok(true)
}
