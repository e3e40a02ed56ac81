//! The CSV of a sweep while runs are added to it.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use passerby_files::{sync_if_supported, write_atomically};

use super::{SweepResults, SweepRun};
use crate::Error;

pub(super) struct Journal<'a> {
    path: &'a Path,
    results: SweepResults,
    /// How many exits the header has columns for.
    room: usize,
    /// Taken out after a failed write, so that nothing is added behind half a row.
    file: Option<File>,
}

impl<'a> Journal<'a> {
    /// Replaces the file by `results`.
    pub(super) fn create(path: &'a Path, results: SweepResults) -> Result<Self, Error> {
        let mut journal = Self { path, results, room: 0, file: None };
        journal.rewrite()?;
        Ok(journal)
    }

    fn rewrite(&mut self) -> Result<(), Error> {
        write_atomically(self.path, self.results.to_csv())?;
        let file =
            File::options().append(true).open(self.path).map_err(|error| Error::from(error).in_file(self.path))?;
        (self.file, self.room) = (Some(file), self.results.most_exits());
        Ok(())
    }

    pub(super) fn add(&mut self, run: SweepRun) -> Result<(), Error> {
        let Some(mut file) = self.file.take() else { return Ok(()) };
        let (fits, row) = (run.exits.len() <= self.room, self.results.row(&run, self.room));
        self.results.runs.insert(run.number, run);
        if !fits {
            drop(file);
            return self.rewrite();
        }
        let written = file.write_all(&row).and_then(|()| sync_if_supported(&file));
        written.map_err(|error| Error::from(error).in_file(self.path))?;
        self.file = Some(file);
        Ok(())
    }

    /// Sorts the file.
    pub(super) fn finish(self) -> Result<SweepResults, Error> {
        drop(self.file);
        write_atomically(self.path, self.results.to_csv())?;
        Ok(self.results)
    }
}
