//! `classes`: a price for each kind of customer, where all share the units.

use super::reading::Reading;
use oneprice::{Error, classes, number};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Classes {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// It has a row for each class, with the columns name, mean_usage, demand, a and b, and optionally p0
    /// and cost. The demand is linear, exponential or logistic.
    file: PathBuf,
    /// How many units the classes share, up to a million
    #[arg(long, value_name = "C", value_parser = number::units, allow_negative_numbers = true)]
    units: u32,
    /// Prices and costs are for each unit of usage time, and not for each customer
    #[arg(long)]
    per_time: bool,
    /// Draw each class's price against its usage time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Classes {
    pub fn request(self) -> Result<classes::Request, Error> {
        let mut request = classes::Request::default();
        request.file = self.file.into();
        request.units = self.units;
        request.per_time = self.per_time;
        request.plot = self.plot;
        request.reading = self.reading.into();
        Ok(request)
    }
}
