//! What `passerby.gym` asks about a robot and its surroundings. Vectors are in the robot's frame: forward, then left.

use std::f32::consts::TAU;

use passerby_core::{Agent, Body, LevelId, Nearby, Scene, Surface, Trip, Vec2, World, math};
use passerby_scenario as scenario;
use passerby_trajectory::{Bounds, Point, Polygon};
use pyo3::prelude::*;

use crate::arrays::{Array, list, pair, table};
use crate::error::Result;
use crate::simulation::Simulation;

/// A corner of the route that is nearer than this, in metres, has been passed.
const PASSED: f32 = 0.05;

fn own_frame(robot: &Agent, vector: Vec2) -> Vec2 {
    Vec2::new(robot.heading().dot(vector), robot.heading().perp_dot(vector))
}

/// Everybody else whose centre is within `range` of the robot's, nearest first, with their offsets.
fn around<'a>(scene: &Scene<'a>, robot: &Agent, range: f32) -> Vec<(&'a Body, Vec2)> {
    let mut nearby = Nearby::default();
    scene.bodies_within(robot.position(), range, &mut nearby);
    let bodies = nearby.nearest_first().map(|(index, offset)| (&scene.bodies()[index], offset));
    bodies.filter(|(body, _)| body.id != robot.id()).collect()
}

/// The robot's heading on the map, its velocity, and any way to its goal: a direction and a length, 0 once there.
type Progress = ([f64; 2], [f64; 2], Option<([f64; 2], f32)>);

#[pyfunction]
pub(crate) fn progress(simulation: &Simulation, number: i64) -> Result<Progress> {
    let session = simulation.lock()?;
    let robot = session.viewer(number)?;
    let way = way(session.simulation.world(), robot).map(|(course, length)| (pair(own_frame(robot, course)), length));
    Ok((pair(robot.heading()), pair(own_frame(robot, robot.velocity())), way))
}

/// The quickest way on foot to the near edge of the goal, as its first direction and its length.
fn way(world: &World, robot: &Agent) -> Option<(Vec2, f32)> {
    let (building, places, from) = (world.building(), robot.goal().destinations(), robot.position());
    for place in places {
        // An exit may be a strip that one stride would cross, so it is enough to touch it.
        let (edge, reach) = (place.nearest(from), place.polygon().map_or(1e-3, |_| robot.radius()));
        if edge.distance(from) <= reach && building.walk(robot.surface(), from, edge, 0.0) == Some(place.level().into())
        {
            return Some((robot.heading(), 0.0));
        }
    }
    let mut path = world.plan_trip(&Trip::from(robot), places).filter(|path| path.transfer.is_none())?;
    let (place, (end, corners)) = (&places[path.place], path.points.split_last_mut()?);
    let follow = |(surface, at): (Surface, Vec2), &next: &Vec2| (building.follow(surface, at, next), next);
    let (surface, last_corner) = corners.iter().fold((robot.surface(), from), follow);
    let edge = place.nearest(last_corner);
    if building.walk(surface, last_corner, edge, 0.9 * robot.radius()) == Some(place.level().into()) {
        *end = edge;
    }
    // Planned afresh from just beside a corner, a route may first lead back to it.
    while let [corner, onward, ..] = path.points[..] {
        let (surface, _) = [corner, onward].iter().fold((robot.surface(), from), follow);
        let is_clear = || building.walk(robot.surface(), from, onward, 0.9 * robot.radius()) == Some(surface);
        if corner.distance(from) > PASSED && !(corner.distance(from) < 2.0 * robot.radius() && is_clear()) {
            break;
        }
        path.points.remove(0);
    }
    Some(((path.points[0] - from).normalize_or(robot.heading()), path.length(from).max(f32::MIN_POSITIVE)))
}

/// Everybody whose body is less than `within` from the robot's with no wall between, each with that gap.
#[pyfunction]
pub(crate) fn gaps(simulation: &Simulation, number: i64, within: f32) -> Result<Vec<(u32, f32)>> {
    let session = simulation.lock()?;
    let robot = session.viewer(number)?;
    let scene = session.simulation.world().scene_of(robot);
    let mut near = around(&scene, robot, within + robot.radius() + scene.largest_radius());
    near.retain(|(body, _)| scene.floor().is_clear(robot.position(), body.position, 0.0));
    let gaps = near.into_iter().map(|(body, offset)| (body.number, offset.length() - body.radius - robot.radius()));
    Ok(gaps.filter(|gap| gap.1 < within).collect())
}

/// A row for each of the `count` nearest in sight: 1, offset, velocity and radius. Rows that are left over are all 0.
#[pyfunction]
pub(crate) fn neighbours<'py>(
    py: Python<'py>,
    simulation: &Simulation,
    number: i64,
    count: usize,
    range: f32,
) -> Result<Array<'py>> {
    let session = simulation.lock()?;
    let robot = session.viewer(number)?;
    let row = |(body, offset): (&Body, Vec2)| {
        let offset = own_frame(robot, offset).clamp(Vec2::splat(-range), Vec2::splat(range));
        let velocity = own_frame(robot, body.velocity);
        [1.0, offset.x, offset.y, velocity.x, velocity.y, body.radius]
    };
    let scene = session.simulation.world().scene_of(robot);
    let is_in_sight = |(body, _): &(&Body, Vec2)| scene.is_in_sight(robot.position(), body.position);
    let rows = around(&scene, robot, range).into_iter().filter(is_in_sight).map(row);
    Ok(table(py, rows.chain(std::iter::repeat([0.0; 6])).take(count))?)
}

/// The distance to the first wall or body along each of `count` rays, anticlockwise from straight ahead.
#[pyfunction]
pub(crate) fn rays<'py>(
    py: Python<'py>,
    simulation: &Simulation,
    number: i64,
    count: u32,
    range: f32,
) -> Result<Array<'py>> {
    let session = simulation.lock()?;
    let robot = session.viewer(number)?;
    let (scene, from) = (session.simulation.world().scene_of(robot), robot.position());
    let ahead = |ray: u32| robot.heading().rotate(math::direction(TAU * ray as f32 / count as f32));
    let mut rays = Vec::from_iter((0..count).map(|ray| (ahead(ray), range)));
    for wall in scene.floor().walls_near(from, range).map(|wall| scene.floor().walls()[wall]) {
        let (start, end) = (wall.from - from, wall.to - from);
        for (ray, reach) in &mut rays {
            let distance = start.perp_dot(end) / ray.perp_dot(end - start);
            if ray.perp_dot(start) * ray.perp_dot(end) <= 0.0 && distance >= 0.0 {
                *reach = reach.min(distance);
            }
        }
    }
    for (body, offset) in around(&scene, robot, range + scene.largest_radius()) {
        for (ray, reach) in &mut rays {
            let half_chord = (body.radius * body.radius - ray.perp_dot(offset) * ray.perp_dot(offset)).sqrt();
            if ray.dot(offset) + half_chord >= 0.0 {
                *reach = reach.min((ray.dot(offset) - half_chord).max(0.0));
            }
        }
    }
    Ok(list(py, rays.into_iter().map(|ray| ray.1)))
}

/// The rings that bound the robot's level, of which open ground has none, and its goals on that level, on the map.
#[pyfunction]
pub(crate) fn surroundings(simulation: &Simulation, number: i64) -> Result<(Vec<Vec<Point>>, Vec<Point>)> {
    let session = simulation.lock()?;
    let robot = session.viewer(number)?;
    let floor = session.simulation.header().floor_of(robot.level().index() as u32)?;
    let rings = floor.walkable.iter().flat_map(Polygon::rings).map(<[Point]>::to_vec);
    let goals = robot.goal().destinations().iter().filter(|place| place.level() == robot.level());
    Ok((rings.collect(), goals.map(|place| session.simulation.to_map(place.centre())).collect()))
}

fn level_of(simulation: &scenario::Simulation, name: Option<&str>) -> Result<LevelId> {
    Ok(name.map_or(Ok(LevelId::default()), |name| simulation.level(name))?)
}

/// The corners of the box round a level or, on open ground, round the people and their goals; and which it is.
#[pyfunction]
pub(crate) fn bounds(simulation: &Simulation, level: Option<&str>) -> Result<(Point, Point, bool)> {
    let simulation = &simulation.lock()?.simulation;
    let (world, level) = (simulation.world(), level_of(simulation, level)?);
    let floor = world.building().floor(level);
    let mut points = Vec::from_iter(floor.walls().iter().map(|wall| wall.from));
    for agent in world.agents().chain(world.absent()).filter(|_| floor.is_open()) {
        points.extend(agent.goal().destinations().iter().map(|place| place.centre()).chain([agent.position()]));
    }
    let bounds: Bounds = points.into_iter().map(|point| simulation.to_map(point)).collect();
    let origin = simulation.to_map(Vec2::ZERO);
    Ok(if bounds.is_empty() { (origin, origin, true) } else { (bounds.min, bounds.max, floor.is_open()) })
}

/// The distance from a point to the nearest wall, up to `limit`; 0 off the floor.
#[pyfunction]
pub(crate) fn clearance(simulation: &Simulation, point: Point, level: Option<&str>, limit: f32) -> Result<f32> {
    let simulation = &simulation.lock()?.simulation;
    let (floor, point) =
        (simulation.world().building().floor(level_of(simulation, level)?), simulation.to_world(point));
    Ok(if floor.contains(point) { floor.clearance(point, limit) } else { 0.0 })
}
