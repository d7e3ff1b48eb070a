//! A log of rentals, or of periods.

mod clock;
mod order;

use crate::cell::{DateOrder, TimeUnit};
use crate::file::Row;
use crate::sheet::{Column, Kind, Sheet, Wanted};
use crate::{Notice, Source, Unreadable};
use clock::Clock;
use oneprice_analyst::fit::{Log, Period, Rental};

const WANTED: Wanted = Wanted {
    columns: &[
        Column::new("start", Kind::Moment).or("started begin arrival pickup rental_start from"),
        Column::new("end", Kind::Moment)
            .or("ended stop finish departure return returned dropoff rental_end to"),
        Column::new("start_date", Kind::Text).or("arrival_date pickup_date date"),
        Column::new("end_date", Kind::Text).or("departure_date return_date dropoff_date date"),
        Column::new("duration", Kind::Duration).or("usage stay"),
        Column::new("price", Kind::Money)
            .or("posted_price list_price unit_price")
            .hinted("rate fee fare tariff charge amount"),
        Column::new("sales", Kind::Rate).or("sold units_sold rentals bookings"),
        Column::new("length", Kind::Duration).or("period_length").hinted("days hours weeks duration"),
        Column::new("available", Kind::Ratio).or("availability").hinted("stock free service"),
    ],
    required: &[&["start", "end"], &["start", "duration"], &["price", "sales"]],
};
/// All are held in memory, at 24 bytes each.
const MOST_ROWS: u64 = 100_000_000;

#[derive(Clone, Copy, Default)]
pub struct LogOptions {
    pub unit: Option<TimeUnit>,
    pub dates: Option<DateOrder>,
    pub skip_bad_rows: bool,
    /// Whether a file with the columns of both kinds is a log of periods.
    pub prefer_periods: bool,
}

pub struct Logged {
    pub log: Log,
    /// Unless the log's times are bare numbers, and the user names none.
    pub unit: Option<TimeUnit>,
    pub notices: Vec<Notice>,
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

/// Every row, and a notice of those that were skipped.
fn records<T>(
    sheet: &Sheet,
    skip: bool,
    read: impl Fn(&Row) -> Result<T, String>,
) -> Result<(Vec<T>, Option<Notice>), String> {
    let (mut records, mut bad, mut first) = (Vec::with_capacity(sheet.row_count() as usize), 0, None);
    sheet.each_row(|row| {
        match sheet.trusted(row, &read) {
            Ok(record) => records.push(record),
            Err(problem) => (bad, first) = (bad + 1, first.take().or(Some(problem))),
        }
        Ok(())
    })?;
    let all = sheet.row_count();
    match first {
        None => Ok((records, None)),
        Some(first) if records.is_empty() => Err(first),
        Some(first) if skip => Ok((
            records,
            Some(Notice::new(
                "rows_skipped",
                format!("{bad} of {all} rows are left out; the first is {first}"),
            )),
        )),
        Some(first) => {
            Err(format!("{first}. {bad} of {all} rows cannot be read: mend them, or give --skip-bad-rows"))
        }
    }
}

fn rentals(mut sheet: Sheet, options: LogOptions) -> Result<Logged, String> {
    sheet.note_near_misses(&["price"]);
    let (clock, priced) = (Clock::new(&sheet, options)?, sheet.filled("price") > 0);
    let read = records(&sheet, options.skip_bad_rows, |row| {
        let (start, end) = clock.start_and_end(row)?;
        Ok(Rental { start, end, price: if priced { amount(&sheet, row, "price")? } else { 0.0 } })
    });
    let (rentals, skipped) = clock.check_order().and(read)?;
    let (unit, notice) = (clock.unit, clock.notice().map(|message| Notice::new("times_read_as", message)));
    sheet.notices.extend(notice.into_iter().chain(skipped));
    let day = TimeUnit::DAY.seconds / unit.unwrap_or(TimeUnit::DAY).seconds;
    Ok(Logged { log: Log::Rentals { rentals, priced, day }, unit, notices: sheet.notices })
}

fn is_summary(cell: &str) -> bool {
    const LABELS: &str = "total totals subtotal sum average mean summe gesamt totale totaal 合計";
    let last_word = cell.trim().trim_end_matches(':').rsplit(' ').next().unwrap_or("");
    LABELS.split(' ').any(|label| label.eq_ignore_ascii_case(last_word))
}

fn periods(mut sheet: Sheet, options: LogOptions) -> Result<Logged, String> {
    sheet.note_near_misses(&["length", "available"]);
    let (has_length, has_available) = (sheet.filled("length") > 0, sheet.filled("available") > 0);
    if let Some((heading, _)) = sheet.unit("sales").filter(|_| has_length) {
        return Err(sheet.at(
            sheet.header(),
            "sales",
            format!("`{heading}` is a rate, but sales are the count in each period"),
        ));
    }
    let stated = sheet.unit("length").or(sheet.unit("sales")).map(|stated| stated.1);
    let scale = stated.zip(options.unit).map_or(1.0, |(stated, wanted)| stated.seconds / wanted.seconds);
    let (periods, skipped) = records(&sheet, options.skip_bad_rows, |row| {
        if let Some(label) = (0..row.width()).map(|place| row.text(place)).find(|cell| is_summary(cell)) {
            return Err(sheet.at(
                row,
                "sales",
                format!("`{label}` marks a row that sums up others, and is no period"),
            ));
        }
        let (price, sales) = (amount(&sheet, row, "price")?, amount(&sheet, row, "sales")?);
        let length = if has_length { amount(&sheet, row, "length")? } else { 1.0 };
        let available = has_available.then(|| amount(&sheet, row, "available")).transpose()?;
        match available {
            _ if length == 0.0 => Err(sheet.at(row, "length", "length must be above zero")),
            Some(share) if share > 1.0 => Err(sheet.at(
                row,
                "available",
                format!(
                    "it is the share of time that a unit was free, from 0 to 1 or with a % sign, not {share}"
                ),
            )),
            Some(0.0) if sales > 0.0 => {
                Err(sheet.at(row, "available", "there were sales, so a unit was free for some of the time"))
            }
            _ => Ok(Period { price, sales, length: length * scale, available }),
        }
    })?;
    let counted = (!has_length && stated.is_none()).then(|| {
        Notice::new("period_length_assumed", "with no column `length`, each row is one unit of time")
    });
    sheet.notices.extend(counted.into_iter().chain(skipped));
    Ok(Logged { log: Log::Periods(periods), unit: options.unit.or(stated), notices: sheet.notices })
}

pub fn read_log(source: &Source, options: LogOptions) -> Result<Logged, Unreadable> {
    let mut sheet = Sheet::open(source, &WANTED)?;
    if !(1..=MOST_ROWS).contains(&sheet.row_count()) {
        return Err(source
            .fault(format!("a log needs from 1 to {MOST_ROWS} rows, and this has {}", sheet.row_count())));
    }
    sheet.notices.extend(sheet.timed_money("price").filter(|_| !source.per_time));
    let billed = sheet.unit("price").filter(|_| source.per_time).map(|stated| stated.1);
    let has = |name| sheet.place(name).is_some();
    let has_rentals = has("start") && (has("end") || has("duration"));
    let of_periods = has("price") && has("sales") && (options.prefer_periods || !has_rentals);
    let logged = if of_periods { periods(sheet, options) } else { rentals(sheet, options) };
    let logged = logged.map_err(|problem| source.fault(problem))?;
    match billed.zip(logged.unit).filter(|(billed, unit)| billed != unit) {
        Some((billed, unit)) => Err(source.fault(format!(
            "its prices are by the {billed} and its times in {unit}s: give --time-unit {billed}"
        ))),
        None => Ok(logged),
    }
}
