//! The arguments that name a scenario and change its keys.

use std::path::PathBuf;

use passerby_scenario::{Error, Scenario, Simulation};

use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct ScenarioArgs {
    /// A scenario file, or the name of a built-in scene (see `passerby scenes`)
    pub(crate) scenario: PathBuf,
    /// The steering model (see `passerby models`)
    #[arg(long, value_name = "STEERING")]
    model: Option<String>,
    /// Sets any dotted key, such as params.vision.fov_x=270 or crowd.count=100
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// The seed, from which all chance follows
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seed: Option<u64>,
}

impl ScenarioArgs {
    pub(crate) fn open(&self) -> Result<Scenario, Error> {
        let mut scenario = Scenario::open(&self.scenario)?;
        for (key, value) in &self.set {
            scenario = scenario.set(key, value)?;
        }
        if let Some(model) = &self.model {
            scenario = scenario.set("model.steering", model)?;
        }
        self.seed.into_iter().try_fold(scenario, |scenario, seed| scenario.set("seed", seed))
    }
}

/// Builds a scenario and shows its warnings.
pub(crate) fn build(scenario: &Scenario) -> Result<Simulation, Error> {
    let simulation = scenario.build()?;
    simulation.warnings().for_each(terminal::warn);
    Ok(simulation)
}

pub(crate) fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE")?;
    Ok((key.to_owned(), value.to_owned()))
}
