//! Bookings that never took a unit.

use super::selection::Filter;
use crate::cell::DateOrder;
use crate::file::Row;
use crate::sheet::{Content, Sheet, key, words};
use std::collections::HashMap;

const CANCELLED: &str = "cancelled canceled cancel cancellation cancelation noshow void voided rejected declined storniert \
    storno annulé annulée annule cancelado cancelada anulado anulada annullato annullata geannuleerd";
const STATUS: &str = "status state outcome result statut état estado stato";
/// A heading with one of these is about something else than whether the rental took place.
const OTHER_MATTERS: &str = "payment invoice card deposit insurance member membership subscription account \
    stop end ended termination policy fee";
const YES: &str = "y yes true t 1 1.0 -1 x j ja oui si sí sim";
const NO: &str = "n no false f 0 0.0 nein non nee não";
/// The most texts whose meaning is remembered.
const MOST_REMEMBERED: usize = 1000;

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Such as `Cancelled by customer` or `No-show`.
fn says_cancelled(cell: &str) -> bool {
    let words = words(cell);
    let has = |list: &str| words.iter().any(|word| is_in(list, word));
    words.windows(2).any(|pair| pair.concat() == "noshow")
        || (has(CANCELLED) && !has("not no non nicht free"))
}

/// Such as `Cancelled`, `is_canceled` or `Cancellation date`.
fn is_flag(heading: &str) -> bool {
    let joined = key(heading).replace('_', "");
    let mut stems =
        ["", "is", "was", "booking", "date"].into_iter().filter_map(|word| joined.strip_prefix(word));
    stems.any(|stem| {
        let endings = ["", "at", "on", "date", "time", "flag", "yn"];
        endings.into_iter().filter_map(|word| stem.strip_suffix(word)).any(|stem| is_in(CANCELLED, stem))
    })
}

pub struct Cancellations<'a> {
    sheet: &'a Sheet,
    /// Columns that say yes or no, or when a booking was cancelled.
    flags: Vec<usize>,
    /// Columns that say in words what became of it.
    statuses: Vec<usize>,
    known: HashMap<String, bool>,
}

impl<'a> Cancellations<'a> {
    /// A column by which the user chooses rows is left to that choice.
    pub fn new(sheet: &'a Sheet, filter: &Filter) -> Self {
        let is_named = sheet.is_named_by_user("cancelled");
        let places = sheet.unread_places().filter(|_| !is_named).chain(sheet.place("cancelled"));
        let (mut flags, mut statuses) = (Vec::new(), Vec::new());
        for place in places.filter(|place| !filter.chooses_by(*place)) {
            let heading = sheet.header().text(place);
            let has = |list: &str| words(heading).iter().any(|word| is_in(list, word));
            let cells = || sheet.sample().iter().map(|row| row.text(place));
            let is_status = || {
                has(STATUS)
                    || key(heading).ends_with("status")
                    || (sheet.content(place) == Content::Text
                        && cells().any(|cell| is_in(CANCELLED, &words(cell).concat())))
            };
            if is_flag(heading) || (is_named && !cells().any(says_cancelled)) {
                flags.push(place);
            } else if is_named || (!has(OTHER_MATTERS) && is_status()) {
                statuses.push(place);
            }
        }
        Self { sheet, flags, statuses, known: HashMap::new() }
    }

    fn flag(&self, row: &Row, place: usize) -> Result<bool, String> {
        let cell = row.shown(place).to_lowercase();
        if row.is_missing(place) || is_in(NO, &cell) {
            Ok(false)
        } else if is_in(YES, &cell) || says_cancelled(&cell) {
            Ok(true)
        } else if let Some(date) = row.moment(place).and_then(|moment| moment.date) {
            // Programs write a date before 1970 or after 2098 for none.
            Ok(DateOrder::ALL
                .into_iter()
                .filter_map(|order| date.day(order))
                .any(|day| (1..47_117).contains(&day)))
        } else {
            Err(format!(
                "{}: `{}` is not yes, no or a date. If the column does not mark cancelled rows, give --columns cancelled=none",
                self.sheet.place_of(row, place),
                row.shown(place)
            ))
        }
    }

    /// The place of the cell that marks the row as cancelled, if one does.
    pub fn mark(&mut self, row: &Row) -> Result<Option<usize>, String> {
        for &place in &self.statuses {
            let cell = row.text(place);
            let known = self.known.get(cell).copied();
            let is_cancelled = known.unwrap_or_else(|| says_cancelled(cell));
            if known.is_none() && self.known.len() < MOST_REMEMBERED {
                self.known.insert(cell.into(), is_cancelled);
            }
            if is_cancelled {
                return Ok(Some(place));
            }
        }
        for &place in &self.flags {
            if self.flag(row, place)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }
}
