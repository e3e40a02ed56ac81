use std::path::PathBuf;

use anyhow::{Result, ensure};
use passerby_lab::MeasurementSetup;
use passerby_trajectory::{Recording, save_side_by_side};

use crate::recording_args::RecordingArgs;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Render {
    #[command(flatten)]
    recordings: RecordingArgs,
    /// A file to write: .html, .glb, .gif, .png, .svg, or any trajectory format. Several recordings stand side by side
    #[arg(long, required = true, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// The title [default: the recording's name]
    #[arg(long)]
    title: Option<String>,
    /// Leave out what is before this time
    #[arg(long, value_name = "SECONDS")]
    from: Option<f64>,
    /// Leave out what is after this time
    #[arg(long, value_name = "SECONDS")]
    to: Option<f64>,
}

impl Render {
    pub(crate) fn run(self) -> Result<()> {
        let experiments = self.recordings.open(&MeasurementSetup::default())?;
        let single = [output::TRAJECTORIES, &["glb"]].concat();
        let kinds = if experiments.len() == 1 { &single } else { output::SIDE_BY_SIDE };
        output::check(&self.out, kinds, self.recordings.files())?;
        let runs = experiments.into_iter().map(|experiment| self.clip(experiment.recording()));
        match (<[Recording; 1]>::try_from(runs.collect::<Result<Vec<_>>>()?), self.title) {
            (Ok([only]), title) => {
                let only = title.into_iter().fold(only, Recording::with_title);
                output::save(&self.out, |path| {
                    only.save_with_warnings(path).map(|warnings| warnings.iter().for_each(|it| terminal::warn(it)))
                })
            }
            (Err(runs), title) => {
                output::save(&self.out, |path| save_side_by_side(path, title.as_deref().unwrap_or_default(), &runs))
            }
        }
    }

    fn clip(&self, recording: &Recording) -> Result<Recording> {
        let (header, span) = (recording.header(), self.from.unwrap_or(0.0)..=self.to.unwrap_or(f64::INFINITY));
        let mut clip = Recording::new(header.clone())?;
        for frame in recording.frames().filter(|frame| span.contains(&header.time_of(frame.number))) {
            clip.push_frame(frame.number, frame.samples)?;
        }
        ensure!(clip.frames().len() > 0, "{} has no frame between --from and --to", header.title);
        Ok(clip)
    }
}
