//! `catalog`: prices for a file of products.

use super::fleet::Reading;
use crate::output::{Exit, Format, Output, note, unless_closed};
use indicatif::{ProgressBar, ProgressStyle};
use oneprice_catalog::{Layout, Progress};
use serde_json::json;
use std::io::{self, Write};
use std::path::PathBuf;

/// Further errors are in the output alone.
const MOST_ERRORS_SHOWN: usize = 100;

#[derive(clap::Args)]
pub struct Catalog {
    /// A CSV file, or - for standard input
    ///
    /// It has the columns name, units, mean_usage, demand, a and b, and optionally p0, cost, w_profit,
    /// w_share and w_service. The demand is linear, exponential or logistic.
    file: PathBuf,
    /// Write the priced catalogue here, as CSV, in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Start the CSV with a byte-order mark, which Excel needs to read accents
    #[arg(long)]
    bom: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Catalog {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let catalog = oneprice_catalog::Catalog::open(&self.file, &self.reading.options())?;
        let (name, rows) = (self.file.display(), catalog.row_count());
        catalog.notices().iter().for_each(|notice| note(&format!("note: {name}: {notice}")));
        let bar = ProgressBar::new(rows)
            .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} rows, {eta} left")?);
        let mut refused = 0;
        let mut report = |progress: Progress| {
            for error in progress.errors {
                refused += 1;
                if refused <= MOST_ERRORS_SHOWN {
                    bar.suspend(|| note(&format!("{name}: {}", error.replace(char::is_control, " "))));
                }
            }
            bar.inc(progress.rows as u64);
        };
        let layout =
            if output.format == Format::Json && self.out.is_none() { Layout::Json } else { Layout::Csv };
        let price = |out: &mut (dyn Write + Send)| {
            out.write_all(if self.bom && layout == Layout::Csv { "\u{feff}" } else { "" }.as_bytes())?;
            catalog.price(layout, out, &mut report).and_then(|()| out.flush())
        };
        match &self.out {
            Some(path) => oneprice_verifier::write_atomically(path, |out| {
                price(out).map_err(|error| oneprice_verifier::InputError::of_file(path, error))
            })?,
            None => unless_closed(price(&mut io::BufWriter::new(io::stdout())))?,
        }
        bar.finish_and_clear();
        if refused > 0 {
            note(&format!("{refused} of {rows} rows were refused: each is in the output, with its error"));
        }
        if let Some(path) = self.out.as_ref().map(|path| path.display().to_string()) {
            let text = || format!("Priced {} of {rows} rows into {path}.\n", rows - refused as u64);
            output.show(text, || json!({ "out": path, "rows": rows, "refused": refused }))?;
        }
        Ok(Exit::done_if(refused == 0))
    }
}
