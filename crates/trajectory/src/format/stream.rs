//! A text file that grows by whole frames.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use passerby_files::AtomicFile;

use crate::sink::Sink;
use crate::{Error, Sample};

const BUFFER_BYTES: usize = 64 << 10;

/// Turns frames into the rows of one text format.
pub(crate) trait Encode: Send {
    fn header(&self) -> String;
    fn frame(&mut self, frame: u64, samples: &[Sample], out: &mut Vec<u8>) -> io::Result<()>;
}

pub(crate) struct TextStream<E> {
    encoder: E,
    /// Until the first frame, when it becomes `file`.
    pending: Option<AtomicFile>,
    file: Option<File>,
    buffer: Vec<u8>,
    saved_bytes: u64,
    saved_frame: u64,
    buffered_frame: u64,
}

impl<E: Encode> TextStream<E> {
    pub(crate) fn create(path: &Path, encoder: E) -> Result<Self, Error> {
        let (pending, buffer) = (Some(AtomicFile::create(path)?), encoder.header().into_bytes());
        Ok(Self { encoder, pending, file: None, buffer, saved_bytes: 0, saved_frame: 0, buffered_frame: 0 })
    }
}

impl<E> TextStream<E> {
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

impl<E: Encode> Sink for TextStream<E> {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.encoder.frame(frame, samples, &mut self.buffer)?;
        self.buffered_frame = frame;
        if self.pending.is_some() || self.buffer.len() >= BUFFER_BYTES { self.write_out() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.write_out()
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.write_out()
    }
}

impl<E> Drop for TextStream<E> {
    fn drop(&mut self) {
        if self.file.is_some() {
            self.write_out().ok();
        }
    }
}
