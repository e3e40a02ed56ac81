//! A first scenario, with comments that show the way on.

mod tables;

use std::path::{Component, Path, PathBuf};

use passerby_files::{Bounds, PlanOptions, Survey};
use passerby_trajectory::figure::{Colour, Figure, Map};

use crate::Error;

const ROOM: &str = r#"[world]
# The floor, as well-known text. Holes are obstacles. Or: file = "plan.dxf" (also .wkt, .geojson, .svg and more).
walkable = """POLYGON ((0 0, 14 0, 14 4, 20 4, 20 6, 14 6, 14 10, 0 10, 0 0),
  (9 4.5, 10 4.5, 10 5.5, 9 5.5, 9 4.5))"""

# People make for the nearest exit, unless they have a `goal` or name an `exit`.
[[exit]]
name = "door"
line = [[20, 4], [20, 6]]            # a doorway; or an `area`: two opposite corners, all corners, or a POLYGON"#;

/// The text of a commented scenario that runs as it is: a room with a door or, if there is one, a crowd on `plan`.
///
/// `folder` is where the scenario will be saved, since it names its plan from there.
pub fn starter_scenario(plan: Option<&Path>, folder: &Path) -> Result<String, Error> {
    match plan {
        Some(path) => Starter::on_plan(path, &PlanOptions::default(), folder).map(|starter| starter.text),
        None => {
            let crowd = "[[crowd]]\nname = \"walkers\"\ncount = 40\narea = [[0.5, 0.5], [6, 9.5]]";
            Ok(fill(ROOM, &format!("{crowd}\n{}", tables::EVACUEES), 120.0))
        }
    }
}

/// A first scenario on a plan, with what was found in that.
#[derive(Clone, Debug)]
pub struct Starter {
    text: String,
    survey: Survey,
}

impl Starter {
    /// Like [`starter_scenario`], with options for reading the plan. Those that it needs and lacks are guessed.
    pub fn on_plan(path: &Path, options: &PlanOptions, folder: &Path) -> Result<Self, Error> {
        let survey = Survey::open(path, options)?;
        let file = seen_from(folder, path).map_err(|error| Error::from(error).in_file(path))?;
        let file = file.to_str().ok_or_else(|| Error::new("a scenario can name only files whose names are Unicode"))?;
        let site = tables::site(&survey, &file.replace(std::path::MAIN_SEPARATOR, "/"));
        // Time to walk twice round the box, at a metre a second, and a minute for each flight.
        let minutes = (4.0 * extent(&survey).size().iter().sum::<f64>() / 60.0).ceil() + survey.stairs.len() as f64;
        Ok(Self { text: fill(&site, &tables::crowds(&survey), minutes.max(2.0) * 60.0), survey })
    }

    /// The scenario.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The plan's layers, levels and warnings.
    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    /// Draws each level as it was read, as `.png` or `.svg`.
    pub fn save_picture(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let Survey { storeys, stairs, .. } = &self.survey;
        let panel = |(number, storey): (usize, &passerby_files::Storey)| {
            let mut map =
                Map::new(if storey.name.is_empty() { String::new() } else { format!("Level {}", storey.name) });
            for stair in stairs.iter().filter(|stair| [stair.foot.0, stair.head.0].contains(&number)) {
                map = map.outline([stair.foot.1[0], stair.foot.1[1], stair.head.1[1], stair.head.1[0]], Colour::nth(1));
            }
            storey.entrances.iter().fold(map.plan(&storey.plan).grid(), |map, line| map.outline(*line, Colour::GREEN))
        };
        let columns = storeys.iter().filter(|storey| !storey.is_landing).count().isqrt();
        let panels = storeys.iter().enumerate().filter(|it| !it.1.is_landing).map(panel);
        panels
            .fold(Figure::new("The plan as it was read").columns(columns).panel_size(900, 700), Figure::panel)
            .save(path)
    }
}

fn extent(survey: &Survey) -> Bounds {
    survey.storeys.iter().map(|storey| storey.plan.bounds()).flat_map(|bounds| [bounds.min, bounds.max]).collect()
}

fn fill(site: &str, crowds: &str, duration: f64) -> String {
    format!(include_str!("scenario.toml.in"), site = site, crowds = crowds, duration = duration)
}

/// The way from `folder` to `file`, or the whole path if they have only the root in common.
fn seen_from(folder: &Path, file: &Path) -> std::io::Result<PathBuf> {
    let (folder, file) = (Path::new(".").join(folder).canonicalize()?, file.canonicalize()?);
    let shared: Vec<_> = folder.components().zip(file.components()).take_while(|(a, b)| a == b).collect();
    if !shared.iter().any(|part| matches!(part.0, Component::Normal(_))) {
        return Ok(file);
    }
    let up = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
    Ok(up.chain(file.components().skip(shared.len())).collect())
}
