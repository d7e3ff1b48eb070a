//! Finds the claim files and certificates of a folder of proofs.

use crate::{InputError, Source};
use oneprice_notation::visible;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The file that lists a folder's subfolders, one on each line, in the order in which they are read.
const ORDER: &str = "folders.order";

/// How the names start of the files that macOS, Emacs, LibreOffice and Word leave beside a document.
const LITTER: [&str; 4] = ["._", ".#", ".~", "~"];

/// A folder of proofs: `*.claims` in the order of their names, and `certificates/<id>.cert`. The subfolders
/// that its `folders.order` lists are laid out likewise, and are read first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Of the folder or file.
    pub name: String,
    pub claims: Vec<Source>,
    pub certificates: BTreeMap<String, Source>,
}

/// A subfolder of `proofs/` that is built into a program. Each file is its name, with no extension, and its text.
pub struct Embedded {
    pub name: &'static str,
    /// The names that its files define.
    pub defines: &'static [&'static str],
    pub claims: &'static [(&'static str, &'static str)],
    pub certificates: &'static [(&'static str, &'static str)],
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>, InputError> {
    let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.map_err(|error: io::Error| InputError::of_file(folder, error))?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !LITTER.iter().any(|start| name.starts_with(start))
    });
    paths.sort();
    Ok(paths)
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, InputError> {
    let mut paths = entries(folder)?;
    paths.retain(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)));
    Ok(paths)
}

/// The subfolders to read. One that has claims and is not listed is refused, so that none goes unchecked.
fn subfolders(folder: &Path) -> Result<Vec<PathBuf>, InputError> {
    let order = folder.join(ORDER);
    if !order.exists() {
        return Ok(vec![]);
    }
    let mut unlisted = entries(folder)?;
    unlisted.retain(|path| path.is_dir());
    let (text, mut listed) = (Source::read(&order)?.text, Vec::new());
    for name in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let Some(place) = unlisted.iter().position(|path| path.file_name() == Some(name.as_ref())) else {
            let cause = format!("`{}` is no folder beside it, or is listed twice", visible::line(name));
            return Err(InputError::of_file(&order, cause));
        };
        listed.push(unlisted.remove(place));
    }
    for path in unlisted {
        if !files(&path, "claims")?.is_empty() {
            return Err(InputError::of_file(&path, format!("it has claims, but {ORDER} does not list it")));
        }
    }
    Ok(listed)
}

impl From<Source> for Sources {
    fn from(file: Source) -> Self {
        Self { name: file.name.clone(), claims: vec![file], certificates: BTreeMap::new() }
    }
}

impl Sources {
    /// One file, or a folder.
    pub fn at(path: &Path) -> Result<Self, InputError> {
        if path.is_dir() { Self::read(path) } else { Source::read(path).map(Self::from) }
    }

    pub fn read(folder: &Path) -> Result<Self, InputError> {
        let mut sources = Self { name: visible::line(&folder.display().to_string()), ..Self::default() };
        for subfolder in subfolders(folder)? {
            sources.add(&subfolder)?;
        }
        sources.add(folder)?;
        if sources.claims.is_empty() {
            return Err(InputError::of_file(folder, "there are no claims here: no file ends in .claims"));
        }
        Ok(sources)
    }

    /// What [`Self::read`] gives for a `proofs/` with these subfolders.
    pub fn embedded(folders: &[Embedded]) -> Self {
        let mut sources = Self { name: "proofs".into(), ..Self::default() };
        for Embedded { name: folder, claims, certificates, .. } in folders {
            for (name, text) in *claims {
                sources.claims.push(Source::new(format!("proofs/{folder}/{name}.claims"), text));
            }
            for (id, text) in *certificates {
                let source = Source::new(format!("proofs/{folder}/certificates/{id}.cert"), text);
                sources.certificates.insert((*id).into(), source);
            }
        }
        sources
    }

    fn add(&mut self, folder: &Path) -> Result<(), InputError> {
        for path in files(folder, "claims")? {
            self.claims.push(Source::read(&path)?);
        }
        let (folder, mut certificates) = (folder.join("certificates"), BTreeMap::new());
        for path in if folder.exists() { files(&folder, "cert")? } else { vec![] } {
            let id = visible::line(&path.file_stem().unwrap_or_default().to_string_lossy());
            if let Some(other) = self.certificates.get(&id) {
                return Err(InputError::of_file(
                    &path,
                    format!("`{id}` has a certificate at {} too", other.name),
                ));
            }
            certificates.insert(id, Source::read(&path)?);
        }
        self.certificates.append(&mut certificates);
        Ok(())
    }
}
