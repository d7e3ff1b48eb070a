//! Bytes that can be read many times over, from memory or from a file.

use crate::Interrupt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// A spool of more than this goes to a temporary file.
const MOST_HELD_BYTES: usize = 4 << 20;
const MOST_SPOOLED_BYTES: u64 = 4 << 30;

#[derive(Clone)]
enum Medium {
    Memory(Arc<Vec<u8>>),
    File(Arc<Mutex<File>>),
}

#[derive(Clone)]
pub struct Store {
    medium: Medium,
    /// Every read asks it, so that whatever reads from here can be cancelled.
    pub interrupt: Interrupt,
}

impl Store {
    pub fn of_bytes(bytes: Arc<Vec<u8>>, interrupt: &Interrupt) -> Self {
        Self { medium: Medium::Memory(bytes), interrupt: interrupt.clone() }
    }

    pub fn of_file(file: File, interrupt: &Interrupt) -> Self {
        Self { medium: Medium::File(Arc::new(Mutex::new(file))), interrupt: interrupt.clone() }
    }

    pub fn of_stream(mut stream: impl Read, interrupt: &Interrupt) -> io::Result<Self> {
        let mut spool = Spool::new(interrupt);
        io::copy(&mut stream, &mut spool)?;
        spool.finish()
    }

    pub fn reader(&self) -> Reader {
        Reader { store: self.clone(), position: 0 }
    }

    /// Its first bytes, which show what kind of file it is.
    pub fn start(&self) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        self.reader().take(1024).read_to_end(&mut start).map(|_| start)
    }
}

/// One of several readers of a store, each with its own position.
pub struct Reader {
    store: Store,
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.store.interrupt.check()?;
        let read = match &self.store.medium {
            Medium::Memory(bytes) => bytes.get(self.position as usize..).unwrap_or(&[]).read(buffer)?,
            Medium::File(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(self.position))?;
                file.read(buffer)?
            }
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Reader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (base, step) = match (target, &self.store.medium) {
            (SeekFrom::Start(position), _) => (position, 0),
            (SeekFrom::Current(step), _) => (self.position, step),
            (SeekFrom::End(step), Medium::Memory(bytes)) => (bytes.len() as u64, step),
            (SeekFrom::End(step), Medium::File(file)) => {
                (file.lock().unwrap_or_else(PoisonError::into_inner).metadata()?.len(), step)
            }
        };
        self.position = base.checked_add_signed(step).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// Builds a store, in memory while it is small.
pub struct Spool {
    held: Vec<u8>,
    file: Option<File>,
    length: u64,
    interrupt: Interrupt,
}

impl Spool {
    pub fn new(interrupt: &Interrupt) -> Self {
        Self { held: Vec::new(), file: None, length: 0, interrupt: interrupt.clone() }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok);
        let written = file.and_then(|file| self.file.insert(file).write_all(&self.held));
        self.held.clear();
        written.map_err(|error| {
            io::Error::new(
                io::ErrorKind::StorageFull,
                format!(
                    "it must be copied to the temporary folder {}, which cannot be written ({error}): make room there, or name another in TMPDIR",
                    std::env::temp_dir().display()
                ),
            )
        })
    }

    pub fn finish(mut self) -> io::Result<Store> {
        if self.file.is_some() {
            self.spill()?;
        }
        Ok(match self.file {
            Some(file) => Store::of_file(file, &self.interrupt),
            None => Store::of_bytes(Arc::new(self.held), &self.interrupt),
        })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.interrupt.check()?;
        self.length += bytes.len() as u64;
        if self.length > MOST_SPOOLED_BYTES {
            return Err(io::Error::other(
                "over the limit of 4 GiB on a stream or on what is unpacked: save it as a plain CSV file",
            ));
        }
        if self.held.len() + bytes.len() > MOST_HELD_BYTES {
            self.spill()?;
        }
        self.held.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
