//! The flags that say how to read a user's file.

use oneprice::DecimalMark;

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

impl From<Reading> for oneprice::Reading {
    fn from(flags: Reading) -> Self {
        let mut reading = Self::default();
        reading.encoding = flags.encoding;
        reading.decimal = flags.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        reading.sheet = flags.sheet;
        reading.columns = flags.columns.into_iter().flat_map(|pairs| pairs.0).collect();
        reading
    }
}
