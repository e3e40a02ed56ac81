//! Moving driven agents at their velocities. They slide along walls and shut doors, and walk up and down flights.

use passerby_core::{Agent, AgentId, Door, Error, Status, Vec2, World};

/// A frame is split into at most so many strides.
const MOST_STRIDES: f32 = 1000.0;
/// How many times a body is pushed out of the walls that it overlaps, which settles it in a corner.
const PUSHES: usize = 4;

/// Moves every driven agent on by `dt` seconds, and tells whether there are any.
pub(crate) fn advance(world: &mut World, dt: f32) -> Result<bool, Error> {
    let driven = Vec::from_iter(world.agents().filter(|agent| agent.status() == Status::Driven).map(Agent::id));
    driven.iter().try_for_each(|&id| walk(world, id, dt))?;
    Ok(!driven.is_empty())
}

fn walk(world: &mut World, id: AgentId, dt: f32) -> Result<(), Error> {
    let Some(agent) = world.agent(id).filter(|agent| agent.velocity() != Vec2::ZERO) else { return Ok(()) };
    let (from, velocity) = (agent.position(), agent.velocity());
    let strides = (2.0 * velocity.length() * dt / agent.radius()).ceil().clamp(1.0, MOST_STRIDES);
    let (mut at, mut is_hindered) = (from, false);
    for _ in 0..strides as u32 {
        let aim = at + velocity * dt / strides;
        at = world.agent(id).map_or(at, |agent| stride(world, agent, aim));
        is_hindered |= at != aim;
        world.place(id, at, velocity)?;
    }
    if is_hindered { world.place(id, at, ((at - from) / dt).clamp_length_max(velocity.length())) } else { Ok(()) }
}

/// Where `agent` gets to when it makes for `aim`.
fn stride(world: &World, agent: &Agent, aim: Vec2) -> Vec2 {
    let (building, from, radius) = (world.building(), agent.position(), agent.radius());
    let floor = building.floor_at(agent.surface(), from);
    let walls = floor.walls_near(aim, 2.0 * radius).map(|wall| [floor.walls()[wall].from, floor.walls()[wall].to]);
    let bars = |door: &&Door| {
        let is_open = door.opens(world.time()) == Some(world.time());
        door.level() == agent.level() && !(is_open && door.admits(nearest(door.line(), from) - from))
    };
    // Somebody who has just passed through a one-way door is still within reach of its wrong side.
    let is_approached = |&line: &[Vec2; 2]| (nearest(line, from) - from).dot(aim - from) > 0.0;
    let doors = building.doors().iter().filter(bars).map(Door::line).filter(is_approached);
    // Whoever is too near to a barrier already is not thrown back from it, and gets no nearer.
    let barriers =
        Vec::from_iter(walls.chain(doors).map(|line| (line, nearest(line, from).distance(from).min(radius))));

    let mut to = aim;
    for &(line, room) in barriers.iter().cycle().take(PUSHES * barriers.len()) {
        let (away, distance) = (to - nearest(line, to)).normalize_and_length();
        to += away * (room - distance).max(0.0);
    }
    let keeps_clear = |&(line, room): &([Vec2; 2], f32)| {
        let (before, after) = (from - nearest(line, from), to - nearest(line, to));
        after.length() >= room - 1e-4 && (room >= radius || before.dot(after) >= 0.0)
    };
    if barriers.iter().all(keeps_clear) && building.walk(agent.surface(), from, to, 0.0).is_some() { to } else { from }
}

fn nearest([from, to]: [Vec2; 2], point: Vec2) -> Vec2 {
    from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-12)).clamp(0.0, 1.0))
}
