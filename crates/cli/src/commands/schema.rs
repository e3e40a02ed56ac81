use anyhow::Result;
use passerby_scenario::Registry;

use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Schema {}

impl Schema {
    pub(crate) fn run(self) -> Result<()> {
        Ok(terminal::print(&Registry::default().json_schema())?)
    }
}
