//! The type and value of a cell, where a workbook or a DataFrame gives them.

use super::calendar::{DAY_MICROS, clock_text, date_text};

/// In a text file every cell is `Text`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Value {
    /// The row holds the text, which may be empty.
    #[default]
    Text,
    Number(f64),
    Integer(i64),
    /// A number that is shown as a percentage: 0.2 for 20%.
    Percent(f64),
    Boolean(bool),
    /// Microseconds since 1970 on the local clock, and seconds ahead of UTC.
    Timestamp(i64, Option<i32>),
    /// Microseconds since midnight. A spreadsheet also keeps a length of time in this way, so it may pass 24:00.
    Time(i64),
    /// Microseconds.
    Duration(i64),
    /// An error, or a formula that has not been calculated. The row holds its text.
    Broken,
}

impl Value {
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Percent(number) => Some(number),
            Self::Integer(whole) => Some(whole as f64),
            _ => None,
        }
    }

    /// How it is written in CSV and in messages. `None` if the row holds its text.
    pub fn text(self) -> Option<String> {
        Some(match self {
            Self::Text | Self::Broken => return None,
            Self::Number(number) | Self::Percent(number) => {
                format!("{number:?}").trim_end_matches(".0").into()
            }
            Self::Integer(whole) => whole.to_string(),
            Self::Boolean(truth) => truth.to_string().to_uppercase(),
            Self::Time(micros) | Self::Duration(micros) => clock_text(micros),
            Self::Timestamp(micros, offset) => {
                let (date, time) = (date_text(micros.div_euclid(DAY_MICROS)), micros.rem_euclid(DAY_MICROS));
                match offset {
                    None if time == 0 => date,
                    None => format!("{date} {}", clock_text(time)),
                    Some(offset) => {
                        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
                        format!("{date} {}{sign}{:02}:{:02}", clock_text(time), minutes / 60, minutes % 60)
                    }
                }
            }
        })
    }
}
