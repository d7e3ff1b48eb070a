//! Files are written whole, or not at all.

use crate::InputError;
use std::io::{self, Seek, Write};
use std::{fs, path::Path};

/// A new file in `folder` that has no name, so that nothing is left if the program is stopped.
fn nameless(folder: &Path) -> io::Result<fs::File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        if let Ok(file) = open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666)) {
            return Ok(file.into());
        }
    }
    tempfile::tempfile_in(folder)
}

/// Gives the contents of a nameless file the new name `path`.
fn name(mut file: &fs::File, path: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
        if linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
    }
    let mut copy = fs::File::create_new(path)?;
    file.rewind().and_then(|()| io::copy(&mut file, &mut copy)).map(drop).inspect_err(|_| {
        let _ = fs::remove_file(path);
    })
}

/// The number of the open file that `path` stands for, through any links: 1 for `/dev/stdout`, 3 for `/dev/fd/3`.
fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &std::path::PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find_map(|step| {
        let folder = step.parent()?.canonicalize().ok()?;
        let lists_open_files =
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
        step.file_name()?.to_str()?.parse().ok().filter(|_| lists_open_files)
    })
}

/// Whether `path` stands for a stream that the caller has opened, which is continued and never replaced.
pub fn is_open_stream(path: &Path) -> bool {
    descriptor(path).is_some()
}

/// A device, a pipe or an open stream, ready for more. The standard streams share their position with the
/// caller's, so that what is printed afterwards follows and does not overwrite.
fn continued(path: &Path) -> io::Result<fs::File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match descriptor(path) {
            Some(1) => return Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
            Some(2) => return Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
            _ => {}
        }
    }
    fs::File::options().append(true).open(path)
}

/// Writes beside `path` and then renames, so that a reader never sees half a file.
pub fn write_atomically<T, E: From<InputError>>(
    path: &Path,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, E>,
) -> Result<T, E> {
    let failed = |error: io::Error| InputError::of_file(path, error);
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file() || is_open_stream(path)) {
        let mut stream = io::BufWriter::new(continued(path).map_err(failed)?);
        let result = write(&mut stream)?;
        stream.flush().map_err(failed)?;
        return Ok(result);
    }
    // Renaming over a file takes no heed of its permissions.
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(InputError::of_file(path, "this file is read-only, so it is not replaced").into());
    }
    let target = fs::canonicalize(path).unwrap_or(path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let file = nameless(folder).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => InputError::of_file(path, "there is no such folder"),
        kind => failed(kind.into()),
    })?;
    let mut buffer = io::BufWriter::new(&file);
    let result = write(&mut buffer)?;
    buffer.flush().map_err(failed)?;
    let named = tempfile::Builder::new().make_in(folder, |path| name(&file, path)).map_err(failed)?;
    existing
        .map_or(Ok(()), |existing| fs::set_permissions(named.path(), existing.permissions()))
        .map_err(failed)?;
    named.persist(&target).map_err(|error| failed(error.error))?;
    Ok(result)
}

pub fn write_text(path: &Path, text: &str) -> Result<(), InputError> {
    write_atomically(path, |file| {
        file.write_all(text.as_bytes()).map_err(|error| InputError::of_file(path, error))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn nothing_has_a_name_until_all_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let (path, files) = (folder.path().join("out"), || fs::read_dir(folder.path()).unwrap().count());
        let meanwhile = write_atomically(&path, |file| {
            file.write_all(&[b'x'; 100_000]).unwrap();
            Ok::<_, InputError>(files())
        });
        assert_eq!((meanwhile.unwrap(), files(), fs::read(&path).unwrap().len()), (0, 1, 100_000));
    }
}
