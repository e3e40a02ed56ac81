use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::Measurements;

use crate::recording_args::{GaugeArgs, RecordingArgs};
use crate::scenario_args::positive;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Measure {
    #[command(flatten)]
    recordings: RecordingArgs,
    #[command(flatten)]
    gauge: GaugeArgs,
    /// The radius of a body, for finding bumps in a file that has only positions
    #[arg(long, value_name = "METRES", default_value_t = 0.15, value_parser = positive)]
    radius: f64,
    /// The time that makes one point of the fundamental diagram
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0, value_parser = positive)]
    window: f64,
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
        let experiments = self.recordings.open(&self.gauge.gauge().radius(self.radius).window(self.window))?;
        let measurements = Measurements::of(&experiments)?;
        if self.json {
            let lines: Vec<String> = measurements.iter().map(serde_json::to_string).collect::<Result<_, _>>()?;
            terminal::print(&lines.join("\n"))?;
        } else {
            terminal::print(&measurements.to_string())?;
            if measurements.iter().all(|found| found.flow.or(found.density).is_none()) {
                terminal::note("flow needs a --line, and density and speed need an --area");
            }
        }
        output::save(&self.out, |path| measurements.save(path))
    }
}
