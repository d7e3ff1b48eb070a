//! A user's table of prices and rates.

use crate::Unreadable;
use crate::sheet::{Column, Options, Sheet};
use oneprice_model::Demand;
use std::path::Path;

const COLUMNS: [Column; 2] = [
    Column { names: &["price", "prices"], required: true, numeric: true },
    Column { names: &["rate", "rates", "demand"], required: true, numeric: true },
];

/// Far more rows than the model takes are not kept in memory.
const MOST_ROWS: u64 = 100_000;

/// The demand curve in a file with the columns `price` and `rate`, and any notices for the user.
pub fn read_demand_table(path: &Path, options: &Options) -> Result<(Demand, Vec<String>), Unreadable> {
    let (sheet, mut reader) = Sheet::open(path, options, &COLUMNS)?;
    let in_file = |problem: String| Unreadable(format!("{}: {problem}", sheet.name));
    if sheet.row_count > MOST_ROWS {
        return Err(in_file(format!("{} rows are too many for a demand table", sheet.row_count)));
    }
    let (mut rows, mut points) = (Vec::new(), Vec::new());
    while let Some(row) = reader.next_row().map_err(|error| in_file(error.to_string()))? {
        sheet.check_width(&row).map_err(in_file)?;
        let value = |column| {
            sheet
                .number(&row, column)?
                .map(|read| read.0)
                .ok_or_else(|| sheet.at(&row, column, "the cell is empty"))
        };
        points.push((value(0).map_err(in_file)?, value(1).map_err(in_file)?));
        rows.push(row);
    }
    let demand = Demand::table(&points).map_err(|invalid| match invalid.point {
        Some(point) => {
            in_file(sheet.at(&rows[point], usize::from(invalid.field == "rate"), &invalid.to_string()))
        }
        None => in_file(invalid.to_string()),
    })?;
    Ok((demand, sheet.notices))
}
