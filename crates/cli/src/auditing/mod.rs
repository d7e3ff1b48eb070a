//! The flags of the reviewer's commands.

pub mod numbers;
pub mod paper;
pub mod review;

use std::{path::PathBuf, time::Duration};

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

impl From<Proofs> for oneprice::Proofs {
    fn from(flags: Proofs) -> Self {
        let mut proofs = Self::default();
        proofs.folder = flags.proofs;
        proofs.allow_assumptions = flags.allow_assumptions;
        proofs.timeout = flags.timeout;
        proofs
    }
}
