//! `plan`: from a log to a fleet size and a price.

use super::product::Billing;
use super::reading::Reading;
use oneprice::{DateOrder, Error, TimeUnit, number, plan};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Plan {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// It has a row for each rental, with the columns start and end, and price if there are prices. That is the
    /// posted price, which holds for a stretch of time.
    log: PathBuf,
    /// How many units there were, in each group; by default, the most that were ever out at once
    #[arg(long, value_name = "N", value_parser = number::units, allow_negative_numbers = true)]
    units: Option<u32>,
    /// Find the least fleet that serves this share of the customers, such as 0.95
    #[arg(long, value_name = "SHARE", value_parser = number::share, allow_negative_numbers = true)]
    service_level: Option<f64>,
    /// The cost of owning one unit for one unit of time; with no --service-level, find the most profitable fleet
    #[arg(long, value_name = "COST", value_parser = number::amount, allow_negative_numbers = true)]
    unit_cost: Option<f64>,
    #[command(flatten)]
    billing: Billing,
    /// Make a plan for each site or product in this column
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// Keep only the rows with this value; it may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = condition)]
    only: Vec<(String, String)>,
    /// Keep only the rentals that start on this date or later
    #[arg(long, value_name = "DATE", allow_negative_numbers = true)]
    from: Option<String>,
    /// Keep only the rentals that start on this date or earlier
    #[arg(long, value_name = "DATE", allow_negative_numbers = true)]
    to: Option<String>,
    /// Plan for this many times the log's demand, such as 1.2
    #[arg(long, value_name = "FACTOR", value_parser = number::amount, allow_negative_numbers = true)]
    growth: Option<f64>,
    /// Today's price, where the log gives no demand curve
    #[arg(long, value_parser = number::amount, allow_negative_numbers = true)]
    price: Option<f64>,
    /// What to assume where the log gives no demand curve: -1.4 means 1.4% fewer customers for 1% more on the price
    #[arg(long, value_parser = number::amount, allow_negative_numbers = true)]
    elasticity: Option<f64>,
    /// How long a customer waits for a unit, such as 15min; a bare number is in the unit of time
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    patience: Option<String>,
    /// For the customers who are added to the log's; the same seed gives the same answer
    #[arg(long, value_name = "N", value_parser = number::count::<u64>(0..=u64::MAX), allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Write the plan as one page, which prints well
    #[arg(long, value_name = "FILE.html")]
    out: Option<PathBuf>,
    /// Write the log's mean week, for `price --profile`
    #[arg(long, value_name = "FILE.csv")]
    write_profile: Option<PathBuf>,
    /// The unit of all times and rates, from second to year; for a log with dates the default is day
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    #[command(flatten)]
    reading: Reading,
    /// How to read 03/04/2024, if no date settles it: day-first, month-first or year-first
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// Leave out the rows that cannot be read, and say how many
    #[arg(long)]
    skip_bad_rows: bool,
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("expected a heading, = and a value, as in site=North")?;
    Ok((column.trim().into(), value.trim().into()))
}

impl Plan {
    pub fn request(self) -> Result<plan::Request, Error> {
        let mut request = plan::Request::default();
        request.log = self.log.into();
        request.units = self.units;
        request.service_level = self.service_level;
        request.unit_cost = self.unit_cost;
        request.billing = self.billing.into();
        request.by = self.by;
        request.only = self.only;
        request.from = self.from;
        request.to = self.to;
        request.growth = self.growth;
        request.price = self.price;
        request.elasticity = self.elasticity;
        request.patience = self.patience.as_deref().map(str::parse).transpose()?;
        request.seed = self.seed;
        request.out = self.out;
        request.write_profile = self.write_profile;
        request.time_unit = self.time_unit;
        request.reading = self.reading.into();
        request.dates = self.dates;
        request.skip_bad_rows = self.skip_bad_rows;
        Ok(request)
    }
}
