//! Where `--save` writes.

use crate::destination::{Destination, Kind};
use crate::{ClaimFile, Error, Proofs, Run, Warning};
use oneprice_review::{Review, is_saved};
use oneprice_verifier::{Paper, Source};
use std::path::Path;

pub(super) enum Save<'a> {
    Nowhere,
    /// A new file, or one in place of an earlier output.
    Copy(&'a Path, Destination),
    /// The claim file that was read.
    InPlace(&'a Path, Destination),
}

/// Whether a file at `path` would be one of the claim files of `folder`.
fn would_be_read(path: &Path, folder: &Path) -> bool {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let is_claim_file = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("claims"));
    is_claim_file && folder.is_dir() && same_file::is_same_file(parent, folder).unwrap_or(false)
}

impl<'a> Save<'a> {
    /// `paper` has the user's claims, which were read from `own` unless they were typed.
    pub fn new(
        path: Option<&'a Path>,
        paper: &Paper,
        proofs: &Proofs,
        own: Option<&ClaimFile>,
    ) -> Result<Self, Error> {
        let Some(path) = path else { return Ok(Self::Nowhere) };
        if let Some(destination) =
            own.and_then(ClaimFile::path).and_then(|own| Destination::in_place(path, own))
        {
            return Ok(Self::InPlace(path, destination?));
        }
        if proofs.inputs(own).any(|folder| would_be_read(path, folder)) {
            let cause = "this is an input folder, which would then have each claim twice: save it elsewhere";
            return Err(Error::Output(format!("{}: {cause}", path.display())));
        }
        let is_earlier = |_: &str| Source::read(path).is_ok_and(|earlier| is_saved(earlier, paper));
        Ok(Self::Copy(
            path,
            Destination::new(path, &Kind::Text("a saved file", &is_earlier), proofs.inputs(own))?,
        ))
    }

    pub fn write(&self, review: &Review, run: &Run) -> Result<(), Error> {
        let (path, destination, text) = match self {
            Self::Nowhere => return Ok(()),
            Self::Copy(path, destination) => (path, destination, review.saved()),
            Self::InPlace(path, destination) => {
                // A search can take minutes, and an editor may have saved the file meanwhile.
                let read = review.audit.paper.file(review.audit.paper.top().claims.start);
                if !Source::read(path).is_ok_and(|now| now.text == read.text) {
                    let message = "changed while it was checked, so it is not replaced";
                    return Err(Error::Output(format!("{}: this file {message}", path.display())));
                }
                (path, destination, review.saved_in_place())
            }
        };
        match text {
            Ok(text) => destination.write_text(&text),
            Err(reason) => {
                run.problem(&Warning::new(
                    "not_saved",
                    format!("{} is not written: {reason}", path.display()),
                ));
                Ok(())
            }
        }
    }
}
