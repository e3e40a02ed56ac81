use std::path::Path;

use passerby_files::{extension_of, read_text_up_to};
use serde::Serialize;

use crate::document::{Document, table_of};
use crate::problem::Problem;
use crate::{BuiltIn, Error, Registry, Simulation, build};

/// The largest scenario file, in bytes: room for [`MAX_AGENTS`](crate::MAX_AGENTS) listed one by one.
const MAX_BYTES: u64 = 1 << 30;
/// The extensions of plans, which people give in place of a scenario.
const PLANS: [&str; 11] = ["wkt", "geojson", "json", "zip", "dxf", "dwg", "svg", "png", "pgm", "yaml", "map"];

/// A scenario file that has been parsed. Its keys are checked when it is [built](Self::build).
///
/// Start from it to do in Rust what `passerby run` does. Clone it to run variations.
///
/// ```
/// use passerby_scenario::Scenario;
///
/// let scenario = Scenario::open("circle")?.set("model.steering", "orca")?.set("seed", 7)?;
/// assert_eq!(scenario.build()?.summary().seed, 7);
/// # Ok::<(), passerby_scenario::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    document: Document,
}

impl Scenario {
    /// Reads a scenario file or, if there is no such file, takes the [built-in scene](BuiltIn) of that name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if let Some(name) = path.to_str().filter(|name| !path.is_file() && !name.contains(['.', '/', '\\'])) {
            let scenes = BuiltIn::all();
            let Some(scene) = scenes.iter().find(|scene| scene.name() == name) else {
                return Err(Problem::unknown("file or built-in scene", name, scenes.iter().map(BuiltIn::name)).into());
            };
            return Ok(Self { document: Document::parse(scene.text().to_owned(), path, Path::new(""))? });
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let document = read_text_up_to(path, MAX_BYTES).and_then(|text| Document::parse(text, path, folder));
        if document.is_err() && path.exists() && PLANS.contains(&extension_of(path).as_str()) {
            let advice = "this is a plan, not a scenario; `passerby init --plan FILE` writes a scenario for it";
            return Err(Error::new(advice).in_file(path));
        }
        Ok(Self { document: document? })
    }

    /// Parses a scenario. Files that it names are looked for from the working folder.
    pub fn from_text(text: impl Into<String>) -> Result<Self, Error> {
        Ok(Self { document: Document::parse(text.into(), Path::new("scenario"), Path::new(""))? })
    }

    /// As [`Self::from_text`], from anything that serialises as the file's table, such as a JSON object.
    pub fn from_table(table: impl Serialize) -> Result<Self, Error> {
        Ok(Self { document: Document::of_table(table_of(table)?, Path::new("scenario"))? })
    }

    /// Sets a dotted key, as `--set` does. `value` is TOML, and strings need no quotes.
    ///
    /// `crowd.2.count` is a key of the second `[[crowd]]`, and `crowd.count` sets it in all of them.
    pub fn set(mut self, key: &str, value: impl ToString) -> Result<Self, Error> {
        self.document.set(key, &value.to_string())?;
        Ok(self)
    }

    /// Checks every key, and sets up the run at frame 0 with Passerby's own models.
    pub fn build(&self) -> Result<Simulation, Error> {
        self.build_with(&Registry::default())
    }

    /// As [`Self::build`], with the models and perceptions of `registry`.
    pub fn build_with(&self, registry: &Registry) -> Result<Simulation, Error> {
        let built = build::world_and_setup(&self.document, registry);
        built.and_then(Simulation::start).map_err(|problem| self.document.error(problem))
    }
}
