//! Excel's cells, in which dates, times and percentages are numbers that a format shows in some way.

use crate::cell::{Value, calendar::DAY_MICROS};
use calamine::{DataRef, ExcelDateTime};

/// What a number format says of the number.
#[derive(Clone, Copy, Default)]
pub struct Display {
    percent: bool,
    /// Whether it shows a time and no year. `None` if the format is not known.
    clock: Option<bool>,
}

impl Display {
    pub fn of(code: &str) -> Self {
        let (mut symbols, mut chars) = (String::new(), code.chars());
        while let Some(c) = chars.next() {
            match c {
                // These are shown as they are, or stand for a space, and do not scale the number.
                '"' => drop(chars.find(|c| *c == '"')),
                '[' => drop(chars.find(|c| *c == ']')),
                '\\' | '_' | '*' => drop(chars.next()),
                _ => symbols.push(c.to_ascii_lowercase()),
            }
        }
        Self {
            percent: symbols.contains('%'),
            clock: Some(symbols.contains(['h', 's']) && !symbols.contains('y')),
        }
    }
}

fn moment(value: ExcelDateTime, display: Display, from_1904: bool) -> (String, Value) {
    let serial = value.as_f64();
    let micros = ((serial * 86_400_000.0).round() as i64).saturating_mul(1000);
    // Under a clock's format 26:30 is shown as 02:30, and is no date in 1900. A date in use today is above 10,000.
    let is_clock = serial < 1.0 || display.clock.map_or(serial < 366.0, |clock| clock && serial < 10_000.0);
    // Excel counts a 29 February 1900, which there was not.
    let epoch = if from_1904 {
        24_107
    } else if serial < 60.0 {
        25_568
    } else {
        25_569
    };
    let value = match serial {
        -3e6..3e6 if value.is_duration() => Value::Duration(micros),
        0.0.. if is_clock => Value::Time(micros),
        0.0..2_958_466.0 => Value::Timestamp(micros - epoch * DAY_MICROS, None),
        _ => return (format!("{serial} as a date"), Value::Broken),
    };
    (String::new(), value)
}

/// A cell's text and value.
pub fn content(value: DataRef, display: Display, from_1904: bool) -> (String, Value) {
    let number = |number| {
        (String::new(), if display.percent { Value::Percent(number) } else { Value::Number(number) })
    };
    match value {
        DataRef::Int(whole) => number(whole as f64),
        DataRef::Float(float) => number(float),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text, Value::Text)
        }
        DataRef::SharedString(text) => (text.into(), Value::Text),
        DataRef::Bool(truth) => (String::new(), Value::Boolean(truth)),
        DataRef::DateTime(value) => moment(value, display, from_1904),
        DataRef::Error(error) => (error.to_string(), Value::Broken),
        DataRef::Empty => (String::new(), Value::Text),
    }
}
