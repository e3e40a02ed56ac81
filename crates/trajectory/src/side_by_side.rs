use std::path::Path;

use passerby_files::extension_of;
use passerby_plot::{Figure, Map};

use crate::picture::{track_maps, with_one_view};
use crate::replay::{self, Camera};
use crate::{Error, Recording};

const MAX_RUNS: usize = 16;

/// Shows up to 16 runs side by side, each under its own title: as an `.html` replay with one clock and one camera, or
/// as `.svg` or `.png` tracks at one scale, with a row for each level.
pub fn save_side_by_side(path: impl AsRef<Path>, title: &str, runs: &[Recording]) -> Result<(), Error> {
    save(path.as_ref(), title, runs, Camera::Plan)
}

/// As [`save_side_by_side`], with a replay that opens in its 3D view.
pub fn save_side_by_side_in_3d(path: impl AsRef<Path>, title: &str, runs: &[Recording]) -> Result<(), Error> {
    save(path.as_ref(), title, runs, Camera::Orbit)
}

fn save(path: &Path, title: &str, runs: &[Recording], camera: Camera) -> Result<(), Error> {
    if !(1..=MAX_RUNS).contains(&runs.len()) {
        return Err(Error::new(format!("from 1 to {MAX_RUNS} runs fit side by side, not {}", runs.len())).in_file(path));
    }
    match extension_of(path).as_str() {
        "html" => replay::save_recordings(path, title, runs, camera),
        "svg" | "png" => figure(title, runs).save(path),
        _ => Err(Error::new("the name must end in .html, .svg or .png").in_file(path)),
    }
}

fn figure(title: &str, runs: &[Recording]) -> Figure {
    let mut columns: Vec<_> = runs.iter().map(|run| titled_maps(run).into_iter()).collect();
    let rows = columns.iter().map(ExactSizeIterator::len).max().unwrap_or(0);
    // A run with fewer levels than another leaves its last panels empty.
    let maps = (0..rows * runs.len()).map(|cell| columns[cell % runs.len()].next().unwrap_or_default()).collect();
    let figure = with_one_view(maps).into_iter().fold(Figure::new(title), Figure::panel);
    if rows > 1 && runs.len() > 1 { figure.columns(runs.len()) } else { figure }
}

fn titled_maps(run: &Recording) -> Vec<Map> {
    let (header, maps) = (run.header(), track_maps(run).into_iter().enumerate());
    let title =
        |at: usize| header.levels.get(at).map_or(header.title.clone(), |it| format!("{}, {}", header.title, it.name));
    maps.map(|(at, map)| map.title(title(at))).collect()
}
