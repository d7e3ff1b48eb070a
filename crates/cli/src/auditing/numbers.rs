//! The flags of the commands that work out one of the paper's numbers.

use oneprice::{MOST_UNITS, bound, derive, number::count};

#[derive(clap::Args)]
pub struct Derive {
    /// The capacity C, up to 10: each one more has nearly four times the terms
    #[arg(long, value_name = "C", value_parser = count::<u32>(1..=u64::from(derive::MOST_UNITS)))]
    units: u32,
}

impl Derive {
    pub fn request(self) -> derive::Request {
        let mut request = derive::Request::default();
        request.units = self.units;
        request
    }
}

#[derive(clap::Args)]
pub struct Bound {
    /// The capacity C, up to a million; up to 100 the fraction is given too
    #[arg(long, value_name = "C", value_parser = count::<u32>(1..=u64::from(MOST_UNITS)))]
    units: u32,
}

impl Bound {
    pub fn request(self) -> bound::Request {
        let mut request = bound::Request::default();
        request.units = self.units;
        request
    }
}
