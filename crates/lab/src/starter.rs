//! A first scenario, with comments that show the way on.

use std::path::{Component, Path, PathBuf};

use passerby_trajectory::{Bounds, Plan, Point, Polygon};

use crate::Error;

/// How thickly a plan is filled, in people a square metre, and with how many at most.
const DENSITY: f64 = 0.3;
const MOST_PEOPLE: f64 = 200.0;

const ROOM: &str = r#"# The floor, as well-known text. Holes are obstacles. Or: file = "plan.wkt" (also .geojson, .dxf and .map).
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
    let Some(path) = plan else {
        return Ok(fill(ROOM, "count = 40\narea = [[0.5, 0.5], [6, 9.5]]", 120.0));
    };
    let plan = Plan::open(path)?;
    let file = seen_from(folder, path).map_err(|error| Error::from(error).in_file(path))?;
    let file = file.to_str().ok_or_else(|| Error::new("a scenario can name only files whose names are Unicode"))?;
    let (bounds, file) = (plan.bounds(), toml::Value::from(file.replace(std::path::MAIN_SEPARATOR, "/")));
    let ([west, south], [east, north]) = (bounds.min, bounds.max);
    let mut world =
        format!("# The floor reaches from ({west:.1}, {south:.1}) to ({east:.1}, {north:.1}).\nfile = {file}");

    let mut crowd = crowd_on(&plan);
    if plan.exits.is_empty() {
        world += "\n\n# The plan marks no exits. To empty it, add some and take out the crowd's `goal`.\n";
        world += "# [[exit]]\n# name = \"door\"\n# area = [[x, y], [x, y]]";
        crowd += "\ngoal = \"random\"                      # or [x, y], or { area = [[x, y], [x, y]] }";
    } else {
        crowd += &format!(
            "\n# exit = \"1\"                         # left out: the nearest of the plan's {}",
            plan.exits.len()
        );
    }
    // Time to walk twice round the box, at a metre a second.
    Ok(fill(&world, &crowd, (4.0 * (east - west + north - south) / 60.0).ceil().max(2.0) * 60.0))
}

/// The keys that say how many people start, and where.
fn crowd_on(plan: &Plan) -> String {
    let count = |size: f64| (DENSITY * size).clamp(1.0, MOST_PEOPLE).round();
    let (areas, place) = match plan.start_areas[..] {
        [] => (&plan.walkable, "all over the floor"),
        _ => (&plan.start_areas, "in the plan's start areas"),
    };
    match main_square(plan).filter(|_| plan.start_areas.is_empty()) {
        Some((Bounds { min: [west, south], max: [east, north] }, size)) => format!(
            "count = {}\n# The floor is in separate pieces, and this is all on the largest.\n\
             area = [[{west:.2}, {south:.2}], [{east:.2}, {north:.2}]]",
            count(size)
        ),
        None => {
            let count = count(areas.iter().map(Polygon::area).sum());
            format!("count = {count}\n# area = [[x, y], [x, y]]            # left out: {place}")
        }
    }
}

/// On a floor in several pieces, a large square that touches only the largest, and roughly how much floor is in it.
fn main_square(plan: &Plan) -> Option<(Bounds, f64)> {
    const SIDE: u32 = 32;
    let pieces = plan.merged().ok()?.walkable;
    let (main, others) = pieces.split_first()?;
    let (bounds, others): (_, Vec<Bounds>) = (main.bounds(), others.iter().map(Polygon::bounds).collect());
    let cell = bounds.size().map(|side| side / f64::from(SIDE));
    let centre =
        |at: u32| [0, 1].map(|axis| bounds.min[axis] + cell[axis] * (f64::from([at % SIDE, at / SIDE][axis]) + 0.5));
    let points: Vec<Point> = (0..SIDE * SIDE).map(centre).filter(|&point| main.contains(point)).collect();
    let gap = |point: Point, to: &Bounds| {
        [0, 1].map(|axis| (to.min[axis] - point[axis]).max(point[axis] - to.max[axis])).into_iter().fold(0.0, f64::max)
    };
    let square = |&point: &Point| {
        let reach = others.iter().map(|other| gap(point, other)).reduce(f64::min).filter(|&reach| reach > 1.0)?;
        let square = Bounds::from_iter([point]).grown(reach);
        let inside = points.iter().filter(|&&point| gap(point, &square) == 0.0).count();
        Some((square, (inside as f64 * cell[0] * cell[1]).min(4.0 * reach * reach)))
    };
    points.iter().filter_map(square).max_by(|a, b| a.1.total_cmp(&b.1))
}

fn fill(world: &str, crowd: &str, duration: f64) -> String {
    format!(include_str!("starter.toml.in"), world = world, crowd = crowd, duration = duration)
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
