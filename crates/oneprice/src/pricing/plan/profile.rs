//! A log's mean week, as a file that `price --profile` reads.

use super::answer::{Answer, WEEKDAYS};
use crate::{Error, destination::checksum};

/// The last heading. A checksum of the rows follows it, so that a profile which was edited is never replaced.
const MARKER: &str = "written by oneprice plan ";

pub fn is_ours(text: &str) -> bool {
    text.split_once('\n')
        .is_some_and(|(header, rows)| header.ends_with(&format!("{MARKER}{}", checksum(rows))))
}

impl Answer {
    /// The log's mean week as CSV, which `price` and `size` take as a profile. It has the bands, if any were found.
    pub fn profile(&self) -> Result<String, Error> {
        let refuse = |problem: &str| Error::in_flag("--write-profile", problem);
        let plan = self.only().ok_or_else(|| refuse("a profile is of one group: choose it with --where"))?;
        let week = plan
            .week
            .as_ref()
            .ok_or_else(|| refuse("the log must cover a whole week, in dates or with --time-unit"))?;
        let profile = plan.bands.as_ref().map_or(&week.profile, |bands| &bands.profile);
        let (has_bands, count) = (profile.band_names().len() > 1, profile.periods().len());
        let row = |(index, period): (usize, &oneprice_model::Period)| {
            let band = if has_bands {
                format!("{},", profile.band_names()[profile.bands()[index]])
            } else {
                String::new()
            };
            let hour = index * 168 / count;
            format!(
                "{},{},{band}{} {:02}:00,\n",
                period.length,
                period.factor,
                WEEKDAYS[hour / 24],
                hour % 24
            )
        };
        let rows: String = profile.periods().iter().enumerate().map(row).collect();
        let unit = self.times.0.map_or(String::new(), |unit| format!(" ({unit}s)"));
        Ok(format!(
            "length{unit},factor,{}start,{MARKER}{}\n{rows}",
            if has_bands { "band," } else { "" },
            checksum(&rows)
        ))
    }
}
