//! Reading the floor of `[world]` or of a `[[level]]`.

use passerby_files::Plan;

use crate::document::Document;
use crate::format::WorldEntry;
use crate::problem::Problem;

pub(super) fn plan_of(world: &WorldEntry, document: &Document) -> Result<Plan, Problem> {
    match (&world.walkable, &world.file) {
        (Some(text), None) => Plan::from_wkt(text).map_err(|error| Problem::at("walkable", error.cause())),
        (None, Some(file)) => Plan::open(document.resolve(file)).map_err(|error| Problem::at("file", error)),
        (None, None) => Ok(Plan::default()),
        (Some(_), Some(_)) => Err(Problem::at("file", "cannot be given together with `walkable`")),
    }
}
