use std::path::PathBuf;

use anyhow::Result;

use crate::recording_args::{MeasuringArgs, with_flags};
use crate::scenario_args::{ScenarioArgs, count, models_or_all};
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
#[command(mut_arg("model", |model| model.hide(true)))]
pub(crate) struct Compare {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The steering models, such as gbm,osv,orca [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "model")]
    models: Vec<String>,
    /// How many seeds each model runs under, from the scenario's upwards
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = count)]
    seeds: usize,
    #[command(flatten)]
    measuring: MeasuringArgs,
    /// Each model's first run, side by side: .html on one clock, or tracks as .png or .svg
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.out, output::SIDE_BY_SIDE, [&self.scenario.scenario])?;
        // Here `--model` is another spelling of `--models`, and a change in its own right.
        let taken = self.scenario.model().is_none().then_some(("model.steering", "--models"));
        let asked = self.scenario.model().map_or(self.models, |list| list.split(',').map(str::to_owned).collect());
        let compare = passerby_lab::Compare::new(self.scenario.open_except(taken.as_slice())?, models_or_all(&asked));
        let compare = compare.seeds(self.seeds).measuring(self.measuring.measuring()).keep_tracks(!self.out.is_empty());
        let comparison = compare.run(terminal::counter("runs")).map_err(with_flags)?;
        output::print(&comparison, self.json)?;
        output::save(&self.out, |path| comparison.save(path))
    }
}
