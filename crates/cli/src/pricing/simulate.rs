//! `simulate`: a policy played out event by event, beside the formulas.

use super::{product::Fleet, reading::Reading};
use oneprice::{Error, number::count, price, simulate};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Policy {
    /// The best price for each number of free units
    Dynamic,
    /// The one price of the paper's eq. (9)
    Constructed,
    /// The best one price
    Best,
    /// The best price for each band of a profile
    Bands,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Usage {
    /// As the paper assumes
    Exponential,
    /// Always the mean
    Fixed,
    /// With a logarithm whose standard deviation is 1
    Lognormal,
}

#[derive(clap::Args)]
pub struct Simulate {
    #[command(flatten)]
    fleet: Fleet,
    /// The policy to play
    #[arg(long, value_enum, default_value = "best")]
    policy: Policy,
    /// How usage times are spread about their mean
    #[arg(long, value_enum, default_value = "exponential")]
    usage: Usage,
    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count::<u64>(0..=u64::MAX))]
    seed: u64,
    /// Serve at least this many customers; a run also lasts at least 300 mean usage times
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = count::<u64>(simulate::CUSTOMERS))]
    customers: u64,
    /// Demand that repeats: a row for each period of a cycle, with the columns length, factor and perhaps band
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// With --policy bands, find this many in place of the profile's own
    #[arg(long, value_name = "K", requires = "profile", value_parser = count::<u32>(price::BANDS), allow_negative_numbers = true)]
    bands: Option<u32>,
    #[command(flatten)]
    reading: Reading,
}

impl Simulate {
    pub fn request(self) -> Result<simulate::Request, Error> {
        let mut request = simulate::Request::default();
        request.units = self.fleet.units;
        request.product = self.fleet.product.parsed()?;
        request.weights = self.fleet.weights.parse()?;
        request.policy = match self.policy {
            Policy::Dynamic => simulate::Policy::Dynamic,
            Policy::Constructed => simulate::Policy::Constructed,
            Policy::Best => simulate::Policy::Best,
            Policy::Bands => simulate::Policy::Bands,
        };
        request.usage = match self.usage {
            Usage::Exponential => simulate::Usage::Exponential,
            Usage::Fixed => simulate::Usage::Fixed,
            Usage::Lognormal => simulate::Usage::Lognormal,
        };
        request.seed = self.seed;
        request.customers = self.customers;
        request.profile = self.profile.map(Into::into);
        request.bands = self.bands;
        request.reading = self.reading.into();
        Ok(request)
    }
}
