//! Members of a named group who make the same trip go by a way that all of them can take.

use std::collections::{BTreeMap, HashMap};

use passerby_core::{Agent, Connector, GroupId, Mobility, Place};

use super::Builder;
use crate::problem::Problem;

const KINDS: [Connector; 4] = [Connector::Stair, Connector::Ramp, Connector::Escalator, Connector::Lift];

impl Builder<'_> {
    /// Each takes on the limits of a companion who has all of theirs and more, and so has a way if that one has.
    pub(super) fn share_ways_in_named_groups(&mut self) -> Result<(), Problem> {
        let avoided = |agent: &Agent| KINDS.map(|kind| !agent.mobility().takes(kind));
        let mut limited: BTreeMap<GroupId, Vec<&Agent>> = BTreeMap::new();
        for agent in self.world.absent().filter(|agent| avoided(agent).contains(&true)) {
            agent.group().into_iter().for_each(|group| limited.entry(group).or_default().push(agent));
        }
        let departing = self.journeys.departing.iter().filter(|_| !limited.is_empty());
        let journeys: HashMap<_, _> =
            departing.flat_map(|party| party.members.iter().map(|&id| (id, party.journey))).collect();
        let trip = |agent: &Agent| {
            let goal_levels = Vec::from_iter(agent.goal().destinations().iter().map(Place::level));
            (agent.level(), agent.goal().waypoints().to_vec(), journeys.get(&agent.id()), goal_levels)
        };
        let shared = |agent: &Agent| {
            let avoids_more = |other: &Agent| {
                avoided(other) != avoided(agent)
                    && avoided(other).into_iter().zip(avoided(agent)).all(|(theirs, own)| theirs || !own)
            };
            let other =
                limited.get(&agent.group()?)?.iter().find(|other| avoids_more(other) && trip(other) == trip(agent))?;
            let kinds = KINDS.into_iter().filter(|&kind| !other.mobility().takes(kind));
            Some((agent.id(), kinds.fold(agent.mobility(), Mobility::avoiding)))
        };
        for (id, mobility) in Vec::from_iter(self.world.absent().filter_map(shared)) {
            self.world.set_mobility(id, mobility)?;
        }
        Ok(())
    }
}
