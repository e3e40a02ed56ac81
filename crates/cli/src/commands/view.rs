use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::{Colouring, View as Picture};

use crate::scenario_args::{ScenarioArgs, build};
use crate::terminal;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Colour {
    /// Who or what each pixel shows
    Object,
    /// Its time to collision
    #[value(alias = "ttc")]
    Time,
    /// Its cost in the gbm model
    Cost,
}

#[derive(Debug, clap::Args)]
pub(crate) struct View {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Whose eye to look through, by its id in the trajectories
    #[arg(long, value_name = "N", default_value_t = 1)]
    agent: u32,
    /// When to look, in seconds from the start
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, allow_negative_numbers = true)]
    time: f64,
    /// What the colours stand for
    #[arg(long, alias = "color", default_value = "object")]
    colour: Colour,
    /// Use the eye that looks for signs and exits, which show in bright green
    #[arg(long)]
    signs: bool,
    /// The PNG to write
    #[arg(long, value_name = "FILE", default_value = "view.png")]
    out: PathBuf,
}

impl View {
    pub(crate) fn run(self) -> Result<()> {
        let colouring = match self.colour {
            Colour::Object => Colouring::Object,
            Colour::Time => Colouring::TimeToCollision,
            Colour::Cost => Colouring::Cost,
        };
        let capture = if self.signs { Picture::capture_signs } else { Picture::capture };
        let picture = capture(&mut build(&self.scenario.open()?)?, self.agent, self.time)?;
        picture.save(&self.out, colouring)?;
        Ok(terminal::print(&format!("{picture}\n{}\nwrote {}", colouring.key(), self.out.display()))?)
    }
}
