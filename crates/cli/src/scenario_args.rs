//! The arguments that name a scenario and change its keys.

use std::path::PathBuf;

use passerby_scenario::{Error, Kind, Registry, Scenario, Simulation};

use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct ScenarioArgs {
    /// A scenario file, or the name of a built-in scene (see `passerby scenes`)
    pub(crate) scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Changes {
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
    pub(crate) fn model(&self) -> Option<&str> {
        self.changes.model.as_deref()
    }

    pub(crate) fn open(&self) -> Result<Scenario, Error> {
        self.open_except(&[])
    }

    /// Opens the scenario for a command that will itself set the `taken` keys, each by the option beside it.
    pub(crate) fn open_except(&self, taken: &[(&str, &str)]) -> Result<Scenario, Error> {
        self.changes.warn_of_overridden(taken);
        self.changes.keys().try_fold(Scenario::open(&self.scenario)?, |scenario, (key, value)| scenario.set(key, value))
    }
}

impl Changes {
    /// Each key with its value, in the order in which they are to be set.
    pub(crate) fn keys(&self) -> impl Iterator<Item = (&str, String)> {
        let set = self.set.iter().map(|(key, value)| (key.as_str(), value.clone()));
        let model = self.model.clone().map(|model| ("model.steering", model));
        set.chain(model).chain(self.seed.map(|seed| ("seed", seed.to_string())))
    }

    /// Warns of each change that another option undoes, those that set the `taken` keys among them.
    pub(crate) fn warn_of_overridden(&self, taken: &[(&str, &str)]) {
        let model = self.model.as_ref().map(|_| ("model.steering", "--model"));
        let flags: Vec<_> = model.into_iter().chain(self.seed.map(|_| ("seed", "--seed"))).collect();
        warn_of_overridden(&self.set, &[taken, &flags].concat());
        for (key, flag) in flags {
            if let Some((_, option)) = taken.iter().find(|taken| covers(taken.0, key)) {
                terminal::warn(&format!("{flag} is ignored, since {option} decides that"));
            }
        }
    }
}

/// Warns of each `--set` that is undone by a later one, or by an option that sets one of the `taken` keys.
pub(crate) fn warn_of_overridden(set: &[(String, String)], taken: &[(&str, &str)]) {
    for (at, (key, value)) in set.iter().enumerate() {
        let later = set[at + 1..].iter().map(|(key, _)| (key.as_str(), "a later --set"));
        if let Some((_, option)) = taken.iter().copied().chain(later).find(|other| covers(other.0, key)) {
            terminal::warn(&format!("--set {key}={value} is ignored, since {option} decides that"));
        }
    }
}

/// Whether setting `outer` replaces `key`.
fn covers(outer: &str, key: &str) -> bool {
    key.trim().strip_prefix(outer.trim()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The models that are asked for, or else all of them.
pub(crate) fn models_or_all(asked: &[String]) -> Vec<String> {
    let models = Registry::default().describe().into_iter().filter(|plugin| plugin.kind == Kind::Steering);
    if asked.is_empty() { models.map(|model| model.name.to_owned()).collect() } else { asked.to_vec() }
}

/// Builds a scenario and shows its warnings.
pub(crate) fn build(scenario: &Scenario) -> Result<Simulation, Error> {
    let simulation = scenario.build()?;
    simulation.findings()?.iter().for_each(|finding| terminal::warn(&finding.message));
    Ok(simulation)
}

pub(crate) fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE")?;
    Ok((key.to_owned(), value.to_owned()))
}

pub(crate) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite()).ok_or("must be a number above 0")
}

/// A number of seeds, trials or the like.
pub(crate) fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("must be a whole number from 1")
}
