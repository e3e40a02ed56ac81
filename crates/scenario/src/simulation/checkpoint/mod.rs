//! Checkpoints: a signature, the format's version, a CRC-32 of the rest, and the state as postcard.

mod v1;
mod v2;

use std::io::Read;
use std::path::Path;

use passerby_core::Snapshot;
use passerby_files::write_atomically;
use passerby_journeys::SavedJourneys;
use passerby_wayfinding::SavedWayfinding;
use serde::Serialize;

use super::{Progress, Simulation};
use crate::Error;
use crate::build::Fingerprint;

const SIGNATURE: &[u8; 20] = b"passerby checkpoint\n";
const VERSION: u32 = 3;
const HEADER: usize = SIGNATURE.len() + 8;

/// What is written. It is read through the frozen layout of its [`VERSION`].
#[derive(Serialize)]
struct Checkpoint {
    fingerprint: Fingerprint,
    progress: Progress,
    world: Snapshot,
    exits: Vec<(u64, f64, f64)>,
    /// `None` from a version that had none.
    journeys: Option<SavedJourneys>,
    wayfinding: Option<SavedWayfinding>,
}

impl Simulation {
    /// Writes the state of the run. An existing file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path, self.checkpoint()?)
    }

    /// The bytes that [`Self::save`] writes.
    pub fn checkpoint(&self) -> Result<Vec<u8>, Error> {
        let (fingerprint, progress) = (self.setup.fingerprint.clone(), self.progress.clone());
        let (exits, journeys) = (self.exits.clone(), Some(self.journeys.save()));
        let checkpoint = Checkpoint {
            fingerprint,
            progress,
            world: self.world.snapshot(),
            exits,
            journeys,
            wayfinding: Some(self.wayfinding.save()),
        };
        let header = [&SIGNATURE[..], &VERSION.to_le_bytes(), &[0; 4]].concat();
        let mut bytes = postcard::to_extend(&checkpoint, header).map_err(|error| Error::new(error.to_string()))?;
        let sum = crc32fast::hash(&bytes[HEADER..]);
        bytes[HEADER - 4..HEADER].copy_from_slice(&sum.to_le_bytes());
        Ok(bytes)
    }

    /// Goes on from a checkpoint of the same scenario. Only the duration, title and jumps may differ.
    pub fn resume(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let file = std::fs::File::open(path).map_err(Error::from);
        file.and_then(|file| self.resume_from(file)).map_err(|error| error.in_file(path))
    }

    /// As [`Self::resume`], from the bytes of a [checkpoint](Self::checkpoint).
    pub fn resume_from(&mut self, bytes: impl Read) -> Result<(), Error> {
        self.restore(read(bytes)?)
    }

    fn restore(&mut self, checkpoint: Checkpoint) -> Result<(), Error> {
        let Checkpoint { fingerprint, progress, world, mut exits, journeys, wayfinding } = checkpoint;
        if let Some(key) = fingerprint.difference(&self.setup.fingerprint) {
            let key = key.escape_debug();
            return Err(Error::new(format!("this checkpoint is from a different scenario: `{key}` differs")));
        }
        if progress.made.len() != self.setup.sources.len() || progress.happened > self.setup.timeline.len() {
            return Err(damaged("it does not fit its own scenario"));
        }
        let (mut restored, levels) = (self.journeys.clone(), self.setup.site.levels.len());
        if world.building().levels().len() != levels {
            return Err(damaged("it does not fit its own scenario"));
        }
        let journeys = journeys.map_or(Ok(()), |saved| restored.restore(saved));
        let before = self.wayfinding.save();
        let wayfinding = journeys.and_then(|()| wayfinding.map_or(Ok(()), |saved| self.wayfinding.restore(saved)));
        wayfinding.and_then(|()| self.world.restore(world)).map_err(|error| {
            _ = self.wayfinding.restore(before);
            Error::new(error.to_string())
        })?;
        exits.resize(self.exits.len(), Default::default());
        (self.progress, self.exits, self.journeys) = (progress, exits, restored);
        self.leave_frame();
        Ok(())
    }
}

fn read(mut file: impl Read) -> Result<Checkpoint, Error> {
    let (mut header, mut body) = (Vec::new(), Vec::new());
    file.by_ref().take(HEADER as u64).read_to_end(&mut header)?;
    let Some(numbers) = header.strip_prefix(SIGNATURE) else {
        return Err(Error::new("this is not a Passerby checkpoint"));
    };
    let &[version, sum] = numbers.as_chunks().0 else { return Err(damaged("it is cut short")) };
    let version = u32::from_le_bytes(version);
    let decode: fn(&[u8]) -> postcard::Result<Checkpoint> = match version {
        1 => |body| postcard::from_bytes::<v1::Checkpoint>(body).map(Into::into),
        // Version 3 differs only in its snapshot, which carries its own version.
        2 | 3 => |body| postcard::from_bytes::<v2::Checkpoint>(body).map(Into::into),
        _ => {
            return Err(Error::new(format!(
                "this checkpoint has version {version}, and this release reads 1 to {VERSION}"
            )));
        }
    };
    file.read_to_end(&mut body)?;
    if crc32fast::hash(&body) != u32::from_le_bytes(sum) {
        return Err(damaged("its checksum is wrong, so it was cut short or changed"));
    }
    decode(&body).map_err(|_| damaged("its contents cannot be read"))
}

fn damaged(why: &str) -> Error {
    Error::new(format!("this checkpoint is damaged: {why}"))
}
