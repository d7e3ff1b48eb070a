//! Searches again for the certificates of a folder of proofs, and rewrites them.

use oneprice_notation::certificate;
use oneprice_prover::Stuck;
use oneprice_verifier::{Budget, InputError, Limits, Paper, Sources};
use oneprice_verifier::{terminal::abridged, write_text};
use rayon::prelude::*;
use std::time::Duration;
use std::{fs, path::Path};

/// Rewrites the certificates of `ids`, or of all the claims if there are none. Gives a message for each
/// claim whose search failed, and leaves its certificate as it was.
pub fn reprove(folder: &Path, ids: &[String], time_limit: Duration) -> Result<Vec<String>, InputError> {
    let paper = Paper::new(Sources::read(folder)?)?;
    let orphans =
        paper.library.certificates.iter().filter(|(id, _)| ids.is_empty() && paper.index(id).is_none());
    for path in orphans.filter_map(|(_, orphan)| orphan.path.as_ref()) {
        fs::remove_file(path).map_err(|error| InputError::of_file(path, error))?;
    }
    let failures = paper.select(ids)?.into_par_iter().with_max_len(1).map(|index| {
        let (claim, file) = (&paper.claims[index], paper.file(index));
        let beside = file.path.as_deref().and_then(Path::parent).unwrap_or(folder).join("certificates");
        fs::create_dir_all(&beside).map_err(|error| InputError::of_file(&beside, error))?;
        let budget = Budget::new(&Limits::of_time(time_limit));
        let found =
            budget.run(|| oneprice_prover::search(claim, &file.text, crate::library(&paper, index), &budget));
        match found.unwrap_or_else(|stop| Err(Stuck { offset: claim.offset, message: stop.to_string() })) {
            Ok(proofs) => write_text(
                &beside.join(format!("{}.cert", claim.id)),
                &certificate::of_claim(claim, &proofs, &paper.library.definitions),
            )
            .map(|()| None),
            Err(stuck) => Ok(Some(format!(
                "{}: {}: {}",
                claim.id,
                file.place(stuck.offset.max(claim.offset)),
                abridged(&stuck.message)
            ))),
        }
    });
    failures.filter_map(Result::transpose).collect()
}
