use std::path::Path;

use passerby_files::extension_of;
use passerby_plot::{Figure, Map};

use crate::{Bounds, Error, Recording, replay};

const MAX_RUNS: usize = 16;

/// Shows up to 16 runs side by side, each under its own title: as an `.html` replay with one clock and one camera, or
/// as `.svg` or `.png` tracks at one scale.
pub fn save_side_by_side(path: impl AsRef<Path>, title: &str, runs: &[Recording]) -> Result<(), Error> {
    let path = path.as_ref();
    if !(1..=MAX_RUNS).contains(&runs.len()) {
        return Err(Error::new(format!("from 1 to {MAX_RUNS} runs fit side by side, not {}", runs.len())).in_file(path));
    }
    match extension_of(path).as_str() {
        "html" => replay::save_recordings(path, title, runs),
        "svg" | "png" => {
            let maps: Vec<Map> = runs.iter().map(|run| Map::new(&run.header().title).tracks(run)).collect();
            let all: Bounds = maps.iter().map(Map::bounds).flat_map(|bounds| [bounds.min, bounds.max]).collect();
            maps.into_iter().map(|map| map.view(all.min, all.max)).fold(Figure::new(title), Figure::panel).save(path)
        }
        _ => Err(Error::new("the name must end in .html, .svg or .png").in_file(path)),
    }
}
