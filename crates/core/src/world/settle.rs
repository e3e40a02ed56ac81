//! Those who arrive to stay in a jump or in the fog are put where walking would have left them.

use std::collections::BTreeMap;

use super::displace::Taken;
use super::{Scenes, State, World};
use crate::building::underfoot;
use crate::routing::arrival::{has_spot, is_in_the_way, places_to_stand};
use crate::routing::router;
use crate::{Agent, AgentId, EventKind, Place, Status, Trip};

/// In seconds.
const MOMENT: f64 = 0.25;

impl World {
    /// They have been landed at the near edge of their goal or in a queue before it, where they would block the way.
    pub(super) fn settle_landed(&mut self, first_event: usize) {
        let State { building, roster, seed, time, .. } = &mut self.state;
        let mut arrivals = Vec::from_iter(self.events[first_event..].iter().filter(|it| it.kind == EventKind::Arrived));
        arrivals.sort_by_key(|event| (event.time.to_bits(), event.number));
        // Someone who was in the goal when the fog hid them a moment ago would be seen to leap.
        let was_there = |agent: &Agent| has_spot(agent) && agent.route.place.contains(agent.position);
        arrivals.retain(|event| event.time < *time - MOMENT || !roster.get(event.agent).is_some_and(was_there));
        let is_misplaced = |agent: &&Agent| {
            let place = &agent.route.place;
            agent.status == Status::Arrived && agent.goal.stay && (place.is_roomy() || !place.contains(agent.position))
        };
        let mut gatherings: BTreeMap<_, Vec<AgentId>> = BTreeMap::new();
        for agent in arrivals.into_iter().filter_map(|event| roster.get(event.agent)).filter(is_misplaced) {
            gatherings
                .entry((agent.route.place.level, agent.route.place.centre().to_array().map(f32::to_bits)))
                .or_default()
                .push(agent.id);
        }
        if gatherings.is_empty() {
            return;
        }
        let scenes = Scenes { building, indexes: &self.indexes, seed: *seed, time: *time };
        let mut taken_on = BTreeMap::new();
        for ((level, _), ids) in gatherings {
            let (floor, scene) = (building.floor(level), scenes.of(building.chart_at(level.into(), glam::Vec2::ZERO)));
            let taken = taken_on
                .entry(level)
                .or_insert_with(|| Taken::by(roster.present().iter().filter(|it| it.footing.level == level)));
            let members = || ids.iter().filter_map(|&id| roster.get(id));
            let Some((place, entry)) = members().next().map(|it| (it.route.place.clone(), it.position)) else {
                continue;
            };
            let radius = members().map(Agent::radius).fold(0.0, f32::max);
            let trip = Trip::from(&Agent::new(entry).with_radius(radius).with_level(level));
            let can_reach =
                |spot: &_| router::can_reach(&*self.router, &scene, &trip, &Place::disc(*spot, 0.0).on(level));
            let mut spots = places_to_stand(floor, &place, entry, radius, ids.len())
                .filter(|&spot| !is_in_the_way(building, &place, spot));
            for id in ids {
                let Some(agent) = roster.get_mut(id) else { continue };
                taken.remove(agent);
                if let Some(spot) = spots.find(|spot| taken.is_free(*spot, agent.radius, 1.0) && can_reach(spot)) {
                    agent.move_to(spot, glam::Vec2::ZERO);
                    agent.previous_position = spot;
                    underfoot::put_on(agent, building, level.into());
                }
                taken.add(agent);
            }
        }
    }
}
