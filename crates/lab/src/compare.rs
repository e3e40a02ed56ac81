//! One scene under several models and seeds.

use std::fmt;
use std::path::Path;

use passerby_scenario::Scenario;
use passerby_trajectory::{Recording, save_side_by_side};
use serde::Serialize;

use crate::cells::cell;
use crate::outcome::{Outcome, figure};
use crate::{Error, Estimate, MeasurementSetup};
use passerby_files::TextTable;
use passerby_report::seeds;

/// Sets up a [`Comparison`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Compare {
    scenario: Scenario,
    models: Vec<String>,
    seeds: usize,
    measuring: MeasurementSetup,
    keep_tracks: bool,
}

impl Compare {
    /// Each steering model walks the same people, with the scenario's preset, under five seeds from the scenario's own upwards.
    pub fn new(scenario: Scenario, models: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let models = models.into_iter().map(Into::into).collect();
        Self { scenario, models, seeds: 5, measuring: MeasurementSetup::default(), keep_tracks: false }
    }

    /// Sets how many seeds each model runs under.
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

    /// Whether to keep each model's first run, for [`Comparison::save`].
    pub fn keep_tracks(self, keep_tracks: bool) -> Self {
        Self { keep_tracks, ..self }
    }

    /// Does the runs on all threads. `progress` is told how many are done, and of how many.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Comparison, Error> {
        self.measuring.check()?;
        let runs = seeds::count_runs([self.models.len(), self.seeds])?;
        let steered = |model| self.scenario.clone().set("model.steering", model);
        let scenarios: Vec<Scenario> = self.models.iter().map(steered).collect::<Result<_, _>>()?;
        // A misspelt model should not be found only after the others have run.
        let mut first_seed = 0;
        for scenario in &scenarios {
            first_seed = scenario.build()?.world().seed();
        }
        let run = |index: usize| {
            let (scenario, repeat) = (scenarios[index / self.seeds].clone(), index % self.seeds);
            let simulation = scenario.set("seed", first_seed + repeat as u64)?.build()?;
            Outcome::of(simulation, &self.measuring, self.keep_tracks && repeat == 0, || false)
        };
        let outcomes = seeds::side_by_side(runs, |done| progress(done, runs), run)?;
        let outcomes: Vec<Outcome> = outcomes.into_iter().flatten().collect();
        let (preset, models) =
            (outcomes[0].summary.preset, outcomes.chunks(self.seeds).map(ModelResult::new).collect());
        let tracks: Vec<Recording> = outcomes.into_iter().filter_map(|outcome| outcome.recording).collect();
        let title = tracks.first().and_then(|first| first.header().title.rsplit_once(": "));
        let title = format!("{}, seed {first_seed}, {preset} preset", title.map_or("", |parts| parts.0));
        let tracks = tracks.into_iter().zip(&self.models).map(|(run, model)| run.with_title(model)).collect();
        Ok(Comparison { first_seed, seeds: self.seeds, preset, models, title, tracks })
    }
}

/// How each model did. It displays as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The lowest seed.
    pub first_seed: u64,
    /// How many seeds each model ran under.
    pub seeds: usize,
    /// The preset that all of them ran with, which gives them the same manners.
    pub preset: &'static str,
    /// The models, in the order given.
    pub models: Vec<ModelResult>,
    #[serde(skip)]
    title: String,
    #[serde(skip)]
    tracks: Vec<Recording>,
}

impl Comparison {
    /// Shows each model's first run side by side: on one clock as `.html`, or as tracks in `.svg` or `.png`.
    /// This needs [`Compare::keep_tracks`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save_side_by_side(path, &self.title, &self.tracks)
    }
}

/// One model's figures over the seeds. A figure is `None` if no run had it. Units are metres and seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ModelResult {
    /// The steering model.
    pub model: String,
    /// The perception that fed it.
    pub perception: &'static str,
    /// The percentage of people who arrived.
    pub percent_arrived: Option<Estimate>,
    /// When the last of them did.
    pub last_arrival: Option<Estimate>,
    /// Their mean time from entering to arriving.
    pub mean_travel_time: Option<Estimate>,
    /// The mean speed of everyone on their way.
    pub mean_speed: Option<Estimate>,
    /// Bumps, each counted once, over the number of people.
    pub bumps_per_person: Option<Estimate>,
    /// See [`Summary::overruled`](passerby_scenario::Summary::overruled).
    pub overruled: Option<Estimate>,
    /// See [`Summary::slowed`](passerby_scenario::Summary::slowed).
    pub slowed: Option<Estimate>,
    /// People a second across the measuring line.
    pub flow: Option<Estimate>,
    /// People a square metre in the measuring area.
    pub density: Option<Estimate>,
    /// The mean speed there.
    pub speed: Option<Estimate>,
}

impl ModelResult {
    fn new(outcomes: &[Outcome]) -> Self {
        let (runs, summaries) = (|| outcomes.iter().map(|it| &it.figures), || outcomes.iter().map(|it| &it.summary));
        let plain = |name| Estimate::of(runs().filter_map(|run| figure(run, name)));
        let per_person = |name, scale: f64| {
            let share = |run| Some(scale * figure(run, name)? / figure(run, "agents").filter(|&agents| agents > 0.0)?);
            Estimate::of(runs().filter_map(share))
        };
        Self {
            model: outcomes[0].summary.steering.to_owned(),
            perception: outcomes[0].summary.perception,
            percent_arrived: per_person("arrived", 100.0),
            last_arrival: plain("last_arrival"),
            mean_travel_time: plain("mean_travel_time"),
            mean_speed: plain("mean_speed"),
            bumps_per_person: per_person("bumps", 1.0),
            overruled: Estimate::of(summaries().map(|summary| summary.overruled)),
            slowed: Estimate::of(summaries().map(|summary| summary.slowed)),
            flow: plain("flow"),
            density: plain("density"),
            speed: plain("speed"),
        }
    }
}

/// A heading, the decimals shown, and the figure.
type Column = (&'static str, usize, fn(&ModelResult) -> Option<Estimate>);

const COLUMNS: [Column; 10] = [
    ("arrived, %", 1, |result| result.percent_arrived),
    ("last arrival, s", 1, |result| result.last_arrival),
    ("travel time, s", 1, |result| result.mean_travel_time),
    ("mean speed, m/s", 2, |result| result.mean_speed),
    ("bumps a person", 2, |result| result.bumps_per_person),
    ("overruled", 2, |result| result.overruled),
    ("slowed", 2, |result| result.slowed),
    ("flow, 1/s", 2, |result| result.flow),
    ("density, 1/m²", 2, |result| result.density),
    ("speed in area, m/s", 2, |result| result.speed),
];

impl fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let columns = || COLUMNS.iter().filter(|column| self.models.iter().any(|result| column.2(result).is_some()));
        let mut table = TextTable::new(["model", "perception"].into_iter().chain(columns().map(|column| column.0)));
        for result in &self.models {
            let cells = columns().map(|&(_, decimals, figure)| match figure(result) {
                Some(partial) if partial.runs < self.seeds => format!("{partial:.decimals$} ({} runs)", partial.runs),
                estimate => cell(estimate, decimals),
            });
            table.row([result.model.clone(), result.perception.to_owned()].into_iter().chain(cells));
        }
        writeln!(formatter, "{table}")?;
        let manners = match self.preset {
            "default" => "the same manners act on each",
            "plain" => "manners only break deadlocks",
            _ => "there are no manners",
        };
        writeln!(formatter, "All models have the {} preset, in which {manners}.", self.preset)?;
        let last = self.first_seed + self.seeds as u64 - 1;
        match self.seeds {
            1 => writeln!(formatter, "Seed {last} alone, so no intervals."),
            _ => writeln!(formatter, "Means and 95% confidence intervals over seeds {} to {last}.", self.first_seed),
        }
    }
}
