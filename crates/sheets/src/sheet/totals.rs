//! Rows that sum up others. They are known by their words or, in any language, by their sums.

use super::{Sheet, column::words};
use crate::cell::Value;
use crate::file::Row;
use std::collections::HashMap;

const WORDS: &str = "total totals subtotal subtotals sum average avg mean median overall ytd cumulative \
    summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt ergebnis mittelwert durchschnitt \
    totaux somme moyenne totales suma promedio totale somma totais soma média totaal subtotaal eindtotaal gemiddelde \
    totalt summa ialt yhteensä razem ogółem celkem összesen toplam jumlah tổng σύνολο итого итог всего разом среднее \
    合計 合计 总计 總計 総計 小計 小计 平均 합계 총계 소계 평균 المجموع الإجمالي";
/// Fewer rows than this add up to another too often by chance.
const FEWEST_SUMMED: usize = 3;

/// Whether `cell` is such as `Grand Total` or `Sum of 2025`.
fn is_label(cell: &str) -> bool {
    if !cell.contains(char::is_alphabetic) {
        return false;
    }
    let words = words(cell);
    let is_known =
        |word: Option<&String>| word.is_some_and(|word| WORDS.split(' ').any(|known| known == word));
    is_known(words.last()) || (words.len() <= 4 && is_known(words.first()))
}

/// The kind of thing that names a row.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Empty,
    Figures,
    Words,
    WordsAndFigures,
}

fn shape(row: &Row, place: usize) -> Shape {
    let text = row.text(place);
    match (text.contains(char::is_alphabetic), text.contains(char::is_numeric)) {
        _ if row.value(place) != Value::Text => Shape::Figures,
        (false, false) => Shape::Empty,
        (false, true) => Shape::Figures,
        (true, false) => Shape::Words,
        (true, true) => Shape::WordsAndFigures,
    }
}

struct Entry {
    line: u64,
    amount: f64,
    level: f64,
    shape: Shape,
    label: Option<Box<str>>,
}

/// Of some rows that are no totals.
#[derive(Clone, Copy, Default)]
struct Sums {
    rows: usize,
    amount: f64,
    level: f64,
}

impl Sums {
    fn add(&mut self, entry: &Entry) {
        *self =
            Self { rows: self.rows + 1, amount: self.amount + entry.amount, level: self.level + entry.level };
    }

    fn total_is(self, entry: &Entry) -> bool {
        self.rows >= FEWEST_SUMMED
            && entry.amount > 0.0
            && (entry.amount - self.amount).abs() <= 1e-6 * self.amount
    }

    /// To within the rounding of a figure that is shown.
    fn mean_is(self, entry: &Entry) -> bool {
        let is_mean = |own: f64, sum: f64| (own - sum / self.rows as f64).abs() <= 0.01 * own;
        self.rows >= FEWEST_SUMMED && is_mean(entry.amount, self.amount) && is_mean(entry.level, self.level)
    }
}

/// Why each row that sums up others is refused, by its line.
pub struct Totals(HashMap<u64, String>);

impl Totals {
    pub fn check(&self, row: &Row) -> Result<(), String> {
        self.0.get(&row.line).cloned().map_or(Ok(()), Err)
    }
}

impl Sheet {
    /// The cell that marks `row` as a total, if one does.
    pub fn total_label<'a>(&self, row: &'a Row) -> Option<&'a str> {
        (0..row.width()).map(|place| row.text(place)).find(|cell| is_label(cell))
    }

    fn entries(&self, amount: &str, level: &str) -> Result<Vec<Entry>, String> {
        let is_numeric = |place: usize| self.found().any(|found| found.1 == place && found.0.is_numeric());
        let named_by = (0..self.header().width()).find(|place| !is_numeric(*place));
        let mut entries = Vec::new();
        self.each_row(|row| {
            let number = |name| self.optional(row, name).ok().flatten().unwrap_or(0.0);
            entries.push(Entry {
                line: row.line,
                amount: number(amount),
                level: number(level),
                shape: named_by.map_or(Shape::Empty, |place| shape(row, place)),
                label: self.total_label(row).map(Box::from),
            });
            Ok(())
        })?;
        Ok(entries)
    }

    /// `amount` is the column that a total would add up, and `level` one such as a price, that it would not.
    pub fn totals(&self, amount: &str, level: &str) -> Result<Totals, String> {
        let entries = self.entries(amount, level)?;
        // A word that most rows have is part of a name.
        let trusts_labels =
            3 * entries.iter().filter(|entry| entry.label.is_some()).count() <= 2 * entries.len();
        let (mut shapes, mut all) = ([0; 4], Sums::default());
        for entry in &entries {
            shapes[entry.shape as usize] += 1;
            all.add(entry);
        }
        let (mut above, mut block, mut totals) = (Sums::default(), Sums::default(), HashMap::new());
        let (mut lowest, mut highest) = (f64::INFINITY, f64::NEG_INFINITY);
        for (index, entry) in entries.iter().enumerate() {
            let is_odd = 3 * shapes[entry.shape as usize] <= entries.len();
            let is_last = index + 1 == entries.len();
            let below = Sums { rows: all.rows - 1, amount: all.amount - entry.amount, level: 0.0 };
            // In a short table the last row may truly have the lowest price, and as many sales as the rest.
            let is_extreme = (entry.level <= lowest || entry.level >= highest) && entry.level != above.level;
            let is_grand_total = is_last && above.total_is(entry) && (above.rows >= 6 || !is_extreme);
            let is_odd_total = is_odd
                && (block.total_is(entry) || above.total_is(entry) || (index == 0 && below.total_is(entry)));
            let cause = match &entry.label {
                Some(label) if trusts_labels => format!("`{label}` marks a row that sums up others"),
                _ if is_grand_total || is_odd_total => {
                    format!("{} is the sum of other rows, so this looks like their total", entry.amount)
                }
                _ if is_odd && index + 2 >= entries.len() && lowest < highest && above.mean_is(entry) => {
                    "its figures are the means of the rows above, so this looks like their average".into()
                }
                _ => {
                    above.add(entry);
                    block.add(entry);
                    (lowest, highest) = (lowest.min(entry.level), highest.max(entry.level));
                    continue;
                }
            };
            let mut row = Row::default();
            row.line = entry.line;
            totals.insert(entry.line, self.at(&row, amount, format_args!("{cause}, and is no period")));
            block = Sums::default();
        }
        Ok(Totals(totals))
    }
}
