//! A file as UTF-8 text with plain line ends, whatever it was saved as.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

pub(crate) struct TextFile {
    file: File,
    encoding: &'static Encoding,
    /// Said to the user when the encoding is a guess.
    pub notice: Option<String>,
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// The first line that is not UTF-8, and whether another line has a character that only UTF-8 explains.
fn first_foreign_line(file: &File) -> io::Result<Option<(u64, bool)>> {
    let (mut reader, mut line) = (BufReader::with_capacity(1 << 16, file), Vec::new());
    let (mut number, mut foreign, mut native) = (1, None, 0_u64);
    let mut foreign_lines = 0;
    loop {
        let read = reader.by_ref().take(1 << 20).read_until(b'\n', &mut line)?;
        match std::str::from_utf8(&line) {
            Ok(text) => native += u64::from(!text.is_ascii()),
            // A very long line may be cut inside a character.
            Err(error) if error.error_len().is_none() && read > 0 => {
                line.drain(..error.valid_up_to());
                continue;
            }
            Err(_) => (foreign, foreign_lines) = (foreign.or(Some(number)), foreign_lines + 1),
        }
        if read == 0 {
            return Ok(foreign.map(|line| (line, native >= foreign_lines)));
        }
        number += u64::from(line.ends_with(b"\n"));
        line.clear();
    }
}

impl TextFile {
    pub fn open(path: &Path, label: Option<&str>) -> io::Result<Self> {
        let mut file = if path == Path::new("-") { spool(io::stdin())? } else { File::open(path)? };
        if !file.metadata()?.is_file() {
            file = spool(file)?;
        }
        let mut start = Vec::new();
        file.by_ref().take(4).read_to_end(&mut start)?;
        file.rewind()?;
        let named = label.map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| invalid(format!("there is no encoding `{label}`")))
        });
        let mut notice = None;
        let encoding = match (&start[..], Encoding::for_bom(&start), named.transpose()?) {
            (b"PK\x03\x04" | b"\xd0\xcf\x11\xe0", ..) => {
                return Err(invalid("this is a workbook: save it as CSV".into()));
            }
            ([0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff], ..) => {
                return Err(invalid("this is UTF-32: save it as UTF-8".into()));
            }
            (_, Some((marked, _)), _) if marked != UTF_8 => marked,
            (_, None, Some(named)) => named,
            ([1..=255, 0, _, 0], ..) => UTF_16LE,
            ([0, 1..=255, 0, _], ..) => UTF_16BE,
            (_, mark, _) => match first_foreign_line(&file)? {
                None => UTF_8,
                Some((line, mixed)) if mixed || mark.is_some() => {
                    return Err(invalid(format!(
                        "line {line} is not UTF-8, though other lines are: mend it, or name the encoding with --encoding"
                    )));
                }
                Some((line, _)) => {
                    notice = Some(format!(
                        "line {line} is not UTF-8, so the file is read as Windows-1252; if names look wrong, name its code page with --encoding"
                    ));
                    WINDOWS_1252
                }
            },
        };
        Ok(Self { file, encoding, notice })
    }

    /// The text from its start. It always ends with a line feed.
    pub fn read(&self) -> io::Result<impl Read + Send + use<>> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding(Some(self.encoding))
            .bom_override(true)
            .strip_bom(true)
            .build(file);
        Ok(LineFeeds { inner: decoded, after_return: false }.chain(&b"\n"[..]))
    }
}

/// Copies a stream to a file, which can be read twice.
fn spool(mut stream: impl Read) -> io::Result<File> {
    const MOST_BYTES: u64 = 4 << 30;
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut stream.by_ref().take(MOST_BYTES), &mut file)? == MOST_BYTES {
        return Err(invalid("over the limit of 4 GiB on a stream: save it as a file".into()));
    }
    file.rewind().map(|()| file)
}

/// Turns CRLF and CR into LF.
struct LineFeeds<R> {
    inner: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (read, mut kept) = (self.inner.read(buffer)?, 0);
            if !self.after_return && !buffer[..read].contains(&b'\r') {
                return Ok(read);
            }
            for index in 0..read {
                let byte = buffer[index];
                if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}
