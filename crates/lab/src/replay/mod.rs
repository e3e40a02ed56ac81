//! Simulating the people of a real recording, and comparing the two.

mod agents;
mod report;

use passerby_scenario::{Scenario, Summary};
use passerby_trajectory::Recording;

use self::agents::RecordedAgents;
pub use self::report::{Pair, Replayed, Replays};
use crate::outcome::with_settings;
use crate::{Error, Estimate, Experiment};
use passerby_report::seeds::{self, mean};

/// A run in which a smaller share of people arrives has failed, whatever its figures.
const LEAST_ARRIVING: f64 = 0.95;

/// Sets up [`Replays`] of experiments.
#[derive(Clone, Debug)]
#[must_use]
pub struct Replay<'a> {
    pub(crate) experiments: &'a [Experiment],
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) seeds: usize,
}

impl<'a> Replay<'a> {
    /// One run of each experiment under the default model.
    pub fn new(experiments: &'a [Experiment]) -> Self {
        Self { experiments, settings: Vec::new(), seeds: 1 }
    }

    /// Sets a key of each scenario, as [`Scenario::set`] does. The people are `[[agent]]` entries.
    pub fn set(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Sets how many runs of each experiment are averaged, with seeds from the `seed` key upwards.
    pub fn seeds(self, seeds: usize) -> Self {
        Self { seeds, ..self }
    }

    /// Does the runs on all threads. `progress` is told how many are done, and of how many.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Replays, Error> {
        let runs = seeds::count_runs([self.experiments.len(), self.seeds])?;
        let replays = self.prepare()?;
        let simulate = |index: usize| {
            let (prepared, repeat) = (&replays[index / self.seeds], index % self.seeds);
            let (run, recording) =
                prepared.simulate(&prepared.scenario.clone().set("seed", prepared.first_seed + repeat as u64)?)?;
            Ok((run, (repeat == 0).then_some(recording)))
        };
        let (results, tracks): (Vec<RunResult>, Vec<_>) =
            seeds::side_by_side(runs, |done| progress(done, runs), simulate)?.into_iter().unzip();
        let parts = replays.into_iter().zip(results.chunks(self.seeds)).zip(tracks.into_iter().flatten());
        let recordings: Vec<_> = parts.map(|((prepared, results), tracks)| prepared.report(results, tracks)).collect();
        Ok(Replays { error: mean(recordings.iter().map(|replayed| replayed.error)).unwrap_or(1.0), recordings })
    }

    pub(crate) fn prepare(&self) -> Result<Vec<PreparedReplay<'a>>, Error> {
        self.experiments.iter().map(|experiment| PreparedReplay::new(experiment, &self.settings)).collect()
    }
}

/// Flow, density, speed and mean travel time.
type Figures = [Option<f64>; 4];

/// One experiment, ready to be simulated any number of times.
#[derive(Debug)]
pub(crate) struct PreparedReplay<'a> {
    experiment: &'a Experiment,
    agents: RecordedAgents,
    pub(crate) scenario: Scenario,
    first_seed: u64,
    real: Figures,
}

/// How one run of a [`PreparedReplay`] went.
#[derive(Clone, Debug)]
pub(crate) struct RunResult {
    figures: Figures,
    summary: Summary,
    displacement: Option<f64>,
}

impl<'a> PreparedReplay<'a> {
    fn new(experiment: &'a Experiment, settings: &[(String, String)]) -> Result<Self, Error> {
        let named = |error: Error| error.at(experiment.name());
        if experiment.recording().header().levels.len() > 1 {
            return Err(named(Error::new("this recording has several levels, and a replay walks one floor")));
        }
        let agents = RecordedAgents::new(experiment.recording(), experiment.free_speed).map_err(named)?;
        let [flow, density, speed] = experiment.measuring().steady_state(&agents.real).map_err(named)?;
        let real = [flow, density, speed, mean(agents.travel_times(&agents.real))];
        let scenario = with_settings(agents.scenario.clone(), settings)?;
        Ok(Self { experiment, first_seed: scenario.build()?.world().seed(), agents, scenario, real })
    }

    pub(crate) fn simulate(&self, scenario: &Scenario) -> Result<(RunResult, Recording), Error> {
        let (recording, summary) = self.agents.simulate(scenario)?;
        let [flow, density, speed] = self.experiment.measuring().steady_state(&recording).unwrap_or_default();
        let figures = [flow, density, speed, mean(self.agents.travel_times(&recording))];
        Ok((RunResult { figures, summary, displacement: mean(self.agents.displacements(&recording)) }, recording))
    }

    pub(crate) fn name(&self) -> &str {
        self.experiment.name()
    }

    fn people(&self) -> usize {
        self.agents.real.tracks().len()
    }

    /// The name, the real and the simulated value of what is measured or, without one, of the travel time.
    pub(crate) fn scored(&self, run: &RunResult) -> impl Iterator<Item = (&'static str, f64, Option<f64>)> + use<> {
        let is_complete = run.summary.arrived as f64 >= LEAST_ARRIVING * self.people() as f64;
        let (real, simulated) = (self.real, run.figures.map(|figure| figure.filter(|_| is_complete)));
        let scored = if self.experiment.measuring().is_placed() { 0..3 } else { 3..4 };
        scored.filter_map(move |at| Some((["flow", "density", "speed", "travel time"][at], real[at]?, simulated[at])))
    }

    /// The mean relative error. Each is capped at 1.
    fn error_of(&self, run: &RunResult) -> f64 {
        let relative = |real: f64, ours: f64| if ours == real { 0.0 } else { (ours / real - 1.0).abs().min(1.0) };
        mean(self.scored(run).map(|(_, real, ours)| ours.map_or(1.0, |ours| relative(real, ours)))).unwrap_or(1.0)
    }

    fn report(self, results: &[RunResult], simulated: Recording) -> Replayed {
        let [flow, density, speed, travel_time] = [0, 1, 2, 3].map(|at| {
            let simulated = Estimate::of(results.iter().filter_map(|run| run.figures[at]));
            self.real[at].map(|real| Pair { real, simulated })
        });
        Replayed {
            name: self.name().to_owned(),
            people: self.people(),
            arrived: results.iter().map(|run| run.summary.arrived).min().unwrap_or(0),
            flow,
            density,
            speed,
            travel_time,
            displacement: mean(results.iter().filter_map(|run| run.displacement)),
            error: mean(results.iter().map(|run| self.error_of(run))).unwrap_or(1.0),
            steering: results[0].summary.steering,
            preset: results[0].summary.preset,
            overruled: mean(results.iter().map(|run| run.summary.overruled)).unwrap_or(0.0),
            slowed: mean(results.iter().map(|run| run.summary.slowed)).unwrap_or(0.0),
            measuring: self.experiment.measuring().clone(),
            travel_times: [&self.agents.real, &simulated].map(|run| self.agents.travel_times(run).collect()),
            runs: [self.agents.real, simulated],
        }
    }
}
