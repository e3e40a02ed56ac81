use anyhow::Result;
use clap::builder::PossibleValuesParser;
use passerby_scenario::BuiltIn;

use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Scenes {
    /// The scene to print, as a start for your own
    #[arg(value_parser = PossibleValuesParser::new(BuiltIn::all().iter().map(BuiltIn::name)), hide_possible_values = true)]
    name: Option<String>,
}

impl Scenes {
    pub(crate) fn run(self) -> Result<()> {
        if let Some(scene) = BuiltIn::all().iter().find(|scene| Some(scene.name()) == self.name.as_deref()) {
            return Ok(terminal::print(scene.text())?);
        }
        let rows: Vec<_> = BuiltIn::all().iter().map(|scene| vec![scene.name().into(), scene.about().into()]).collect();
        Ok(terminal::print(&terminal::columns(&rows))?)
    }
}
