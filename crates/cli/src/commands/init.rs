use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use passerby_files::write_atomically;
use passerby_lab::starter_scenario;

use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Init {
    /// The scenario to write
    #[arg(default_value = "scenario.toml")]
    file: PathBuf,
    /// A floor plan to put the crowd on: .wkt, .geojson, .dxf or .map [default: a room with a door]
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Replace the scenario if it exists
    #[arg(long)]
    force: bool,
}

impl Init {
    pub(crate) fn run(self) -> Result<()> {
        let name = self.file.display();
        let is_scenario = passerby_files::extension_of(&self.file) == "toml";
        ensure!(is_scenario, "{name}: a scenario's name must end in .toml; a plan goes after --plan");
        ensure!(self.force || !self.file.exists(), "{name}: this file exists; name another, or add --force");
        output::check(std::slice::from_ref(&self.file), &["toml"], &self.plan)?;
        let text = starter_scenario(self.plan.as_deref(), self.file.parent().unwrap_or(Path::new("")))?;
        write_atomically(&self.file, text)?;
        Ok(terminal::print(&format!("wrote {name}\nnext: passerby run {name} --out run.html"))?)
    }
}
