//! A log of rentals, or of periods.

mod bad_rows;
mod cancellations;
mod clock;
mod columns;
mod labels;
mod order;
mod periods;
mod quantities;
mod rentals;
mod rivals;
mod selection;
mod swap;

pub use selection::Selection;

use crate::cell::{DateOrder, TimeUnit};
use crate::file::Row;
use crate::sheet::{Sheet, Wanted};
use crate::{Notice, Source, Unreadable};
use oneprice_analyst::{fit::Log, log::RentalLog};
use rentals::BlankPrices;

/// All are held in memory, at 30 to 60 bytes each.
const MOST_ROWS: u64 = 100_000_000;

#[derive(Clone, Copy, Default)]
pub struct LogOptions {
    pub unit: Option<TimeUnit>,
    pub dates: Option<DateOrder>,
    pub skip_bad_rows: bool,
    /// Whether a file with the columns of both kinds is a log of periods.
    pub prefer_periods: bool,
}

pub struct Logged<L = Log> {
    pub log: L,
    /// Unless the log's times are bare numbers, and the user names none.
    pub unit: Option<TimeUnit>,
    pub notices: Vec<Notice>,
}

pub type Rentals = Logged<RentalLog>;

impl<L> Logged<L> {
    fn map<M>(self, change: impl FnOnce(L) -> M) -> Logged<M> {
        Logged { log: change(self.log), unit: self.unit, notices: self.notices }
    }
}

/// A number in the model's range, which is zero or from 1e-30 to 1e30.
fn amount(sheet: &Sheet, row: &Row, name: &str) -> Result<f64, String> {
    match sheet.required(row, name)? {
        value if value == 0.0 || (1e-30..=1e30).contains(&value) => Ok(value.abs()),
        value if value < 0.0 => {
            Err(sheet.at(row, name, format!("{name} must not be negative, and is {value}")))
        }
        value => Err(sheet.at(row, name, format!("{name} must be from 1e-30 to 1e30, not {value:e}"))),
    }
}

/// What `read` makes of the table, after the checks that all logs share.
fn read_with<L>(
    source: &Source,
    wanted: &'static Wanted,
    read: impl FnOnce(Sheet) -> Result<Logged<L>, String>,
) -> Result<Logged<L>, Unreadable> {
    let mut sheet = Sheet::open(source, wanted)?;
    if !(1..=MOST_ROWS).contains(&sheet.row_count()) {
        return Err(source
            .fault(format!("a log needs from 1 to {MOST_ROWS} rows, and this has {}", sheet.row_count())));
    }
    sheet.notices.extend(sheet.timed_money("price").filter(|_| !source.per_time));
    let billed = sheet.unit("price").filter(|_| source.per_time).map(|stated| stated.1);
    let logged = read(sheet).map_err(|problem| source.fault(problem))?;
    match billed.zip(logged.unit).filter(|(billed, unit)| billed != unit) {
        Some((billed, unit)) => Err(source.fault(format!(
            "its prices are by the {billed} and its times in {unit}s: give --time-unit {billed}"
        ))),
        None => Ok(logged),
    }
}

/// A log of either kind, whichever its headings name more surely.
pub fn read_log(source: &Source, options: LogOptions) -> Result<Logged, Unreadable> {
    read_with(source, &columns::ANY_LOG, |sheet| {
        if columns::is_of_periods(&sheet, options.prefer_periods) {
            Ok(periods::read(sheet, options)?.map(Log::Periods))
        } else {
            Ok(rentals::read(sheet, options, &Selection::default(), BlankPrices::Refused)?.map(Log::Rentals))
        }
    })
}

/// The selected rows of a log of rentals. Where other rows have prices, a blank one is NaN.
pub fn read_rentals(
    source: &Source,
    options: LogOptions,
    selection: &Selection,
) -> Result<Rentals, Unreadable> {
    read_with(source, &columns::RENTALS, |sheet| rentals::read(sheet, options, selection, BlankPrices::Kept))
}
