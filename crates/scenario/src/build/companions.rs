//! The members of a named group go by a way that all of them can take.

use std::collections::BTreeSet;

use passerby_core::{Agent, Connector};

use super::Builder;
use crate::problem::Problem;

impl Builder<'_> {
    pub(super) fn share_ways_in_named_groups(&mut self) -> Result<(), Problem> {
        for kind in [Connector::Stair, Connector::Ramp, Connector::Escalator, Connector::Lift] {
            let takes = |agent: &&Agent| agent.mobility().takes(kind);
            let avoiding: BTreeSet<_> = self.world.absent().filter(|it| !takes(it)).filter_map(Agent::group).collect();
            let others =
                self.world.absent().filter(takes).filter(|it| it.group().is_some_and(|it| avoiding.contains(&it)));
            for (id, mobility) in Vec::from_iter(others.map(|agent| (agent.id(), agent.mobility()))) {
                self.world.set_mobility(id, mobility.avoiding(kind))?;
            }
        }
        Ok(())
    }
}
