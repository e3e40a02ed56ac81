//! What an engineer reports of a scenario, over many seeds.

use std::sync::{Mutex, PoisonError};

use passerby_scenario::Scenario;

use crate::density::Totals;
use crate::observer::{Observer, Settings};
use crate::signs::{Signs, SignsObserver};
use crate::visibility::{Tally, Views};
use crate::{Error, Report, seeds};

/// That of everybody who is given no other, in metres.
const EYE_HEIGHT: f64 = 1.7;

/// Sets up a [`Report`]. Use it when a result is to be relied on, since one seed says little.
///
/// The crate's front page has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reporter {
    scenario: Scenario,
    changes: Vec<String>,
    seeds: usize,
    square: f64,
    window: f64,
    eye_height: Option<f64>,
}

impl Reporter {
    /// Ten seeds, from the scenario's own upwards.
    pub fn new(scenario: Scenario) -> Self {
        Self { scenario, changes: Vec::new(), seeds: 10, square: 2.0, window: 10.0, eye_height: None }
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

    /// Sets the eye height for which signs and exits are mapped. Without one it is 1.7 m, and they are mapped only if the
    /// scenario has a sign or anybody with `knows`.
    pub fn eye_height(self, metres: f64) -> Self {
        Self { eye_height: Some(metres), ..self }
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
        let (runs, first) = (seeds::count_runs([self.seeds])?, self.scenario.build()?);
        let (settings, seed) = (Settings::new(first.header(), self.square, self.window)?, first.world().seed());
        let eye_height = self.eye_height.or(first.has_wayfinding().then_some(EYE_HEIGHT));
        let views = eye_height.map(|height| Views::new(&first, &settings.header, height)).transpose()?;
        let (checksum, findings) = (first.checksum(), first.findings()?);
        drop(first);
        let (maps, seen) = (Mutex::new(Totals::default()), Mutex::new(Tally::default()));
        let run = |repeat: usize| {
            let mut simulation = self.scenario.clone().set("seed", seed + repeat as u64)?.build()?;
            let mut observer = Observer::new(&settings, &simulation);
            let mut signs = views.as_ref().map(|views| SignsObserver::new(views, &simulation));
            while !simulation.is_over() {
                simulation.step()?;
                observer.observe(&simulation);
                signs.iter_mut().for_each(|signs| signs.observe(&simulation));
            }
            maps.lock().unwrap_or_else(PoisonError::into_inner).add(observer.density());
            signs.iter().for_each(|signs| seen.lock().unwrap_or_else(PoisonError::into_inner).add(signs.tally()));
            Ok((observer.finish(simulation.summary()), signs.map(|signs| signs.finish(&settings))))
        };
        let run = |repeat| run(repeat).map_err(|error: Error| error.at(format!("seed {}", seed + repeat as u64)));
        let (runs, signs): (Vec<_>, Vec<_>) =
            seeds::side_by_side(runs, |done| progress(done, runs), run)?.into_iter().unzip();
        let maps = maps.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut report = Report::new(&settings, &runs, &maps);
        let seen = seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        report.sight = views.map(|views| Signs::new(&views, signs.into_iter().flatten().collect(), &seen));
        (report.changes, report.checksum) = (self.changes.clone(), format!("{checksum:08x}"));
        report.warnings.extend(findings.into_iter().map(|finding| finding.message));
        Ok(report)
    }
}
