use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::{MeasurementSetup, Measurements};

use crate::recording_args::{PlacesArgs, RecordingArgs, warn_of_gaps, with_flags};
use crate::scenario_args::positive;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Measure {
    #[command(flatten)]
    recordings: RecordingArgs,
    #[command(flatten)]
    measuring: PlacesArgs,
    /// The radius of a body, for finding bumps in a file that has only positions [default: 0.15]
    #[arg(long, value_name = "METRES", value_parser = positive)]
    radius: Option<f64>,
    /// The time that makes one point of the fundamental diagram [default: 1]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,
    /// Plots to write, the fundamental diagram among them: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print a line of JSON for each recording
    #[arg(long)]
    json: bool,
}

impl Measure {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.out, output::PICTURES, self.recordings.files())?;
        let measuring = self.radius.into_iter().fold(self.measuring.measuring(), MeasurementSetup::radius);
        let experiments = self.recordings.open(&self.window.into_iter().fold(measuring, MeasurementSetup::window))?;
        experiments.iter().for_each(warn_of_gaps);
        let measurements = Measurements::of(&experiments).map_err(with_flags)?;
        let has_events = experiments.iter().all(|experiment| experiment.recording().header().has_events);
        if has_events && self.radius.is_some() {
            terminal::warn("--radius is ignored, since the bumps are recorded and need not be found");
        }
        let has_area = measurements.iter().any(|found| found.density.is_some() || !found.areas.is_empty());
        let is_placed = has_area || measurements.iter().any(|found| found.flow.is_some() || !found.lines.is_empty());
        if !is_placed && measurements.iter().any(|found| found.level.is_some()) {
            terminal::warn("--level is ignored, since it only says where a --line or an --area lies");
        }
        if self.window.is_some() && !has_area {
            terminal::warn("--window is ignored, since a fundamental diagram needs an --area");
        }
        if self.json {
            let lines: Vec<String> = measurements.iter().map(serde_json::to_string).collect::<Result<_, _>>()?;
            terminal::print(&lines.join("\n"))?;
        } else {
            terminal::print(&measurements.to_string())?;
            if !is_placed {
                terminal::note("flow needs a --line, and density and speed need an --area");
            }
            if !has_events {
                terminal::note("bumps are estimated from positions and --radius; a run's own count is in its .csv");
            }
        }
        output::save(&self.out, |path| measurements.save(path))
    }
}
