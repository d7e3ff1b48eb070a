//! Where an output may go. It never replaces an input, or a file that oneprice did not write.

use crate::Error;
use oneprice_verifier::{InputError, write_atomically};
use same_file::{Handle, is_same_file};
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// An output shows what it is within this many bytes.
const HEAD_BYTES: u64 = 64 << 10;

const READ_ONLY: &str = "this file is read-only, so it is not replaced";

/// A kind of output, by which an earlier one is known.
pub(crate) enum Kind<'a> {
    Plot,
    Catalogue,
    /// Text whose first 64 KiB pass this test. The words say what it is, as in `a report`.
    Text(&'static str, &'a dyn Fn(&str) -> bool),
}

fn head(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(HEAD_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}

/// Every plot opens with its size and a white background. An editor that saves one writes it otherwise.
fn is_plot(head: &str) -> bool {
    let mut lines = head.lines();
    lines.next().is_some_and(|line| line.starts_with("<svg width=") && line.contains("viewBox=\"0 0 "))
        && lines.next().is_some_and(|line| {
            line.starts_with("<rect x=\"0\" y=\"0\"")
                && line.ends_with("opacity=\"1\" fill=\"#FFFFFF\" stroke=\"none\"/>")
        })
}

/// FNV-1a.
pub(crate) fn checksum(text: &str) -> String {
    let hash =
        text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}

/// A page or a plot ends with a comment that holds its checksum, by which a later edit is seen.
const SEAL: &str = "\n<!-- Written by oneprice. Checksum ";

fn is_markup(text: &str) -> bool {
    text.starts_with("<!DOCTYPE html>") || text.starts_with("<svg")
}

fn sealed(markup: &str) -> String {
    format!("{markup}{SEAL}{} -->\n", checksum(markup))
}

/// Whether a page or a plot differs from what was sealed. One that an earlier release wrote has no seal.
fn is_edited(path: &Path) -> io::Result<bool> {
    let text = String::from_utf8_lossy(&fs::read(path)?).replace("\r\n", "\n");
    Ok(text.rsplit_once(SEAL).is_some_and(|(markup, _)| sealed(markup).trim_end() != text.trim_end()))
}

impl Kind<'_> {
    fn name(&self) -> &'static str {
        match self {
            Self::Plot => "a plot",
            Self::Catalogue => "a priced catalogue",
            Self::Text(name, _) => name,
        }
    }

    fn matches(&self, path: &Path) -> io::Result<bool> {
        let head = head(path)?;
        let is_of_kind = match self {
            Self::Plot => is_plot(&head),
            Self::Catalogue => oneprice_sheets::is_priced_catalogue(path),
            Self::Text(_, test) => test(&head),
        };
        Ok(is_of_kind && !(is_markup(&head) && is_edited(path)?))
    }
}

/// Whether writing `path` would change `input`, which is a file, a folder of claims, or `-` for standard input.
fn is_input(path: &Path, input: &Path) -> bool {
    if input == Path::new("-") {
        return matches!((Handle::stdin(), Handle::from_path(path)), (Ok(stdin), Ok(file)) if stdin == file);
    }
    // Opening a pipe to compare it could block, or take its data.
    match fs::metadata(input) {
        Ok(metadata) if metadata.is_file() => is_same_file(path, input).unwrap_or(false),
        Ok(metadata) if metadata.is_dir() => {
            let is_read =
                path.extension().is_some_and(|extension| extension == "claims" || extension == "cert");
            is_read
                && matches!((path.canonicalize(), input.canonicalize()), (Ok(path), Ok(folder)) if path.starts_with(&folder))
        }
        _ => false,
    }
}

/// A path that an output may be written to. It is checked before the work, so that a refusal comes at once.
pub(crate) struct Destination(PathBuf);

impl Destination {
    pub fn new<'a>(
        path: &Path,
        kind: &Kind,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self, Error> {
        let refuse = |cause: String| Err(Error::Output(InputError::of_file(path, cause).to_string()));
        // A new file, a device or a pipe has nothing to lose.
        let Some(existing) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else {
            return Ok(Self(path.into()));
        };
        if inputs.into_iter().any(|input| is_input(path, input)) {
            return refuse("this is an input, which the output would destroy: name a new file".into());
        }
        if existing.permissions().readonly() {
            return refuse(READ_ONLY.into());
        }
        if existing.len() == 0 || oneprice_verifier::is_open_stream(path) {
            return Ok(Self(path.into()));
        }
        match kind.matches(path) {
            Ok(true) => Ok(Self(path.into())),
            Ok(false) => refuse(format!(
                "this file is not {} as oneprice wrote it, so it is not replaced: name a new file, or delete this one",
                kind.name()
            )),
            Err(error) => refuse(format!("this file cannot be read, so it is not replaced: {error}")),
        }
    }

    /// For an output that keeps all that is in `input` and adds to it. `None` unless `path` is that file.
    pub fn in_place(path: &Path, input: &Path) -> Option<Result<Self, Error>> {
        let existing = fs::metadata(input).ok().filter(fs::Metadata::is_file)?;
        let is_same = fs::metadata(path).is_ok_and(|own| own.is_file()) && is_input(path, input);
        (is_same && !oneprice_verifier::is_open_stream(path)).then(|| {
            match existing.permissions().readonly() {
                true => Err(Error::Output(InputError::of_file(path, READ_ONLY).to_string())),
                false => Ok(Self(path.into())),
            }
        })
    }

    /// A file is replaced only once `write` has succeeded.
    pub fn write<T>(&self, write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>) -> Result<T, Error> {
        write_atomically(&self.0, |out| write(out).map_err(|error| InputError::of_file(&self.0, error)))
            .map_err(|error| Error::Output(error.to_string()))
    }

    pub fn write_text(&self, text: &str) -> Result<(), Error> {
        let sealed = is_markup(text).then(|| sealed(text));
        self.write(|out| out.write_all(sealed.as_deref().unwrap_or(text).as_bytes()))
    }
}
