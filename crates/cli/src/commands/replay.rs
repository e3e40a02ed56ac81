use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::Experiment;

use crate::recording_args::{MeasuringArgs, RecordingArgs, warn_of_gaps};
use crate::scenario_args::{Changes, count};
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
#[command(mut_arg("level", |level| level.hide(true)))]
pub(crate) struct Replay {
    #[command(flatten)]
    replay: ReplayArgs,
    /// Plots as .png or .svg. For one recording also .html, which plays both crowds, or the simulated trajectories
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Replay {
    pub(crate) fn run(self) -> Result<()> {
        let experiments = self.replay.experiments(&[])?;
        let kinds = if experiments.len() == 1 { output::TRAJECTORIES } else { output::PICTURES };
        output::check(&self.out, kinds, self.replay.recordings.files())?;
        let replays = self.replay.of(&experiments).run(terminal::counter("runs"))?;
        output::print(&replays, self.json)?;
        output::save(&self.out, |path| replays.save(path))
    }
}

/// What `replay` and `calibrate` share.
#[derive(Debug, clap::Args)]
pub(super) struct ReplayArgs {
    #[command(flatten)]
    pub(super) recordings: RecordingArgs,
    #[command(flatten)]
    measuring: MeasuringArgs,
    #[command(flatten)]
    changes: Changes,
    /// How many runs of each recording are averaged
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count)]
    seeds: usize,
}

impl ReplayArgs {
    /// The command will itself set the `taken` keys, each by the option beside it.
    pub(super) fn experiments(&self, taken: &[(&str, &str)]) -> Result<Vec<Experiment>> {
        self.changes.warn_of_overridden(taken);
        let experiments = self.recordings.open(&self.measuring.measuring())?;
        for open in experiments.iter().filter(|experiment| experiment.recording().header().plan.walkable.is_empty()) {
            terminal::warn(&format!("{} has no --plan, so it is replayed on open ground", open.name()));
        }
        experiments.iter().for_each(warn_of_gaps);
        Ok(experiments)
    }

    pub(super) fn of<'a>(&self, experiments: &'a [Experiment]) -> passerby_lab::Replay<'a> {
        let replay = passerby_lab::Replay::new(experiments).seeds(self.seeds);
        self.changes.keys().fold(replay, |replay, (key, value)| replay.set(key, value))
    }
}
