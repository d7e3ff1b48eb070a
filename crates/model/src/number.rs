//! Numbers as people type them.

/// Any number, in any range. The error says how to write what was probably meant.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let text = text.trim();
    text.replace('−', "-").replace('_', "").parse().map_err(|_| {
        let bare = text.trim_matches(|c: char| !c.is_ascii_digit() && !".-".contains(c));
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        let (decimal, grouped) = (bare.replace(',', "."), bare.replace([',', ' ', '\''], ""));
        let in_thousands = bare.split('.').next().is_some_and(|whole| {
            whole.split([',', ' ', '\'']).skip(1).all(|group| group.len() == 3) && !whole.starts_with('0')
        });
        match (is_number(bare), is_number(&decimal), is_number(&grouped) && in_thousands) {
            (true, ..) if text.ends_with('%') => "expected a plain number, not a percentage".into(),
            (true, ..) if text.starts_with(bare) && text.ends_with(char::is_alphabetic) => format!(
                "convert it to the unit of the other figures or, if it is in that already, write {bare} alone, with no unit: all times and rates share one unit of time, and all prices one currency"
            ),
            (true, ..) => format!("write {bare} alone, with no sign of a currency or a unit"),
            (_, true, true) => format!("write {grouped} or {decimal}, whichever you mean: a comma could be either"),
            (_, true, _) => format!("write a decimal with a point, as {decimal}"),
            (.., true) => format!("write {grouped}, with no mark between the thousands"),
            _ => format!("`{text}` is not a number, such as 12 or 0.5"),
        }
    })
}
