//! Finding what an agent stands on, and what that does to its height and its speed.

use glam::{FloatExt, Vec2};

use crate::agents::agent::Footing;
use crate::agents::transit::Transit;
use crate::{Agent, Building, EventKind, Surface};

/// A flight's speed takes over from this far before its end to this far beyond, in metres.
const BLEND: f32 = 0.3;
/// Someone within this many metres of a flight, and heading for it, looks along it.
const APPROACH: f32 = 4.0;
/// A wall at which a chart ends is taken to be past the next turn by this much, in metres.
const PAST_THE_TURN: f32 = 0.8;

/// For an agent that has been put where it is, on `surface`.
pub(crate) fn put_on(agent: &mut Agent, building: &Building, surface: Surface) {
    (agent.footing.surface, agent.footing.at, agent.clearance) = (surface, agent.position, 0.0);
    update(agent, building);
    agent.footing.previous_elevation = agent.footing.elevation;
}

/// For an agent that has walked to where it is.
#[inline]
pub(crate) fn update(agent: &mut Agent, building: &Building) {
    let (position, course, before) = (agent.position, agent.route.course, agent.footing);
    let surface = building.follow(before.surface, before.at, position);
    let mut footing = Footing {
        surface,
        at: position,
        elevation: building.elevation_at(surface, position),
        previous_elevation: before.previous_elevation,
        chart: building.chart_at(surface, position),
        pace: building.pace_in_zones(surface, position, agent.mobility),
        ..Footing::on(building.level_at(surface, position))
    };
    if footing.chart != before.chart {
        agent.clearance = 0.0;
    }
    if let Some((index, end, depth)) = nearest_flight_end(building, surface, position) {
        let (flight, speed) = (building.flight(index), agent.preferred_speed.max(1e-3));
        let weight = (0.5 + depth / (2.0 * BLEND)).clamp(0.0, 1.0);
        // Blending the time that a metre takes keeps the time for the whole flight.
        footing.pace = footing.pace.recip().lerp(speed / flight.speed_of(agent, course), weight).recip();
        let from = usize::from(course.dot(flight.axis()) < 0.0);
        let [start, finish] = [from, 1 - from].map(|end| building.elevation(flight.levels()[end]));
        footing.slope = weight * (finish - start) / flight.axis().length();
        if depth > 0.0 {
            footing.belt = flight.belt();
        }
        if depth > 0.0 || from == end {
            let ahead = building.depth_shown(footing.chart, index, from) - flight.depth(from, position);
            footing.horizon = (ahead - PAST_THE_TURN).clamp(0.0, f32::MAX);
        }
    }
    footing.pace *= building.pace_in_smoke(footing.level, position, agent.preferred_speed);
    agent.footing = footing;
}

/// The flight, its end, and how far past that end `point` is: negative on the level.
#[inline]
fn nearest_flight_end(building: &Building, surface: Surface, point: Vec2) -> Option<(u32, usize, f32)> {
    match surface {
        Surface::Flight(flight) => {
            let end = building.flight(flight).nearer_end(point);
            Some((flight, end, building.flight(flight).depth(end, point)))
        }
        Surface::Level(level) => {
            let abreast = building
                .flight_ends(level)
                .iter()
                .filter(|&&(flight, end)| building.flight(flight).is_abreast(end, point));
            let depths = abreast.map(|&(flight, end)| (flight, end, building.flight(flight).depth(end, point)));
            depths.filter(|flight_end| (-APPROACH..=0.0).contains(&flight_end.2)).max_by(|a, b| a.2.total_cmp(&b.2))
        }
    }
}

/// Puts someone who is on a link at its far end, or `at` a point near that, and on their way again.
pub(crate) fn leave_link(agent: &mut Agent, building: &Building, at: Option<Vec2>) -> Option<EventKind> {
    let Transit { transfer, goal, .. } = *agent.transit.take()?;
    let (level, point) = building.link(transfer.link).stops()[transfer.to];
    let point = at.or_else(|| building.floor(level).nearest_free(point, agent.radius)).unwrap_or(point);
    agent.move_to(point, agent.velocity);
    (agent.goal, agent.route) = (goal, Default::default());
    agent.status = agent.first_status();
    put_on(agent, building, level.into());
    Some(EventKind::LeavesLink(transfer.link))
}
