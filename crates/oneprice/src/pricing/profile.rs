//! What `price`, `size` and `simulate` share when they are given a profile.

use crate::number::check_count;
use crate::text::{counted, figure};
use crate::{Data, Error, Reading, Run};
use oneprice_model::{Instance, Profile};
use oneprice_solver::Stopped;
use oneprice_solver::periodic::{self, MOST_BANDS, Prices};
use std::ops::RangeInclusive;

/// How many bands may be asked for.
pub const BANDS: RangeInclusive<u64> = 1..=MOST_BANDS as u64;

pub(super) const COLUMNS: [&str; 6] = ["length", "factor", "band", "start", "end", "day"];

#[doc(hidden)]
impl From<Stopped> for Error {
    fn from(stopped: Stopped) -> Self {
        match stopped {
            Stopped::Limit(limit) => Self::in_flag("--profile", limit),
            Stopped::Cancelled => Self::Cancelled,
        }
    }
}

impl Run<'_> {
    /// What the solver calls to report on `task`, and to learn whether it should go on.
    pub(crate) fn watch(&self, task: &'static str) -> impl Fn(f64) -> bool {
        move |share| {
            self.progress(task, share);
            !self.is_cancelled()
        }
    }
}

pub(super) fn read(data: Option<&Data>, reading: &Reading, run: &Run) -> Result<Option<Profile>, Error> {
    let Some(data) = data else { return Ok(None) };
    let (profile, notices) =
        oneprice_sheets::read_profile(&reading.without(&["price", "rate"]).source(data, false, run))
            .map_err(|problem| Error::Input(format!("--profile: {problem}")))?;
    run.notices(data, &notices);
    Ok(Some(profile))
}

/// How the profile was read, so that a slip in a unit, or a missing night, can be seen.
pub(super) fn in_words(profile: &Profile, mean_usage: f64) -> String {
    let (length, usage) = (figure(profile.length()), figure(mean_usage));
    let times = match profile.clock().unit() {
        Some(unit) => format!("{}, and the mean usage {}", counted(length, unit), counted(usage, unit)),
        None => format!("{length}, and the mean usage {usage}, in the same unit of time"),
    };
    let (periods, factor) = (counted(profile.periods().len(), "period"), figure(profile.mean_factor()));
    format!("The cycle of {periods} lasts {times}. The mean factor is {factor}.\n")
}

pub(super) fn check_bands(bands: Option<u32>, profile: Option<&Data>) -> Result<(), Error> {
    Error::unless(bands.is_none() || profile.is_some(), "--bands goes with --profile")?;
    bands.map_or(Ok(()), |bands| check_count("--bands", bands, BANDS))
}

/// The profile with its bands, and their best prices. The bands are found if their `count` is given, and are
/// otherwise the profile's own, if it names any.
pub(super) fn by_band(
    instance: &Instance,
    profile: &Profile,
    count: Option<u32>,
    one_price: &Prices,
    run: &Run,
) -> Result<Option<(Profile, Prices)>, Error> {
    Ok(match count {
        Some(count) => Some(periodic::find_bands(
            instance,
            profile,
            count as usize,
            one_price,
            &run.watch("finding bands"),
        )?),
        None if profile.band_names() == ["all"] => None,
        None => {
            let prices =
                periodic::best_by_band(instance, profile, one_price, &run.watch("pricing the bands"))?;
            Some((profile.clone(), prices))
        }
    })
}
