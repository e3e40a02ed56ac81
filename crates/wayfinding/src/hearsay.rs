//! Learning that a way is shut without seeing it: from those who turn back, or from a queue that has died.

use std::collections::HashMap;

use passerby_core::{Agent, Nearby, Status, World};

use crate::closures::Shut;
use crate::person::{Aim, Person, Search};
use crate::plan::Plan;
use crate::update::{Present, learn};
use crate::{Closure, Fact, Lesson, Source};

/// Word passes between strangers within this many metres.
const EARSHOT: f32 = 2.0;
/// The floor within this many metres of a way belongs to it.
const BESIDE_THE_WAY: f32 = 1.5;

/// Word moves on by one person in each look. Those whom it leaves with no way out also ask each other for one.
pub(crate) fn spread(world: &World, shut: &[Shut], present: &mut [Present], lessons: &mut Vec<Lesson>) {
    let witnesses = present.iter().filter(|one| !one.person.seen_shut.is_empty());
    let news = |person: &Person| {
        let closures = person.seen_shut.iter().map(|&closure| Fact::Shut(closure));
        Vec::from_iter(closures.chain(person.known.iter().map(|&exit| Fact::Exit(exit))))
    };
    let witnesses: HashMap<_, _> = witnesses.map(|one| (one.agent.id(), news(one.person))).collect();
    let mut nearby = Nearby::default();
    let is_curious = |one: &&mut Present| {
        let Person { seen_shut, .. } = &*one.person;
        one.looks.is_some() && (seen_shut.len() < shut.len() || (one.person.is_lost() && !seen_shut.is_empty()))
    };
    for Present { agent, body, person, .. } in present.iter_mut().filter(is_curious) {
        let scene = world.scene_of(body);
        scene.bodies_round(body, EARSHOT, &mut nearby);
        let near = nearby.iter().map(|(at, _)| &scene.bodies()[at]);
        let near = near.filter(|other| scene.floor().is_clear(body.position(), other.position, 0.0));
        for &fact in near.filter_map(|other| witnesses.get(&other.id)).flatten() {
            if person.is_lost() || matches!(fact, Fact::Shut(_)) {
                learn(person, agent, (fact, Source::Hearsay), world.time(), lessons);
            }
        }
        let is_dead = person.aim == Aim::Closure && agent.status() == Status::Blocked;
        if let Some(closure) = is_dead
            .then(|| closure_ahead(agent, shut.iter().filter(|it| !person.seen_shut.contains(&it.closure))))
            .flatten()
        {
            learn(person, agent, (Fact::Shut(closure), Source::Queue), world.time(), lessons);
        }
    }
}

/// Somebody who turns back does not search the way that they have given up.
pub(crate) fn rule_out_route(plan: &Plan, world: &World, agent: &Agent, search: &mut Search) {
    let (mut from, mut surface) = (agent.position(), agent.surface());
    for to in agent.route() {
        for stretch in world.building().stretches(surface, std::mem::replace(&mut from, to), to) {
            surface = stretch.surface;
            let (level, steps) =
                (world.building().level_at(surface, stretch.to), stretch.from.distance(stretch.to).ceil());
            for point in (0..=steps as u32).map(|step| stretch.from.lerp(stretch.to, step as f32 / steps.max(1.0))) {
                let is_beside = |&at: &usize| {
                    world.building().floor(level).is_clear(point, plan.viewpoints().all[at].position, 0.0)
                };
                plan.viewpoints().near(level, point, BESIDE_THE_WAY).filter(is_beside).for_each(|at| search.see(at));
            }
        }
    }
}

/// The one that lies nearest to the end of the agent's way.
fn closure_ahead<'a>(agent: &Agent, unknown: impl Iterator<Item = &'a Shut>) -> Option<Closure> {
    let (level, end) = (agent.bound_for().level(), agent.bound_for().centre());
    let gap = |it: &&Shut| it.points(end).next().map(|nearest| nearest.distance(end).to_bits());
    unknown.filter(|it| it.level == level).min_by_key(gap).map(|it| it.closure)
}
