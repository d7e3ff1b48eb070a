//! `catalog`: prices for a file of products.

use super::reading::{Reading, tell};
use crate::output::{Exit, Format, Output, note, unless_closed};
use crate::progress::Progress;
use oneprice_sheets::Layout;
use serde_json::json;
use std::io::{self, Write};
use std::path::PathBuf;

/// Further errors are in the output alone.
const MOST_ERRORS_SHOWN: usize = 100;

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
    fn writes_workbook(&self) -> anyhow::Result<bool> {
        let extension =
            self.out.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or("").to_lowercase();
        let is_other_workbook = ["xls", "xlsm", "xlsb", "ods", "numbers"].contains(&extension.as_str());
        anyhow::ensure!(
            !is_other_workbook,
            "--out: a .{extension} file cannot be written: name one that ends in .xlsx or .csv"
        );
        let own_path = std::fs::canonicalize(&self.file).ok();
        let is_input = own_path.is_some()
            && self.out.as_ref().and_then(|path| std::fs::canonicalize(path).ok()) == own_path;
        anyhow::ensure!(
            !(is_input && extension == "xlsx"),
            "--out names the workbook that is read, whose formulas and other sheets would be lost: name a new file"
        );
        Ok(extension == "xlsx")
    }

    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let writes_workbook = self.writes_workbook()?;
        let catalog = oneprice_sheets::Catalog::read(&self.reading.source(&self.file, self.per_time))?;
        let (name, rows) = (self.file.display(), catalog.row_count());
        tell(&self.file, catalog.notices());
        let (mut bar, mut done, mut refused) = (Progress::new("pricing"), 0, 0);
        let mut report = |progress: oneprice_sheets::Progress| {
            for error in progress.errors {
                refused += 1;
                if refused <= MOST_ERRORS_SHOWN {
                    bar.note(&format!("{name}: {}", error.replace(char::is_control, " ")));
                }
            }
            done += progress.rows;
            bar.reach(done as f64 / rows as f64);
        };
        let layout =
            if output.format == Format::Json && self.out.is_none() { Layout::Json } else { Layout::Csv };
        let price = |out: &mut (dyn Write + Send)| {
            if writes_workbook {
                return catalog.price_into_workbook(out, &mut report);
            }
            out.write_all(if self.bom && layout == Layout::Csv { "\u{feff}" } else { "" }.as_bytes())?;
            catalog.price(layout, out, &mut report).and_then(|()| out.flush())
        };
        match &self.out {
            Some(path) => oneprice_verifier::write_atomically(path, |out| {
                price(out).map_err(|error| oneprice_verifier::InputError::of_file(path, error))
            })?,
            None => unless_closed(price(&mut io::BufWriter::new(io::stdout())))?,
        }
        drop(bar);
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
