//! Finding free floor for those on whom an obstacle has been put.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use glam::{IVec2, Vec2};

use crate::collision::HARD_CORE;
use crate::{Agent, Floor, Status};

/// A search for free floor gives up after this many points.
const MOST_POINTS: usize = 50_000;
/// Someone left with less than this share of their radius to a new wall is moved too.
const PINCHED: f32 = 0.75;
/// The gap left to a wall when looking along it, in metres.
const OFF_THE_WALL: f32 = 1e-2;

/// Moves everyone off an obstacle within these `bounds`, or anywhere, that is on `floor` and was not on the floor `before`.
pub(super) fn make_room<'a>(
    agents: impl Iterator<Item = &'a mut Agent>,
    before: &Floor,
    floor: &Floor,
    bounds: Option<(Vec2, Vec2)>,
) {
    let size = bounds.map_or(0.0, |(low, high)| low.distance(high));
    let is_covered = |agent: &Agent| {
        let is_near =
            bounds.is_none_or(|(low, high)| agent.position.clamp(low, high).distance(agent.position) <= agent.radius);
        let room = |floor: &Floor| floor.clearance(agent.position, PINCHED * agent.radius);
        is_near && (!floor.contains(agent.position) || room(floor) + 1e-3 < room(before))
    };
    let (covered, others): (Vec<_>, Vec<_>) =
        agents.filter(|agent| agent.status != Status::Waiting).partition(|agent| !agent.driven && is_covered(agent));
    if covered.is_empty() || (floor.walls().is_empty() && !floor.is_open()) {
        return;
    }
    let mut taken = Taken::by(covered.iter().chain(&others).map(|agent| &**agent));
    covered.iter().for_each(|agent| taken.remove(agent));
    let with_edge = |agent: &'a mut Agent| Some((nearest_edge(agent, before, floor, size)?, agent));
    let mut covered: Vec<_> = covered.into_iter().filter_map(with_edge).collect();
    covered.sort_by_key(|(edge, agent)| (edge.distance(agent.position).to_bits(), agent.number, agent.id));
    for (edge, agent) in covered {
        let radius = agent.radius;
        let free_spot = |walls: &Floor, spacing: f32| {
            search(edge, radius, walls, |spot| {
                taken.is_free(spot, radius, spacing)
                    && floor.clearance(spot, radius) >= 0.99 * radius
                    && floor.contains(spot)
            })
        };
        // People press together before they go to the obstacle's other side, and through a wall only if they must.
        let tight = HARD_CORE + 0.01;
        let spot = [(floor, 1.0), (floor, tight), (before, 1.0), (before, tight)]
            .into_iter()
            .find_map(|(walls, spacing)| free_spot(walls, spacing))
            .or_else(|| free_spot(&Floor::open(), 1.0));
        agent.move_to(spot.unwrap_or(edge), Vec2::ZERO);
        agent.plan_again();
        taken.add(agent);
    }
}

/// The nearest floor that the agent could have walked straight to or, if there is none, the nearest of all.
fn nearest_edge(agent: &Agent, before: &Floor, floor: &Floor, size: f32) -> Option<Vec2> {
    let Agent { position, radius, .. } = *agent;
    let is_this_side = |spot: &Vec2| before.is_clear(position, *spot, 0.0);
    let beside = |wall: usize| {
        let wall = floor.walls()[wall];
        let foot = wall.nearest(position).move_towards(wall.from.midpoint(wall.to), radius);
        floor.nearest_free(foot + wall.normal() * OFF_THE_WALL, radius)
    };
    let nearest = floor.nearest_free(position, radius);
    nearest.filter(is_this_side).or_else(|| {
        let spots = floor.walls_near(position, size).filter_map(beside).filter(is_this_side);
        let nearest_seen = spots.min_by(|a, b| a.distance_squared(position).total_cmp(&b.distance_squared(position)));
        // The floor on this side may lie round a corner.
        nearest_seen.or_else(|| search(position, radius, before, |spot| floor.contains(spot))).or(nearest)
    })
}

/// The point of a grid round `start` that `suits` and is nearest, among those to which the `walls` leave a way.
fn search(start: Vec2, step: f32, walls: &Floor, suits: impl Fn(Vec2) -> bool) -> Option<Vec2> {
    let point = |cell: IVec2| start + cell.as_vec2() * step;
    let (mut seen, mut waiting) = (HashSet::from([IVec2::ZERO]), BinaryHeap::from([Reverse((0, [0, 0]))]));
    while let Some(Reverse((_, cell))) = waiting.pop().filter(|_| seen.len() < MOST_POINTS) {
        let cell = IVec2::from(cell);
        if suits(point(cell)) {
            return Some(point(cell));
        }
        for next in IVec2::AXES.into_iter().flat_map(|axis| [cell + axis, cell - axis]) {
            // A point on a wall would be on both of its sides.
            if !seen.contains(&next) && walls.is_clear(point(cell), point(next), 1e-3) {
                seen.insert(next);
                waiting.push(Reverse((next.as_i64vec2().length_squared(), next.to_array())));
            }
        }
    }
    None
}

/// The centres and radii of the bodies on the floor, by cell.
pub(super) struct Taken {
    cell_size: f32,
    cells: HashMap<IVec2, Vec<(Vec2, f32)>>,
}

impl Taken {
    pub(super) fn by<'a>(agents: impl Iterator<Item = &'a Agent> + Clone) -> Self {
        let largest = agents.clone().map(Agent::radius).fold(0.0, f32::max);
        let mut taken = Self { cell_size: 2.0 * largest, cells: HashMap::new() };
        agents.for_each(|agent| taken.add(agent));
        taken
    }

    pub(super) fn remove(&mut self, agent: &Agent) {
        if let Some(bodies) = self.cells.get_mut(&self.cell(agent.position)) {
            bodies.retain(|body| *body != (agent.position, agent.radius));
        }
    }

    fn cell(&self, point: Vec2) -> IVec2 {
        (point / self.cell_size).floor().as_ivec2()
    }

    pub(super) fn add(&mut self, agent: &Agent) {
        if agent.status != Status::Suspended {
            self.cells.entry(self.cell(agent.position)).or_default().push((agent.position, agent.radius));
        }
    }

    /// Whether every centre is at least `spacing` times the sum of the radii away.
    pub(super) fn is_free(&self, point: Vec2, radius: f32, spacing: f32) -> bool {
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| IVec2::new(x, y)));
        let mut bodies = around.filter_map(|shift| self.cells.get(&(self.cell(point) + shift))).flatten();
        bodies.all(|body| body.0.distance(point) >= spacing * (body.1 + radius))
    }
}
