//! Reads a user's claims over the library, and refuses those that no search should start on.

use crate::typed;
use oneprice_kernel::{Atoms, Fault, SyntaxError, limits};
use oneprice_verifier::{Budget, InputError, Limits, Paper, Source, Sources};

/// For expanding all the claims that have no certificate yet.
const MOST_WORK: u64 = 2 * limits::WORK;

/// Errors point into what was `typed`, where the file was made from that.
fn screened(paper: Paper, typed: Option<&Source>) -> Result<Paper, InputError> {
    let mut work = 0;
    for index in paper.top().claims.clone().filter(|index| !paper.has_certificate(*index)) {
        let (claim, mut atoms) = (&paper.claims[index], Atoms::default());
        let expanded =
            claim.obligations().and_then(|_| atoms.polynomial(&claim.statement()?)).and_then(|_| {
                work += atoms.work();
                let fault =
                    Fault::TooLarge("the work of expanding the claims that have no certificate", MOST_WORK);
                if work > MOST_WORK { Err(fault) } else { Ok(()) }
            });
        expanded.map_err(|fault| {
            let (source, offset) = typed.map_or((paper.file(index), claim.offset), |typed| (typed, 0));
            source.point_at(&SyntaxError { offset, message: fault.to_string() })
        })?;
    }
    Ok(paper)
}

/// The kernel's limits on size bound the time of reading, so the limit on time is left for the search.
pub(crate) fn reading<T>(
    limits: &Limits,
    read: impl FnOnce() -> Result<T, InputError>,
) -> Result<T, InputError> {
    Budget::new(&Limits { memory: limits.memory, ..Limits::untimed(&limits.cancel) }).run(read)?
}

pub fn open(library: Paper, own: Sources, limits: &Limits) -> Result<Paper, InputError> {
    reading(limits, || screened(library.with(own)?, None))
}

/// With how each thing that could be read two ways was read.
pub fn open_typed(
    library: Paper,
    conclusion: &str,
    given: &[String],
    limits: &Limits,
) -> Result<(Paper, Vec<String>), InputError> {
    let conclusion = Source::new("the claim", conclusion);
    reading(limits, || {
        let (file, readings) = typed::claim_file(&library, &conclusion, given)?;
        Ok((screened(library.with(file.into())?, Some(&conclusion))?, readings))
    })
}

/// Whether the search would cite the library's lemmas for any of the claims under audit.
pub fn needs_lemmas(paper: &Paper) -> bool {
    paper.top().claims.clone().flat_map(|index| oneprice_notation::print::parts(&paper.claims[index])).any(
        |part| {
            oneprice_prover::is_analytic(part)
                || oneprice_prover::is_discrete(part)
                || oneprice_prover::has_limit(part)
                || oneprice_prover::has_floor(part)
        },
    )
}
