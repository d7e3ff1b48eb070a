//! Commands on a reviewer's own claims.

use super::{Proofs, seconds};
use crate::flags::count;
use crate::memory;
use crate::output::{Exit, Output, note};
use oneprice_review::{Review, enclose, needs_lemmas, open_typed, roots};
use oneprice_verifier::{InputError, Limits, Paper, write_text};
use serde_json::json;
use std::{path::PathBuf, time::Duration};

fn notes(readings: &[String]) -> String {
    readings.iter().map(|reading| format!("  note: {reading}\n")).collect()
}

#[derive(clap::Args)]
struct Search {
    /// Write the claims with their certificates, for `check` to replay with no search
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    proofs: Proofs,
}

impl Search {
    fn finish(&self, review: &Review) -> anyhow::Result<Exit> {
        if let Some(path) = &self.save {
            match review.saved() {
                Ok(text) => write_text(path, &text)?,
                Err(reason) => note(&format!("{} is not written: {reason}", path.display())),
            }
        }
        Ok(Exit::of_audit(&review.audit))
    }
}

#[derive(clap::Args)]
pub struct Prove {
    /// A claim about all real values of its variables, such as "1 + x <= exp(x)", in plain text or LaTeX
    #[arg(allow_hyphen_values = true)]
    claim: String,
    /// A hypothesis, such as "0 <= x <= 1", "a, b > 0", "x in [0, 1)" or "k integer"; give as many as you need
    #[arg(long, value_name = "HYPOTHESIS", allow_hyphen_values = true)]
    given: Vec<String>,
    #[command(flatten)]
    search: Search,
}

impl Prove {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        memory::watch();
        let with =
            |paper: Paper| open_typed(paper, &self.claim, &self.given, &self.search.proofs.rules().limits);
        // Reading the paper takes longer than most proofs, so a claim that names nothing of it goes without.
        let alone = self
            .search
            .proofs
            .proofs
            .is_none()
            .then(|| with(Paper::default()).ok())
            .flatten()
            .filter(|(paper, _)| !needs_lemmas(paper));
        let (paper, readings) = alone.map_or_else(|| with(self.search.proofs.load()?), Ok)?;
        let review = Review::new(&paper, self.search.proofs.rules())?;
        let json = || {
            let mut claim = review.records().claims.pop()?;
            (claim.record.filed, claim.readings) = (None, readings.clone());
            Some(claim)
        };
        output.show(|| review.text(false) + &notes(&readings), json)?;
        self.search.finish(&review)
    }
}

#[derive(clap::Args)]
pub struct Check {
    /// A claim file, or a folder of them
    path: PathBuf,
    #[command(flatten)]
    search: Search,
}

impl Check {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        self.search.proofs.review(&self.path, |review| {
            output.show(|| review.text(true), || review.records())?;
            self.search.finish(review)
        })
    }
}

#[derive(clap::Args)]
pub struct Roots {
    /// A polynomial in one variable, such as "x^3 - 2"
    #[arg(allow_hyphen_values = true)]
    polynomial: String,
    /// The interval's lower end, which is included
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    from: Option<String>,
    /// The interval's upper end, which is included
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    to: Option<String>,
    /// Each enclosure is less than 10^-N wide; up to 100000
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = count::<u32>(0..=u64::from(roots::MOST_DIGITS)))]
    digits: u32,
    /// How long to search
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl Roots {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let found = match roots::roots(
            &self.polynomial,
            (self.from.as_deref(), self.to.as_deref()),
            self.digits,
            &Limits::of_time(self.timeout),
        ) {
            Err(InputError::Stopped(stop)) => {
                note(&format!("undecided: {stop}; raise it with --timeout"));
                return Ok(Exit::Undecided);
            }
            found => found?,
        };
        let line = |roots::Root { ends: [low, high], multiplicity }: &roots::Root| {
            let times =
                if *multiplicity > 1 { format!("  (multiplicity {multiplicity})") } else { String::new() };
            if low == high {
                format!("  {low}{times}\n")
            } else {
                format!("  between {low} and {high}{times}\n")
            }
        };
        let (plural, place) = (
            if found.len() == 1 { "" } else { "s" },
            if self.from.is_some() || self.to.is_some() { " in the interval" } else { "" },
        );
        let text = || {
            format!(
                "{} distinct real root{plural}{place}, counted by the kernel\n{}",
                found.len(),
                found.iter().map(line).collect::<String>()
            )
        };
        let entry = |root: &roots::Root| json!({ "low": root.ends[0], "high": root.ends[1], "multiplicity": root.multiplicity });
        output.show(text, || json!({ "roots": Vec::from_iter(found.iter().map(entry)) })).map(|()| Exit::Done)
    }
}

#[derive(clap::Args)]
pub struct Enclose {
    /// An expression with no variables, such as "1 - 1/e"
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// The enclosure is less than 10^-N wide; up to 100000
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = count::<u32>(0..=u64::from(roots::MOST_DIGITS)))]
    digits: u32,
    /// How long to work
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl Enclose {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        memory::watch();
        let found = enclose::enclose(
            &super::built_in()?,
            &self.expression,
            self.digits,
            &Limits::of_time(self.timeout),
        );
        let found = match found {
            Err(InputError::Stopped(stop)) => enclose::Enclosed::Undecided(stop.to_string()),
            found => found?,
        };
        let found = match found {
            enclose::Enclosed::Between(found) => found,
            enclose::Enclosed::Undefined(reason) => {
                note(&format!("undefined: {reason}"));
                return Ok(Exit::Failed);
            }
            enclose::Enclosed::Undecided(reason) => {
                note(&format!("undecided: {reason}"));
                return Ok(Exit::Undecided);
            }
        };
        let text = || {
            format!(
                "{}\n  >= {}\n  <= {}\n{}",
                found.expression,
                found.low,
                found.high,
                notes(&found.readings)
            )
        };
        output.show(text, || &found).map(|()| Exit::Done)
    }
}
