//! A user's table of the periods of a cycle.

use crate::sheet::{Column, Kind, Sheet, Wanted};
use crate::{Source, Unreadable};
use oneprice_model::{MOST_PERIODS, Period, Profile};

const WANTED: Wanted = Wanted {
    columns: &[
        Column::new("length", Kind::Duration).or("duration"),
        Column::new("factor", Kind::Ratio).or("multiplier"),
        Column::new("band", Kind::Text).or("bands"),
    ],
    required: &[&["length", "factor"]],
};

fn read(sheet: &Sheet) -> Result<Profile, String> {
    if sheet.row_count() > MOST_PERIODS as u64 {
        return Err(format!("{} rows are too many: a profile has at most {MOST_PERIODS}", sheet.row_count()));
    }
    let (mut rows, mut periods) = (Vec::new(), Vec::new());
    sheet.each_row(|row| {
        periods.push(sheet.trusted(row, |row| {
            Ok(Period { length: sheet.required(row, "length")?, factor: sheet.required(row, "factor")? })
        })?);
        rows.push(row.clone());
        Ok(())
    })?;
    let bands = Vec::from_iter(rows.iter().map(|row| sheet.cell(row, "band").trim()));
    let has_bands = bands.iter().any(|band| !band.is_empty());
    let profile =
        Profile::new(periods).and_then(|all| if has_bands { all.with_bands(&bands) } else { Ok(all) });
    profile.map_err(|invalid| match invalid.point {
        Some(period) => sheet.at(&rows[period], invalid.field, &invalid),
        None => invalid.to_string(),
    })
}

/// The profile in a file with the columns `length`, `factor` and perhaps `band`, and any notices for the user.
pub fn read_profile(source: &Source) -> Result<(Profile, Vec<String>), Unreadable> {
    let sheet = Sheet::open(source, &WANTED)?;
    Ok((read(&sheet).map_err(|problem| source.fault(problem))?, sheet.notices))
}
