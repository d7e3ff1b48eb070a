//! Numbers as spreadsheets write them.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Whether `groups` are digits in thousands, or in the Indian way.
fn are_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    let all = |length: usize| middle.iter().all(|group| group.len() == length);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (all(3) || (all(2) && first.len() < 3))
}

/// `cell` as a plain numeral, if it is a number when `mark` is the decimal mark.
fn plain(cell: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let is_bare = |byte: u8| byte.is_ascii_digit() || (byte == b'.' && mark == DecimalMark::Point);
    if cell.bytes().all(is_bare) {
        return (cell.matches('.').count() < 2.min(cell.len())).then_some(cell.into());
    }
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let trim = |text| str::trim_matches(text, |c: char| c.is_whitespace() || CURRENCIES.contains(&c));
    let (cell, percent) = trim(cell).strip_suffix('%').map_or((trim(cell), false), |rest| (rest, true));
    let (sign, cell) = cell
        .strip_prefix(['-', '−'])
        .map_or(("", cell.strip_prefix('+').unwrap_or(cell)), |rest| ("-", rest));
    let (digits, exponent) = trim(cell).split_once(['e', 'E']).unwrap_or((trim(cell), "0"));
    let exponent = exponent.parse::<i16>().ok()?.checked_sub(if percent { 2 } else { 0 })?;
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<_> = whole.split(|c| c == thousands || GROUP_MARKS.contains(&c)).collect();
    let all_digits =
        groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    (all_digits && are_grouped(&groups) && whole.len() + fraction.len() > 0).then(|| {
        let (point, exponent) = (
            if fraction.is_empty() { "" } else { "." },
            if exponent == 0 { String::new() } else { format!("e{exponent}") },
        );
        format!("{sign}{}{point}{fraction}{exponent}", groups.concat()).into()
    })
}

/// The decimal mark that `cell` needs, if it is a number under only one.
pub(crate) fn evidence(cell: &str) -> Option<DecimalMark> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (plain(cell, DecimalMark::Point), plain(cell, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The value of `cell` and its plain numeral. `mark` is the file's, where that is known.
pub(crate) fn read(cell: &str, mark: Option<DecimalMark>) -> Result<(f64, Cow<'_, str>), String> {
    let numeral = match mark {
        Some(mark) => plain(cell, mark).ok_or_else(|| match (evidence(cell), mark) {
            (None, _) => format!("`{cell}` is not a number"),
            (_, DecimalMark::Point) => {
                format!("`{cell}` is not a number with a decimal point, which this file uses")
            }
            (_, DecimalMark::Comma) => {
                format!("`{cell}` is not a number with a decimal comma, which this file uses")
            }
        })?,
        None => match (plain(cell, DecimalMark::Point), plain(cell, DecimalMark::Comma)) {
            (Some(a), Some(b)) if a != b => {
                return Err(format!(
                    "`{cell}` is ambiguous, {a} or {b}: choose with --decimal point or --decimal comma"
                ));
            }
            (a, b) => a.or(b).ok_or_else(|| format!("`{cell}` is not a number"))?,
        },
    };
    let has_digits =
        || numeral.bytes().take_while(|byte| *byte != b'e').any(|byte| (b'1'..=b'9').contains(&byte));
    match numeral.parse::<f64>() {
        Ok(value) if value.is_finite() && (value != 0.0 || !has_digits()) => Ok((value, numeral)),
        _ => Err(format!("`{cell}` is out of range")),
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::read;

    #[test]
    fn reads_numbers_as_people_write_them() {
        for (cell, mark, value) in [
            ("1,234.5", None, 1234.5),
            ("1.234,5", None, 1234.5),
            ("1\u{a0}234,5", None, 1234.5),
            ("1'234.5", None, 1234.5),
            ("12,34,567", None, 1_234_567.0),
            ("0,125", None, 0.125),
            ("1.250", Some(Comma), 1250.0),
            ("1.250", Some(Point), 1.25),
            ("2,5E-03", None, 0.0025),
            ("-$5", None, -5.0),
            ("150 €", None, 150.0),
            ("25%", None, 0.25),
            (".5", None, 0.5),
        ] {
            assert_eq!(read(cell, mark).map(|read| read.0), Ok(value), "{cell}");
        }
    }

    #[test]
    fn names_the_cause_of_a_refusal() {
        for (cell, mark, cause) in [
            ("1,250", None, "is ambiguous, 1250 or 1.250"),
            ("1,5", Some(Point), "with a decimal point"),
            ("1,2,3", None, "is not a number"),
            ("1 5", None, "is not a number"),
            ("NaN", None, "is not a number"),
            (".", None, "is not a number"),
            ("$", None, "is not a number"),
            ("1e999", None, "out of range"),
            ("1e-999", None, "out of range"),
        ] {
            assert!(read(cell, mark).unwrap_err().contains(cause), "{cell}");
        }
    }
}
