//! Perceptions that work from geometry and render no image.

mod gaze;
mod nearest;
mod triangle;

use std::cell::RefCell;

use glam::Vec2;
use passerby_core::{Agent, Edge, Horizon, Nearby, Scene, Sighting};

pub(crate) use gaze::EARSHOT;
pub use gaze::GazeSector;
pub use nearest::Nearest;
pub use triangle::{Triangle, TriangleCounts, TrianglePerception};

thread_local! {
    static SCRATCH: RefCell<(Horizon, Nearby)> = RefCell::default();
}

/// Reports the walls in view within `range`, and leaves `horizon` ready to tell who is hidden.
#[inline]
fn report_walls(scene: &Scene, viewer: &Agent, range: f32, horizon: &mut Horizon, sightings: &mut Vec<Sighting>) {
    scene.survey(viewer, range, horizon);
    if horizon.is_open() {
        return;
    }
    let mut walls = horizon.walls();
    let Some(first) = walls.next() else { return };
    let (mut last, start) = (first, sightings.len());
    sightings.push(Sighting::of_wall(first.from, first.to));
    for wall in walls {
        sightings.push(Sighting::of_wall(wall.from, wall.to));
        last = wall;
    }
    // The horizon begins and ends due west. A wall there is still one wall, or west would be a special direction.
    if sightings.len() > start + 1 && last.wall == first.wall && last.to.distance_squared(first.from) < 1e-6 {
        sightings.pop();
        sightings[start] = Sighting::of_wall(last.from, first.to);
    }
}

/// The edge for something that crosses none: the front within 20 degrees of `forward`, or else its side.
pub(crate) fn edge_by_bearing(forward: Vec2, offset: Vec2) -> Edge {
    match forward.perp_dot(offset) {
        aside if aside.abs() <= 0.364 * forward.dot(offset) => Edge::Front,
        aside if aside > 0.0 => Edge::Left,
        _ => Edge::Right,
    }
}
