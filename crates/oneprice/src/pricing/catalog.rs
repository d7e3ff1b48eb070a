//! Prices for a table of products.

use crate::destination::{Destination, Kind};
use crate::{Command, Data, Error, Outcome, Reading, Run, Series, Warning};
use oneprice_sheets::{Catalog, Progress};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use std::{fmt, fs, path::Path, path::PathBuf};

pub use oneprice_sheets::Layout;

/// The errors of further rows are in the output alone.
const MOST_PROBLEMS_TOLD: u64 = 100;

/// Price every product in a table.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A row for each product.
    pub file: Data,
    /// Where to write the priced catalogue: a workbook if it ends in `.xlsx`, or else CSV. Without it, the answer
    /// holds the rows.
    pub out: Option<PathBuf>,
    /// Whether CSV starts with a byte-order mark, which Excel needs to read accents.
    pub bom: bool,
    /// Whether prices and costs are for each unit of usage time, and not for each customer.
    pub per_time: bool,
    /// How to read the table.
    pub reading: Reading,
}

/// A priced catalogue, or where it was written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// Where it was written, if the request names a file.
    pub out: Option<String>,
    /// How many rows it has.
    pub count: u64,
    /// How many of them were refused. Each is in the output, with its error.
    pub refused: u64,
    /// Each row, by column, if it was not written elsewhere.
    pub rows: Vec<Map<String, Value>>,
    /// The same table with each column in its own type, for a DataFrame. In `rows` the input's cells are text.
    pub columns: Vec<Series>,
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.out {
            Some(out) => {
                json!({ "out": out, "rows": self.count, "refused": self.refused }).serialize(serializer)
            }
            None => serializer.collect_map([("rows", &self.rows)]),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let place = self.out.as_ref().map_or(String::new(), |path| format!(" into {path}"));
        writeln!(out, "Priced {} of {} rows{place}.", self.count - self.refused, self.count)
    }
}

impl crate::Answer for Answer {
    fn outcome(&self) -> Outcome {
        Outcome::done_if(self.refused == 0)
    }
}

#[derive(Clone, Copy)]
enum Form {
    Text(Layout),
    Workbook,
}

impl Form {
    fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().and_then(|extension| extension.to_str()).unwrap_or("").to_lowercase().as_str()
        {
            "xlsx" => Ok(Self::Workbook),
            other @ ("xls" | "xlsm" | "xlsb" | "ods" | "numbers" | "gz" | "parquet") => Err(Error::Argument(
                format!("--out: a .{other} file cannot be written: name one that ends in .xlsx or .csv"),
            )),
            _ => Ok(Self::Text(Layout::Csv)),
        }
    }
}

/// Whether each line of `output` is that of `input`, with more cells.
fn only_adds_columns(input: &[u8], output: &[u8]) -> bool {
    fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        text.split(|byte| matches!(byte, b'\r' | b'\n')).filter(|line| !line.is_empty())
    }
    let mut written = lines(output);
    lines(input).all(|line| {
        let added = written.next().and_then(|written| written.strip_prefix(line));
        added.is_some_and(|added| matches!(added, [] | [b',', ..]))
    })
}

impl Request {
    fn read(&self, run: &Run) -> Result<Catalog, Error> {
        let catalog = Catalog::read(&self.reading.source(&self.file, self.per_time, run))?;
        run.notices(&self.file, catalog.notices());
        Ok(catalog)
    }

    /// Runs `work`, which prices the catalogue, and tells the user of its progress and of the rows that it refuses.
    fn reporting<T>(
        &self,
        catalog: Catalog,
        run: &Run,
        work: impl FnOnce(Catalog, &mut (dyn FnMut(Progress) + Send)) -> io::Result<T>,
    ) -> io::Result<(Answer, T)> {
        let (count, mut done, mut refused) = (catalog.row_count(), 0, 0);
        let mut report = |progress: Progress| {
            for error in progress.errors {
                refused += 1;
                if refused <= MOST_PROBLEMS_TOLD {
                    let message = format!("{}: {}", self.file, error.replace(char::is_control, " "));
                    run.problem(&Warning::new("row_refused", message));
                }
            }
            done += progress.rows;
            run.progress("pricing", done as f64 / count as f64);
        };
        let result = work(catalog, &mut report)?;
        if refused > 0 {
            let message =
                format!("{refused} of {count} rows were refused: each is in the output, with its error");
            run.problem(&Warning::new("rows_refused", message));
        }
        Ok((Answer { count, refused, ..Answer::default() }, result))
    }

    fn write(
        &self,
        catalog: Catalog,
        form: Form,
        out: &mut (dyn Write + Send),
        run: &Run,
    ) -> io::Result<Answer> {
        let written = self.reporting(catalog, run, |catalog, report| {
            match form {
                Form::Workbook => catalog.price_into_workbook(out, report)?,
                Form::Text(layout) => {
                    if self.bom && layout == Layout::Csv {
                        out.write_all("\u{feff}".as_bytes())?;
                    }
                    catalog.price(layout, out, report)?;
                }
            }
            out.flush()
        });
        written.map(|(answer, ())| answer)
    }

    /// Writes each row to `stream` as it is priced, and keeps none in memory. The request's `out` is not used.
    /// A reader that closes the stream early ends the work, and is no error.
    pub fn stream(
        &self,
        layout: Layout,
        stream: &mut (dyn Write + Send),
        run: &Run,
    ) -> Result<Answer, Error> {
        run.on_threads(|| match self.write(self.read(run)?, Form::Text(layout), stream, run) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Answer::default()),
            written => written.map_err(|error| Error::Output(error.to_string())),
        })
    }

    /// Adds the prices to the CSV file that was read, if each of its lines stays as it is.
    fn in_place(&self, path: &Path, destination: &Destination, run: &Run) -> Result<Answer, Error> {
        let failed = |cause: &dyn fmt::Display| Error::Output(format!("{}: {cause}", path.display()));
        let mut priced = Vec::new();
        let answer = self.write(self.read(run)?, Form::Text(Layout::Csv), &mut priced, run);
        let answer = answer.map_err(|error| failed(&error))?;
        if !only_adds_columns(&fs::read(path).map_err(|error| failed(&error))?, &priced) {
            return Err(failed(
                &"this is an input, and the output would rewrite some of it: name a new file",
            ));
        }
        run.unless_cancelled()?;
        destination.write(|out| out.write_all(&priced))?;
        Ok(Answer { out: Some(path.display().to_string()), ..answer })
    }

    fn in_memory(&self, run: &Run) -> Result<Answer, Error> {
        run.on_threads(|| {
            let priced =
                self.reporting(self.read(run)?, run, |catalog, report| catalog.price_in_memory(report));
            let (answer, table) = priced.map_err(|error| Error::Input(format!("{}: {error}", self.file)))?;
            Ok(Answer { rows: table.rows, columns: table.columns, ..answer })
        })
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let Some(path) = &self.out else { return self.in_memory(run) };
        let form = Form::of(path)?;
        if let (Form::Text(_), Some(destination)) =
            (form, self.file.path().and_then(|input| Destination::in_place(path, input)))
        {
            return run.on_threads(|| self.in_place(path, &destination?, run));
        }
        let destination = Destination::new(path, &Kind::Catalogue, self.file.path())?;
        run.on_threads(|| {
            let catalog = self.read(run)?;
            let answer = destination.write(|out| self.write(catalog, form, out, run))?;
            Ok(Answer { out: Some(path.display().to_string()), ..answer })
        })
    }
}
