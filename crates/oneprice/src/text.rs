//! Figures and tables in an answer's text.

use textwrap::core::display_width;

/// `value` to six significant digits.
pub fn figure(value: f64) -> String {
    oneprice_chart::figure(value, 1e12)
}

/// A share in per cent, rounded down so that a guarantee is never overstated.
pub fn percent(share: f64) -> String {
    format!("{:.2}%", (share * 1e4 + 1e-9).floor() / 100.0)
}

/// Rows as columns, the first to the left and the rest to the right.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(cell)).max().unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width));
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| {
            let padding = " ".repeat(widths[column] - display_width(cell));
            if column == 0 { format!("{cell}{padding}") } else { padding + cell }
        };
        format!("  {}\n", row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn price_text(price: Option<f64>) -> String {
    price.map_or("closed".into(), figure)
}

/// `a profit of 5`, or `a loss of 5`.
pub fn earnings(profit: f64) -> String {
    format!("a {} of {}", if profit < 0.0 { "loss" } else { "profit" }, figure(profit.abs()))
}

/// `1 unit`, or `2 units`.
pub fn counted<T: std::fmt::Display>(count: T, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub fn headings<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}
