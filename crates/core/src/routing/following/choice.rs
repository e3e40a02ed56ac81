//! Choosing among destinations: companions choose alike, and nobody keeps changing their mind.

use glam::Vec2;

use crate::routing::router;
use crate::{Agent, Door, MemoryKey, Nearby, Passage, Path, Random, Router, Scene, Trip};

/// Where the agent last chose its way, and then 1 once it has undone a walk.
const CHOICE: MemoryKey<[f32; 3]> = MemoryKey::new("core choice of way");
/// Someone within this many metres of where they chose has undone nothing by choosing again.
const SET_OFF: f32 = 2.0;
/// The chance that a better way is taken when it is seen. If all took it at once, the queue would only change places.
const READINESS: f32 = 0.35;
/// Someone this near to an open door goes through it, and is through this far beyond its line. In metres.
const AT_THE_DOOR: f32 = 1.5;
const BEYOND: f32 = 0.2;
/// Nobody leaves a queue to gain fewer seconds than this.
const WORTHWHILE: f32 = 3.0;

/// The best way to the next waypoint or to a destination, which is that of the agent's group if it can get there.
pub(super) fn best_path(agent: &Agent, scene: &Scene, router: &dyn Router) -> Option<Path> {
    let places = agent.goal.next_places();
    let shared = group_choice(agent, scene).or_else(|| {
        // Until one of them has chosen, each works out what the first will choose.
        let mut others = scene.companions(agent).filter(|body| body.status.is_underway());
        let first = others.next().filter(|first| places.len() > 1 && first.number < agent.number)?;
        let surface = scene.building.follow(agent.footing.surface, agent.position, first.position);
        let trip = Trip { radius: first.radius, ..Trip::from(agent).starting_at(first.position, surface) };
        Some(router::plan(router, scene, &trip, places)?.place)
    });
    let to_shared = shared.and_then(|place| path_to(agent, scene, router, place));
    to_shared.or_else(|| router::plan(router, scene, &agent.into(), places))
}

/// The way to the place that the agent has chosen already.
pub(super) fn same_choice(agent: &Agent, scene: &Scene, router: &dyn Router) -> Option<Path> {
    path_to(agent, scene, router, chosen(agent)?)
}

/// The way to the destination of the agent's group, if that is not its own.
pub(super) fn rejoin_group(agent: &Agent, scene: &Scene, router: &dyn Router) -> Option<Path> {
    path_to(agent, scene, router, group_choice(agent, scene).filter(|&place| Some(place) != chosen(agent))?)
}

/// The way that is best now, unless taking it would undo a walk for the second time.
pub(super) fn reconsider(agent: &mut Agent, scene: &Scene, router: &dyn Router) -> Option<Path> {
    let [x, y, undone] = agent.memory.get(CHOICE).unwrap_or_default();
    let has_set_off = agent.position.distance(Vec2::new(x, y)) > SET_OFF;
    let path = if undone > 0.0 { same_choice(agent, scene, router) } else { best_path(agent, scene, router) }?;
    if keeps_its_place(agent, scene, router, &path) {
        return None;
    }
    let first_step = path.points.iter().map(|point| *point - agent.position).find(|step| step.length() > 1.0);
    let turns_back = first_step.is_some_and(|step| step.dot(agent.route.course) < 0.0);
    if turns_back || Some(path.place) != chosen(agent) {
        let mut random = Random::new(scene.seed, agent.number.into(), "reconsider").fork(scene.time.to_bits());
        if undone > 0.0 || !random.chance(READINESS) {
            return None;
        }
        agent.memory.set(CHOICE, [agent.position.x, agent.position.y, has_set_off.into()]);
    }
    Some(path)
}

/// Whether the agent is in the queue at a door, and would gain little by taking `other`. Routes count the whole of a
/// queue, but only those ahead hold up somebody who is in it.
fn keeps_its_place(agent: &Agent, scene: &Scene, router: &dyn Router, other: &Path) -> bool {
    let (building, mut nearby) = (scene.building, Nearby::default());
    let is_awaited = |door: &Door| door.is_open(scene.time) && door.has_in_queue(agent);
    let Some(at) = building.doors().iter().position(is_awaited) else { return false };
    let (line, sharing) = (building.doors()[at].segment(), building.doors_sharing_queue(at, scene.time));
    let (middle, threshold) = (line.from.midpoint(line.to), line.nearest(agent.position));
    let (way, gap) = (threshold - agent.position).normalize_and_length();
    let starts = std::iter::once(agent.position).chain(other.points.iter().copied());
    let is_same_way = starts.zip(&other.points).take(4).any(|(from, &to)| line.obstructs(from, to, 0.0));
    let rate: f32 = sharing.iter().map(|&door| building.doors()[door].rate().unwrap_or(f32::INFINITY)).sum();
    if gap < AT_THE_DOOR {
        return true;
    }
    if !rate.is_finite() || (is_same_way && sharing.len() == 1) {
        return false;
    }
    scene.bodies_within(middle, middle.distance(agent.position), &mut nearby);
    let is_ahead = |&(body, offset): &(usize, Vec2)| {
        scene.bodies()[body].course.dot(offset) < 0.0 && offset.dot(line.normal()) * way.dot(line.normal()) < 0.0
    };
    let until_through =
        (nearby.iter().filter(is_ahead).count() as f32 / rate).max(gap / agent.preferred_speed.max(0.05));
    let beyond = Trip::from(agent).starting_at(
        middle + way * BEYOND,
        building.follow(agent.footing.surface, agent.position, middle + way * BEYOND),
    );
    let onward = router::plan(router, scene, &beyond, std::slice::from_ref(&agent.route.place));
    until_through + onward.map_or(0.0, |path| path.duration) < other.duration + WORTHWHILE
}

/// Notes that the agent chooses here with an open mind.
pub(super) fn begin(agent: &mut Agent) {
    agent.memory.set(CHOICE, [agent.position.x, agent.position.y, 0.0]);
}

fn chosen(agent: &Agent) -> Option<usize> {
    agent.goal.next_places().iter().position(|place| *place == agent.route.place)
}

/// Members follow whoever has the lowest number, and one who has not chosen yet follows anyone who has.
fn group_choice(agent: &Agent, scene: &Scene) -> Option<usize> {
    let places = Some(agent.goal.next_places()).filter(|places| places.len() > 1 && agent.group.is_some())?;
    let before = if chosen(agent).is_some() { agent.number } else { u32::MAX };
    let mut others = scene.companions(agent).take_while(|body| body.number < before);
    others.find_map(|body| {
        places.iter().position(|place| body.status.is_underway() && place.centre() == body.destination)
    })
}

fn path_to(agent: &Agent, scene: &Scene, router: &dyn Router, place: usize) -> Option<Path> {
    let path = router::plan(router, scene, &agent.into(), &agent.goal.next_places()[place..=place])?;
    Some(Path { place, ..path })
}
