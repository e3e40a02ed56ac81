//! One module for each subcommand.

mod models;
mod reproduce;
mod run;
mod scenes;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Run a scenario and write its trajectories
    Run(run::Run),
    /// List the built-in scenes, or print one's scenario file
    Scenes(scenes::Scenes),
    /// List the models and perceptions, with each parameter's default and unit
    Models(models::Models),
    /// Repeat a paper's experiments, as pictures and tables
    Reproduce(reproduce::Reproduce),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(command) => command.run(),
            Self::Scenes(command) => command.run(),
            Self::Models(command) => command.run(),
            Self::Reproduce(command) => command.run(),
        }
    }
}
