//! The order of a profile's periods and their place on the clock, where a column says when each starts.

use super::times::{DAY, Kind, Times, WEEK};
use crate::Notice;
use crate::cell::TimeUnit;
use crate::file::Row;
use crate::sheet::Sheet;
use oneprice_model::Clock;

/// The hours in a unit of length, if that is an hour, a day, a minute, a second or a week.
const UNITS: [f64; 5] = [1.0, DAY, 1.0 / 60.0, 1.0 / 3600.0, WEEK];
/// Further ratios between plain starts and lengths: minutes and hours, days and hours, and times such as 800.
const OTHER_SCALES: [f64; 3] = [60.0, 1.0 / DAY, 100.0];

/// The periods in the order of time.
pub struct Arranged {
    /// The indices of the rows.
    pub order: Vec<usize>,
    pub clock: Clock,
    /// Whether they fill whole days exactly, so that none can be a total.
    pub is_closed: bool,
    pub notices: Vec<Notice>,
}

/// One way to read the starts beside the lengths.
#[derive(Clone, Copy)]
struct Reading<'a> {
    times: &'a Times,
    lengths: &'a [f64],
    order: &'a [usize],
    /// How far the starts move in a unit of length.
    scale: f64,
    /// After this the starts may begin again.
    round: f64,
}

impl Reading<'_> {
    fn total(&self) -> f64 {
        self.scale * self.lengths.iter().sum::<f64>()
    }

    /// Whether the period at this place in the order ends where the next starts, up to a rounded length.
    fn adjoins(&self, at: usize, round: f64) -> bool {
        let (own, next) = (self.order[at], self.order[(at + 1) % self.order.len()]);
        let length = self.scale * self.lengths[own];
        let (gap, slack) = (
            self.times.starts[next] - self.times.starts[own] - length,
            f64::min(0.02 * length, 0.005 * round),
        );
        gap.abs() <= slack || (round.is_finite() && (gap + slack).rem_euclid(round) <= 2.0 * slack)
    }

    fn misfits(&self) -> impl Iterator<Item = usize> {
        (0..self.order.len() - 1).filter(|at| !self.adjoins(*at, self.round))
    }

    /// Whether the last period ends at the time of day, or of the week, at which the first starts.
    fn is_closed(&self) -> bool {
        self.adjoins(self.order.len() - 1, if self.times.kind == Kind::Weekday { WEEK } else { DAY })
    }

    fn first(&self) -> f64 {
        self.times.starts[self.order[0]]
    }
}

fn scales(times: &Times, lengths: &[f64], unit: Option<TimeUnit>) -> Vec<f64> {
    let step = times
        .sorted()
        .filter(|order| order.len() > 1)
        .map(|order| (times.starts[order[1]] - times.starts[order[0]], lengths[order[0]]));
    // Numbers may only count the periods, and lengths may count slots such as half hours.
    let own =
        step.filter(
            |(step, length)| {
                if times.kind <= Kind::Hour { *step == 1.0 } else { *length == 1.0 && *step < 1.0 }
            },
        );
    let mut scales = match (times.kind, unit) {
        (Kind::Number, _) => [&UNITS[..], &OTHER_SCALES].concat(),
        (_, Some(unit)) => return vec![unit.seconds / 3600.0],
        _ => UNITS.to_vec(),
    };
    scales.extend(own.map(|(step, length)| step / length));
    scales
}

fn rounds(times: &Times, total: f64) -> Vec<f64> {
    let span = times.starts.iter().copied().fold(f64::MIN, f64::max)
        - times.starts.iter().copied().fold(f64::MAX, f64::min);
    match times.kind {
        Kind::TimeOfDay => vec![DAY],
        Kind::Weekday => vec![WEEK],
        Kind::Date => vec![f64::INFINITY],
        _ => {
            [total, DAY, WEEK, 7.0, 1440.0, f64::INFINITY].into_iter().filter(|round| *round > span).collect()
        }
    }
}

fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

/// Puts `rows` in the order of `times`, and refuses gaps and overlaps. `unit` is that of the lengths, if it is known.
pub fn arrange(
    sheet: &Sheet,
    rows: &[Row],
    times: &Times,
    lengths: &[f64],
    unit: Option<TimeUnit>,
) -> Result<Arranged, String> {
    let (written, sorted) = (Vec::from_iter(0..rows.len()), times.sorted());
    let mut readings = Vec::new();
    for order in sorted.iter().chain([&written]) {
        for scale in scales(times, lengths, unit) {
            let rounds = rounds(times, scale * lengths.iter().sum::<f64>());
            readings.extend(rounds.into_iter().map(|round| Reading { times, lengths, order, scale, round }));
        }
    }
    // Of readings that fit as well, the first is the likeliest.
    let Some(best) = readings.into_iter().min_by_key(|reading| reading.misfits().count()) else {
        return Err("the periods do not follow one another".into());
    };
    let escape = match sheet.place("length") {
        Some(_) => format!(". To take the rows as they stand, give --columns {}=none", times.column),
        None => String::new(),
    };
    let shown = |row: usize| times.shown(sheet, &rows[row]);
    if let Some(at) = best.misfits().next() {
        let (before, own) = (best.order[at], best.order[at + 1]);
        let problem = format!(
            "the periods do not follow one another: this starts at `{}`, but the one before starts at `{}` and has the length {}. Put them in order, with a row of factor 0 for any gap{escape}",
            shown(own),
            shown(before),
            lengths[before]
        );
        return Err(sheet.at(&rows[own], times.column, problem));
    }
    let (mut notices, total, last) = (Vec::new(), best.total(), best.order[rows.len() - 1]);
    if best.order != written {
        let heading = sheet.place(times.column).map_or("", |place| sheet.header().text(place));
        notices
            .push(Notice::new("periods_sorted", format!("its periods are put in the order of `{heading}`")));
    }
    let is_known_unit = UNITS.contains(&best.scale) || unit.is_some();
    let by_clock = times.kind > Kind::Hour || (times.kind == Kind::Hour && is_known_unit);
    let is_closed = best.is_closed() && (by_clock || best.scale == 1.0);
    // Hours from 0 or 1 may only number the periods, and so may the minutes of one hour.
    let may_count = match times.kind {
        Kind::Number | Kind::Hour => !by_clock || (best.first() <= 1.0 && rounded(total) != DAY + 1.0),
        _ => rounded(total) == 1.0 && rows.len() > 1,
    };
    if !is_closed && !may_count {
        let whole = if times.kind == Kind::Weekday { "a week has 168" } else { "a day has 24" };
        let problem = format!(
            "the periods cover {} hours from `{}`, and {whole}, so the last does not end when the first starts. Add a row of factor 0 for any time with no demand, since units come back in it{escape}",
            rounded(total),
            shown(best.order[0])
        );
        return Err(sheet.at(&rows[last], times.column, problem));
    }
    let may_be_hours = by_clock || (best.scale == 1.0 && best.first() > 1.0 && best.first() + total <= DAY);
    if !is_closed && may_be_hours {
        let message = format!(
            "the cycle starts again after {} hours, which is no whole day. If there are times with no demand, add a row of factor 0 for them",
            rounded(total)
        );
        notices.push(Notice::new("profile_part_day", message));
    }
    let first = if times.kind == Kind::Date { best.first().rem_euclid(WEEK) } else { best.first() };
    let has_weekdays = times.kind >= Kind::Weekday && rounded(total / WEEK) == 1.0;
    let first = if times.kind == Kind::Date && !has_weekdays { first % DAY } else { first };
    // Rounded lengths must still add up to whole days.
    let scale = if is_closed { best.scale * (total / DAY).round() * DAY / total } else { best.scale };
    let clock = Clock {
        start: first / scale,
        day: by_clock.then_some(DAY / scale).or(unit.map(|unit| TimeUnit::DAY.seconds / unit.seconds)),
        has_times: times.kind > Kind::Hour,
        has_weekdays,
    };
    Ok(Arranged { order: best.order.to_vec(), clock, is_closed, notices })
}
