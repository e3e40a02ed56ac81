use std::path::Path;

use passerby_files::read_text_up_to;

use crate::document::Document;
use crate::problem::Problem;
use crate::{BuiltIn, Error, Registry, Simulation, build};

/// The largest scenario file, in bytes: room for [`MAX_AGENTS`](crate::MAX_AGENTS) listed one by one.
const MAX_BYTES: u64 = 1 << 30;

/// A scenario file that has been parsed. Its keys are checked when it is [built](Self::build).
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
        Ok(Self { document: Document::parse(read_text_up_to(path, MAX_BYTES)?, path, folder)? })
    }

    /// Parses a scenario. Files that it names are looked for from the working folder.
    pub fn from_text(text: impl Into<String>) -> Result<Self, Error> {
        Ok(Self { document: Document::parse(text.into(), Path::new("scenario"), Path::new(""))? })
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
