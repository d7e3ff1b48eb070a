//! A user's table of prices and rates.

use crate::sheet::{Column, Kind, Sheet, Wanted};
use crate::{Notice, Source, Unreadable};
use oneprice_model::Demand;

const WANTED: Wanted = Wanted {
    columns: &[
        Column::new("price", Kind::Money).or("prices"),
        Column::new("rate", Kind::Rate).or("rates demand"),
    ],
    required: &[&["price", "rate"]],
};

/// Far more rows than the model takes are not kept in memory.
const MOST_ROWS: u64 = 100_000;

fn read(sheet: &Sheet, per_time: bool) -> Result<Demand, String> {
    if sheet.row_count() > MOST_ROWS {
        return Err(format!("{} rows are too many for a demand table", sheet.row_count()));
    }
    sheet.check_one_unit(if per_time { &["price", "rate"] } else { &[] })?;
    let (mut rows, mut points) = (Vec::new(), Vec::new());
    sheet.each_row(|row| {
        points.push(
            sheet.trusted(row, |row| Ok((sheet.required(row, "price")?, sheet.required(row, "rate")?)))?,
        );
        rows.push(row.clone());
        Ok(())
    })?;
    Demand::table(&points).map_err(|invalid| match invalid.point {
        Some(point) => sheet.at(&rows[point], invalid.field, &invalid),
        None => invalid.to_string(),
    })
}

/// The demand curve in a file with the columns `price` and `rate`, and any notices for the user.
pub fn demand_table(source: &Source) -> Result<(Demand, Vec<Notice>), Unreadable> {
    let mut sheet = Sheet::open(source, &WANTED)?;
    sheet.notices.extend(sheet.timed_money("price").filter(|_| !source.per_time));
    Ok((read(&sheet, source.per_time).map_err(|problem| source.fault(problem))?, sheet.notices))
}
