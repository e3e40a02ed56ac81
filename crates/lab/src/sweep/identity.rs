//! Telling whether the files that are there belong to a sweep, and putting them together.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use passerby_files::write_atomically;

use super::grid::{self, Axis};
use super::shard::{self, Claim};
use super::{Shard, SweepResults, SweepRun};
use crate::Error;

/// What every process of one sweep agrees on.
pub(super) struct Identity {
    pub(super) name: String,
    pub(super) axes: Vec<Axis>,
    pub(super) seeds: usize,
    pub(super) size: usize,
    pub(super) first_seed: u64,
}

impl Identity {
    /// The runs in those of `files` that exist. Where two have the same run, one that did not fail is taken.
    pub(super) fn gather<'a>(&self, files: impl IntoIterator<Item = &'a PathBuf>) -> Result<SweepResults, Error> {
        let keys = self.axes.iter().map(|axis| axis.key.clone()).collect();
        let mut all = SweepResults { keys, sweep: Some(self.name.clone()), added: None, runs: Default::default() };
        for file in files {
            let Some(found) = self.read(file)? else { continue };
            for (number, run) in found.runs {
                if all.runs.get(&number).is_none_or(|known| known.error.is_some()) {
                    all.runs.insert(number, run);
                }
            }
        }
        Ok(all)
    }

    /// The runs in `file`, unless it is empty or surely absent. A file that cannot be examined may well hold some.
    fn read(&self, file: &Path) -> Result<Option<SweepResults>, Error> {
        match file.metadata().map(|about| about.len()) {
            Ok(0) => Ok(None),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Error::from(error).in_file(file)),
            Ok(_) => {
                let found = SweepResults::open(file)?;
                self.check(&found).map_err(|error| error.in_file(file))?;
                Ok(Some(found))
            }
        }
    }

    /// Refuses results that this sweep cannot add to without mixing them up or losing something.
    fn check(&self, SweepResults { sweep, added, runs, .. }: &SweepResults) -> Result<(), Error> {
        let fits = |run: &SweepRun| (1..=self.size).contains(&run.number) && run.values.len() == self.axes.len();
        let is_stale = |run: &&SweepRun| {
            run.error.is_none() && run.files != grid::files_at(&self.axes, (run.number - 1) / self.seeds)
        };
        let cause = if sweep.as_ref().is_some_and(|sweep| *sweep != self.name) || !runs.values().all(fits) {
            "this holds another sweep: the scenario, the grid, the seeds, the line, the area, their level or the \
             release of Passerby differs. Remove it"
                .to_owned()
        } else if let Some(run) = runs.values().find(is_stale) {
            format!("a file that is varied has changed since run {} read it. Remove that file's rows", run.number)
        } else if let Some(column) = added {
            format!("the column {column:?} is not the sweep's, and would be lost. Keep it in a copy and remove it here")
        } else {
            return Ok(());
        };
        Err(Error::new(format!("{cause}, or write to another file")))
    }

    pub(super) fn merge(&self, out: &Path) -> Result<SweepResults, Error> {
        let shards = shard::files_of(out)?;
        // One claim at a time, since there may be more shards than a process can have files open.
        shards.iter().try_for_each(|file| Claim::new(file).map(drop))?;
        let results = self.gather([out.to_owned()].iter().chain(&shards))?;
        write_atomically(out, results.to_csv())?;
        for file in &shards {
            // A shard may have been out of reach when it was gathered, or have grown since.
            let _claim = Claim::new(file)?;
            let is_merged = |run: &SweepRun| {
                results.runs.get(&run.number).is_some_and(|kept| kept.error.is_none() || run.error.is_some())
            };
            if self.read(file)?.is_some_and(|found| found.runs().all(is_merged)) {
                fs::remove_file(file).map_err(|error| Error::from(error).in_file(file))?;
            }
        }
        // The folder stays if a scheduler's logs are in it.
        let _ = fs::remove_dir(Shard::folder(out));
        Ok(results)
    }
}
