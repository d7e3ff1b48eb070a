//! Numbers as people type them. An error gives a spelling that works.

use crate::Error;
use std::ops::RangeInclusive;

pub use oneprice_model::parse_number as amount;

const RANGE: &str = "zero, or a number from 1e-30 to 1e30";

fn is_in_range(value: f64) -> bool {
    value == 0.0 || (1e-30..=1e30).contains(&value)
}

/// Zero, or an amount from 1e-30 to 1e30.
pub fn in_range(text: &str) -> Result<f64, String> {
    let value = amount(text)?;
    if is_in_range(value) { Ok(value.abs()) } else { Err(format!("expected {RANGE}")) }
}

/// A whole number in `range`, however it is written: `3`, `3.0` or `1e6`.
pub fn count<T: TryFrom<u64>>(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let whole = match text.trim().parse::<u64>() {
            Ok(whole) => Some(whole),
            Err(_) => Some(amount(text)?)
                .filter(|value| value.fract() == 0.0 && (0.0..9e15).contains(value))
                .map(|value| value as u64),
        };
        whole
            .filter(|whole| range.contains(whole))
            .and_then(|whole| whole.try_into().ok())
            .ok_or_else(|| format!("expected a whole number from {} to {}", range.start(), range.end()))
    }
}

/// A number of units.
pub fn units(text: &str) -> Result<u32, String> {
    let most = u64::from(oneprice_model::MOST_UNITS);
    amount(text)?;
    count(1..=most)(text).map_err(|_| format!("--units must be from 1 to {most}, and a whole number"))
}

/// A share between 0 and 1, or a percentage.
pub fn share(text: &str) -> Result<f64, String> {
    let value = text.trim().strip_suffix('%').map_or(amount(text), |percent| Ok(amount(percent)? / 100.0))?;
    match value {
        _ if value > 0.0 && value < 1.0 => Ok(value),
        1.0 => Err("no fleet has a unit free at all times: ask for less, such as 0.999".into()),
        _ if value > 1.0 && value < 100.0 && !text.contains('%') => {
            Err(format!("expected a share below 1: for a percentage write {value}%"))
        }
        _ => Err("expected a share between 0 and 1, such as 0.95 or 95%".into()),
    }
}

/// Checks an amount that the model does not check itself.
pub(crate) fn check_amount(flag: &str, value: Option<f64>) -> Result<(), Error> {
    match value {
        Some(value) if !is_in_range(value) => {
            Err(Error::Argument(format!("{flag} must be {RANGE}, not {value}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn check_share(flag: &str, value: Option<f64>) -> Result<(), Error> {
    match value {
        Some(value) if !(value > 0.0 && value < 1.0) => {
            Err(Error::Argument(format!("{flag} must be a share between 0 and 1, such as 0.95, not {value}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn check_count(
    flag: &str,
    value: impl Into<u64>,
    range: RangeInclusive<u64>,
) -> Result<(), Error> {
    match value.into() {
        value if range.contains(&value) => Ok(()),
        value => Err(Error::Argument(format!(
            "{flag} must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
    }
}

pub(crate) fn check_units(units: u32) -> Result<(), Error> {
    check_count("--units", units, 1..=oneprice_model::MOST_UNITS.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_has_one_meaning() {
        assert_eq!(["3.0", "1e6", " 7", "1_000"].map(units), [3, 1_000_000, 7, 1000].map(Ok));
        assert_eq!(["0.95", "95%"].map(share), [Ok(0.95), Ok(0.95)]);
        assert_eq!(count(0..=u64::MAX)("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn gives_a_spelling_that_works() {
        for (text, advice) in [
            ("10d", "write 10 alone, with no unit"),
            ("$5", "write 5 alone"),
            ("1,5", "with a point, as 1.5"),
            ("1,500", "write 1500 or 1.500"),
            ("1,500,000.5", "write 1500000.5,"),
            ("20%", "not a percentage"),
            ("many", "`many` is not a number"),
        ] {
            assert!(amount(text).unwrap_err().contains(advice), "{text}");
        }
        assert!(units("2.5").unwrap_err().contains("a whole number"));
        assert!(share("99").unwrap_err().contains("write 99%"));
    }
}
