//! Rows that stand for several units.

use crate::Notice;
use crate::file::Row;
use crate::sheet::{Sheet, key};
use oneprice_analyst::fit::Rental;

const MOST_IN_A_ROW: f64 = 10_000.0;
/// The most rentals that quantities may add to the rows.
const MOST_ADDED: usize = 10_000_000;
/// A heading may count units if it has one of these words, and otherwise only [`FILLERS`].
const COUNTED: &str = "quantity qty count units items pieces pcs rentals bookings bikes bicycles cars vans vehicles trucks \
    trailers scooters boats kayaks skis rooms beds seats desks spaces courts lockers machines tools devices chargers";
const FILLERS: &str = "number no num nr nb n of total unit item bike car vehicle room rental \
    rented booked hired taken ordered reserved out";

fn number(row: &Row, place: usize) -> Option<f64> {
    row.shown(place).replace(',', ".").parse().ok()
}

/// Whether many of the numbers have fractions, as kilowatt-hours do.
fn is_measure(sheet: &Sheet, place: usize) -> bool {
    let numbers = Vec::from_iter(sheet.sample().iter().filter_map(|row| number(row, place)));
    10 * numbers.iter().filter(|number| number.fract() != 0.0).count() > numbers.len()
}

fn may_count_units(heading: &str) -> bool {
    let (key, is_in) = (key(heading), |list: &str, word: &str| list.split(' ').any(|known| known == word));
    key.split('_').any(|word| is_in(COUNTED, word))
        && key.split('_').all(|word| is_in(COUNTED, word) || is_in(FILLERS, word))
}

/// Leaves unread a quantity that is no count, and refuses prices that may be for a whole row.
pub fn settle(sheet: &mut Sheet) -> Result<(), String> {
    let Some(place) = sheet.place("quantity") else { return Ok(()) };
    if is_measure(sheet, place) && sheet.reassign("quantity", None) {
        return Ok(());
    }
    let Some(price) = sheet.place("price").filter(|_| !sheet.is_named_by_user("price")) else {
        return Ok(());
    };
    let pair = |row| Some((number(row, place)?, sheet.optional(row, "price").ok()??));
    let pairs = Vec::from_iter(sheet.sample().iter().filter_map(pair).filter(|pair| pair.0 >= 1.0));
    let least = pairs.iter().map(|pair| pair.0).fold(f64::INFINITY, f64::min);
    let (small, large): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|pair| pair.0 == least);
    let mean = |pairs: &[(f64, f64)]| pairs.iter().map(|pair| pair.1).sum::<f64>() / pairs.len() as f64;
    if mean(&large) > 1.2 * mean(&small) {
        let (prices, counts) = (sheet.header().text(price), sheet.header().text(place));
        return Err(format!(
            "`{prices}` rises with `{counts}`, so it may be for the whole row. If so, divide it by the quantity. If it is for each unit, give --columns \"price={prices}\""
        ));
    }
    Ok(())
}

fn most_out_at_once(rentals: &[Rental]) -> f64 {
    let mut changes = Vec::from_iter(rentals.iter().flat_map(|own| [(own.start, 1), (own.end, -1)]));
    changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let widen = |(out, most): (i32, i32), change: &(f64, i32)| (out + change.1, most.max(out + change.1));
    changes.iter().fold((0, 0), widen).1.into()
}

pub struct Quantities<'a> {
    sheet: &'a Sheet,
    /// Columns that may count units: the place, and the least and the greatest number in it.
    doubtful: Vec<(usize, f64, f64)>,
    /// Of the rows whose quantity is not one: how many they are, and their units.
    rows: usize,
    units: usize,
}

impl<'a> Quantities<'a> {
    pub fn new(sheet: &'a Sheet) -> Self {
        let is_open = sheet.place("quantity").is_none() && !sheet.is_named_by_user("quantity");
        let doubtful = sheet
            .unread_places()
            .chain(sheet.place("sales"))
            .filter(|place| is_open && may_count_units(sheet.header().text(*place)))
            .filter(|place| !is_measure(sheet, *place))
            .map(|place| (place, f64::INFINITY, 0.0));
        Self { sheet, doubtful: doubtful.collect(), rows: 0, units: 0 }
    }

    /// How many rentals the row stands for. An empty cell is one.
    pub fn count(&mut self, row: &Row) -> Result<usize, String> {
        for (place, least, greatest) in &mut self.doubtful {
            if let Some(count) = number(row, *place) {
                (*least, *greatest) = (least.min(count), greatest.max(count));
            }
        }
        let count = self.sheet.optional(row, "quantity")?.unwrap_or(1.0);
        if count.fract() != 0.0 || !(0.0..=MOST_IN_A_ROW).contains(&count) {
            let problem = format!(
                "a quantity is a whole number from 0 to {MOST_IN_A_ROW}, not {count}. If the column does not count units, give --columns quantity=none"
            );
            return Err(self.sheet.at(row, "quantity", problem));
        }
        if count != 1.0 {
            (self.rows, self.units) = (self.rows + 1, self.units + count as usize);
        }
        // `verdict` refuses such a log, which need not be held meanwhile.
        Ok(if self.is_too_many() { 1 } else { count as usize })
    }

    fn is_too_many(&self) -> bool {
        self.units > self.rows + MOST_ADDED
    }

    /// The notice of what was counted, or why the log is refused.
    pub fn verdict(&self, rentals: &[Rental]) -> Result<Option<Notice>, String> {
        let (header, mut notice) = (self.sheet.header(), None);
        if let Some(place) = self.sheet.place("quantity").filter(|_| self.rows > 0) {
            let (heading, rows, units) = (header.text(place), self.rows, self.units);
            if self.is_too_many() {
                return Err(format!(
                    "`{heading}` adds more than {MOST_ADDED} rentals to the rows, which is the limit"
                ));
            }
            let message = format!(
                "each unit in `{heading}` is read as a rental, so {rows} rows make {units}. If it does not count units, give --columns quantity=none"
            );
            notice = Some(Notice::new("quantity_counted", message));
        }
        for &(place, least, greatest) in self.doubtful.iter().filter(|column| column.2 > 1.0) {
            let heading = header.text(place);
            if least != greatest || greatest != most_out_at_once(rentals) {
                return Err(format!(
                    "{}: `{heading}` may be the number of units that a row takes. If so, give --columns \"quantity={heading}\". If each row takes one, give --columns quantity=none",
                    self.sheet.line(header.line)
                ));
            }
            let message = format!(
                "`{heading}` is taken for the size of the fleet, since it is always {greatest}, the most that are out at once"
            );
            notice = Some(Notice::new("quantity_unread", message));
        }
        Ok(notice)
    }
}
