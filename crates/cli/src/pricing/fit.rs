//! `fit`: from a log to a demand curve and a price.

use super::product::{Billing, family};
use super::reading::Reading;
use oneprice::{DateOrder, Error, Family, TimeUnit, fit, number};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Fit {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// A log of rentals has a row for each, with the columns start, end and price. That is the posted price,
    /// which holds for a stretch of time. A log of periods has price and sales, and optionally length and
    /// available, the share of time that a unit was free.
    log: PathBuf,
    /// How many units there were, up to a million
    #[arg(long, value_name = "C", value_parser = number::units, allow_negative_numbers = true)]
    units: u32,
    /// The shape of the demand curve
    #[arg(long, value_parser = family(), value_name = "SHAPE", default_value = "exponential")]
    curve: Family,
    /// The unit of all times and rates, from second to year; for a log with dates the default is day
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// How long a customer keeps a unit, on average; a log of periods needs it
    #[arg(long, value_name = "TIME", value_parser = number::amount, allow_negative_numbers = true)]
    mean_usage: Option<f64>,
    #[command(flatten)]
    billing: Billing,
    /// Draw the fitted curve beside the sales, the profit against price, and the demand by hour
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// How to read 03/04/2024, if no date settles it: day-first, month-first or year-first
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// Leave out the rows that cannot be read, and say how many
    #[arg(long)]
    skip_bad_rows: bool,
}

impl Fit {
    pub fn request(self) -> Result<fit::Request, Error> {
        let mut request = fit::Request::default();
        request.log = self.log.into();
        request.units = self.units;
        request.curve = Some(self.curve);
        request.time_unit = self.time_unit;
        request.mean_usage = self.mean_usage;
        request.billing = self.billing.into();
        request.plot = self.plot;
        request.reading = self.reading.into();
        request.dates = self.dates;
        request.skip_bad_rows = self.skip_bad_rows;
        Ok(request)
    }
}
