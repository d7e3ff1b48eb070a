//! Claim files and certificates as text, and errors that point into them.

use annotate_snippets::{Level, Renderer, Snippet};
use oneprice_kernel::{Scanner, SyntaxError};
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::{fs, io, path::Path};

/// The largest claim file or certificate.
const MOST_BYTES: u64 = 256 << 20;

/// Input that cannot be read, with its place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct InputError(pub String);

impl InputError {
    pub fn of_file(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let unit = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!(
                    "line {} is not UTF-8 text: save the file as UTF-8",
                    before.split(|byte| *byte == b'\n').count()
                )
            });
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let units: Vec<_> = pairs.iter().map(|pair| unit(*pair)).collect();
    String::from_utf16(&units)
        .ok()
        .filter(|_| odd.is_empty())
        .ok_or("it starts as UTF-16 text, but is not".into())
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        }
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        let mut bytes = Vec::new();
        let read = fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| InputError::of_file(path, error))? as u64 > MOST_BYTES {
            return Err(InputError::of_file(
                path,
                format!("over the limit of {} MiB on a file", MOST_BYTES >> 20),
            ));
        }
        Ok(Self::new(
            path.display().to_string(),
            &decode(bytes).map_err(|cause| InputError::of_file(path, cause))?,
        ))
    }

    pub fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    /// `name:line`.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line(offset))
    }

    /// The error with its line, and a mark under its place.
    pub fn point_at(&self, error: &SyntaxError) -> InputError {
        // The end of the text is shown as the end of its last line.
        let offset = error.offset.min(self.text.trim_end().len());
        let start = self.text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        let before: Vec<_> = self.text[start..offset].chars().collect();
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let left: String = before[before.len().saturating_sub(60)..].iter().copied().map(visible).collect();
        let right: String =
            self.text[offset..].chars().take_while(|c| *c != '\n').take(40).map(visible).collect();
        let token = Scanner::new(&right, 0).word().len().max(right.chars().next().map_or(1, char::len_utf8));
        let (line, number) = (format!("{left}{right} "), self.line(offset));
        let span = left.len()..(left.len() + token).min(line.len());
        let span = if line.is_char_boundary(span.end) { span } else { left.len()..left.len() };
        let snippet = Snippet::source(&line).line_start(number).annotation(Level::Error.span(span));
        let picture = Renderer::plain().render(Level::Error.title("").snippet(snippet)).to_string();
        let picture = picture
            .split_once('\n')
            .map_or("", |parts| parts.1)
            .lines()
            .map(str::trim_end)
            .collect::<Vec<_>>();
        InputError(format!(
            "{}:{number}:{}: {}\n{}",
            self.name,
            before.len() + 1,
            error.message,
            picture.join("\n")
        ))
    }
}

/// A folder of proofs: `*.claims` in the order of their names, and `certificates/<id>.cert`.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub claims: Vec<Source>,
    pub certificates: BTreeMap<String, Source>,
}

fn files(folder: &Path, extension: &str) -> Result<Vec<std::path::PathBuf>, InputError> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|error: io::Error| InputError::of_file(folder, error))?;
    paths.retain(|path: &std::path::PathBuf| {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    });
    paths.sort();
    Ok(paths)
}

impl Sources {
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let claims =
            files(folder, "claims")?.iter().map(|path| Source::read(path)).collect::<Result<_, _>>()?;
        let mut sources = Self { claims, certificates: BTreeMap::new() };
        if sources.claims.is_empty() {
            return Err(InputError::of_file(folder, "there are no claims here: no file ends in .claims"));
        }
        let folder = folder.join("certificates");
        for path in if folder.exists() { files(&folder, "cert")? } else { vec![] } {
            let id = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            sources.certificates.insert(id, Source::read(&path)?);
        }
        Ok(sources)
    }
}

/// Writes beside `path` and then renames, so that a reader never sees half a file.
pub fn write_atomically<T, E: From<InputError>>(
    path: &Path,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, E>,
) -> Result<T, E> {
    let failed = |error: io::Error| InputError::of_file(path, error);
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be replaced.
        return write(&mut fs::File::create(path).map_err(failed)?);
    }
    let target = fs::canonicalize(path).unwrap_or(path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path)).map_err(|error| {
            match error.kind() {
                io::ErrorKind::NotFound => InputError::of_file(path, "there is no such folder"),
                kind => failed(kind.into()),
            }
        })?;
    let mut buffer = io::BufWriter::new(&mut file);
    let result = write(&mut buffer)?;
    buffer.flush().map_err(failed)?;
    drop(buffer);
    existing
        .map_or(Ok(()), |existing| file.as_file().set_permissions(existing.permissions()))
        .map_err(failed)?;
    file.persist(&target).map_err(|error| failed(error.error))?;
    Ok(result)
}

pub fn write_text(path: &Path, text: &str) -> Result<(), InputError> {
    write_atomically(path, |file| {
        file.write_all(text.as_bytes()).map_err(|error| InputError::of_file(path, error))
    })
}
