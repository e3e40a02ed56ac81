//! Setting travellers down where they have got to, or as near as there is room.

use std::collections::HashSet;

use glam::Vec2;
use passerby_core::{Agent, Error, Landing, Status, Surface, World};

use super::ground::{Ground, LEEWAY, Occupancy};
use super::party::places_in_formation;
use super::{Progress, Traveller};

/// What bodies are pressed to, as a share of their size, in a place so full that there is no other way.
const SQUEEZED: f32 = 0.8;

/// Lands everyone but those who were waiting to enter and find no room.
pub(crate) fn land(world: &mut World, travellers: &[Traveller], progress: &[Progress]) -> Result<(), Error> {
    let (building, mut taken) = (world.building(), occupancy_without(world, travellers));
    let formation = places_in_formation(travellers, progress);
    let agents = travellers.iter().enumerate().filter_map(|(at, traveller)| Some((at, world.agent(traveller.id)?)));
    let mut order: Vec<(usize, &Agent)> = agents.collect();
    // Those in front go first, so that whoever must make way falls behind, as in a queue.
    order.sort_by_cached_key(|&(at, agent)| {
        let to_go = travellers[at].itinerary.length() - progress[at].distance;
        let finished = progress[at].times.last().filter(|_| to_go == 0.0).map_or(0, |time| time.to_bits());
        (agent.status() == Status::Waiting, to_go.to_bits(), finished, agent.number(), agent.id())
    });
    let mut landings = Vec::with_capacity(order.len());
    for (at, agent) in order {
        let (traveller, progress) = (&travellers[at], &progress[at]);
        let itinerary = &traveller.itinerary;
        let (surface, point) = (itinerary.footing_at(progress.distance).0, itinerary.at(progress.distance).0);
        let leaves = !agent.goal().stays() && !agent.goal().waits() && agent.transfer().is_none();
        if itinerary.is_complete_after(progress.times.len()) && leaves {
            let is_on_floor = building.floor_at(surface, point).contains(point);
            let (surface, end) = if is_on_floor { (surface, point) } else { (agent.surface(), agent.position()) };
            landings.push(landing(agent, traveller, progress, (end, progress.distance), surface));
            continue;
        }
        let ground = taken.round(surface, point);
        let room = formation[at]
            .or_else(|| (progress.aside != 0.0).then(|| traveller.place(progress).0))
            .and_then(|place| room_off_the_way(&ground, traveller, progress.distance, place))
            .or_else(|| room_in_file(&ground, traveller, progress))
            .or_else(|| room_on_the_way(&taken, traveller, progress.distance))
            .or_else(|| (agent.status() != Status::Waiting).then(|| (room_anywhere(&taken, agent), 0.0)));
        if let Some((position, distance)) = room {
            let surface = building.follow(itinerary.footing_at(distance).0, itinerary.at(distance).0, position);
            taken.occupy(surface, position, traveller.radius);
            landings.push(landing(agent, traveller, progress, (position, distance), surface));
        }
    }
    world.land(landings)
}

fn occupancy_without<'a>(world: &'a World, travellers: &[Traveller]) -> Occupancy<'a> {
    let radii = world.agents().map(Agent::radius).chain(travellers.iter().map(|traveller| traveller.radius));
    let mut taken = Occupancy::new(world.building(), radii.fold(0.01, f32::max));
    let moving: HashSet<_> = travellers.iter().map(|traveller| traveller.id).collect();
    for agent in world.agents().filter(|agent| !moving.contains(&agent.id()) && agent.status() != Status::Riding) {
        taken.occupy(agent.surface(), agent.position(), agent.radius());
    }
    taken
}

/// Room at `place`, which lies beside the point at `distance` along the way.
fn room_off_the_way(ground: &Ground, traveller: &Traveller, distance: f32, place: Vec2) -> Option<(Vec2, f32)> {
    let (point, course) = traveller.itinerary.at(distance);
    // Where a wall is in the way, people close up.
    let mut places = [1.0, 0.75, 0.5, 0.25].into_iter().map(|share| point.lerp(place, share));
    let place = places.find(|&place| {
        ground.floor.is_clear(point, place, 0.9 * traveller.radius) && !ground.has_opening_between(point, place)
    })?;
    Some((ground.room_at(place, course, traveller.radius)?, distance))
}

/// Those in sight do not feel the hidden, so one may be on its heels. Falling back would put it behind them.
fn room_in_file(ground: &Ground, traveller: &Traveller, progress: &Progress) -> Option<(Vec2, f32)> {
    let point = progress.in_file.then(|| traveller.place(progress).0)?;
    Some((ground.room_away(point, traveller.radius)?, progress.distance))
}

/// Room at `distance` along the way or, failing that, as little before it as can be.
fn room_on_the_way(taken: &Occupancy, traveller: &Traveller, distance: f32) -> Option<(Vec2, f32)> {
    let stride = (LEEWAY - 1.0) * traveller.radius;
    (0..=(distance / stride).ceil() as u32).find_map(|strides| {
        let distance = (distance - strides as f32 * stride).max(0.0);
        let (point, course) = traveller.itinerary.at(distance);
        let ground = taken.round(traveller.itinerary.footing_at(distance).0, point);
        Some((ground.room_at(point, course, traveller.radius)?, distance))
    })
}

fn room_anywhere(taken: &Occupancy, agent: &Agent) -> Vec2 {
    let ground = taken.round(agent.surface(), agent.position());
    let room = |squeeze| ground.room_from(agent.position(), agent.radius(), squeeze);
    room(1.0).or_else(|| room(SQUEEZED)).unwrap_or(agent.position())
}

/// `distance` is how far along its way the traveller found room.
fn landing(
    agent: &Agent,
    traveller: &Traveller,
    progress: &Progress,
    (position, distance): (Vec2, f32),
    surface: Surface,
) -> Landing {
    let itinerary = &traveller.itinerary;
    // Someone who stops behind those gathered at the destination has arrived all the same.
    let gathered = itinerary.is_complete_after(progress.times.len());
    let velocity = itinerary.at(distance).1 * progress.speed * itinerary.footing_at(distance).1;
    let stops = itinerary.stops().iter().take_while(|stop| gathered || stop.distance <= distance);
    let landing = Landing::new(traveller.id, position, velocity)
        .on(surface)
        .entered_at((traveller.since - f64::from(agent.delay())).max(0.0));
    stops.zip(&progress.times).fold(landing, |landing, (stop, &time)| landing.reached(stop.place.clone(), time))
}
