//! The flags that say how to read a user's file.

use crate::output::note;
use oneprice_sheets::{DecimalMark, Options, Source};
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading a file")]
pub struct Reading {
    /// The CSV file's encoding, such as windows-1251, if it is not Unicode
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The file's decimal mark, if its numbers leave that open
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The workbook's sheet, in place of the first that has the columns
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The file's own headings for our columns, as in price=Tariff
    #[arg(long, value_name = "OURS=YOURS,...", value_parser = renamings)]
    columns: Vec<Renamings>,
}

#[derive(Clone)]
struct Renamings(Vec<(String, String)>);

fn renamings(text: &str) -> Result<Renamings, String> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), pairs.last_mut()) {
            (Some((ours, theirs)), _) => pairs.push((ours.trim().to_lowercase(), theirs.into())),
            // A heading may have a comma of its own.
            (None, Some(last)) => last.1 += &format!(",{part}"),
            (None, None) => {
                return Err("expected our name, = and your heading, as in start=Arrival,end=Departure".into());
            }
        }
    }
    Ok(Renamings(pairs.into_iter().map(|(ours, theirs)| (ours, theirs.trim().into())).collect()))
}

impl Reading {
    pub fn source(&self, path: &Path, per_time: bool) -> Source {
        let decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        Source {
            sheet: self.sheet.clone(),
            per_time,
            columns: self.columns.iter().flat_map(|pairs| pairs.0.clone()).collect(),
            ..Source::new(path, &Options { encoding: self.encoding.clone(), decimal })
        }
    }
}

/// Tells the user how the file at `path` was read.
pub fn tell(path: &Path, notices: &[String]) {
    notices.iter().for_each(|notice| note(&format!("note: {}: {notice}", path.display())));
}
