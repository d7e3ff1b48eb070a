//! The times of a band, in words.

use crate::profile::{Profile, stretches};

/// Further stretches are only counted.
const MOST_LISTED: usize = 6;
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const NUMBERED_DAYS: [&str; 7] = ["day 1", "day 2", "day 3", "day 4", "day 5", "day 6", "day 7"];

/// Joins a stretch that ends the cycle to one that starts it, as 22:00 to 06:00.
fn wrapped(mut stretches: Vec<(f64, f64)>, length: f64) -> Vec<(f64, f64)> {
    if let [first, .., last] = stretches[..]
        && first.0 == 0.0
        && last.1 >= length
    {
        stretches.remove(0);
        stretches.pop();
        stretches.push((last.0, first.1));
    }
    stretches
}

fn listed(stretches: &[(f64, f64)], stretch: impl Fn(f64, f64) -> String) -> String {
    let mut parts: Vec<_> =
        stretches.iter().take(MOST_LISTED).map(|(from, to)| stretch(*from, *to)).collect();
    if stretches.len() > MOST_LISTED {
        parts.push(format!("{} more", stretches.len() - MOST_LISTED));
    }
    parts.join(" and ")
}

/// The day from zero, and the time of day. The midnight that ends a stretch is 24:00.
fn day_and_time(days: f64, is_end: bool) -> (usize, String) {
    let minutes = (days * 1440.0).round() as usize;
    let day = minutes.saturating_sub(is_end.into()) / 1440;
    (day, format!("{:02}:{:02}", minutes / 60 - 24 * day, minutes % 60))
}

/// Such as `07:00 to 14:00`, from times in days.
fn by_the_clock(from: f64, to: f64) -> String {
    format!("{} to {}", day_and_time(from, false).1, day_and_time(to, true).1)
}

fn plain(time: f64) -> String {
    let rounded: f64 = format!("{time:.9e}").parse().unwrap_or(time);
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}

/// Such as `day 1 to day 5`, for the days that are `chosen`.
fn days_in_words(chosen: [bool; 7], names: [&str; 7]) -> String {
    if chosen == [true; 7] {
        return "every day".into();
    }
    let starts = (0..7).filter(|day| chosen[*day] && !chosen[(day + 6) % 7]);
    let run = |first: usize| match (first..).take_while(|day| chosen[day % 7]).count() {
        1 => names[first].to_owned(),
        2 => format!("{} and {}", names[first], names[(first + 1) % 7]),
        count => format!("{} to {}", names[first], names[(first + count - 1) % 7]),
    };
    starts.map(run).collect::<Vec<_>>().join(", ")
}

impl Profile {
    /// Whether the cycle is a day, in days, hours, minutes or seconds, whose times are not simply whole hours.
    fn is_day_by_the_clock(&self) -> bool {
        let lasts = |length: f64| (self.length() - length).abs() <= 1e-3 * length;
        let is_whole = self.periods().iter().all(|period| period.length.fract() == 0.0);
        self.periods().len().is_multiple_of(24)
            && self.clock().day.is_none_or(lasts)
            && (lasts(1.0) || (lasts(24.0) && !is_whole) || lasts(1440.0) || lasts(86_400.0))
    }

    /// A stretch of a cycle that is not a week of days cut alike, from its times since the cycle's start.
    fn stretch_in_words(&self, from: f64, to: f64, day_names: Option<[&str; 7]>) -> String {
        let (clock, length) = (self.clock(), self.length());
        let (from, to) = (clock.start + from, clock.start + to);
        let Some(day) = clock.day.filter(|_| clock.has_times) else {
            if self.is_day_by_the_clock() {
                return by_the_clock(from / length, to / length);
            }
            // Hours go round, but other numbers may be years or weeks.
            let goes_round = [24.0, 168.0].contains(&length) && clock.start <= length;
            let own = |time: f64| if goes_round && time > length { time - length } else { time };
            return format!("{} to {}", plain(own(from)), plain(own(to)));
        };
        let days = (length / day).round() as usize;
        if days <= 1 {
            return by_the_clock(from / day, to / day);
        }
        let name =
            |day: usize| day_names.map_or(format!("day {}", day % days + 1), |names| names[day % 7].into());
        let ((first, start), (last, end)) = (day_and_time(from / day, false), day_and_time(to / day, true));
        match (&*start, &*end) {
            ("00:00", "24:00") if first == last => name(first),
            ("00:00", "24:00") => format!("{} to {}", name(first), name(last)),
            _ if first == last && from < to => format!("{} {start} to {end}", name(first)),
            _ => format!("{} {start} to {} {end}", name(first), name(last)),
        }
    }

    /// When `band` applies, such as `7 to 14`, by the profile's clock. A week is told as
    /// `day 1 to day 5, 07:00 to 14:00`, or with the days' names if they are known or given as `day_names`.
    pub fn band_hours(&self, band: usize, day_names: Option<[&str; 7]>) -> String {
        if self.band_names().len() == 1 {
            return "at all times".into();
        }
        let clock = self.clock();
        let weekdays = clock.has_weekdays.then(|| day_names.unwrap_or(WEEKDAYS));
        let Some(per_day) = self.periods_per_day() else {
            let stretches = wrapped(self.band_times(band), self.length());
            return listed(&stretches, |from, to| self.stretch_in_words(from, to, weekdays));
        };
        let start = clock.day.map_or(0.0, |day| clock.start.max(0.0) / day);
        let (first_day, first_time) = day_and_time(start, false);
        let mut names = weekdays.or(day_names).unwrap_or(NUMBERED_DAYS);
        names.rotate_left(first_day % 7);
        let day = &self.periods()[..per_day];
        let length: f64 = day.iter().map(|period| period.length).sum();
        let times: Vec<_> = self.bands().chunks(per_day).map(|bands| stretches(day, bands, band)).collect();
        let is_first_of_its_kind =
            |day: &usize| !times[*day].is_empty() && !times[..*day].contains(&times[*day]);
        let kind = |first: usize| {
            let days = days_in_words(std::array::from_fn(|day| times[day] == times[first]), names);
            if times[first] == [(0.0, length)] && first_time == "00:00" {
                return format!("{days}, all day");
            }
            // Days of another kind may follow, so only a daily timetable runs through midnight.
            let is_daily = times.iter().all(|other| *other == times[first]);
            let own = if is_daily { wrapped(times[first].clone(), length) } else { times[first].clone() };
            format!(
                "{days}, {}",
                listed(&own, |from, to| by_the_clock(start + from / length, start + to / length))
            )
        };
        (0..7).filter(is_first_of_its_kind).map(kind).collect::<Vec<_>>().join("; ")
    }
}

#[cfg(test)]
mod tests {
    use crate::{Period, Profile};

    fn hourly(hours: usize, is_peak: impl Fn(usize) -> bool) -> Profile {
        let names: Vec<_> = (0..hours).map(|hour| if is_peak(hour) { "peak" } else { "off" }).collect();
        Profile::new(vec![Period { length: 1.0, factor: 1.0 }; hours]).unwrap().with_bands(&names).unwrap()
    }

    #[test]
    fn a_band_may_run_through_the_end_of_the_cycle() {
        let day = hourly(24, |hour| (7..14).contains(&hour));
        assert_eq!([0, 1].map(|band| day.band_hours(band, None)), ["14 to 7", "7 to 14"]);
    }

    #[test]
    fn hours_that_are_fractions_of_a_day_are_told_by_the_clock() {
        let names = Vec::from_iter((0..24).map(|hour| if (7..14).contains(&hour) { "peak" } else { "off" }));
        let day = Profile::new(vec![Period { length: 1.0 / 24.0, factor: 1.0 }; 24]).unwrap();
        assert_eq!(day.with_bands(&names).unwrap().band_hours(0, None), "14:00 to 07:00");
    }

    #[test]
    fn a_week_is_told_by_the_clock() {
        let week = hourly(168, |hour| hour < 120 && (7..14).contains(&(hour % 24)));
        assert_eq!(week.band_hours(1, None), "day 1 to day 5, 07:00 to 14:00");
        assert_eq!(
            week.band_hours(0, Some(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])),
            "Mon to Fri, 00:00 to 07:00 and 14:00 to 24:00; Sat and Sun, all day"
        );
    }
}
