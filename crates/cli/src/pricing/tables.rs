//! `tables`: section 5 rerun, beside the printed values.

use oneprice::{Error, number::count, tables};

#[derive(clap::Args)]
pub struct Tables {
    /// The same seed gives the same instances
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count::<u64>(0..=u64::MAX))]
    seed: u64,
    /// Random instances for each cell, up to a million
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count::<u32>(tables::INSTANCES))]
    instances: u32,
}

impl Tables {
    pub fn request(self) -> Result<tables::Request, Error> {
        let mut request = tables::Request::default();
        request.seed = self.seed;
        request.instances = self.instances;
        Ok(request)
    }
}
