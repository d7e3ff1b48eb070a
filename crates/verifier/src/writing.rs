//! Files are written whole, or not at all.

use crate::InputError;
use std::io::{self, Write};
use std::{fs, path::Path};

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
