//! When a rental starts and ends, in the log's unit of time.

use super::{LogOptions, amount, order};
use crate::cell::moment::{Date, DateOrder, Moment};
use crate::cell::{TimeUnit, duration};
use crate::file::Row;
use crate::sheet::Sheet;
use std::cell::OnceCell;

/// Rows that are looked at to see how times are written.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `zoned` if each has an offset from UTC.
    Calendar { zoned: bool },
    /// Bare numbers, each of this many seconds.
    Counted { seconds: f64 },
    /// Seconds or milliseconds since 1970.
    Unix { seconds: f64 },
}

pub struct Clock<'a> {
    sheet: &'a Sheet,
    style: Style,
    order: OnceCell<Result<DateOrder, String>>,
    /// The order that the user names.
    given: Option<DateOrder>,
    pub unit: Option<TimeUnit>,
    /// The seconds in one of a column of durations, where those are numbers.
    duration_seconds: Option<f64>,
    /// The starts are bare numbers of a size that a spreadsheet gives to dates, and are not taken as days.
    may_be_serial: bool,
}

fn moment(sheet: &Sheet, row: &Row, name: &str) -> Option<Moment> {
    row.moment(sheet.place(name)?)
}

fn style_of(sheet: &Sheet, row: &Row, unit: TimeUnit) -> Option<Style> {
    let (moment, number) = (moment(sheet, row, "start"), sheet.optional(row, "start").ok().flatten());
    // Eight digits are a date only in a year that a log may have, from 1970 to 2100.
    let is_dated = |moment: &Moment| {
        moment
            .date
            .and_then(|date| date.day(DateOrder::YearFirst))
            .is_some_and(|day| (0..47_847).contains(&day))
    };
    Some(match (moment.filter(|moment| number.is_none() || is_dated(moment)), number) {
        (Some(moment), _) => Style::Calendar { zoned: moment.offset.is_some() },
        (_, Some(6e8..4.2e9)) => Style::Unix { seconds: 1.0 },
        (_, Some(6e11..4.2e12)) => Style::Unix { seconds: 1e-3 },
        (_, Some(_)) => Style::Counted { seconds: unit.seconds },
        (None, None) => return None,
    })
}

impl<'a> Clock<'a> {
    pub fn new(sheet: &'a Sheet, options: LogOptions) -> Result<Self, String> {
        let stated = |name| sheet.unit(name).map(|stated| stated.1);
        let own_unit = stated("start").or(options.unit);
        let (mut rows, mut styles) = (sheet.rows(), Vec::new());
        // A spreadsheet counts days from 1900, and these are those from 1990 to 2049.
        let mut serials = 0;
        while styles.len() < SAMPLE
            && let Some(row) = rows.advance().map_err(|error| error.to_string())?
        {
            styles.extend(style_of(sheet, row, own_unit.unwrap_or(TimeUnit::DAY)));
            serials += usize::from(matches!(sheet.optional(row, "start"), Ok(Some(32_874.0..54_789.0))));
        }
        let mut kinds = styles.clone();
        kinds.dedup();
        let count = |style: &Style| styles.iter().filter(|other| *other == style).count();
        let style = kinds.into_iter().rev().max_by_key(count).unwrap_or(Style::Calendar { zoned: false });
        let unit = match style {
            Style::Counted { .. } => {
                sheet.check_one_unit(&["start", "end"]).map(|()| options.unit.or(own_unit))?
            }
            _ => options.unit.or(Some(TimeUnit::DAY)),
        };
        let duration_seconds = match (stated("duration"), style) {
            (Some(stated), Style::Counted { .. }) if own_unit.is_none() && sheet.place("end").is_none() => {
                return Err(format!(
                    "its durations are in {stated}s, but its starts are bare numbers: give their unit with --time-unit"
                ));
            }
            (Some(stated), _) => Some(stated.seconds),
            (None, Style::Counted { seconds }) => Some(seconds),
            (None, _) => options.unit.map(|unit| unit.seconds),
        };
        Ok(Self {
            sheet,
            style,
            order: options.dates.map_or(OnceCell::new(), |order| OnceCell::from(Ok(order))),
            given: options.dates,
            unit,
            duration_seconds,
            may_be_serial: serials == styles.len()
                && stated("start").is_none()
                && own_unit != Some(TimeUnit::DAY),
        })
    }

    /// How the times were read, where that is not plain.
    pub fn notice(&self) -> Option<String> {
        match (self.style, self.order.get()) {
            (Style::Unix { seconds: 1.0 }, _) => Some("its times are read as seconds since 1970".into()),
            (Style::Unix { .. }, _) => Some("its times are read as milliseconds since 1970".into()),
            (Style::Counted { .. }, _) if self.may_be_serial => Some(
                "its times look like a spreadsheet's dates, shown as numbers: if so, give --time-unit day"
                    .into(),
            ),
            (_, Some(Ok(order))) if self.given.is_none() => {
                Some(format!("its dates are read {}, the one order that fits them all", order.name()))
            }
            _ => None,
        }
    }

    /// Why the order of the dates is not known, if it was needed.
    pub fn check_order(&self) -> Result<(), String> {
        self.order.get().cloned().transpose().map(drop)
    }

    fn day(&self, date: Date) -> Option<i64> {
        date.day(match (date, date.own_order()) {
            (_, Some(own)) => own,
            (Date::Named(..), _) => self.given.unwrap_or(DateOrder::DayFirst),
            // Most logs never need this pass over the file.
            _ => *self.order.get_or_init(|| order::find(self.sheet)).as_ref().ok()?,
        })
    }

    /// Seconds since 1970. A time with no date has that of the column `date_name`.
    fn calendar(&self, row: &Row, name: &str, date_name: &str, zoned: bool) -> Result<f64, String> {
        let sheet = self.sheet;
        let refuse =
            |problem: &str| sheet.at(row, name, format_args!("`{}` {problem}", sheet.cell(row, name)));
        let moment = moment(sheet, row, name)
            .ok_or_else(|| refuse("is not a date and time, such as 2024-03-31 14:30"))?;
        let date = moment.date.or_else(|| self::moment(sheet, row, date_name)?.date);
        let date = date.ok_or_else(|| {
            refuse(&format!(
                "has no date: if that has a column of its own, give --columns {date_name}=Heading"
            ))
        })?;
        let day = self
            .day(date)
            .ok_or_else(|| refuse("is not a date of the calendar, in the order of the others"))?;
        if moment.offset.is_some() != zoned {
            return Err(refuse(if zoned {
                "has no time zone, though others have"
            } else {
                "has a time zone, though others have none"
            }));
        }
        Ok(day as f64 * TimeUnit::DAY.seconds + moment.time.unwrap_or(0.0)
            - f64::from(moment.offset.unwrap_or(0)))
    }

    fn seconds(&self, row: &Row, name: &str, date_name: &str) -> Result<f64, String> {
        match self.style {
            Style::Calendar { zoned } => self.calendar(row, name, date_name, zoned),
            Style::Counted { seconds } | Style::Unix { seconds } => match self.sheet.required(row, name)? {
                time if time.abs() <= 1e15 => Ok(time * seconds),
                _ => Err(self.sheet.at(row, name, "a time must be at most 1e15")),
            },
        }
    }

    fn duration(&self, row: &Row) -> Result<f64, String> {
        let (sheet, cell) = (self.sheet, self.sheet.cell(row, "duration"));
        if cell.contains(':') {
            return duration::seconds(&cell, None)
                .ok_or_else(|| sheet.at(row, "duration", format!("`{cell}` is not hours:minutes:seconds")));
        }
        let advice = "it has no unit: head the column as in `duration (minutes)`, or give --time-unit";
        Ok(amount(sheet, row, "duration")?
            * self.duration_seconds.ok_or_else(|| sheet.at(row, "duration", advice))?)
    }

    /// The end is infinite for a unit that is still out.
    pub fn start_and_end(&self, row: &Row) -> Result<(f64, f64), String> {
        let (sheet, start) = (self.sheet, self.seconds(row, "start", "start_date")?);
        let name = if sheet.place("end").is_some() { "end" } else { "duration" };
        let mut end = match name {
            _ if sheet.place(name).is_none_or(|place| row.is_missing(place)) => f64::INFINITY,
            "end" => self.seconds(row, "end", "end_date")?,
            _ => start + self.duration(row)?,
        };
        if end < start {
            // With one date for both, an earlier time of day is after midnight.
            let shares_date = sheet.place("end_date") == sheet.place("start_date")
                && moment(sheet, row, name).is_some_and(|end| end.date.is_none());
            if !shares_date {
                return Err(sheet.at(
                    row,
                    name,
                    format!(
                        "`{}` is before the start, `{}`",
                        sheet.cell(row, name),
                        sheet.cell(row, "start")
                    ),
                ));
            }
            end += TimeUnit::DAY.seconds;
        }
        let unit = self.unit.unwrap_or(TimeUnit::DAY).seconds;
        Ok((start / unit, end / unit))
    }
}
