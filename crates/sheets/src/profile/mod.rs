//! A user's profile of demand over a cycle.

mod starts;

use crate::sheet::{Column, Kind, Names, Sheet, Wanted};
use crate::{Notice, Source, Unreadable};
use oneprice_model::{MOST_PERIODS, Period, Profile};

const WANTED: Wanted = Wanted {
    columns: &[
        Column::new("length", Kind::Duration).or("period_length duration | hours days minutes"),
        Column::new("factor", Kind::Ratio).or("demand_factor multiplier demand_multiplier"),
        Column::new("band", Kind::Text).or("bands price_band time_band").hinted("tariff tier peak"),
        Column::new("start", Kind::Moment)
            .or("starts begin begins from | hour hour_of_day hour_of_week time time_of_day"),
    ],
    required: &[&["length", "factor"]],
};

fn read(sheet: &Sheet) -> Result<(Profile, Vec<Notice>), String> {
    if sheet.row_count() > MOST_PERIODS as u64 {
        return Err(format!(
            "a profile has at most {MOST_PERIODS} periods, and this has {}",
            sheet.row_count()
        ));
    }
    let totals = sheet.totals("length", "factor")?;
    let (mut rows, mut periods, mut names, mut bands) =
        (Vec::new(), Vec::new(), Names::default(), Vec::new());
    sheet.each_row(|row| {
        totals.check(row)?;
        periods.push(sheet.trusted(row, |row| {
            Ok(Period { length: sheet.required(row, "length")?, factor: sheet.required(row, "factor")? })
        })?);
        bands.push(names.index(&sheet.cell(row, "band")) as usize);
        rows.push(row.clone());
        Ok(())
    })?;
    let (order, sorted) = starts::order(sheet, &rows, &periods)?;
    let periods = Vec::from_iter(order.iter().map(|at| periods[*at]));
    let bands = Vec::from_iter(order.iter().map(|at| &names.spellings[bands[*at]]));
    let notices = Vec::from_iter(names.notice().into_iter().chain(sorted));
    let profile = Profile::new(periods)
        .and_then(|profile| if sheet.filled("band") > 0 { profile.with_bands(&bands) } else { Ok(profile) });
    profile.map(|profile| (profile, notices)).map_err(|invalid| match invalid.point {
        Some(point) => sheet.at(&rows[order[point]], invalid.field, &invalid),
        None => invalid.to_string(),
    })
}

/// The profile in a table with the columns `length`, `factor` and perhaps `band`, and any notices for the user.
pub fn read_profile(source: &Source) -> Result<(Profile, Vec<Notice>), Unreadable> {
    let mut sheet = Sheet::open(source, &WANTED)?;
    sheet.note_near_misses(&["band"]);
    let unit = sheet.unit("length").map(|(_, unit)| {
        let message = format!(
            "its lengths are in {unit}s, so the mean usage and the demand's rates are taken by the {unit} too"
        );
        Notice::new("profile_time_unit", message)
    });
    sheet.notices.extend(unit);
    let (profile, notices) = read(&sheet).map_err(|problem| source.fault(problem))?;
    sheet.notices.extend(notices);
    Ok((profile, sheet.notices))
}
