//! Arriving to stay: a place fills from its far side, and those for whom it has no room stand round it.
//!
//! Near the place, a walker looks round twice a second for the best spot that can be walked straight to, past those
//! who stand. It has arrived when none is better than where it is. Only the route is changed, so this holds under
//! any model.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::ground::Ground;
use crate::{Agent, Body, Building, MemoryKey, Nearby, Place, Scene, Status};

const SEARCH: MemoryKey<Search> = MemoryKey::new("core search for a spot");
/// How far a spot is looked for, and at what intervals, in metres.
const HORIZON: f32 = 4.0;
const INTERVAL: f32 = 0.4;
const DIRECTIONS: u32 = 24;
/// The search begins this near to the place or to those gathered at it, in metres.
pub(super) const APPROACH: f32 = 2.0;
/// Those within this many metres of the place show from which side it is being filled.
const QUEUE: f32 = 6.0;
/// The gap left between bodies that stand, in metres.
pub(super) const ELBOW_ROOM: f32 = 0.1;
/// Someone with a smaller gap than this to one who stands, in metres, is held up by them.
const HELD_UP: f32 = 0.6;
/// A spot must be this much better to be worth walking to, in metres.
const WORTHWHILE: f32 = 0.2;
/// Nobody stays this near to a door, a lift or a flight, in metres.
const DOORWAY: f32 = 1.1;
/// What a spot gains by being in the place, and what it loses for each metre that it is outside.
const INSIDE: f32 = 1e4;
const OUTSIDE: f32 = 2.0;
/// After so many seconds without getting anywhere better, someone who is held up stops, and so does anyone in or
/// beside the place.
const PATIENCE: f32 = 2.0;
const LONG_PATIENCE: f32 = 10.0;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Search {
    /// The centre of the place that this is about.
    place: [f32; 2],
    /// Spots are the better the farther they are from here or, if `sense` is -1, the nearer.
    anchor: [f32; 2],
    /// 0 when there is no search.
    sense: f32,
    /// The best merit that the agent's own position has had, and when.
    best: f32,
    best_at: f64,
    /// 1 while the route ends at a spot.
    has_spot: u64,
}

/// Whether the agent's route ends at a spot of its own choice.
pub(crate) fn has_spot(agent: &Agent) -> bool {
    agent.goal.stay && agent.memory.get(SEARCH).is_some_and(|search| search.has_spot == 1)
}

/// For an agent whose route has been planned afresh.
pub(crate) fn forget_spot(agent: &mut Agent) {
    if let Some(search) = agent.memory.get(SEARCH) {
        agent.memory.set(SEARCH, Search { has_spot: 0, ..search });
    }
}

/// For an agent that has been given a new goal.
pub(crate) fn forget_search(agent: &mut Agent) {
    if agent.memory.get(SEARCH).is_some() {
        agent.memory.set(SEARCH, Search::zeroed());
    }
}

/// Whether the agent stops here. If not, its route may be led on to a spot.
pub(super) fn settles(agent: &mut Agent, scene: &Scene, nearby: &mut Nearby) -> bool {
    let Agent { route, position, radius, .. } = &*agent;
    let is_at_spot = route.is_on_last_stretch() && position.distance(route.end) < WORTHWHILE / 2.0;
    let is_in_reach = route.is_done(scene.floor, *position, *position, *radius)
        && (route.place.contains(*position) || !has_spot(agent))
        && scene.floor.is_clear(*position, route.end, 0.0);
    (is_in_reach && !(route.place.is_roomy() && route.place.contains(*position)))
        || ((route.was_just_checked() || is_at_spot) && look_round(agent, scene, nearby))
}

fn look_round(agent: &mut Agent, scene: &Scene, nearby: &mut Nearby) -> bool {
    let (place, position) = (agent.route.place.clone(), agent.position);
    scene.bodies_round(agent, HORIZON, nearby);
    let bodies = nearby.iter().map(|(at, _)| &scene.bodies()[at]);
    let standing: Vec<&Body> = bodies.filter(|body| stands(body) && body.id != agent.id).collect();
    let gap_to = |is_counted: &dyn Fn(&Body) -> bool| {
        let seen =
            standing.iter().filter(|body| is_counted(body) && scene.floor.is_clear(position, body.position, 0.0));
        seen.map(|body| body.position.distance(position) - body.radius - agent.radius).fold(f32::MAX, f32::min)
    };
    let to_gathered = gap_to(&|body| body.status == Status::Arrived && body.destination == place.centre());
    let is_near = place.nearest(position).distance(position) < APPROACH && agent.route.is_on_last_stretch();
    let picks_spot = to_gathered < APPROACH || (is_near && place.is_roomy());
    let sees_gathered = to_gathered < HORIZON;
    if !(sees_gathered || is_near || has_spot(agent)) {
        return false;
    }
    let is_held_up = to_gathered < HELD_UP || (is_near && gap_to(&|_| true) < HELD_UP);
    let known = agent.memory.get(SEARCH).filter(|it| it.sense != 0.0 && Vec2::from(it.place) == place.centre());
    let ground = Ground::new(scene.floor, &place);
    let mut search = known.unwrap_or_else(|| Search::begin(agent, scene, &ground, nearby));
    let is_inside = ground.is_inside(position);
    let here = search.merit(&place, position, is_inside);
    if here > search.best + WORTHWHILE {
        (search.best, search.best_at) = (here, scene.time);
    }
    let waited = (scene.time - search.best_at) as f32 * (agent.preferred_speed / Agent::DEFAULT_SPEED).min(1.0);

    let is_in_the_way = |spot: Vec2| is_in_the_way(scene.building, &place, spot);
    let may_stand = (is_inside || ground.is_out_of_the_way(position)) && !is_in_the_way(position);
    let to_beat = if may_stand { here + WORTHWHILE } else { f32::MIN };
    let mut spots = if picks_spot { spots_in_reach(agent, &standing, &search) } else { Vec::new() };
    spots.retain(|spot| spot.0 > to_beat);
    spots.sort_by(|a, b| b.0.total_cmp(&a.0));
    let clearance = 0.95 * scene.floor.clearance(position, agent.radius);
    let is_reachable = |spot: Vec2| scene.floor.is_clear(position, spot, clearance);
    let spot = spots
        .into_iter()
        .map(|it| it.1)
        .find(|&it| is_reachable(it) && !is_in_the_way(it) && ground.is_fit_to_stand_on(it, agent.radius));

    let has_nothing_better = (picks_spot && spot.is_none()) || (is_held_up && waited > PATIENCE);
    let mut is_full = || !has_room(&ground, agent, scene, nearby);
    let settles = if is_inside {
        (has_nothing_better && may_stand) || waited > LONG_PATIENCE
    } else if waited > LONG_PATIENCE {
        // A gathering can outgrow its room, and then goes on outside the door.
        (is_held_up && ground.is_beside(position)) || (sees_gathered && waited > 2.0 * LONG_PATIENCE && is_full())
    } else {
        may_stand && is_held_up && has_nothing_better && (!place.is_roomy() || is_full())
    };
    match spot.filter(|_| !settles) {
        Some(spot) => agent.route.end_at(position, spot),
        None if search.has_spot == 1 => agent.route.forget(),
        None => {}
    }
    agent.memory.set(SEARCH, Search { has_spot: spot.is_some().into(), ..search });
    settles
}

impl Search {
    /// For those who come from the side of `anchor`.
    pub(super) fn from_side(anchor: Vec2) -> Self {
        Self { anchor: anchor.into(), sense: 1.0, ..Self::zeroed() }
    }

    pub(super) fn merit(&self, place: &Place, spot: Vec2, is_inside: bool) -> f32 {
        let depth = self.sense * spot.distance(self.anchor.into());
        depth + if is_inside { INSIDE } else { -OUTSIDE * place.nearest(spot).distance(spot) }
    }

    fn begin(agent: &Agent, scene: &Scene, ground: &Ground, nearby: &mut Nearby) -> Self {
        let (place, centre) = (&agent.route.place, agent.route.place.centre());
        let (low, high) = place.bounds();
        scene.bodies_within(centre, (high - low).max_element() / 2.0 + QUEUE, nearby);
        let coming = nearby
            .iter()
            .map(|(at, _)| &scene.bodies()[at])
            .filter(|body| body.status.is_underway() && body.destination == centre && !place.contains(body.position));
        let (sum, count) = coming.fold((agent.route.course, 1.0), |(sum, count), it| (sum + it.course, count + 1.0));
        let starts_in_it = ground.is_inside(agent.position) && ground.is_out_of_the_way(agent.position);
        // A place that is entered from all sides has no far side, and fills from its middle.
        let (anchor, sense) = if is_in_the_way(scene.building, place, agent.position) {
            (agent.position, 1.0)
        } else if sum.length() > 0.4 * count && !starts_in_it {
            (agent.position - agent.route.course * APPROACH, 1.0)
        } else {
            (centre, -1.0)
        };
        Self { place: centre.into(), anchor: anchor.into(), sense, best: f32::MIN, best_at: scene.time, has_spot: 0 }
    }
}

/// Whether someone at `spot` would block a door, a lift or a flight, where the place is large enough not to.
pub(crate) fn is_in_the_way(building: &Building, place: &Place, spot: Vec2) -> bool {
    let blocks = |spot| building.distance_to_thresholds(place.level(), spot) < DOORWAY;
    place.is_roomy() && blocks(spot) && !blocks(place.centre())
}

fn stands(body: &Body) -> bool {
    matches!(body.status, Status::Arrived | Status::Idle | Status::Standing | Status::AwaitingLift)
}

/// Points that the agent can walk straight to without brushing anyone who is `standing`, each with its merit.
fn spots_in_reach(agent: &Agent, standing: &[&Body], search: &Search) -> Vec<(f32, Vec2)> {
    // 15 degrees, written out so that no maths library has a say.
    const TURN: Vec2 = Vec2::new(0.965_925_8, 0.258_819_04);
    let (place, mut way, mut spots) = (&agent.route.place, Vec2::X, Vec::new());
    for _ in 0..DIRECTIONS {
        way = TURN.rotate(way);
        let until_contact = standing.iter().filter_map(|body| {
            let (offset, spacing) = (body.position - agent.position, body.radius + agent.radius + ELBOW_ROOM);
            let (ahead, aside) = (way.dot(offset), way.perp_dot(offset));
            (ahead > 0.0 && aside.abs() < spacing).then(|| ahead - (spacing * spacing - aside * aside).sqrt())
        });
        let free = until_contact.fold(HORIZON - 3.0 * agent.radius.min(0.5), f32::min);
        let distances = std::iter::successors(Some(free), |distance| Some(distance - INTERVAL));
        for spot in distances.take_while(|&distance| distance > WORTHWHILE).map(|it| agent.position + way * it) {
            // A spot on the very edge would be overshot.
            let is_inside = place.contains(spot);
            if is_inside == place.contains(spot + way * WORTHWHILE) {
                spots.push((search.merit(place, spot, is_inside), spot));
            }
        }
    }
    spots
}

/// Whether more than the odd hole is free in the place.
fn has_room(ground: &Ground, agent: &Agent, scene: &Scene, nearby: &mut Nearby) -> bool {
    let (mut spots, mut free) = (0, 0);
    for spot in ground.spots(agent.radius) {
        scene.bodies_within(spot, agent.radius + scene.largest_radius() + ELBOW_ROOM, nearby);
        spots += 1;
        free += u32::from(!nearby.iter().any(|(at, _)| stands(&scene.bodies()[at])));
    }
    10 * free > spots && (agent.route.place.is_roomy() || free == spots)
}
