use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use passerby_files::{Layer, PlanOptions, PlanUnit, write_atomically};
use passerby_lab::{Starter, starter_scenario};

use crate::scenario_args::positive;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Init {
    /// The scenario to write
    #[arg(default_value = "scenario.toml")]
    file: PathBuf,
    /// A floor plan to put the crowd on: .dxf, .geojson, IMDF, .wkt, .svg, .png, .pgm, ROS .yaml or .map [default: a room with a door]
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// The layers of the drawing whose lines are walls; * stands for any text [default: a guess]
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',', requires = "plan")]
    walls: Vec<String>,
    /// The plan's unit, whatever its file says: m, cm, mm, in or ft
    #[arg(long, requires = "plan")]
    unit: Option<PlanUnit>,
    /// Metres for each pixel or unit of the plan
    #[arg(long, value_name = "METRES", value_parser = positive, requires = "plan", conflicts_with = "unit")]
    scale: Option<f64>,
    /// The one level to take from an indoor map [default: all]
    #[arg(long, value_name = "LEVEL", requires = "plan", allow_hyphen_values = true)]
    storey: Option<String>,
    /// Replace the scenario, and the picture of its plan, if they exist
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
        let folder = self.file.parent().unwrap_or(Path::new(""));
        match &self.plan {
            Some(plan) => self.start_on(plan, folder)?,
            None => write_atomically(&self.file, starter_scenario(None, folder)?)?,
        }
        Ok(terminal::print(&format!("wrote {name}\nnext: passerby run {name} --out run.html"))?)
    }

    fn start_on(&self, plan: &Path, folder: &Path) -> Result<()> {
        let mut options = PlanOptions::default();
        (options.walls, options.storey) = (self.walls.clone(), self.storey.clone());
        (options.unit, options.scale) = (self.unit, self.scale);
        let starter = Starter::on_plan(plan, &options, folder).map_err(with_flags)?;
        let survey = starter.survey();
        let has_walls = !survey.options.walls.is_empty();
        if has_walls && self.walls.is_empty() {
            terminal::print(&list(&survey.layers))?;
        }
        let warnings = survey.storeys.iter().flat_map(|storey| &storey.plan.warnings);
        survey.warnings.iter().chain(warnings).for_each(|warning| terminal::warn(warning));
        write_atomically(&self.file, starter.text())?;

        // Where the floor was worked out and not drawn, it needs looking at.
        let is_traced = ["svg", "png", "pgm", "yaml", "yml"].contains(&passerby_files::extension_of(plan).as_str());
        if has_walls || is_traced || !survey.storeys[0].name.is_empty() {
            let picture = [self.file.with_extension("plan.png")];
            if (picture[0].exists() && !self.force) || output::check(&picture, output::PICTURES, &self.plan).is_err() {
                terminal::warn(&format!("{} is left as it is, and the plan is not drawn", picture[0].display()));
            } else {
                output::save(&picture, |path| starter.save_picture(path))?;
            }
        }
        Ok(())
    }
}

fn list(layers: &[Layer]) -> String {
    let row = |layer: &Layer| {
        vec![layer.name.escape_debug().to_string(), if layer.is_walls { "walls" } else { "" }.into(), layer.summary()]
    };
    let header = ["layer", "read as", "contents"].map(str::to_owned).to_vec();
    terminal::columns(&[header].into_iter().chain(layers.iter().map(row)).collect::<Vec<_>>())
}

/// The readers name the scenario's keys, which are options here.
fn with_flags(error: passerby_files::Error) -> anyhow::Error {
    let keys = ["walls", "unit", "scale", "storey"];
    anyhow::Error::msg(
        keys.iter().fold(error.to_string(), |text, key| text.replace(&format!("`{key}`"), &format!("--{key}"))),
    )
}
