//! What an engineer reports of a scenario, over many seeds.

mod charts;
mod csv;
mod density;
mod figures;
mod floor_area;
mod method;
mod observer;
mod page;
mod passages;
mod result;
mod series;
mod services;
mod spread;

use std::sync::{Mutex, PoisonError};

use passerby_scenario::Scenario;

use self::density::Totals;
use self::observer::{Observer, Settings};
pub use self::result::Report;
pub use self::spread::Spread;
use crate::{Error, parallel};

/// Sets up a [`Report`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Reporter {
    scenario: Scenario,
    changes: Vec<String>,
    seeds: usize,
    square: f64,
    window: f64,
}

impl Reporter {
    /// Ten seeds, from the scenario's own upwards.
    pub fn new(scenario: Scenario) -> Self {
        Self { scenario, changes: Vec::new(), seeds: 10, square: 2.0, window: 10.0 }
    }

    /// As [`Scenario::set`], and the report lists the change.
    pub fn set(mut self, key: &str, value: &str) -> Result<Self, Error> {
        self.changes.push(format!("{key} = {value}"));
        Ok(Self { scenario: self.scenario.set(key, value)?, ..self })
    }

    /// Sets how many seeds the scenario runs under.
    pub fn seeds(self, seeds: usize) -> Self {
        Self { seeds, ..self }
    }

    /// Sets the side of the squares in which density is measured. The default is 2 m.
    pub fn square(self, metres: f64) -> Self {
        Self { square: metres, ..self }
    }

    /// Sets the time over which peak flows and the level of service are taken. The default is 10 s.
    pub fn window(self, seconds: f64) -> Self {
        Self { window: seconds, ..self }
    }

    /// Does the runs on all threads. `progress` is told how many are done, and of how many.
    ///
    /// No frames are kept, so memory follows the number of people and the floor that they cover.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Report, Error> {
        if !(0.5..=100.0).contains(&self.square) {
            return Err(Error::new(format!("the square must be from 0.5 to 100 m, not {}", self.square)));
        }
        if !(1.0..=3600.0).contains(&self.window) {
            return Err(Error::new(format!("the window must be from 1 to 3600 s, not {}", self.window)));
        }
        let (runs, first) = (parallel::count_runs([self.seeds])?, self.scenario.build()?);
        let (settings, seed) = (Settings::new(first.header(), self.square, self.window)?, first.world().seed());
        let (checksum, findings) = (first.checksum(), first.findings()?);
        drop(first);
        let maps = Mutex::new(Totals::default());
        let run = |repeat: usize| {
            let mut simulation = self.scenario.clone().set("seed", seed + repeat as u64)?.build()?;
            let mut observer = Observer::new(&settings, &simulation);
            while !simulation.is_over() {
                simulation.step()?;
                observer.observe(&simulation);
            }
            maps.lock().unwrap_or_else(PoisonError::into_inner).add(observer.density());
            Ok(observer.finish(simulation.summary()))
        };
        let run = |repeat| run(repeat).map_err(|error: Error| error.at(format!("seed {}", seed + repeat as u64)));
        let runs = parallel::map(runs, |done| progress(done, runs), run)?;
        let maps = maps.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut report = Report::new(&settings, &runs, &maps);
        (report.changes, report.checksum) = (self.changes.clone(), format!("{checksum:08x}"));
        report.warnings.extend(findings.into_iter().map(|finding| finding.message));
        Ok(report)
    }
}
