//! Searches again for the certificates of a folder of proofs, and rewrites them.

use oneprice_notation::certificate;
use oneprice_verifier::{InputError, Paper, Sources};
use oneprice_verifier::{terminal::abridged, write_text};
use rayon::prelude::*;
use std::time::{Duration, Instant};
use std::{fs, path::Path};

/// Rewrites the certificates of `ids`, or of all the claims if there are none. Gives a message for each
/// claim whose search failed, and leaves its certificate as it was.
pub fn reprove(folder: &Path, ids: &[String], time_limit: Duration) -> Result<Vec<String>, InputError> {
    let paper = Paper::new(Sources::read(folder)?)?;
    let folder = folder.join("certificates");
    let path = |id: &str| folder.join(format!("{id}.cert"));
    fs::create_dir_all(&folder).map_err(|error| InputError::of_file(&folder, error))?;
    for orphan in paper.library.certificates.keys().filter(|id| ids.is_empty() && paper.index(id).is_none()) {
        fs::remove_file(path(orphan)).map_err(|error| InputError::of_file(&path(orphan), error))?;
    }
    let failures = paper.select(ids)?.into_par_iter().with_max_len(1).map(|index| {
        let (claim, file) = (&paper.claims[index], paper.file(index));
        match oneprice_prover::search(
            claim,
            &file.text,
            crate::library(&paper, index),
            Instant::now() + time_limit,
        ) {
            Ok(proofs) => write_text(
                &path(&claim.id),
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
