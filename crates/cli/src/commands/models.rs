use anyhow::{Result, bail};
use passerby_scenario::{Description, Kind, Registry, Setting};

use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Models {
    /// Show only this model, perception or table of parameters
    name: Option<String>,
}

impl Models {
    pub(crate) fn run(self) -> Result<()> {
        let mut plugins = Registry::default().describe();
        plugins.sort_by_key(|plugin| plugin.kind as u8);
        let wanted = |plugin: &&Description| self.name.as_deref().is_none_or(|name| name == plugin.name);
        let sections: Vec<String> = plugins.iter().filter(wanted).map(section).collect();
        if sections.is_empty() {
            let names: Vec<_> = plugins.iter().map(|plugin| plugin.name).collect();
            bail!("there is no {:?}; choose from {}", self.name.unwrap_or_default(), names.join(", "));
        }
        Ok(terminal::print(&sections.join("\n"))?)
    }
}

fn section(plugin: &Description) -> String {
    let role = match plugin.kind {
        Kind::Steering => "steering",
        Kind::Perception => "perception",
        _ => "under every model",
    };
    let mut text = format!("{} ({role}): {}\n", plugin.name, plugin.about);
    if let Some(perception) = plugin.perception {
        text += &format!("  perception: {perception}; presets: {}\n", plugin.presets.join(", "));
    }
    if !plugin.changes.is_empty() {
        text += &format!("  sets {}\n", plugin.changes.join(", "));
    }
    let row = |Setting { parameter, default, .. }: &Setting| {
        let default = format!("{} {}", default.as_deref().unwrap_or("-"), parameter.unit);
        vec![format!("  {}", parameter.name), default, parameter.about.trim().to_owned()]
    };
    text + &terminal::columns(&plugin.settings.iter().map(row).collect::<Vec<_>>())
}
