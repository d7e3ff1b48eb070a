//! The reviewer's commands.

pub mod numbers;
pub mod paper;
pub mod review;

use crate::memory;
use oneprice_review::Review;
use oneprice_verifier::{Audit, Comparison, InputError, Limits, Paper, Rules, Sources};
use std::path::{Path, PathBuf};
use std::{mem::ManuallyDrop, time::Duration};

include!(concat!(env!("OUT_DIR"), "/proofs.rs"));

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e6);
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, above 0 and up to a million".into())
}

#[derive(clap::Args)]
pub struct Proofs {
    /// A folder of proofs to use in place of the built-in ones
    #[arg(long, value_name = "DIR")]
    proofs: Option<PathBuf>,
    /// Take the files' own `assume` claims on trust, and list them under all that rests on them
    #[arg(long)]
    allow_assumptions: bool,
    /// How long to spend on each claim
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
}

fn built_in() -> Result<Paper, InputError> {
    Paper::new(Sources::embedded(FOLDERS))
}

impl Proofs {
    fn load(&self) -> Result<Paper, InputError> {
        memory::watch();
        self.proofs.as_ref().map_or_else(built_in, |folder| Paper::new(Sources::read(folder)?))
    }

    fn rules(&self) -> Rules {
        Rules { any_assumption: self.allow_assumptions, limits: Limits::of_time(self.timeout) }
    }

    /// Replays the claims with these ids, or all, for `then` to show.
    fn audit<T>(&self, ids: &[String], then: impl FnOnce(&Audit) -> anyhow::Result<T>) -> anyhow::Result<T> {
        // Freeing the proofs would take a sixth as long as checking them.
        let paper = ManuallyDrop::new(self.load()?);
        let mut audit = ManuallyDrop::new(Audit::run(&paper, ids, self.rules())?);
        if self.proofs.is_some() {
            audit.comparison = Comparison::new(&paper, &built_in()?);
        }
        then(&audit)
    }

    /// Decides the claims at `path`, over these proofs, for `then` to show.
    fn review<T>(&self, path: &Path, then: impl FnOnce(&Review) -> anyhow::Result<T>) -> anyhow::Result<T> {
        let paper =
            ManuallyDrop::new(oneprice_review::open(self.load()?, Sources::at(path)?, &self.rules().limits)?);
        let mut review = ManuallyDrop::new(Review::new(&paper, self.rules())?);
        let ours = self.proofs.as_ref().map(|_| built_in()).transpose()?;
        review.audit.comparison = Comparison::new(&paper, ours.as_ref().unwrap_or(&paper));
        then(&review)
    }

    /// The audit of the claims at `path`; or with none, of these proofs.
    fn audit_of<T>(
        &self,
        path: Option<&Path>,
        ids: &[String],
        then: impl FnOnce(&Audit) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        match path {
            Some(path) => self.review(path, |review| then(&review.audit)),
            None => self.audit(ids, then),
        }
    }
}
