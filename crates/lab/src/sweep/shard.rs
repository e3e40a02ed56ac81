//! Sharing a sweep between machines that see one file system.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::Error;

/// One of several parts of a sweep. It parses from `3/8`, for the third of eight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse =
            |(number, count): (&str, &str)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? });
        let shard = text.split_once('/').and_then(parse).filter(|shard| (1..=shard.count).contains(&shard.number));
        shard.ok_or_else(|| Error::about(text, "is not a shard: write 3/8 for the third of eight"))
    }
}

impl Shard {
    /// The folder in which the shards of the CSV `out` wait to be merged.
    pub fn folder(out: &Path) -> PathBuf {
        let mut name = out.as_os_str().to_owned();
        name.push(".shards");
        name.into()
    }

    /// The file of this shard of the CSV `out`.
    pub fn file(self, out: &Path) -> PathBuf {
        Self::folder(out).join(format!("{}-of-{}.csv", self.number, self.count))
    }

    fn of_file(file: &Path) -> Option<Self> {
        file.file_name()?.to_str()?.strip_suffix(".csv")?.replace("-of-", "/").parse().ok()
    }

    /// Whether `file` is of another of the same number of parts.
    pub(super) fn is_beside(self, file: &Path) -> bool {
        Self::of_file(file).is_some_and(|other| other.count == self.count && other != self)
    }

    /// Runs are dealt out in turn, since neighbours in the grid cost about the same.
    pub(super) fn holds(self, run: usize) -> bool {
        (run - 1) % self.count == self.number - 1
    }
}

/// The shards of `out` that have been begun, however many parts the sweep was cut into.
pub(super) fn files_of(out: &Path) -> Result<Vec<PathBuf>, Error> {
    let folder = Shard::folder(out);
    let listed = fs::read_dir(&folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = match listed {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        listed => listed.map_err(|error| Error::from(error).in_file(&folder))?,
    };
    files.retain(|file| Shard::of_file(file).is_some());
    files.sort();
    Ok(files)
}

/// The sole right to write a file. The system takes it back from a process that is killed.
pub(super) struct Claim {
    path: PathBuf,
    _lock: File,
}

impl Claim {
    pub(super) fn new(file: &Path) -> Result<Self, Error> {
        // The file itself is replaced when it is sorted, which a lock on it would not survive.
        let path = file.with_file_name(format!(".{}.lock", file.file_name().unwrap_or_default().display()));
        let lock = File::options().write(true).create(true).truncate(false).open(&path);
        let lock = lock.map_err(|error| Error::from(error).in_file(file))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::new("another sweep is writing this file").in_file(file)),
            // Some clusters' file systems have no locks, and a sweep must still run there.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { path, _lock: lock }),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
