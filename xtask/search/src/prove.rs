//! Rewrites the certificates, and then checks them as `verify` would.

use oneprice_review::reprove;
use oneprice_verifier::{Audit, Paper, Rules, Sources, terminal::note};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// Only these claims
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// Another folder of proofs
    #[arg(long, value_name = "DIR")]
    proofs: Option<std::path::PathBuf>,
    /// The time limit for each claim
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,
}

impl Arguments {
    pub fn of(ids: Vec<String>) -> Self {
        Self { ids, proofs: None, timeout: 60 }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    let folder = arguments.proofs.unwrap_or_else(crate::proofs);
    let failures = reprove(&folder, &arguments.ids, Duration::from_secs(arguments.timeout.into()))?;
    failures.iter().for_each(|failure| note(&format!("search failed for {failure}")));
    let paper = Paper::new(Sources::read(&folder)?)?;
    let audit = Audit::run(&paper, &arguments.ids, Rules::default())?;
    if !audit.passed() {
        note(audit.failures().trim());
    }
    let passed = audit.shown().filter(|shown| shown.2.theorem().is_some()).count();
    println!("{passed} of {} claims have a certificate that the kernel accepts.", audit.shown.len());
    Ok(failures.is_empty() && audit.passed())
}
