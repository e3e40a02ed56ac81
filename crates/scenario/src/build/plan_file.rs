//! Reading the floor of `[world]` or of a `[[level]]`.

use passerby_files::{Plan, PlanOptions};

use crate::document::Document;
use crate::format::WorldEntry;
use crate::problem::Problem;

pub(super) fn plan_of(world: &WorldEntry, document: &Document) -> Result<Plan, Problem> {
    let options = options_of(world)?;
    match (&world.walkable, &world.file) {
        (Some(text), None) => {
            Plan::from_wkt_with(text, &options).map_err(|error| Problem::at("walkable", error.cause()))
        }
        (None, Some(file)) => {
            Plan::open_with(document.resolve(file), &options).map_err(|error| Problem::at("file", error))
        }
        (None, None) if options == PlanOptions::default() => Ok(Plan::default()),
        (None, None) => Err(Problem::at("", "needs a `file` for its `walls`, `unit`, `scale` or `storey`")),
        (Some(_), Some(_)) => Err(Problem::at("file", "cannot be given together with `walkable`")),
    }
}

fn options_of(world: &WorldEntry) -> Result<PlanOptions, Problem> {
    if world.walls.as_ref().is_some_and(Vec::is_empty) {
        return Err(Problem::at("walls", "must name at least one layer"));
    }
    let mut options = PlanOptions::default();
    let unit = world.unit.as_deref().map(str::parse).transpose();
    options.unit = unit.map_err(|error: passerby_files::Error| Problem::at("unit", error.cause()))?;
    options.walls = world.walls.clone().unwrap_or_default();
    options.scale = world.scale;
    options.storey = world.storey.as_ref().map(ToString::to_string);
    Ok(options)
}
