//! A grid of parameters and seeds, run into one CSV.

mod exits;
mod grid;
mod identity;
mod journal;
mod results;
mod shard;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use passerby_files::AtomicFile;
use passerby_scenario::Scenario;
use passerby_trajectory::Recording;

use self::grid::Axis;
use self::identity::Identity;
use self::journal::Journal;
pub use self::results::{SweepResults, SweepRun};
use self::shard::Claim;
pub use self::shard::Shard;
use crate::outcome::Outcome;
use crate::{Error, MeasurementSetup};
use passerby_report::seeds;

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Runs a scenario for every combination of some keys' values, and for several seeds.
///
/// Each run is added to the CSV as it ends, and runs that are there are not done again. So a sweep can be killed at
/// any moment and started afresh, and it ends with the same file.
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep {
    scenario: Scenario,
    axes: Vec<Axis>,
    seeds: usize,
    measuring: MeasurementSetup,
    retry: bool,
    stop: fn() -> bool,
}

impl Sweep {
    /// A sweep of one run, until keys are varied or seeds added.
    pub fn new(scenario: Scenario) -> Self {
        Self {
            scenario,
            axes: Vec::new(),
            seeds: 1,
            measuring: MeasurementSetup::default(),
            retry: false,
            stop: || false,
        }
    }

    /// Varies a dotted key over a list such as `gbm,osv` or `[1, 2],[3, 4]`, in which `0.5:2:0.25` is a range.
    pub fn vary(mut self, key: &str, values: &str) -> Result<Self, Error> {
        let axis = Axis::parse(key, values)?;
        if self.axes.iter().any(|other| other.key == axis.key) {
            return Err(Error::about(key, "is varied twice"));
        }
        self.axes.push(axis);
        Ok(self)
    }

    /// Sets how many seeds each combination runs under, from the scenario's own upwards.
    pub fn seeds(self, seeds: usize) -> Self {
        Self { seeds, ..self }
    }

    /// Also measures flow, density and speed.
    pub fn measuring(self, measuring: MeasurementSetup) -> Self {
        Self { measuring, ..self }
    }

    /// Another name for [`Self::measuring`].
    pub fn gauge(self, measuring: MeasurementSetup) -> Self {
        self.measuring(measuring)
    }

    /// Whether runs that failed earlier are done again.
    pub fn retry(self, retry: bool) -> Self {
        Self { retry, ..self }
    }

    /// Sets what is asked before every step whether to give up, as on Ctrl-C. Unfinished runs are left for next time.
    pub fn stop_when(self, stop: fn() -> bool) -> Self {
        Self { stop, ..self }
    }

    /// How many runs the whole sweep has.
    pub fn size(&self) -> Result<usize, Error> {
        seeds::count_runs(self.axes.iter().map(|axis| axis.values.len()).chain([self.seeds]))
    }

    /// The runs that `out` and its shards hold so far. Fails if they are of another sweep, or no run could start.
    pub fn done(&self, out: impl AsRef<Path>) -> Result<SweepResults, Error> {
        self.identify()?.gather([out.as_ref().to_owned()].iter().chain(&shard::files_of(out.as_ref())?))
    }

    /// Moves the runs of any shards into `out`, and does none.
    pub fn merge(&self, out: impl AsRef<Path>) -> Result<SweepResults, Error> {
        let _claim = Claim::new(out.as_ref())?;
        self.identify()?.merge(out.as_ref())
    }

    /// Merges any shards, and does the runs that `out` still lacks on all threads. `progress` is told how many of
    /// those are done, and of how many. A run that fails is a row that says why, and no error.
    pub fn run(&self, out: impl AsRef<Path>, progress: impl Fn(usize, usize) + Sync) -> Result<SweepResults, Error> {
        let (out, identity) = (out.as_ref(), self.identify()?);
        AtomicFile::create(out)?;
        let _claim = Claim::new(out)?;
        let results = identity.merge(out)?;
        let due = (1..=identity.size).filter(|&number| self.is_due(&results, number)).collect();
        self.fill(&identity, out, results, due, progress)
    }

    /// As [`Self::run`], for the runs of one shard that no shard has done. They go to [`Shard::file`].
    pub fn run_shard(
        &self,
        out: impl AsRef<Path>,
        shard: Shard,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<SweepResults, Error> {
        let (out, identity) = (out.as_ref(), self.identify()?);
        let (folder, file) = (Shard::folder(out), shard.file(out));
        fs::create_dir_all(&folder).map_err(|error| Error::from(error).in_file(&folder))?;
        let _claim = Claim::new(&file)?;
        // Other parts of this cut hold none of its runs, and over a network may be unreadable as they are replaced.
        let mut files = shard::files_of(out)?;
        files.retain(|other| !shard.is_beside(other));
        // Shards first: a merge writes the whole before it removes them.
        let known = identity.gather(files.iter().chain([&out.to_owned()]))?;
        let due = (1..=identity.size).filter(|&number| shard.holds(number) && self.is_due(&known, number)).collect();
        self.fill(&identity, &file, identity.gather([&file])?, due, progress)
    }

    fn is_due(&self, known: &SweepResults, number: usize) -> bool {
        known.runs.get(&number).is_none_or(|run| self.retry && run.error.is_some())
    }

    /// Does the runs that are `due`, appending each to `file`, and sorts it at the end.
    fn fill(
        &self,
        identity: &Identity,
        file: &Path,
        mut results: SweepResults,
        due: Vec<usize>,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<SweepResults, Error> {
        results.runs.retain(|number, _| due.binary_search(number).is_err());
        let journal = Mutex::new(Journal::create(file, results)?);
        let job = |index: usize| match self.perform(due[index], identity.first_seed) {
            Some(run) => journal.lock().unwrap_or_else(PoisonError::into_inner).add(run),
            None => Ok(()),
        };
        seeds::side_by_side(due.len(), |done| progress(done, due.len()), job)?;
        journal.into_inner().unwrap_or_else(PoisonError::into_inner).finish()
    }

    /// One run, unless the sweep is stopped first.
    fn perform(&self, number: usize, first_seed: u64) -> Option<SweepRun> {
        if (self.stop)() {
            return None;
        }
        let (cell, seed) = ((number - 1) / self.seeds, first_seed + ((number - 1) % self.seeds) as u64);
        let run =
            || Outcome::of(self.scenario_at(cell)?.set("seed", seed)?.build()?, &self.measuring, false, self.stop);
        let outcome = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| Err(Error::new("the run crashed")));
        let (figures, exits, error) = match outcome {
            Ok(outcome) => outcome.map(|outcome| (outcome.figures, exits::of_run(&outcome.summary), None))?,
            Err(error) => (
                Default::default(),
                Vec::new(),
                Some(error.to_string().replace(char::is_control, " ").trim().to_owned()),
            ),
        };
        let values = grid::choices(&self.axes, cell).map(|(axis, place)| axis.values[place].clone()).collect();
        let files = grid::files_at(&self.axes, cell);
        Some(SweepRun { number, values, seed, error, figures, exits, files, release: RELEASE.to_owned() })
    }

    fn scenario_at(&self, cell: usize) -> Result<Scenario, Error> {
        let set = |scenario: Scenario, (axis, place): (&Axis, usize)| scenario.set(&axis.key, &axis.values[place]);
        grid::choices(&self.axes, cell).try_fold(self.scenario.clone(), set)
    }

    /// Builds the first combination that can be. If none can, the mistake is in the sweep, not in a run.
    fn identify(&self) -> Result<Identity, Error> {
        self.measuring.check()?;
        let (size, build) = (self.size()?, |cell| self.scenario_at(cell)?.build());
        let first = build(0).or_else(|error| (1..size / self.seeds).find_map(|cell| build(cell).ok()).ok_or(error))?;
        let axes: Vec<_> = self.axes.iter().map(|axis| (&axis.key, &axis.values)).collect();
        let area = self.measuring.area.as_ref().map(|area| area.to_wkt());
        self.measuring.storey(&Recording::new(first.header())?)?;
        let recipe = serde_json::json!([RELEASE, first.checksum(), axes, self.seeds, self.measuring.line, area]);
        let recipe = format!("{recipe}{}", self.measuring.level.as_deref().unwrap_or_default());
        // The letter keeps a spreadsheet from taking it for a number.
        let name = format!("s{:08x}", crc32fast::hash(recipe.as_bytes()));
        Ok(Identity { name, axes: self.axes.clone(), seeds: self.seeds, size, first_seed: first.world().seed() })
    }
}
