//! What makes a straight way cost more than its length, or bars it: recent obstacles, zones and doors.

use glam::{DVec2, Vec2};
use passerby_core::{Agent, Door, Floor, Passage, Zone};

use crate::cost::{COST_PER_METRE, Cost};
use crate::free_space;

/// Routes may bend this far outside a zone or beside a door, and at these intervals along a zone's edge, in metres.
const MARGIN: f32 = 0.15;
const SPACING: f32 = 2.0;
const MOST_ON_AN_EDGE: f32 = 12.0;

#[derive(Debug, Default)]
pub(crate) struct Tolls {
    /// On open ground.
    pub(crate) obstacles: Option<Floor>,
    pub(crate) zones: Vec<Zone>,
    pub(crate) doors: Vec<Door>,
}

impl Tolls {
    pub(crate) fn is_empty(&self) -> bool {
        self.obstacles.is_none() && self.zones.is_empty() && self.doors.is_empty()
    }

    /// What the straight way costs besides its length, unless it is barred to a body of this radius.
    #[inline]
    pub(crate) fn between(&self, from: Vec2, to: Vec2, radius: f32) -> Option<Cost> {
        if self.obstacles.as_ref().is_some_and(|obstacles| !obstacles.is_clear(from, to, 0.99 * radius)) {
            return None;
        }
        let in_zones = self.zones.iter().map(|zone| (zone.weight() - 1.0) * length_in(zone, from, to)).sum();
        self.with_doors(in_zones, from, to, radius)
    }

    /// `metres`, and what the doors on the straight way cost, unless one bars it.
    #[inline]
    pub(crate) fn with_doors(&self, mut metres: f32, from: Vec2, to: Vec2, radius: f32) -> Option<Cost> {
        for door in &self.doors {
            let Some(side) = side_crossed_from(door, from, to, radius) else { continue };
            metres += door.time(side, 1 - side)?.min(1e5) * Agent::DEFAULT_SPEED;
        }
        Some((f64::from(metres) * COST_PER_METRE) as Cost)
    }

    /// Whether a body at `point` touches one of the obstacles, or is in one.
    pub(crate) fn is_obstructed(&self, point: Vec2, radius: f32) -> bool {
        self.obstacles
            .as_ref()
            .is_some_and(|obstacles| !obstacles.contains(point) || obstacles.clearance(point, radius) < radius)
    }

    /// The points at which a route may bend on their account.
    pub(crate) fn bends(&self, radius: f32) -> Vec<DVec2> {
        let mut points = Vec::new();
        for ring in self.zones.iter().flat_map(|zone| zone.area().rings()) {
            for (at, &corner) in ring.iter().enumerate() {
                let [before, after] = [ring.len() - 1, 1].map(|step| ring[(at + step) % ring.len()]);
                let outward = |from: Vec2, to: Vec2| (from - to).perp().normalize_or_zero() * MARGIN;
                let parts = (corner.distance(after) / SPACING).round().min(MOST_ON_AN_EDGE);
                points.push(corner + outward(before, corner) + outward(corner, after));
                points.extend(
                    (1..parts as u32).map(|part| corner.lerp(after, part as f32 / parts) + outward(corner, after)),
                );
            }
        }
        for [from, to] in self.doors.iter().map(Door::line) {
            let beyond = (to - from).normalize() * (radius + MARGIN);
            for aside in [beyond.perp(), -beyond.perp()] {
                points.extend([from - beyond + aside, to + beyond + aside]);
            }
        }
        let round_obstacles =
            self.obstacles.iter().flat_map(|obstacles| free_space::rings(obstacles, radius.into())).flatten();
        points.into_iter().map(|point| point.as_dvec2()).chain(round_obstacles).collect()
    }
}

/// A point on the line counts as being on its right, so that a route which bends there crosses once.
#[inline]
fn side_crossed_from(door: &Door, from: Vec2, to: Vec2, radius: f32) -> Option<usize> {
    let [first, second] = door.line();
    let [before, after] = [from, to].map(|end| (second - first).perp_dot(end - first));
    let is_crossed = (before > 0.0) != (after > 0.0) && {
        let (along, width) = (second - first).normalize_and_length();
        (-radius..=width + radius).contains(&along.dot(from.lerp(to, before / (before - after)) - first))
    };
    is_crossed.then_some(usize::from(after > 0.0))
}

fn length_in(zone: &Zone, from: Vec2, to: Vec2) -> f32 {
    let (low, high) = zone.area().bounds();
    if (from.min(to).cmpgt(high) | from.max(to).cmplt(low)).any() {
        return 0.0;
    }
    let mut shares: Vec<f32> = zone.area().crossings(from, to).chain([0.0, 1.0]).collect();
    shares.sort_by(f32::total_cmp);
    let inside = shares.windows(2).filter(|part| zone.area().contains(from.lerp(to, f32::midpoint(part[0], part[1]))));
    inside.map(|part| part[1] - part[0]).sum::<f32>() * from.distance(to)
}
