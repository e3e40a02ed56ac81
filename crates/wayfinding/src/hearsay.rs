//! Learning that a way is shut without seeing it: from those who turn back, or from a queue that has died.

use std::collections::HashMap;

use passerby_core::{Agent, Nearby, Status, World};

use crate::closures::Shut;
use crate::person::Aim;
use crate::update::{Present, learn};
use crate::{Closure, Fact, Lesson, Source};

/// Word passes between strangers within this many metres.
const EARSHOT: f32 = 2.0;

/// Word moves on by one person in each look.
pub(crate) fn spread(world: &World, shut: &[Shut], present: &mut [Present], lessons: &mut Vec<Lesson>) {
    let witnesses = present.iter().filter(|one| !one.person.seen_shut.is_empty());
    let witnesses: HashMap<_, _> = witnesses.map(|one| (one.agent.id(), one.person.seen_shut.clone())).collect();
    let mut nearby = Nearby::default();
    let is_curious = |one: &&mut Present| one.looks.is_some() && one.person.seen_shut.len() < shut.len();
    for Present { agent, body, person, .. } in present.iter_mut().filter(is_curious) {
        let scene = world.scene_of(body);
        scene.bodies_round(body, EARSHOT, &mut nearby);
        let near = nearby.iter().map(|(at, _)| &scene.bodies()[at]);
        let near = near.filter(|other| scene.floor().is_clear(body.position(), other.position, 0.0));
        let mut heard = Vec::from_iter(near.filter_map(|other| witnesses.get(&other.id)).flatten().copied());
        heard.sort_unstable();
        heard.into_iter().for_each(|it| learn(person, agent, (Fact::Shut(it), Source::Hearsay), world.time(), lessons));
        let is_dead = person.aim == Aim::Closure && agent.status() == Status::Blocked;
        if let Some(closure) = is_dead
            .then(|| closure_ahead(agent, shut.iter().filter(|it| !person.seen_shut.contains(&it.closure))))
            .flatten()
        {
            learn(person, agent, (Fact::Shut(closure), Source::Queue), world.time(), lessons);
        }
    }
}

/// The one that lies nearest to the end of the agent's way.
fn closure_ahead<'a>(agent: &Agent, unknown: impl Iterator<Item = &'a Shut>) -> Option<Closure> {
    let (level, end) = (agent.bound_for().level(), agent.bound_for().centre());
    let gap = |it: &&Shut| it.points(end).next().map(|nearest| nearest.distance(end).to_bits());
    unknown.filter(|it| it.level == level).min_by_key(gap).map(|it| it.closure)
}
