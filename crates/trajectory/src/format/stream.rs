//! A text file that grows by whole frames.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use passerby_files::AtomicFile;

use crate::sink::Sink;
use crate::{Error, Sample};

const BUFFER_BYTES: usize = 64 << 10;

/// Appends the rows of a frame, given by its number and samples, in one text format.
type Encode = dyn FnMut(u64, &[Sample], &mut Vec<u8>) -> io::Result<()> + Send;

pub(crate) struct TextStream {
    encode: Box<Encode>,
    /// Until the first frame, when it becomes `file`.
    pending: Option<AtomicFile>,
    file: Option<File>,
    buffer: Vec<u8>,
    saved_bytes: u64,
    saved_frame: u64,
    buffered_frame: u64,
}

impl TextStream {
    pub(super) fn create(path: &Path, heading: String, encode: Box<Encode>) -> Result<Self, Error> {
        let (pending, buffer) = (Some(AtomicFile::create(path)?), heading.into_bytes());
        Ok(Self { encode, pending, file: None, buffer, saved_bytes: 0, saved_frame: 0, buffered_frame: 0 })
    }

    fn write_out(&mut self) -> Result<(), Error> {
        if let Some(mut pending) = self.pending.take() {
            pending.write_all(&self.buffer)?;
            self.file = Some(pending.commit_and_keep_open()?);
        } else if let Some(mut file) = self.file.take() {
            if let Err(error) = file.write_all(&self.buffer) {
                // Half a row would be read as a wrong position. Pipes cannot be cut back, and need not be.
                file.set_len(self.saved_bytes).ok();
                let cause = Error::from(error);
                return Err(Error::new(format!("{cause}; the file is complete up to frame {}", self.saved_frame)));
            }
            self.file = Some(file);
        }
        self.saved_bytes += self.buffer.len() as u64;
        self.saved_frame = self.buffered_frame;
        self.buffer.clear();
        Ok(())
    }
}

impl Sink for TextStream {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        (self.encode)(frame, samples, &mut self.buffer)?;
        self.buffered_frame = frame;
        if self.pending.is_some() || self.buffer.len() >= BUFFER_BYTES { self.write_out() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.write_out()
    }

    fn finish(&mut self, _: &Path) -> Result<(), Error> {
        self.write_out()
    }
}

impl Drop for TextStream {
    fn drop(&mut self) {
        if self.file.is_some() {
            self.write_out().ok();
        }
    }
}
