//! Simulating the people of a real recording, and comparing the two.

mod cast;
mod report;

use passerby_scenario::{Scenario, Summary};
use passerby_trajectory::Recording;

use self::cast::Cast;
pub use self::report::{Pair, Replayed, Replays};
use crate::estimate::mean;
use crate::outcome::with_settings;
use crate::{Error, Estimate, Experiment, parallel};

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
        let runs = parallel::count_runs([self.experiments.len(), self.seeds])?;
        let stages = self.stages()?;
        let perform = |index: usize| {
            let (stage, repeat) = (&stages[index / self.seeds], index % self.seeds);
            let (take, recording) =
                stage.perform(&stage.scenario.clone().set("seed", stage.first_seed + repeat as u64)?)?;
            Ok((take, (repeat == 0).then_some(recording)))
        };
        let (takes, tracks): (Vec<Take>, Vec<_>) =
            parallel::map(runs, |done| progress(done, runs), perform)?.into_iter().unzip();
        let parts = stages.into_iter().zip(takes.chunks(self.seeds)).zip(tracks.into_iter().flatten());
        Ok(Replays::new(parts.map(|((stage, takes), tracks)| stage.report(takes, tracks)).collect()))
    }

    pub(crate) fn stages(&self) -> Result<Vec<Stage<'a>>, Error> {
        self.experiments.iter().map(|experiment| Stage::new(experiment, &self.settings)).collect()
    }
}

/// Flow, density, speed and mean travel time.
type Figures = [Option<f64>; 4];

/// One experiment, ready to be simulated any number of times.
#[derive(Debug)]
pub(crate) struct Stage<'a> {
    experiment: &'a Experiment,
    cast: Cast,
    pub(crate) scenario: Scenario,
    first_seed: u64,
    real: Figures,
}

/// How one run of a [`Stage`] went.
#[derive(Clone, Debug)]
pub(crate) struct Take {
    figures: Figures,
    summary: Summary,
    displacement: Option<f64>,
}

impl<'a> Stage<'a> {
    fn new(experiment: &'a Experiment, settings: &[(String, String)]) -> Result<Self, Error> {
        let named = |error: Error| error.at(experiment.name());
        let cast = Cast::new(experiment.recording()).map_err(named)?;
        let [flow, density, speed] = experiment.gauge().steady_state(&cast.real).map_err(named)?;
        let real = [flow, density, speed, mean(cast.travel_times(&cast.real))];
        let scenario = with_settings(cast.scenario.clone(), settings)?;
        Ok(Self { experiment, first_seed: scenario.build()?.world().seed(), cast, scenario, real })
    }

    pub(crate) fn perform(&self, scenario: &Scenario) -> Result<(Take, Recording), Error> {
        let (recording, summary) = self.cast.perform(scenario)?;
        let [flow, density, speed] = self.experiment.gauge().steady_state(&recording).unwrap_or_default();
        let figures = [flow, density, speed, mean(self.cast.travel_times(&recording))];
        Ok((Take { figures, summary, displacement: mean(self.cast.displacements(&recording)) }, recording))
    }

    pub(crate) fn name(&self) -> &str {
        self.experiment.name()
    }

    fn people(&self) -> usize {
        self.cast.real.tracks().len()
    }

    /// The name, the real and the simulated value of what the gauge measures or, without one, of the travel time.
    pub(crate) fn scored(&self, take: &Take) -> impl Iterator<Item = (&'static str, f64, Option<f64>)> + use<> {
        let is_complete = take.summary.arrived as f64 >= LEAST_ARRIVING * self.people() as f64;
        let (real, simulated) = (self.real, take.figures.map(|figure| figure.filter(|_| is_complete)));
        let scored = if self.experiment.gauge().is_placed() { 0..3 } else { 3..4 };
        scored.filter_map(move |at| Some((["flow", "density", "speed", "travel time"][at], real[at]?, simulated[at])))
    }

    /// The mean relative error. Each is capped at 1.
    fn error_of(&self, take: &Take) -> f64 {
        let relative = |real: f64, ours: f64| if ours == real { 0.0 } else { (ours / real - 1.0).abs().min(1.0) };
        mean(self.scored(take).map(|(_, real, ours)| ours.map_or(1.0, |ours| relative(real, ours)))).unwrap_or(1.0)
    }

    fn report(self, takes: &[Take], simulated: Recording) -> Replayed {
        let [flow, density, speed, travel_time] = [0, 1, 2, 3].map(|at| {
            let simulated = Estimate::of(takes.iter().filter_map(|take| take.figures[at]));
            self.real[at].map(|real| Pair { real, simulated })
        });
        Replayed {
            name: self.name().to_owned(),
            people: self.people(),
            arrived: takes.iter().map(|take| take.summary.arrived).min().unwrap_or(0),
            flow,
            density,
            speed,
            travel_time,
            displacement: mean(takes.iter().filter_map(|take| take.displacement)),
            error: mean(takes.iter().map(|take| self.error_of(take))).unwrap_or(1.0),
            steering: takes[0].summary.steering,
            preset: takes[0].summary.preset,
            overruled: mean(takes.iter().map(|take| take.summary.overruled)).unwrap_or(0.0),
            slowed: mean(takes.iter().map(|take| take.summary.slowed)).unwrap_or(0.0),
            gauge: self.experiment.gauge().clone(),
            travel_times: [&self.cast.real, &simulated].map(|run| self.cast.travel_times(run).collect()),
            runs: [self.cast.real, simulated],
        }
    }
}
