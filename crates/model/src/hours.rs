//! The times of a band, in words.

use crate::profile::{Profile, stretches};

/// Further stretches are only counted.
const MOST_LISTED: usize = 6;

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

fn listed(stretches: &[(f64, f64)], time: impl Fn(f64) -> String) -> String {
    let shown = stretches.iter().take(MOST_LISTED);
    let mut parts: Vec<_> = shown.map(|(from, to)| format!("{} to {}", time(*from), time(*to))).collect();
    if stretches.len() > MOST_LISTED {
        parts.push(format!("{} more", stretches.len() - MOST_LISTED));
    }
    parts.join(" and ")
}

fn clock(share_of_day: f64) -> String {
    let minutes = (share_of_day * 1440.0).round() as u32;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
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
            && (lasts(1.0) || (lasts(24.0) && !is_whole) || lasts(1440.0) || lasts(86_400.0))
    }

    /// When `band` applies, such as `7 to 14`, counted from the start of the cycle. A week is told by the clock,
    /// as `day 1 to day 5, 07:00 to 14:00`, or with `day_names` if they are known.
    pub fn band_hours(&self, band: usize, day_names: Option<[&str; 7]>) -> String {
        if self.band_names().len() == 1 {
            return "at all times".into();
        }
        let Some(per_day) = self.periods_per_day() else {
            let (length, by_clock) = (self.length(), self.is_day_by_the_clock());
            let time = |time: f64| if by_clock { clock(time / length) } else { plain(time) };
            return listed(&wrapped(self.band_times(band), length), time);
        };
        let names = day_names.unwrap_or(["day 1", "day 2", "day 3", "day 4", "day 5", "day 6", "day 7"]);
        let day = &self.periods()[..per_day];
        let length: f64 = day.iter().map(|period| period.length).sum();
        let times: Vec<_> = self.bands().chunks(per_day).map(|bands| stretches(day, bands, band)).collect();
        let is_first_of_its_kind =
            |day: &usize| !times[*day].is_empty() && !times[..*day].contains(&times[*day]);
        let kind = |first: usize| {
            let days = days_in_words(std::array::from_fn(|day| times[day] == times[first]), names);
            if times[first] == [(0.0, length)] {
                return format!("{days}, all day");
            }
            // Days of another kind may follow, so only a daily timetable runs through midnight.
            let is_daily = times.iter().all(|other| *other == times[first]);
            let own = if is_daily { wrapped(times[first].clone(), length) } else { times[first].clone() };
            format!("{days}, {}", listed(&own, |time| clock(time / length)))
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
