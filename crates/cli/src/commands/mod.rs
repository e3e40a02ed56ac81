//! One module for each subcommand that has arguments.

mod bench;
mod calibrate;
mod check;
mod compare;
mod completions;
mod init;
mod measure;
mod models;
mod render;
mod replay;
mod report;
mod reproduce;
mod run;
mod scenes;
mod sweep;
mod view;

use passerby_scenario::Registry;

use crate::terminal;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Run a scenario and write its trajectories
    Run(run::Run),
    /// Write a commented scenario to start from
    Init(init::Init),
    /// Validate a scenario, warn of unreachable goals and narrow gaps, and draw its plan
    Check(check::Check),
    /// Draw, animate or convert any trajectory file
    Render(render::Render),
    /// Measure flow, density, speed, travel time and bumps in trajectory files
    Measure(measure::Measure),
    /// Simulate the people of real recordings, and report the errors
    Replay(replay::Replay),
    /// Fit parameters to recordings, and test the fit on others
    Calibrate(calibrate::Calibrate),
    /// Report times, flows, queues and crowding over many seeds, as a page, JSON or CSV
    Report(report::Report),
    /// Run one scenario under several models and seeds
    Compare(compare::Compare),
    /// Run a grid of parameters and seeds into one CSV
    Sweep(sweep::Sweep),
    /// Time each model on this machine
    Bench(bench::Bench),
    /// Save what one agent sees at one time as a picture
    View(view::View),
    /// List the built-in scenes, or print one's scenario file
    Scenes(scenes::Scenes),
    /// List the models and perceptions, with each parameter's default and unit
    Models(models::Models),
    /// Repeat a paper's experiments, as pictures and tables
    Reproduce(reproduce::Reproduce),
    /// Print the JSON Schema of scenario files, for editors
    Schema,
    /// Print a shell's completion script
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Render(command) => command.run(),
            Self::Measure(command) => command.run(),
            Self::Replay(command) => command.run(),
            Self::Calibrate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Bench(command) => command.run(),
            Self::View(command) => command.run(),
            Self::Scenes(command) => command.run(),
            Self::Models(command) => command.run(),
            Self::Reproduce(command) => command.run(),
            Self::Schema => Ok(terminal::print(&Registry::default().json_schema())?),
            Self::Completions(command) => command.run(),
        }
    }
}
