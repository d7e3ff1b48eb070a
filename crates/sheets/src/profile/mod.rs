//! A user's profile of demand over a cycle.

mod days;
mod doubts;
mod lengths;
mod starts;
mod summaries;
mod times;

use crate::cell::{TimeUnit, Value, duration};
use crate::file::Row;
use crate::sheet::{Column, Kind, Names, Sheet, Wanted};
use crate::{Notice, Source, Unreadable};
use oneprice_model::{Clock, MOST_PERIODS, Period, Profile};
use starts::Arranged;
use times::Times;

const WANTED: Wanted = Wanted {
    columns: &[
        Column::new("length", Kind::Duration).or("period_length duration | hours days minutes"),
        Column::new("factor", Kind::Ratio).or("demand_factor multiplier demand_multiplier"),
        Column::new("band", Kind::Text).or("bands price_band time_band").hinted("tariff tier peak"),
        Column::new("start", Kind::Moment)
            .or("starts begin begins from | hour hour_of_day hour_of_week time time_of_day"),
        Column::new("end", Kind::Moment).or("| ends to until"),
        Column::new("day", Kind::Text).or("| weekday day_of_week dow date"),
    ],
    required: &[&["length", "factor"], &["start", "factor"], &["day", "factor"]],
};

/// The seconds in a length such as `08:00`.
fn by_the_clock(sheet: &Sheet, row: &Row) -> Option<f64> {
    let place = sheet.place("length")?;
    let first = sheet.unit("length").map(|stated| stated.1).filter(|unit| *unit == TimeUnit::MINUTE);
    match row.value(place) {
        Value::Time(micros) | Value::Duration(micros) => Some(micros as f64 / 1e6),
        _ if row.text(place).contains(':') => {
            duration::seconds(row.text(place), first.or(Some(TimeUnit::HOUR)))
        }
        _ => None,
    }
}

/// Each row's period, with a length of zero if the file has none, and the unit of the lengths if the file gives one.
fn periods(sheet: &Sheet, rows: &[Row]) -> Result<(Vec<Period>, Option<TimeUnit>), String> {
    let clock_unit = rows.iter().all(|row| by_the_clock(sheet, row).is_some()).then_some(TimeUnit::HOUR);
    let unit = sheet.unit("length").map(|stated| stated.1).or(clock_unit);
    let period = |row: &Row| {
        let length = match by_the_clock(sheet, row).zip(unit) {
            Some((seconds, unit)) => seconds / unit.seconds,
            None if sheet.place("length").is_none() => 0.0,
            None => sheet.required(row, "length")?,
        };
        Ok(Period { length, factor: sheet.required(row, "factor")? })
    };
    let periods = rows.iter().map(|row| sheet.trusted(row, period)).collect::<Result<Vec<_>, _>>()?;
    doubts::of_factors(sheet, rows, &periods)?;
    Ok((periods, unit))
}

/// Says what the unit of time is taken to be, unless the user wrote the lengths as bare hours.
fn unit_notice(unit: Option<TimeUnit>, clock: Clock) -> Option<Notice> {
    let message = match (unit.map(|unit| unit.to_string()).as_deref().or(clock.unit()), clock.day) {
        (Some("hour"), _) if unit.is_none() => return None,
        (Some(unit), _) => format!(
            "its lengths are in {unit}s, so the mean usage and the demand's rates are taken by the {unit} too"
        ),
        (None, day) => format!(
            "by its starts a length of 1 is {:.0} minutes, so the mean usage and the demand's rates are taken in that unit too",
            1440.0 / day?
        ),
    };
    Some(Notice::new("profile_time_unit", message))
}

fn read(sheet: &Sheet) -> Result<(Profile, Vec<Notice>), String> {
    if sheet.row_count() > MOST_PERIODS as u64 {
        return Err(format!(
            "a profile has at most {MOST_PERIODS} periods, and this has {}",
            sheet.row_count()
        ));
    }
    let mut rows = Vec::new();
    sheet.each_row(|row| {
        rows.push(row.clone());
        Ok(())
    })?;
    summaries::check_labels(sheet, &rows)?;
    let (rows, days) = days::spread(sheet, &rows).map_or((rows, None), |(rows, days)| (rows, Some(days)));
    let (mut periods, mut unit) = periods(sheet, &rows)?;
    let times = if rows.is_empty() { None } else { Times::read(sheet, &rows, days.as_deref())? };
    if days.is_some()
        && times.as_ref().is_none_or(|times| times.kind < times::Kind::Weekday || times.column != "start")
    {
        let problem = "a row stands for several days, so it needs a time of day here, such as 08:00. To take the rows as they stand, give --columns day=none";
        return Err(sheet.at(&rows[0], "start", problem));
    }
    doubts::of_lengths(sheet, &rows, &periods, times.as_ref())?;
    if sheet.place("length").is_none() && !rows.is_empty() {
        let no_times =
            "the header has no column length, and no column has the time at which each period starts";
        let times = times.as_ref().ok_or_else(|| sheet.at(sheet.header(), "length", no_times))?;
        let factors = Vec::from_iter(periods.iter().map(|period| period.factor));
        let lengths;
        (lengths, unit) = lengths::of_times(sheet, &rows, times, &factors)?;
        periods.iter_mut().zip(lengths).for_each(|(period, length)| period.length = length);
    }
    let lengths = Vec::from_iter(periods.iter().map(|period| period.length));
    // A length that is not above zero has an error of its own.
    let Arranged { order, clock, is_closed, mut notices } = match times {
        Some(times) if lengths.iter().all(|length| *length > 0.0) => {
            starts::arrange(sheet, &rows, &times, &lengths, unit)?
        }
        _ => Arranged {
            order: Vec::from_iter(0..rows.len()),
            clock: Clock { day: unit.map(|unit| TimeUnit::DAY.seconds / unit.seconds), ..Clock::default() },
            is_closed: false,
            notices: Vec::new(),
        },
    };
    if !is_closed && sheet.place("length").is_some() {
        notices.extend(summaries::check_figures(sheet, &rows, &periods)?);
    }
    let mut names = Names::default();
    let bands = Vec::from_iter(rows.iter().map(|row| names.index(&sheet.cell(row, "band")) as usize));
    let bands = Vec::from_iter(order.iter().map(|at| &names.spellings[bands[*at]]));
    let notices = Vec::from_iter(unit_notice(unit, clock).into_iter().chain(names.notice()).chain(notices));
    let profile = Profile::new(order.iter().map(|at| periods[*at]).collect())
        .and_then(|profile| profile.with_clock(clock))
        .and_then(|profile| if sheet.filled("band") > 0 { profile.with_bands(&bands) } else { Ok(profile) });
    profile.map(|profile| (profile, notices)).map_err(|invalid| match invalid.point {
        Some(point) => sheet.at(&rows[order[point]], invalid.field, &invalid),
        None => invalid.to_string(),
    })
}

/// The profile in a table with the columns `factor`, `length` or `start`, and perhaps `band`, and any notices for
/// the user.
pub fn read_profile(source: &Source) -> Result<(Profile, Vec<Notice>), Unreadable> {
    let mut sheet = Sheet::open(source, &WANTED)?;
    sheet.note_near_misses(&["band", "length"]);
    let (profile, notices) = read(&sheet).map_err(|problem| source.fault(problem))?;
    sheet.notices.extend(notices);
    Ok((profile, sheet.notices))
}
