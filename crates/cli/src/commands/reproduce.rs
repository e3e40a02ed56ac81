use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::Study;

use crate::terminal;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Paper {
    /// Panoramic vision: slices, field of view, tilt and cost
    Vision,
    /// Social gaze: each feature on and off
    Social,
    /// Triangle perception: fixed against speed-dependent
    Triangle,
    /// Jumps in time: three methods against the continuous run
    Fastforward,
    /// BioCrowds: speeds in a corridor, and spraying markers
    Biocrowds,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Reproduce {
    /// Which paper
    paper: Paper,
    /// The folder for the pictures and report.md [default: reproduce-PAPER]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Use fewer seeds and smaller crowds, for a first look
    #[arg(long)]
    quick: bool,
}

impl Reproduce {
    pub(crate) fn run(self) -> Result<()> {
        let (study, name) = match self.paper {
            Paper::Vision => (Study::Vision, "vision"),
            Paper::Social => (Study::Social, "social"),
            Paper::Triangle => (Study::Triangle, "triangle"),
            Paper::Fastforward => (Study::FastForward, "fastforward"),
            Paper::Biocrowds => (Study::BioCrowds, "biocrowds"),
        };
        let folder = self.out.unwrap_or_else(|| format!("reproduce-{name}").into());
        let report = study.reproduction(&folder).quick(self.quick).on_progress(terminal::note).run()?;
        terminal::print(&report)?;
        terminal::note(&format!("wrote the pictures and report.md to {}", folder.display()));
        Ok(())
    }
}
