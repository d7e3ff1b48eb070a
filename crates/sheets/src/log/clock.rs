//! When a rental starts and ends, in seconds.

use super::{LogOptions, amount, order, swap};
use crate::Notice;
use crate::cell::calendar::{DAY_SECONDS, day_number};
use crate::cell::moment::{Date, DateOrder, Moment};
use crate::cell::{TimeUnit, Value, duration};
use crate::file::Row;
use crate::sheet::Sheet;
use oneprice_analyst::log::Calendar;
use std::cell::{Cell, OnceCell};

/// 1900-01-01. Programs write this day or an earlier one for no date, and beside a time of day that has none.
const NO_DATE: i64 = -25_567;
/// 2099-01-01. A return from then on, and decades after its start, stands for none.
const FAR_FUTURE: i64 = 47_117;
/// 9999-01-01.
const LAST_YEAR: i64 = 2_932_532;
/// What is written as the end of a rental that has none yet.
const STILL_OUT: [&str; 9] =
    ["infinity", "inf", "open", "ongoing", "active", "still out", "not returned", "in progress", "present"];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// The offset from UTC of a time that has one. All are brought to that offset.
    Dates { offset: Option<i32> },
    /// Bare numbers, each of this many seconds.
    Counted { seconds: f64 },
    /// Seconds, or a fraction of one, since 1970.
    Unix { seconds: f64 },
}

#[derive(Clone, Copy)]
pub struct Instant {
    pub seconds: f64,
    /// The date in its row, in days since 1970.
    pub day: Option<i64>,
    /// How far its own clock is ahead of the log's, in seconds.
    pub ahead: f64,
}

impl Instant {
    fn counted(seconds: f64) -> Self {
        Self { seconds, day: None, ahead: 0.0 }
    }
}

pub enum End {
    /// It may be before the start.
    At(Instant),
    Blank,
    /// A word or a date that stands for none, such as 9999-12-31.
    Sentinel,
}

/// The column of a time, and that of its date where it has none of its own.
#[derive(Clone, Copy)]
struct Places {
    name: &'static str,
    time: usize,
    date: Option<usize>,
}

pub struct Clock<'a> {
    sheet: &'a Sheet,
    style: Style,
    start: Places,
    end: Option<Places>,
    order: OnceCell<Result<DateOrder, String>>,
    /// The order that the user names.
    given: Option<DateOrder>,
    /// Whether day and month are exchanged in every date where they can be.
    pub swapped: bool,
    pub unit: Option<TimeUnit>,
    /// The seconds in one of a column of durations, where those are numbers.
    duration_seconds: Option<f64>,
    /// The starts are bare numbers of a size that a spreadsheet gives to dates, and are not taken as days.
    may_be_serial: bool,
    /// Whether a year such as 0014 has been met.
    short_years: Cell<bool>,
}

fn style_of(sheet: &Sheet, row: &Row, place: usize, unit: TimeUnit) -> Option<Style> {
    let number = sheet.optional(row, "start").ok().flatten().filter(|_| !sheet.clock_places.contains(&place));
    // Eight digits are a date only in a year that a log may have, from 1970 to 2100.
    let is_dated = |moment: &Moment| {
        moment
            .date
            .and_then(|date| date.day(DateOrder::YearFirst))
            .is_some_and(|day| (0..47_847).contains(&day))
    };
    Some(match (sheet.moment(row, place).filter(|moment| number.is_none() || is_dated(moment)), number) {
        // A simulation's log may give the time since it began.
        _ if matches!(row.value(place), Value::Duration(_)) && sheet.place("start_date").is_none() => {
            Style::Counted { seconds: unit.seconds }
        }
        (Some(moment), _) => Style::Dates { offset: moment.offset },
        (_, Some(6e8..4.2e9)) => Style::Unix { seconds: 1.0 },
        (_, Some(6e11..4.2e12)) => Style::Unix { seconds: 1e-3 },
        (_, Some(6e14..4.2e15)) => Style::Unix { seconds: 1e-6 },
        (_, Some(6e17..4.2e18)) => Style::Unix { seconds: 1e-9 },
        (_, Some(_)) => Style::Counted { seconds: unit.seconds },
        (None, None) => return None,
    })
}

impl<'a> Clock<'a> {
    pub fn new(sheet: &'a Sheet, options: LogOptions) -> Result<Self, String> {
        let places = |name, date| Some(Places { name, time: sheet.place(name)?, date: sheet.place(date) });
        let start = places("start", "start_date").ok_or("it has no column start")?;
        let stated = |name| sheet.unit(name).map(|stated| stated.1);
        let is_elapsed = sheet.sample().iter().any(|row| matches!(row.value(start.time), Value::Duration(_)));
        let own_unit = stated("start").or(options.unit).or(is_elapsed.then_some(TimeUnit::DAY));
        let styles = sheet
            .sample()
            .iter()
            .filter_map(|row| style_of(sheet, row, start.time, own_unit.unwrap_or(TimeUnit::DAY)));
        let styles = Vec::from_iter(styles);
        let count = |style: &Style| styles.iter().filter(|other| *other == style).count();
        let style = styles.iter().copied().rev().max_by_key(count).unwrap_or(Style::Dates { offset: None });
        // A spreadsheet counts days from 1900, and these are those from 1990 to 2049.
        let is_serial = |row: &&Row| matches!(sheet.optional(row, "start"), Ok(Some(32_874.0..54_789.0)));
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
            start,
            end: places("end", "end_date"),
            order: options.dates.map_or(OnceCell::new(), |order| OnceCell::from(Ok(order))),
            given: options.dates,
            swapped: false,
            unit,
            duration_seconds,
            may_be_serial: sheet.sample().iter().filter(is_serial).count() == styles.len()
                && stated("start").is_none()
                && own_unit != Some(TimeUnit::DAY),
            short_years: Cell::new(false),
        })
    }

    /// How the times were read, where that is not plain.
    pub fn notices(&self) -> impl Iterator<Item = Notice> + use<> {
        let style = match (self.style, self.order.get()) {
            (Style::Unix { seconds }, _) => {
                let prefix = ["", "milli", "micro", "nano"][(-seconds.log10() / 3.0).round() as usize];
                Some(Notice::new("unix_times", format!("its times are read as {prefix}seconds since 1970")))
            }
            (Style::Counted { .. }, _) if self.may_be_serial => Some(Notice::new(
                "serial_dates",
                "its times look like a spreadsheet's dates, shown as numbers: if so, give --time-unit day",
            )),
            (_, Some(Ok(order))) if self.given.is_none() => Some(Notice::new(
                "date_order",
                format!("its dates are read {}, the order that fits them all", order.name()),
            )),
            _ => None,
        };
        let years =
            self.short_years.get().then(|| Notice::new("short_years", "a year such as 0014 is read as 2014"));
        style.into_iter().chain(years)
    }

    /// Why the order of the dates is not known, if it was needed.
    pub fn check_order(&self) -> Result<(), String> {
        self.order.get().cloned().transpose().map(drop)
    }

    pub fn has_dates(&self) -> bool {
        !matches!(self.style, Style::Counted { .. })
    }

    /// The seconds in the log's unit of time.
    pub fn unit_seconds(&self) -> f64 {
        self.unit.unwrap_or(TimeUnit::DAY).seconds
    }

    /// Of a log whose earliest time is `first`.
    pub fn calendar(&self, first: f64) -> Calendar {
        Calendar {
            day: self.unit.map(|unit| DAY_SECONDS / unit.seconds),
            origin: self.has_dates().then(|| (first / DAY_SECONDS).floor() as i64),
        }
    }

    /// The time that the user means by `text`, such as `2024-03`, and the seconds for which that lasts.
    pub fn span_of(&self, text: &str) -> Result<(f64, f64), String> {
        if let Style::Counted { seconds } = self.style {
            let number = text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
            return number
                .map(|number| (number * seconds, 0.0))
                .ok_or("is not a number, as the log's times are".into());
        }
        let fields: Option<Vec<u32>> = text.trim().split('-').map(|field| field.parse().ok()).collect();
        let days = match fields.as_deref() {
            Some(&[year @ 1000..=9999]) => day_number(year, 1, 1).zip(day_number(year + 1, 1, 1)),
            Some(&[year @ 1000..=9999, month]) => {
                day_number(year, month, 1).zip(day_number(year + month / 12, month % 12 + 1, 1))
            }
            _ => None,
        };
        if let Some((first, next)) = days {
            return Ok((first as f64 * DAY_SECONDS, (next - first) as f64 * DAY_SECONDS));
        }
        let moment = Moment::read(text).unwrap_or_default();
        let orders = self.given.map_or(DateOrder::ALL[..2].to_vec(), |order| vec![order]);
        let days = Vec::from_iter(orders.into_iter().filter_map(|order| moment.date?.day(order)));
        match days[..] {
            [first, second] if first != second => {
                Err("is ambiguous: write the year first, as in 2024-03-31".into())
            }
            [day, ..] if moment.offset.is_none() => Ok((
                day as f64 * DAY_SECONDS + moment.time.unwrap_or(0.0),
                moment.time.map_or(DAY_SECONDS, |_| 0.0),
            )),
            _ => Err("is not a date on the log's own clock, such as 2024-03-31 or 2024-03-31 14:30".into()),
        }
    }

    fn day(&self, date: Date) -> Option<i64> {
        let day = date.day(match (date, date.own_order()) {
            (_, Some(own)) => own,
            (Date::Named(..), _) => self.given.unwrap_or(DateOrder::DayFirst),
            // Most logs never need this pass over the file.
            _ => *self.order.get_or_init(|| order::find(self.sheet)).as_ref().ok()?,
        })?;
        if date.has_padded_year() {
            self.short_years.set(true);
        }
        Some(if self.swapped { swap::exchanged(day) } else { day })
    }

    fn refusal(&self, row: &Row, place: usize, problem: &str) -> String {
        let problem = if row.is_missing(place) {
            "it is missing".into()
        } else {
            format!("`{}` {problem}", row.shown(place))
        };
        format!("{}: {problem}", self.sheet.place_of(row, place))
    }

    /// The instant in `places`, and whether it took `default_day` for want of a date.
    fn instant(
        &self,
        row: &Row,
        places: Places,
        default_day: Option<i64>,
    ) -> Result<(Instant, bool), String> {
        let offset = match self.style {
            Style::Dates { offset } => offset,
            Style::Counted { seconds } | Style::Unix { seconds } => {
                if let Value::Duration(micros) = row.value(places.time) {
                    return Ok((Instant::counted(micros as f64 / 1e6), false));
                }
                return match self.sheet.required(row, places.name)? {
                    time if time.abs() * seconds.min(1.0) <= 1e15 => {
                        Ok((Instant::counted(time * seconds), false))
                    }
                    _ => Err(self.sheet.at(row, places.name, "a time must be at most 1e15")),
                };
            }
        };
        let refuse = |problem: &str| self.refusal(row, places.time, problem);
        let day_at = |place: usize, date: Option<Date>| {
            let day = date.and_then(|date| self.day(date));
            day.ok_or_else(|| {
                self.refusal(row, place, "is not a date of the calendar, in the order of the others")
            })
        };
        let moment = self
            .sheet
            .moment(row, places.time)
            .ok_or_else(|| refuse("is not a date and time, such as 2024-03-31 14:30"))?;
        let own = moment.date.map(|date| day_at(places.time, Some(date))).transpose()?;
        let date_place = places.date.filter(|place| *place != places.time);
        // An end that shares the start's column of dates takes the start's day.
        let other_place = date_place.filter(|place| default_day.is_none() || Some(*place) != self.start.date);
        let (day, is_default) =
            match (own.filter(|day| *day > NO_DATE || date_place.is_none()), other_place, default_day) {
                (Some(day), ..) => (day, false),
                (None, Some(place), _) if Some(place) != self.start.time.into() => {
                    (day_at(place, row.moment(place).and_then(|moment| moment.date))?, false)
                }
                (None, _, Some(day)) => (day, true),
                (None, _, None) => {
                    let name = if places.name == "end" { "end" } else { "start" };
                    return Err(refuse(&format!(
                        "has no date: if that has a column of its own, give --columns {name}_date=Heading"
                    )));
                }
            };
        let is_sentinel = day <= NO_DATE || day >= FAR_FUTURE || day == 0;
        match (moment.offset, offset) {
            (None, Some(_)) if !is_sentinel => Err(refuse("has no time zone, though others have")),
            (Some(_), None) if !is_sentinel => Err(refuse("has a time zone, though others have none")),
            (own, common) => {
                let ahead = own.zip(common).map_or(0.0, |(own, common)| f64::from(own - common));
                let seconds = day as f64 * DAY_SECONDS + moment.time.unwrap_or(0.0) - ahead;
                Ok((Instant { seconds, day: Some(day), ahead }, is_default))
            }
        }
    }

    pub fn start(&self, row: &Row) -> Result<Instant, String> {
        match self.instant(row, self.start, None)?.0 {
            Instant { day: Some(..=NO_DATE | LAST_YEAR..), .. } => {
                Err(self.refusal(row, self.start.time, "stands for no date"))
            }
            start => Ok(start),
        }
    }

    /// The time in a column that is not read. With no date, it is on the day of `start`.
    pub fn other(&self, row: &Row, time: usize, start: Instant) -> Result<Instant, String> {
        self.instant(row, Places { name: "other", time, date: None }, start.day).map(|read| read.0)
    }

    /// The seconds in the column `name`, where a bare number counts `unit_seconds`.
    fn length(&self, row: &Row, name: &str, unit_seconds: Option<f64>) -> Result<f64, String> {
        let (sheet, Some(place)) = (self.sheet, self.sheet.place(name)) else { return Ok(0.0) };
        let text = row.text(place);
        if let Value::Time(micros) | Value::Duration(micros) = row.value(place) {
            return if micros < 0 {
                Err(self.refusal(row, place, "is negative"))
            } else {
                Ok(micros as f64 / 1e6)
            };
        }
        if text.contains(|c: char| c == ':' || c.is_alphabetic()) {
            let heading = sheet.header().text(place).to_lowercase();
            let first = [("h:m", TimeUnit::HOUR), ("m:s", TimeUnit::MINUTE)]
                .into_iter()
                .find(|format| heading.contains(format.0));
            if let Some(seconds) = duration::seconds(text, first.map(|format| format.1)) {
                return Ok(seconds);
            } else if text.contains(':') {
                let problem = format!(
                    "is not hours:minutes:seconds. For two parts, head the column `{name} (h:mm)` or `{name} (m:ss)`"
                );
                return Err(self.refusal(row, place, &problem));
            }
        }
        let advice =
            || format!("it has no unit: head the column as in `{name} (minutes)`, or give --time-unit");
        Ok(amount(sheet, row, name)? * unit_seconds.ok_or_else(|| sheet.at(row, name, advice()))?)
    }

    /// Whether the cell at `place` is a word or a date that programs write for no end.
    fn is_sentinel(&self, row: &Row, place: usize) -> bool {
        let text = row.text(place);
        let is_zeros = || {
            text.len() >= 8
                && self.has_dates()
                && !text.contains(|c: char| c.is_alphanumeric() && c != '0' && c != 'T')
                && text.contains(['-', '/'])
        };
        row.value(place).number() == Some(f64::INFINITY)
            || STILL_OUT.iter().any(|word| text.eq_ignore_ascii_case(word))
            || is_zeros()
    }

    pub fn end(&self, row: &Row, start: Instant) -> Result<End, String> {
        let Some(places) = self.end else {
            return Ok(match self.sheet.place("duration") {
                Some(place) if self.is_sentinel(row, place) => End::Sentinel,
                Some(place) if !row.is_missing(place) => End::At(Instant::counted(
                    start.seconds + self.length(row, "duration", self.duration_seconds)?,
                )),
                _ => End::Blank,
            });
        };
        let is_no_date = |day: i64| {
            day <= NO_DATE
                || (day == 0 && start.day > Some(366))
                || (day >= FAR_FUTURE && start.day < Some(day - 20 * 365))
        };
        let own_date = places.date.filter(|place| {
            ![self.start.date, Some(self.start.time), Some(places.time)].contains(&Some(*place))
        });
        if row.is_missing(places.time) {
            let Some(place) = own_date.filter(|place| !row.is_missing(*place)) else { return Ok(End::Blank) };
            let day = row.moment(place).and_then(|moment| self.day(moment.date?));
            return match day.is_some_and(is_no_date) || self.is_sentinel(row, place) {
                true => Ok(End::Sentinel),
                false => Err(self.sheet.at(row, "end", "the end has a date, but no time")),
            };
        }
        let (mut end, shares_date) = match self.instant(row, places, start.day) {
            Err(_)
                if self.is_sentinel(row, places.time)
                    || own_date.is_some_and(|place| self.is_sentinel(row, place)) =>
            {
                return Ok(End::Sentinel);
            }
            read => read?,
        };
        if shares_date {
            // An earlier time of day is after midnight.
            end.seconds += if end.seconds < start.seconds { DAY_SECONDS } else { 0.0 };
            end.day = None;
        }
        let is_sentinel = match self.style {
            Style::Dates { .. } => end.day.is_some_and(is_no_date),
            Style::Unix { .. } => end.seconds <= 0.0 || end.seconds >= FAR_FUTURE as f64 * DAY_SECONDS,
            Style::Counted { .. } => false,
        };
        Ok(if is_sentinel { End::Sentinel } else { End::At(end) })
    }

    /// When the customer asked for a unit, from a column of such times or of waits. It may be after the start.
    pub fn request(&self, row: &Row, start: Instant) -> Result<f64, String> {
        match (self.sheet.place("requested"), self.sheet.place("wait")) {
            (Some(time), _) if !row.is_missing(time) => {
                let (asked, shares_date) =
                    self.instant(row, Places { name: "requested", time, date: None }, start.day)?;
                // A time of day that is much later than the start's is before midnight.
                let is_day_before = shares_date && asked.seconds > start.seconds + DAY_SECONDS / 2.0;
                Ok(asked.seconds - if is_day_before { DAY_SECONDS } else { 0.0 })
            }
            (None, Some(place)) if !row.is_missing(place) => {
                let stated =
                    self.sheet.unit("wait").filter(|_| self.unit.is_some()).map(|stated| stated.1.seconds);
                let counted = match self.style {
                    Style::Counted { seconds } if self.sheet.unit("wait").is_none() => Some(seconds),
                    _ => None,
                };
                Ok(start.seconds - self.length(row, "wait", stated.or(counted))?)
            }
            _ => Ok(start.seconds),
        }
    }
}
