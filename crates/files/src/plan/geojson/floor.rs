//! The floor of one level of an indoor map: its spaces, less their walls, with the doors left open.

use std::collections::BTreeMap;

use super::element::{Door, Element, Geometry, Kind};
use super::features::Feature;
use crate::plan::survey::Storey;
use crate::plan::{Plan, Role, abridge};
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::offset::{grow, strip, stroke, without_slivers};
use crate::polygon::vector::{along, centred, direction, dot, left, length, minus, moved, segments};
use crate::polygon::{overlay, simplify};
use crate::{Error, Point, Polygon};

/// What is assumed where the map is silent. In metres, as are the rest.
const WALL: f64 = 0.1;
const DOOR: f64 = 0.9;
const ENTRANCE: f64 = 1.5;
const COLUMN: f64 = 0.4;
/// Spaces this near each other are meant to touch.
const HAIRLINE: f64 = 0.1;
/// A door passes through walls this far to either side, since rooms may be drawn with the wall's thickness between.
const DOOR_REACH: f64 = 0.5;
/// An entrance is often on the building's outline, and this far from the space that it leads into.
const ENTRANCE_REACH: f64 = 1.5;

/// For each thing that a warning says, how often and of which feature first.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<String, (usize, usize)>);

impl Tally {
    pub(super) fn note(&mut self, what: impl Into<String>, element: &Element) {
        self.0.entry(what.into()).or_insert((0, element.feature)).0 += 1;
    }

    pub(super) fn warnings(self, features: &[Feature]) -> impl Iterator<Item = String> {
        self.0
            .into_iter()
            .map(|(what, (count, first))| format!("{count} {what}, the first being {}", features[first].place()))
    }
}

pub(super) fn build(elements: &[&Element], features: &[Feature]) -> Result<Storey, Error> {
    let areas = |kind: Kind| -> Vec<Polygon> {
        elements.iter().filter(|it| it.kind == kind).flat_map(|it| it.geometry.areas()).cloned().collect()
    };
    let (mut tally, mut spaces) = (Tally::default(), areas(Kind::Area(Role::Walkable)));
    let has_corridors = !spaces.is_empty();
    spaces.extend(areas(Kind::Room).into_iter().chain(areas(Kind::Outline).into_iter().filter(|_| !has_corridors)));
    let mut ground = grow(&grow(&overlay::subtract(&spaces, &[])?, HAIRLINE / 2.0), -HAIRLINE / 2.0);

    let mut unused = BTreeMap::new();
    let (mut walls, mut solids) = (Vec::new(), areas(Kind::Area(Role::Obstacle)));
    for &element in elements {
        match (&element.kind, &element.geometry) {
            (Kind::Room | Kind::Wall, Geometry::Areas(rooms)) => {
                walls.extend(rooms.iter().flat_map(Polygon::rings).map(simplify::closed));
            }
            (Kind::Wall, Geometry::Lines(lines)) => walls.extend(lines.iter().cloned()),
            (Kind::Column, Geometry::Points(points)) => {
                solids.extend(points.iter().map(|&point| strip(centred(point, [1.0, 0.0], COLUMN), COLUMN)));
                tally.note(format!("column(s) are assumed to be {COLUMN} m square"), element);
            }
            (Kind::Outline, _) if !has_corridors => {
                tally.note("outline(s) are floor, as no corridor is drawn", element)
            }
            (Kind::Outline, _) => tally.note("outline(s) are floor only where a room or corridor is drawn", element),
            (Kind::Unused(what), _) => *unused.entry(what).or_insert(0) += 1,
            _ => {}
        }
        if element.levels.is_empty() && element.kind.is_used() {
            tally.note("feature(s) name no level, and are assumed to be on this one", element);
        }
    }
    let doorways = Doorways::find(elements, &ground, &walls, &mut tally);
    ground.extend(doorways.thresholds);
    let gaps = EdgeIndex::new(doorways.gaps.into_iter().zip(0..));
    solids.extend(stroke(&walls.iter().flat_map(|wall| open_doors(wall, &gaps)).collect::<Vec<_>>(), WALL, false)?);
    let mut pieces = without_slivers(&overlay::subtract(&ground, &solids)?);
    pieces.retain(|piece| piece.area() >= 1.0);

    let mut plan =
        Plan { exits: areas(Kind::Area(Role::Exit)), start_areas: areas(Kind::Area(Role::Start)), ..Plan::new(pieces) };
    plan.warnings = elements.iter().filter_map(|element| element.repair.clone()).collect();
    abridge(&mut plan.warnings);
    if plan.walkable.len() > 1 {
        let count = plan.walkable.len() - 1;
        plan.warnings.push(format!("{count} room(s) or other part(s) have no door to the largest; none was made up"));
    }
    plan.warnings.extend(tally.warnings(features));
    let unused: Vec<String> = unused.into_iter().map(|(what, count)| format!("{count} {what}")).collect();
    plan.warnings.extend((!unused.is_empty()).then(|| format!("left out {}", unused.join(", "))));
    Ok(Storey { plan, entrances: doorways.entrances, ..Storey::default() })
}

#[derive(Default)]
struct Doorways {
    gaps: Vec<[Point; 2]>,
    /// The floor between two spaces that do not touch.
    thresholds: Vec<Polygon>,
    entrances: Vec<[Point; 2]>,
}

impl Doorways {
    fn find(elements: &[&Element], ground: &[Polygon], walls: &[Vec<Point>], tally: &mut Tally) -> Self {
        let (ground, mut found) = (EdgeIndex::of(ground), Self::default());
        let walls = EdgeIndex::new(walls.iter().flat_map(|wall| segments(wall)).zip(0..));
        for &element in elements {
            let Kind::Door(door) = element.kind else { continue };
            if door == Door::Locked {
                tally.note("door(s) are locked or have `access=no`, and stay shut", element);
                continue;
            }
            if element.is_restricted {
                tally.note("door(s) with limited access are open to all", element);
            }
            let width = element.width.unwrap_or(if door == Door::Inner { DOOR } else { ENTRANCE });
            let lines: Vec<[Point; 2]> = match &element.geometry {
                Geometry::Lines(lines) => lines.iter().flat_map(|line| segments(line)).collect(),
                Geometry::Points(points) => {
                    points.iter().filter_map(|&it| in_wall(it, door, width, &ground, &walls)).collect()
                }
                Geometry::Areas(_) => Vec::new(),
            };
            if lines.is_empty() {
                tally.note("door(s) or entrance(s) are in no wall that is drawn, and are left out", element);
            } else if element.width.is_none() && matches!(element.geometry, Geometry::Points(_)) {
                let what = if door == Door::Inner { "door(s)" } else { "entrance(s)" };
                tally.note(format!("{what} are assumed to be {width} m wide"), element);
            }
            for line in lines.into_iter().filter(|&line| length(line) > HAIRLINE) {
                let beside = |side: f64| moved(along(line, 0.5), left(direction(line)), side * DOOR_REACH);
                let sides = [-1.0, 1.0].into_iter().filter(|&side| ground.contains(beside(side))).count();
                found.gaps.push(line);
                found.thresholds.extend((sides == 2).then(|| strip(line, 2.0 * DOOR_REACH)));
                match (door, sides) {
                    (Door::MainEntrance, 1..) | (Door::Entrance, 1) => found.entrances.push(line),
                    (Door::WayIn, 1..) => tally.note("entrance(s) only lead in, and are no exits", element),
                    (_, 0 | 1) => tally.note("door(s) lead to where no floor is drawn", element),
                    _ => {}
                }
            }
        }
        found
    }
}

/// The line of a door that is drawn as a point, along the nearest wall or edge of the floor.
fn in_wall(point: Point, door: Door, width: f64, ground: &EdgeIndex, walls: &EdgeIndex) -> Option<[Point; 2]> {
    let reach = if door == Door::Inner { DOOR_REACH } else { ENTRANCE_REACH };
    let (index, nearest) = [walls, ground]
        .into_iter()
        .filter_map(|it| Some((it, it.nearest(point, reach)?)))
        .min_by(|a, b| length([a.1.point, point]).total_cmp(&length([b.1.point, point])))?;
    // Where several edges meet at the door, it is in the one that goes on beyond it.
    let is_in_wall = |line: &[Point; 2]| line.iter().all(|&end| index.nearest(end, HAIRLINE).is_some());
    let line = |edge: [Point; 2]| centred(nearest.point, direction(edge), width);
    Some(
        index
            .near([nearest.point; 2], 0.01)
            .map(|it| line(it.0))
            .find(is_in_wall)
            .unwrap_or_else(|| line(nearest.edge)),
    )
}

/// The parts of a wall that its doors leave. A wall that only meets the doorway at an angle stays whole.
fn open_doors(wall: &[Point], gaps: &EdgeIndex) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = vec![wall.iter().take(1).copied().collect()];
    for edge in segments(wall) {
        let (way, full) = (direction(edge), length(edge));
        let is_in_it = |gap: &[Point; 2]| {
            dot(direction(*gap), way).abs() > 0.8 && dot(minus(along(*gap, 0.5), edge[0]), left(way)).abs() < DOOR_REACH
        };
        let spans = gaps.near(edge, DOOR_REACH).map(|gap| gap.0).filter(is_in_it).map(|gap| {
            let [a, b] = gap.map(|end| dot(minus(end, edge[0]), way).clamp(0.0, full));
            [a.min(b), a.max(b)]
        });
        let mut spans: Vec<[f64; 2]> = spans.filter(|span| span[0] < span[1]).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut reached = 0.0;
        for [from, to] in spans {
            parts
                .last_mut()
                .into_iter()
                .filter(|_| from > reached)
                .for_each(|part| part.push(moved(edge[0], way, from)));
            reached = to.max(reached);
            parts.push(vec![if reached < full { moved(edge[0], way, reached) } else { edge[1] }]);
        }
        parts.last_mut().into_iter().for_each(|part| part.push(edge[1]));
    }
    parts
}
