//! `size`: how many units to own.

use super::{product::Product, reading::Reading};
use oneprice::{Error, number, size};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Size {
    #[command(flatten)]
    product: Product,
    /// A fixed rate of customers, in place of --demand, for sizing with no prices
    #[arg(long, group = "market", conflicts_with = "curve", value_parser = number::in_range, allow_negative_numbers = true)]
    rate: Option<f64>,
    /// With --rate, the price that they pay
    #[arg(long, requires = "rate", conflicts_with_all = ["demand", "current"], value_parser = number::in_range, allow_negative_numbers = true)]
    price: Option<f64>,
    /// With --current, how many units there are today
    #[arg(long, value_name = "C", value_parser = number::units, allow_negative_numbers = true)]
    units: Option<u32>,
    /// The cost of owning one unit for one unit of time
    #[arg(long, value_name = "COST", value_parser = number::in_range, allow_negative_numbers = true)]
    unit_cost: Option<f64>,
    /// Find the least fleet that serves this share of customers, such as 0.95 or 95%
    #[arg(long, value_name = "SHARE", value_parser = number::share, allow_negative_numbers = true)]
    service_level: Option<f64>,
    /// With --rate: customers queue, and the service level is the share who wait at most this long (Erlang C)
    #[arg(long, value_name = "TIME", value_parser = number::in_range, allow_negative_numbers = true)]
    within: Option<f64>,
    /// Demand that repeats: a row for each period of a cycle, with the columns length and factor
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// Draw the profit and the service level against the number of units
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Size {
    pub fn request(self) -> Result<size::Request, Error> {
        let mut request = size::Request::default();
        request.product = self.product.parsed()?;
        request.rate = self.rate;
        request.price = self.price;
        request.units = self.units;
        request.unit_cost = self.unit_cost;
        request.service_level = self.service_level;
        request.profile = self.profile.map(Into::into);
        request.within = self.within;
        request.plot = self.plot;
        request.reading = self.reading.into();
        Ok(request)
    }
}
