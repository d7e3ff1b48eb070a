//! Numbers as spreadsheets write them.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Each currency's spellings.
const CURRENCIES: &str = "USD US$ $,EUR € euro euros,GBP £,JPY ¥ ￥ 円,INR ₹ Rs. Rs,BRL R$,CAD CA$ C$,AUD AU$ A$,NZD NZ$,HKD HK$,\
    SGD S$,MXN MX$,CHF Fr.,kr. kr,SEK,NOK,DKK,ISK,PLN zł,CZK Kč,HUF Ft,RON lei,CNY RMB 元,KRW ₩,RUB ₽,TRY ₺,ILS ₪,THB ฿,\
    VND ₫,NGN ₦,PHP ₱,UAH ₴,ZAR,AED,SAR,IDR Rp,MYR RM,TWD NT$,ARS,CLP,COP,KES,EGP,PKR";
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

/// The currency that is spelt `sign`, by its first spelling.
pub fn currency_named(sign: &str) -> Option<&'static str> {
    let mut currencies = CURRENCIES.split(',').map(|spellings| spellings.split(' '));
    currencies.find(|spellings| spellings.clone().any(|spelling| spelling.eq_ignore_ascii_case(sign)))?.next()
}

/// `cell` less a currency at either end, and that currency.
pub fn without_currency(cell: &str) -> (&str, Option<&'static str>) {
    let is_numeral = |c: char| c.is_ascii_digit() || "+-−–%".contains(c);
    let cell = cell.trim();
    let (front, back) = (cell.find(is_numeral).unwrap_or(0), cell.trim_end_matches(|c| !is_numeral(c)).len());
    if front == 0 && back == cell.len() {
        return (cell, None);
    }
    // The point of `$.50` is the number's, and that of `Rs.50` the currency's.
    let named = |end: usize| Some((end, currency_named(cell[..end].trim())?));
    let before = named(front).or_else(|| named(cell[..front].trim_end_matches(['.', ',']).len()));
    let after = currency_named(cell[back..].trim());
    let (start, end) = (before.map_or(0, |before| before.0), if after.is_some() { back } else { cell.len() });
    (cell.get(start..end).unwrap_or(cell).trim(), before.map(|before| before.1).or(after))
}

/// East Asian keyboards type ASCII's digits and marks at twice the width.
fn from_full_width(c: char) -> char {
    if ('＋'..='９').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}

/// `cell` as a plain numeral, if it is a number when `mark` is the decimal mark.
fn plain(cell: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let is_bare = |byte: u8| byte.is_ascii_digit() || (byte == b'.' && mark == DecimalMark::Point);
    if cell.bytes().all(is_bare) {
        return (cell.matches('.').count() < 2.min(cell.len())).then_some(cell.into());
    }
    if cell.contains(|c| from_full_width(c) != c) {
        return Some(plain(&String::from_iter(cell.chars().map(from_full_width)), mark)?.into_owned().into());
    }
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (cell, currency) = without_currency(cell);
    // This is how the accounting format writes zero.
    if currency.is_some() && matches!(cell, "-" | "–") {
        return Some("0".into());
    }
    let trim = |text| without_currency(text).0;
    let (cell, percent) = cell.strip_suffix('%').map_or((cell, false), |rest| (rest, true));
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
pub fn evidence(cell: &str) -> Option<DecimalMark> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (plain(cell, DecimalMark::Point), plain(cell, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        // No price in these currencies has three decimals after a comma.
        (Some(_), Some(_)) if cell.contains(',') && cell.starts_with(['$', '£', '¥', '₹']) => {
            Some(DecimalMark::Point)
        }
        _ => None,
    }
}

/// The value of `cell` and its plain numeral. `mark` is the file's, where that is known.
pub fn read(cell: &str, mark: Option<DecimalMark>) -> Result<(f64, Cow<'_, str>), String> {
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
            ("USD 90", None, 90.0),
            ("90 kr.", None, 90.0),
            ("R$ 1.234,50", None, 1234.5),
            ("$.50", None, 0.5),
            ("Rs.50", None, 50.0),
            ("$-   ", None, 0.0),
            ("- €", None, 0.0),
            ("25%", None, 0.25),
            (".5", None, 0.5),
            ("６０．５", None, 60.5),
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
            ("90 kg", None, "is not a number"),
            ("$5k", None, "is not a number"),
            ("$", None, "is not a number"),
            ("1e999", None, "out of range"),
            ("1e-999", None, "out of range"),
        ] {
            assert!(read(cell, mark).unwrap_err().contains(cause), "{cell}");
        }
    }
}
