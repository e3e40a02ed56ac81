//! One run, boiled down to the figures that comparisons and sweeps report.

use passerby_scenario::{Scenario, Simulation, Summary};
use passerby_trajectory::Recording;

use crate::{Error, MeasurementSetup};

/// The names of [`Outcome::figures`]. They are columns of a sweep's CSV, so add to them and change none.
pub(crate) const FIGURES: [&str; 14] = [
    "agents",
    "arrived",
    "stuck",
    "bumps",
    "time",
    "last_arrival",
    "mean_travel_time",
    "longest_travel_time",
    "mean_speed",
    "flow",
    "density",
    "speed",
    "overruled",
    "slowed",
];

pub(crate) type Figures = [Option<f64>; FIGURES.len()];

pub(crate) fn figure(figures: &Figures, name: &str) -> Option<f64> {
    figures[FIGURES.iter().position(|known| *known == name)?]
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) figures: Figures,
    pub(crate) summary: Summary,
    pub(crate) recording: Option<Recording>,
}

impl Outcome {
    /// Runs to the end, or to `None` if `stop` says so first. Frames are held only to be measured or
    /// kept.
    pub(crate) fn of(
        mut simulation: Simulation,
        measuring: &MeasurementSetup,
        keep_frames: bool,
        stop: fn() -> bool,
    ) -> Result<Option<Self>, Error> {
        measuring.storey(&Recording::new(simulation.header())?)?;
        let mut recording =
            (keep_frames || measuring.is_placed()).then(|| Recording::new(simulation.header())).transpose()?;
        let (mut speed_sum, mut walkers) = (0.0, 0_u64);
        loop {
            if let Some(recording) = &mut recording {
                recording.push_frame(simulation.frame(), &simulation.samples())?;
            }
            if simulation.is_over() {
                break;
            }
            if stop() {
                return Ok(None);
            }
            simulation.step()?;
            for agent in simulation.world().agents().filter(|agent| agent.status().is_underway()) {
                (speed_sum, walkers) = (speed_sum + f64::from(agent.velocity().length()), walkers + 1);
            }
        }
        let summary = simulation.summary();
        // A run in which nobody reaches the line is a result, with those figures missing.
        let [flow, density, speed] =
            recording.as_ref().and_then(|all| measuring.steady_state(all).ok()).unwrap_or_default();
        let figures = [
            Some(summary.agents as f64),
            Some(summary.arrived as f64),
            Some(summary.stuck as f64),
            Some(summary.bumps as f64),
            Some(summary.time),
            summary.last_arrival,
            summary.mean_travel_time,
            summary.longest_travel_time,
            (walkers > 0).then(|| speed_sum / walkers as f64),
            flow,
            density,
            speed,
            Some(summary.overruled),
            Some(summary.slowed),
        ];
        let figures = figures.map(|figure| figure.map(|value| (value * 1e6).round() / 1e6));
        Ok(Some(Self { figures, summary, recording: recording.filter(|_| keep_frames) }))
    }
}

pub(crate) fn with_settings<'a>(
    scenario: Scenario,
    settings: impl IntoIterator<Item = &'a (String, String)>,
) -> Result<Scenario, Error> {
    settings.into_iter().try_fold(scenario, |scenario, (key, value)| scenario.set(key, value))
}
