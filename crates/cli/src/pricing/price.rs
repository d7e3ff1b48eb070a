//! `price`: the one price for one product, in plain words.

use super::{product::Fleet, reading::Reading};
use oneprice::{Error, number, price};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Price {
    #[command(flatten)]
    fleet: Fleet,
    /// Also show what this price would earn
    #[arg(long, value_name = "PRICE", value_parser = number::amount, allow_negative_numbers = true)]
    at: Option<f64>,
    /// Demand that repeats: a row for each period of a cycle, with the columns length, factor and perhaps band
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// Divide the profile into this many bands, such as peak and off-peak, and price each
    #[arg(long, value_name = "K", requires = "profile", value_parser = number::count::<u32>(price::BANDS), allow_negative_numbers = true)]
    bands: Option<u32>,
    /// Draw the dynamic prices against the static one, and the objective against price; or the profile's cycle
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Price {
    pub fn request(self) -> Result<price::Request, Error> {
        let mut request = price::Request::default();
        request.units = self.fleet.units;
        request.product = self.fleet.product.parsed()?;
        request.weights = self.fleet.weights.parse()?;
        request.at = self.at;
        request.profile = self.profile.map(Into::into);
        request.bands = self.bands;
        request.plot = self.plot;
        request.reading = self.reading.into();
        Ok(request)
    }
}
