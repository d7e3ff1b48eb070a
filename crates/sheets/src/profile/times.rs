//! When a profile's periods start and end, as its cells say.

use super::doubts;
use crate::cell::{DateOrder, TimeUnit, clock_figures, moment::Moment};
use crate::file::Row;
use crate::sheet::{Sheet, words};

pub const DAY: f64 = 24.0;
pub const WEEK: f64 = 168.0;
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// How a time is written. A column is of the last kind that any of its cells has.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Kind {
    /// In a unit that is not known.
    Number,
    /// A number under a heading such as `hour`.
    Hour,
    TimeOfDay,
    Weekday,
    Date,
}

/// A plain number as it is. Any other time is in hours since a midnight, which is a Monday's if the day is known.
#[derive(Clone, Copy)]
struct Time(f64, Kind);

/// A cell's time, and its end if it has a range.
type Cell = (Time, Option<Time>);

/// The times of all the rows.
pub struct Times {
    pub kind: Kind,
    pub starts: Vec<f64>,
    pub ends: Option<Vec<f64>>,
    /// The name of the column that has the starts.
    pub column: &'static str,
}

pub fn weekday(text: &str) -> Option<f64> {
    let word = text.split(|letter: char| !letter.is_alphabetic()).next()?.to_lowercase();
    let day = WEEKDAYS.iter().position(|day| word.len() >= 3 && day.starts_with(&word))?;
    Some(DAY * day as f64)
}

fn of_moment(text: &str, moment: Option<Moment>) -> Option<Time> {
    let named = [("midnight", 0.0), ("noon", 12.0)].into_iter().find(|own| text.eq_ignore_ascii_case(own.0));
    let hours =
        moment.and_then(|moment| moment.time).map(|seconds| seconds / 3600.0).or(named.map(|own| own.1));
    if let Some(date) = moment.and_then(|moment| moment.date) {
        // 1970 began on a Thursday.
        let day = date.own_order().and(date.day(DateOrder::YearFirst))? + 3;
        return Some(Time(DAY * day as f64 + hours.unwrap_or(0.0), Kind::Date));
    }
    let hours = hours.or_else(|| text.split_once(' ')?.1.parse().ok().filter(|_| weekday(text).is_some()));
    match weekday(text) {
        Some(day) => Some(Time(day + hours.unwrap_or(0.0), Kind::Weekday)),
        None => hours.map(|hours| Time(hours, Kind::TimeOfDay)),
    }
}

/// Such as `8-12`, `08:00 to 12:00` or `Mon-Fri`.
fn range(text: &str) -> Option<(Time, Time)> {
    let time = |text: &str| match text.parse() {
        Ok(number) => (0.0..=WEEK).contains(&number).then_some(Time(number, Kind::Number)),
        Err(_) => of_moment(text, Moment::read(text)).filter(|time| time.1 != Kind::Date),
    };
    let (from, to) = [" to ", "–", "-"].into_iter().find_map(|mark| text.split_once(mark))?;
    let (mut start, end) = time(from.trim()).zip(time(to.trim()))?;
    // In `4-10pm` the one mark serves both, and in `10-2pm` the start is the last such hour before the end.
    let is_marked = |text: &str| text.to_lowercase().trim_end_matches(['.', ' ']).ends_with('m');
    if is_marked(to) && !from.contains(char::is_alphabetic) && (1.0..13.0).contains(&start.0) {
        let length = DAY / 2.0 - (start.0 - end.0).rem_euclid(DAY / 2.0);
        start = Time((end.0 - length).rem_euclid(DAY), end.1);
    }
    (start.1 == end.1).then_some((start, end))
}

/// Whether the starts and the ends are times with no colon, such as `0830` and `08.30`.
fn in_figures(sheet: &Sheet, rows: &[Row]) -> bool {
    let places = ["start", "end"].into_iter().filter_map(|name| sheet.place(name));
    let cells = Vec::from_iter(places.flat_map(|place| rows.iter().map(move |row| row.shown(place))));
    let cells = Vec::from_iter(cells.iter().map(AsRef::as_ref));
    cells.iter().all(|cell| cell.replace('.', "").len() == 4)
        && cells.iter().any(|cell| cell.starts_with('0') && !cell.starts_with("0."))
        && clock_figures::are_times(&cells)
}

/// Each row's time in a column. There are none if the cells are labels, such as `morning`.
fn column(sheet: &Sheet, rows: &[Row], name: &str) -> Result<Option<Vec<Cell>>, String> {
    let Some(place) = sheet.place(name) else { return Ok(None) };
    let cells = Vec::from_iter(rows.iter().map(|row| row.shown(place)));
    let in_figures = name != "day" && in_figures(sheet, rows);
    let read = |row: &Row| {
        let text = row.text(place);
        let single = match sheet.optional(row, name) {
            _ if in_figures => {
                clock_figures::seconds(text).map(|seconds| Time(seconds / 3600.0, Kind::TimeOfDay))
            }
            Ok(number) => number.map(|number| Time(number, Kind::Number)),
            Err(_) => match range(text) {
                Some((from, to)) => return Some((from, Some(to))),
                None => of_moment(text, row.moment(place)),
            },
        };
        single.map(|time| (time, None))
    };
    let times = Vec::from_iter(rows.iter().map(read));
    let count = times.iter().flatten().count();
    match times.iter().position(Option::is_none) {
        Some(at) if 3 * count >= 2 * rows.len() || (count > 0 && sheet.place("length").is_none()) => {
            let problem = match &*cells[at] {
                "" => "it has no time".into(),
                cell => format!("`{cell}` is not a time"),
            };
            let advice = "If the row sums up others, remove it. To take the rows as they stand, give";
            let problem = format!("{problem}, though other rows have one. {advice} --columns {name}=none");
            Err(sheet.at(&rows[at], name, problem))
        }
        _ => Ok(times.into_iter().collect()),
    }
}

fn kind(times: impl Iterator<Item = Time>) -> Kind {
    times.fold(Kind::Number, |kind, time| if time.1 > kind { time.1 } else { kind })
}

impl Times {
    /// `spread` has the day of each row, if the rows stood for several.
    pub fn read(sheet: &Sheet, rows: &[Row], spread: Option<&[f64]>) -> Result<Option<Self>, String> {
        let days = match spread {
            Some(days) => Some(Vec::from_iter(days.iter().map(|day| (Time(*day, Kind::Weekday), None)))),
            None => column(sheet, rows, "day").ok().flatten(),
        };
        // Days such as `1` place nothing in the week.
        let days = days.filter(|days| days.iter().all(|day| day.0.1 >= Kind::Weekday));
        let (times, days, name) = match (column(sheet, rows, "start")?, days) {
            (Some(starts), days) => (starts, days, "start"),
            // Rows that share a day are parts of it, and nothing says which.
            (None, Some(days)) if days.windows(2).all(|pair| pair[0].0.0 != pair[1].0.0) => {
                (days, None, "day")
            }
            _ => return Ok(None),
        };
        let ends = match column(sheet, rows, "end") {
            Ok(Some(ends)) => Some(Vec::from_iter(ends.iter().map(|end| end.0.0))),
            Err(problem) if sheet.place("length").is_none() => return Err(problem),
            _ => times.iter().map(|time| time.1.map(|end| end.0)).collect(),
        };
        let starts = times.iter().map(|time| time.0.0).collect();
        let mut read = Self { kind: kind(times.iter().map(|time| time.0)), starts, ends, column: name };
        let heading = sheet.place(name).map_or("", |place| sheet.header().text(place));
        let names_hours = |word: &String| TimeUnit::named(word) == Some(TimeUnit::HOUR);
        if read.kind == Kind::Number && words(heading).iter().any(names_hours) {
            read.kind = Kind::Hour;
        }
        let is_within_day = read.kind <= Kind::TimeOfDay && read.starts.iter().all(|start| *start <= DAY);
        let is_hourly = read.kind > Kind::Number || sheet.place("length").is_none();
        doubts::of_clock(sheet, rows, &read)?;
        if let Some(days) =
            days.filter(|days| is_within_day && is_hourly && days.iter().all(|day| day.1.is_none()))
        {
            read.kind = kind(days.iter().map(|day| day.0));
            for (at, (day, _)) in days.iter().enumerate() {
                if let Some(ends) = &mut read.ends {
                    ends[at] += day.0 + if ends[at] <= read.starts[at] { DAY } else { 0.0 };
                }
                read.starts[at] += day.0;
            }
            doubts::of_nights(sheet, rows, &read)?;
        } else if spread.is_none() && is_within_day && is_hourly {
            doubts::of_unread_days(sheet, rows, &read)?;
        }
        Ok(Some(read))
    }

    /// The rows in the order of their starts, unless two have the same.
    pub fn sorted(&self) -> Option<Vec<usize>> {
        let mut order = Vec::from_iter(0..self.starts.len());
        order.sort_by(|a, b| self.starts[*a].total_cmp(&self.starts[*b]));
        order.windows(2).all(|pair| self.starts[pair[0]] < self.starts[pair[1]]).then_some(order)
    }

    /// The start of `row`, as the file has it.
    pub fn shown(&self, sheet: &Sheet, row: &Row) -> String {
        let (day, own) = (sheet.cell(row, "day"), sheet.cell(row, self.column));
        if self.kind >= Kind::Weekday && !own.contains(&*day) { format!("{day} {own}") } else { own.into() }
    }
}
