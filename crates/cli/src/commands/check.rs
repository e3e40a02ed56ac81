use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::scenario_args::ScenarioArgs;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A picture of the plan, the people, their routes and the warnings: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Fail if there are warnings
    #[arg(long)]
    strict: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.out, output::PICTURES, [&self.scenario.scenario])?;
        let check = self.scenario.open()?.build()?.check()?;
        let (name, warnings) = (self.scenario.scenario.display(), check.findings.len());
        if self.json {
            terminal::print(&serde_json::to_string(&check)?)?;
        } else {
            check.findings.iter().for_each(|finding| terminal::warn(&finding.message));
            let (agents, sources) = (check.agents, check.sources);
            terminal::print(&format!("{name} is valid: {agents} people, {sources} source(s), {warnings} warning(s)"))?;
        }
        output::save(&self.out, |path| check.save(path))?;
        ensure!(!self.strict || warnings == 0, "{name}: there are warnings, and --strict was given");
        Ok(())
    }
}
