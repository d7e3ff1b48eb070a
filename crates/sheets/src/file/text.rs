//! A file as UTF-8 text with plain line ends, whatever it was saved as.

use encoding_rs::{Encoding, UTF_8};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
pub struct TextFile {
    file: Arc<Mutex<File>>,
    encoding: &'static Encoding,
    /// Said to the user when the encoding is in doubt.
    pub notice: Option<String>,
}

/// One of several readers of a file, each with its own place.
struct Bookmark {
    file: Arc<Mutex<File>>,
    place: u64,
}

impl Read for Bookmark {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().expect("a reader does not panic");
        file.seek(SeekFrom::Start(self.place))?;
        file.read(buffer).inspect(|read| self.place += *read as u64)
    }
}

impl TextFile {
    /// `start` is its first bytes, and `label` the encoding that the user names.
    pub fn open(file: File, start: &[u8], label: Option<&str>) -> io::Result<Self> {
        let (encoding, notice) = super::encoding::find(&file, start, label)?;
        Ok(Self { encoding, notice, ..Self::of_utf8(file) })
    }

    pub fn of_utf8(file: File) -> Self {
        Self { file: Arc::new(Mutex::new(file)), encoding: UTF_8, notice: None }
    }

    /// The text from its start. It always ends with a line feed.
    pub fn read(&self) -> impl Read + Send + use<> {
        let bytes = io::BufReader::with_capacity(1 << 16, Bookmark { file: self.file.clone(), place: 0 });
        let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding(Some(self.encoding))
            .bom_override(true)
            .strip_bom(true)
            .build(bytes);
        LineFeeds { inner: decoded, after_return: false }.chain(&b"\n"[..])
    }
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
