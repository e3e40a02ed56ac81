//! Exits that let out more people than their width suggests.

use passerby_core::{Agent, Building, Floor, Place, Polygon};

use super::Finding;
use crate::build::{Site, along, outline};

/// Sides that add more than this share to the way in are worth a warning.
const TOLERATED: f32 = 0.25;

/// The exits among those `in_use` that can be entered from their sides too.
pub(super) fn open_at_the_sides(site: &Site, building: &Building, in_use: impl Fn(&Place) -> bool) -> Vec<Finding> {
    let describe = |(name, place): &(String, Place)| {
        let (front, sides) = ways_in(building.floor(place.level()), place.polygon()?)
            .filter(|(front, sides)| *sides > TOLERATED * front)?;
        let [x, y] = site.to_map(place.centre());
        let message = format!(
            "the exit {name:?} at ({x:.2}, {y:.2}) can be entered from its sides too, so it is not {front:.1} m wide but \
             {:.1} m, and lets out more people; for a doorway, give it a `line` in place of its `area`",
            front + sides
        );
        Some(Finding::at(site, place.level(), place.centre(), "wide_exit", message))
    };
    // With no walls there are no doorways to mistake an exit for.
    let is_doubtful = |exit: &&(String, Place)| !building.floor(exit.1.level()).is_open() && in_use(&exit.1);
    site.exits.iter().filter(is_doubtful).filter_map(describe).collect()
}

/// The length of the edge with most room for a body, and the room on the edges that run across that one.
fn ways_in(floor: &Floor, area: &Polygon) -> Option<(f32, f32)> {
    let radius = Agent::DEFAULT_RADIUS;
    let open_length = |edge| {
        let (points, length) = along(edge);
        points.filter(|&point| floor.contains(point) && floor.clearance(point, radius) >= radius).count() as f32
            * length
    };
    let edges: Vec<_> = outline(area).map(|edge| (edge[1] - edge[0], open_length(edge))).collect();
    let &(front, _) = edges.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let sides = edges.iter().filter(|edge| edge.0.normalize().dot(front.normalize()).abs() < 0.7);
    Some((front.length(), sides.map(|edge| edge.1).sum()))
}
