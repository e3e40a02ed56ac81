use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Completions {
    /// Which shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "passerby", &mut script);
        Ok(terminal::print(&String::from_utf8(script)?)?)
    }
}
