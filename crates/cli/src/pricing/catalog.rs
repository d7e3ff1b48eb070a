//! `catalog`: prices for a file of products.

use super::reading::Reading;
use crate::output::{Format, Output};
use oneprice::catalog::{self, Layout};
use oneprice::{Answer, Error, Outcome};
use std::{io, path::PathBuf};

#[derive(clap::Args)]
pub struct Catalog {
    /// A CSV file or a workbook, or - for standard input
    ///
    /// It has the columns name, units, mean_usage, demand, a and b, and optionally p0, cost, w_profit,
    /// w_share and w_service. The demand is linear, exponential or logistic.
    file: PathBuf,
    /// Write the priced catalogue here, in place of standard output: a workbook if it ends in .xlsx, or else CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Start the CSV with a byte-order mark, which Excel needs to read accents
    #[arg(long)]
    bom: bool,
    /// Prices and costs are for each unit of usage time, and not for each customer
    #[arg(long)]
    per_time: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Catalog {
    fn request(self) -> Result<catalog::Request, Error> {
        let mut request = catalog::Request::default();
        request.file = self.file.into();
        request.out = self.out;
        request.bom = self.bom;
        request.per_time = self.per_time;
        request.reading = self.reading.into();
        Ok(request)
    }

    /// With no file to write, the rows go to standard output as they are priced.
    pub fn run(self, output: Output) -> Result<Outcome, Error> {
        let request = self.request()?;
        if request.out.is_some() {
            return output.answer(&request);
        }
        let layout = if output.format == Format::Json { Layout::Json } else { Layout::Csv };
        let mut stdout = io::BufWriter::new(io::stdout());
        crate::progress::watch(|run| request.stream(layout, &mut stdout, run)).map(|answer| answer.outcome())
    }
}
