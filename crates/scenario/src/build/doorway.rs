//! Exits that are drawn on a wall. Each gets a recess in that wall, so that people pass between jambs as at any door.

use glam::Vec2;
use passerby_core::{Floor, Place, Polygon, Wall};

/// An exit that comes no farther from a wall than this, on either side, is drawn on it. In metres, as are the rest.
const ON_THE_WALL: f32 = 0.26;
/// The depths of recess that are tried. There must be wall behind it still, and a narrow exit gets a shallow one, or it
/// would pass as few as a long passage does.
const DEPTHS: [f32; 4] = [2.5, 1.5, 0.9, 0.45];
/// How much of it is exit. Routes are measured to the middle of that.
const EXIT_DEPTH: f32 = 0.6;
const BACK_WALL: f32 = 0.02;
/// How far a recess reaches into the floor, so that the two are joined despite rounding.
const OVERLAP: f32 = 0.01;
const NARROWEST: f32 = 0.05;

/// The strip that stands for an exit `line`.
pub(super) fn strip(from: Vec2, to: Vec2) -> Option<Polygon> {
    let half = (to - from).perp().try_normalize()? * (1e-6 * from.abs().max_element()).max(0.005);
    Polygon::new([from - half, to - half, to + half, from + half]).ok()
}

pub(super) struct Recess {
    /// What is added to the floor.
    pub(super) floor: Polygon,
    /// Where people leave: from the wall on, or from as far before it as the exit is drawn.
    pub(super) exit: Polygon,
}

/// The recess for an exit that is `drawn` on a wall of `floor`, if the wall is thick enough for one.
pub(super) fn recess(floor: &Floor, drawn: &Polygon) -> Option<Recess> {
    let has_room = |point: Vec2| floor.contains(point) && floor.clearance(point, ON_THE_WALL) >= ON_THE_WALL;
    if outline(drawn).flat_map(|edge| along(edge).0).chain([Place::area(drawn.clone()).centre()]).any(has_room) {
        return None;
    }
    let (low, high) = drawn.bounds();
    let near = floor.walls_near(low.midpoint(high), low.distance(high) / 2.0 + ON_THE_WALL);
    let mut covered: Vec<Covered> = near.filter_map(|wall| Covered::of(floor.walls()[wall], drawn)).collect();
    // Of the two faces of a thin wall, the one that the exit touches is meant.
    if covered.iter().any(|piece| piece.is_touched) {
        covered.retain(|piece| piece.is_touched);
    }
    let longest = *covered.iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    // A curved wall is made of many pieces.
    covered.retain(|piece| piece.normal.dot(longest.normal) > 0.8);
    let (origin, inward) = (longest.ends[0], longest.normal);
    let ends = || covered.iter().flat_map(|piece| piece.ends).map(|end| end - origin);
    let (left, right) = span(ends().map(|end| end.dot(inward.perp())));
    let (deepest, foremost) = span(ends().map(|end| end.dot(inward)));
    if covered.iter().map(Covered::length).sum::<f32>() < 0.8 * (right - left) {
        return None;
    }
    let corner = |across: f32, out: f32| origin + inward.perp() * across + inward * out;
    let is_solid = |depth: &f32| {
        let (front, back) = (deepest - BACK_WALL, deepest - depth - BACK_WALL);
        let (left, right) = (left - BACK_WALL, right + BACK_WALL);
        let rim = [corner(left, front), corner(left, back), corner(right, back), corner(right, front)];
        !floor.contains(rim[1]) && rim.windows(2).all(|side| floor.is_clear(side[0], side[1], 0.0))
    };
    let back = deepest - DEPTHS.into_iter().filter(|&depth| depth <= (right - left).max(DEPTHS[1])).find(is_solid)?;
    let from = |front, back| {
        Polygon::new([corner(left, front), corner(left, back), corner(right, back), corner(right, front)]).ok()
    };
    let (_, drawn_front) = span(outline(drawn).map(|edge| (edge[0] - origin).dot(inward)));
    let threshold = if drawn_front > foremost + OVERLAP { drawn_front } else { foremost - OVERLAP / 2.0 };
    Some(Recess { floor: from(foremost + OVERLAP, back)?, exit: from(threshold, back.max(deepest - EXIT_DEPTH))? })
}

/// The edges of an area's outline.
pub(crate) fn outline(area: &Polygon) -> impl Iterator<Item = [Vec2; 2]> {
    let ring = area.rings().next().unwrap_or_default();
    (0..ring.len()).map(|at| [ring[at], ring[(at + 1) % ring.len()]])
}

/// Points along an edge, and the length that each stands for.
pub(crate) fn along([from, to]: [Vec2; 2]) -> (impl Iterator<Item = Vec2>, f32) {
    let count = (from.distance(to) / 0.05).ceil().clamp(1.0, 100.0);
    ((0..count as u32).map(move |at| from.lerp(to, (at as f32 + 0.5) / count)), from.distance(to) / count)
}

/// The part of a wall that an exit is drawn on.
#[derive(Clone, Copy)]
struct Covered {
    ends: [Vec2; 2],
    normal: Vec2,
    is_touched: bool,
}

impl Covered {
    fn of(wall: Wall, drawn: &Polygon) -> Option<Self> {
        let ((way, length), normal) = ((wall.to - wall.from).normalize_and_length(), wall.normal());
        let corners = || outline(drawn).map(|edge| edge[0] - wall.from);
        let (first, last) = span(corners().map(|corner| corner.dot(way)));
        let (_, depth) = span(corners().map(|corner| corner.dot(normal)));
        let (first, last) = (first.max(0.0), last.min(length));
        let ends = [first, last].map(|distance| wall.from + way * distance);
        let is_on_it = last - first >= NARROWEST.min(length / 2.0) && depth.abs() <= ON_THE_WALL;
        is_on_it.then_some(Self { ends, normal, is_touched: depth > -OVERLAP })
    }

    fn length(&self) -> f32 {
        self.ends[0].distance(self.ends[1])
    }
}

fn span(values: impl Iterator<Item = f32>) -> (f32, f32) {
    values.fold((f32::MAX, f32::MIN), |(least, most), value| (least.min(value), most.max(value)))
}
