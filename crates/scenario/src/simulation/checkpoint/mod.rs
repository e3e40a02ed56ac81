//! Checkpoints: a signature, the format's version, a CRC-32 of the rest, and the state as postcard.

mod v1;
mod v2;

use std::io::Read;
use std::path::Path;

use passerby_core::Revisions;
use passerby_files::write_atomically;
use passerby_run::SavedRun;
use serde::{Deserialize, Serialize};

use super::{Arrivals, Simulation};
use crate::Error;
use crate::build::{Fingerprint, Setup};

const SIGNATURE: &[u8; 20] = b"passerby checkpoint\n";
const VERSION: u32 = 3;
const HEADER: usize = SIGNATURE.len() + 8;

/// The layout of the newest version. Before it changes, it is frozen in a module of its own.
#[derive(Serialize, Deserialize)]
struct Checkpoint {
    fingerprint: Fingerprint,
    arrivals: Arrivals,
    revisions: Revisions,
    run: SavedRun,
}

impl Simulation {
    /// Writes the state of the run. An existing file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path, self.checkpoint()?)
    }

    /// The bytes that [`Self::save`] writes.
    pub fn checkpoint(&self) -> Result<Vec<u8>, Error> {
        let (fingerprint, arrivals) = (self.setup.fingerprint.clone(), self.arrivals.clone());
        let checkpoint = Checkpoint { fingerprint, arrivals, revisions: self.revisions(), run: self.run.save() };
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
        let Checkpoint { fingerprint, arrivals, revisions, run } = read(bytes, &self.setup)?;
        if let Some(key) = fingerprint.difference(&self.setup.fingerprint) {
            let key = key.escape_debug();
            return Err(Error::new(format!("this checkpoint is from a different scenario: `{key}` differs")));
        }
        if run.world().building().levels().len() != self.setup.site.levels.len() {
            return Err(damaged("it does not fit its own scenario"));
        }
        self.run.restore(run).map_err(|error| Error::new(error.to_string()))?;
        (self.arrivals, self.earlier_revisions) = (arrivals, revisions);
        (self.departures, self.visits, self.lessons) = Default::default();
        Ok(())
    }
}

fn read(mut file: impl Read, setup: &Setup) -> Result<Checkpoint, Error> {
    let (mut header, mut body) = (Vec::new(), Vec::new());
    file.by_ref().take(HEADER as u64).read_to_end(&mut header)?;
    let Some(numbers) = header.strip_prefix(SIGNATURE) else {
        return Err(Error::new("this is not a Passerby checkpoint"));
    };
    let &[version, sum] = numbers.as_chunks().0 else { return Err(damaged("it is cut short")) };
    let version = u32::from_le_bytes(version);
    let decode: fn(&[u8], &Setup) -> postcard::Result<Checkpoint> = match version {
        1 => |body, setup| postcard::from_bytes::<v1::Checkpoint>(body).map(|old| old.migrate(setup)),
        2 => |body, setup| postcard::from_bytes::<v2::Checkpoint>(body).map(|old| old.migrate(setup)),
        3 => |body, _| postcard::from_bytes(body),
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
    decode(&body, setup).map_err(|_| damaged("its contents cannot be read"))
}

fn damaged(why: &str) -> Error {
    Error::new(format!("this checkpoint is damaged: {why}"))
}
