//! The proofs that a request stands on, and a user's claims over them.

use crate::{Error, Run};
use oneprice_review::{Review, needs_lemmas};
use oneprice_verifier::{Audit, Comparison, Embedded, InputError, Limits, Paper, Rules, Source, Sources};
use std::path::{Path, PathBuf};
use std::time::Duration;

include!(concat!(env!("OUT_DIR"), "/proofs.rs"));

/// Which proofs to stand on, and on what terms claims are checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proofs {
    /// A folder of proofs to use in place of the built-in ones.
    pub folder: Option<PathBuf>,
    /// Whether the files' own `assume` claims are taken on trust, and listed under all that rests on them.
    pub allow_assumptions: bool,
    /// How long to spend on each claim: 20 seconds by default.
    pub timeout: Duration,
    /// How many bytes the search or check of each claim may hold: 500 MiB by default.
    pub memory: usize,
}

impl Default for Proofs {
    fn default() -> Self {
        Self {
            folder: None,
            allow_assumptions: false,
            timeout: Duration::from_secs(20),
            memory: Limits::MEMORY,
        }
    }
}

/// A user's own claims.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ClaimFile {
    /// A claim file, or a folder of them.
    Path(PathBuf),
    /// The text of a claim file.
    Text {
        /// What messages call it.
        name: String,
        /// From its line `format`.
        text: String,
    },
}

impl Default for ClaimFile {
    fn default() -> Self {
        Self::Path(PathBuf::new())
    }
}

impl<P: Into<PathBuf>> From<P> for ClaimFile {
    fn from(path: P) -> Self {
        Self::Path(path.into())
    }
}

impl ClaimFile {
    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    fn read(&self) -> Result<Sources, InputError> {
        match self {
            Self::Path(path) => Sources::at(path),
            Self::Text { name, text } => Ok(Source::new(name, text).into()),
        }
    }
}

pub(super) fn built_in() -> Result<Paper, InputError> {
    Paper::on_demand(FOLDERS)
}

/// How many of the built-in folders it takes to define every name that stands in `texts`.
fn folders_named_in<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    let words: Vec<_> = texts
        .flat_map(|text| text.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '_'))
        .collect();
    let is_named = |folder: &Embedded| folder.defines.iter().any(|name| words.contains(name));
    FOLDERS.iter().rposition(is_named).map_or(0, |last| last + 1)
}

impl Proofs {
    /// Opens what was typed over as few of the built-in folders as it needs, since reading all their definitions
    /// takes longer than most proofs. With no hints, the search cites only the library. Where it cannot be read, the error is the one over all the proofs.
    pub(super) fn open_typed<'a, T>(
        &self,
        texts: impl Iterator<Item = &'a str>,
        open: impl Fn(Paper) -> Result<(Paper, T), InputError>,
    ) -> Result<(Paper, T), InputError> {
        if self.folder.is_none() {
            let count = folders_named_in(texts);
            match (count == 0).then(|| open(Paper::default())) {
                Some(Ok(opened)) if !needs_lemmas(&opened.0) => return Ok(opened),
                Some(Err(_)) => {}
                _ => {
                    if let Ok(opened) = open(Paper::on_demand(&FOLDERS[..count.max(1)])?) {
                        return Ok(opened);
                    }
                }
            }
        }
        open(self.load()?)
    }

    pub(super) fn load(&self) -> Result<Paper, InputError> {
        self.folder.as_ref().map_or_else(built_in, |folder| Paper::new(Sources::read(folder)?))
    }

    pub(super) fn rules(&self, run: &Run) -> Result<Rules, Error> {
        let limits = Limits { memory: self.memory, ..run.limits(self.timeout)? };
        Ok(Rules { any_assumption: self.allow_assumptions, limits })
    }

    /// The files and folders that are read, which no output may replace.
    pub(super) fn inputs<'a>(&'a self, own: Option<&'a ClaimFile>) -> impl Iterator<Item = &'a Path> + Clone {
        self.folder.as_deref().into_iter().chain(own.and_then(ClaimFile::path))
    }

    /// Replays the claims with these ids, or all, for `then` to read.
    pub(super) fn audit<T: Send>(
        &self,
        ids: &[String],
        run: &Run,
        then: impl FnOnce(&Audit) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        run.on_threads(|| {
            // What is audited is read whole, as `cargo xtask verify` reads it.
            let paper =
                if self.folder.is_some() { self.load() } else { Paper::new(Sources::embedded(FOLDERS)) }?;
            let mut audit = Audit::run(&paper, ids, self.rules(run)?)?;
            if self.folder.is_some() {
                audit.comparison = Comparison::new(&paper, &built_in()?);
            }
            run.unless_cancelled()?;
            then(&audit)
        })
    }

    /// The user's claims over these proofs.
    pub(super) fn open(&self, own: &ClaimFile, run: &Run) -> Result<Paper, Error> {
        Ok(oneprice_review::open(self.load()?, own.read()?, &self.rules(run)?.limits)?)
    }

    /// Decides the user's claims in `paper`, for `then` to read.
    pub(super) fn review<T>(
        &self,
        paper: Paper,
        run: &Run,
        then: impl FnOnce(&Review) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut review = Review::new(&paper, self.rules(run)?)?;
        let ours = self.folder.as_ref().map(|_| built_in()).transpose()?;
        review.audit.comparison = Comparison::new(&paper, ours.as_ref().unwrap_or(&paper));
        run.unless_cancelled()?;
        then(&review)
    }

    /// The audit of the user's claims; or with none, of these proofs.
    pub(super) fn audit_of<T: Send>(
        &self,
        own: Option<&ClaimFile>,
        ids: &[String],
        run: &Run,
        then: impl FnOnce(&Audit) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        match own {
            Some(own) => {
                run.on_threads(|| self.review(self.open(own, run)?, run, |review| then(&review.audit)))
            }
            None => self.audit(ids, run, then),
        }
    }
}
