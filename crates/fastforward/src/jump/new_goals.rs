//! Jumps in which people are given new goals on the way, by rides or by the host.
//!
//! After each tick, those who have got to where they wait are put on the floor, and the world's clock is brought up to
//! date. Whoever is on the way afterwards joins the flow. The rest are suspended meanwhile, and are not planned again.

use std::collections::BTreeSet;

use passerby_core::{Agent, AgentId, Error, Status, World};

use super::flow::Flow;
use crate::travel::{Traveller, land};

/// Takes those who set off out of the world, unless a ride has a say in where they go.
pub(super) fn suspend(world: &mut World, travellers: &[Traveller]) -> Result<(), Error> {
    let is_free = |agent: &Agent| agent.status() != Status::Waiting && agent.transfer().is_none();
    travellers
        .iter()
        .try_for_each(|one| if world.agent(one.id).is_some_and(is_free) { world.suspend(one.id) } else { Ok(()) })
}

/// Lands those who have finished in this tick or may be redirected, and those who have been.
pub(super) fn land_finished(world: &mut World, flow: &mut Flow) -> Result<(), Error> {
    let redirected: BTreeSet<AgentId> = world.redirected().collect();
    let is_due = |traveller: &Traveller, has_finished: bool| {
        has_finished
            || redirected.contains(&traveller.id)
            || world.agent(traveller.id).is_none_or(|agent| agent.transfer().is_some())
    };
    let (travellers, progress) = flow.take(is_due);
    if travellers.is_empty() { Ok(()) } else { land(world, &travellers, &progress) }
}
