//! One agent's part in a step: route, perceive, steer, move, arrive.

use std::borrow::BorrowMut;
use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use glam::Vec2;
use rayon::prelude::*;

use super::passages::Turns;
use super::{Scenes, event, interval};
use crate::collision::{self, Contacts};
use crate::locomotion;
use crate::perception::obscuring;
use crate::routing::arrival::{self, speed_wanted};
use crate::routing::following;
use crate::steering::behaviour::Parts;
use crate::{
    Activity, Agent, Event, EventKind, Gaze, Intent, Nearby, Revisions, Router, Scene, Sighting, Situation, Status,
    SteeringModel,
};

#[derive(Default)]
struct Scratch {
    sightings: Vec<Sighting>,
    contacts: Contacts,
    nearby: Nearby,
    events: Vec<Event>,
    revisions: Revisions,
}

const LARGEST_BATCH: usize = 32;

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// The route phase.
#[inline]
pub(super) fn follow_route(agent: &mut Agent, scene: &Scene, router: &dyn Router, step: u64, dt: f32) {
    collision::renew_clearance(agent, scene, (step + u64::from(agent.number)).is_multiple_of(8) || !agent.oriented);
    agent.end_delay(scene.time);
    if agent.status.is_underway() {
        following::follow(agent, scene, router, dt);
    }
    if !agent.oriented {
        agent.oriented = true;
        if agent.status.is_underway() && agent.route.course != Vec2::ZERO {
            agent.heading = agent.route.course;
            agent.gaze = Gaze::along(agent.heading);
            if scene.time > 0.0 {
                agent.velocity = agent.heading * speed_wanted(agent);
            }
        }
    }
}

/// What is the same for every agent in one step.
pub(super) struct StepContext<'a> {
    pub(super) scenes: Scenes<'a>,
    pub(super) turns: &'a Turns,
    pub(super) behaviours: &'a [Parts<'a>],
    pub(super) router: &'a dyn Router,
    pub(super) dt: f32,
    pub(super) last_dt: f32,
    pub(super) ends_at: f64,
    pub(super) starts_frame: bool,
    pub(super) moves: bool,
    pub(super) events: Mutex<&'a mut Vec<Event>>,
    pub(super) revisions: Mutex<&'a mut Revisions>,
}

impl StepContext<'_> {
    pub(super) fn step_in_parallel(&self, agents: &mut [impl BorrowMut<Agent> + Send]) {
        // Small batches, since every thread waits for the last one.
        let batch = (agents.len() / (8 * rayon::current_num_threads())).clamp(8, LARGEST_BATCH);
        agents.par_chunks_mut(batch).with_max_len(1).for_each(|agents| self.step_agents(agents));
    }

    pub(super) fn step_agents(&self, agents: &mut [impl BorrowMut<Agent>]) {
        // Taken rather than borrowed: a plug-in that uses rayon may bring another batch on to this thread.
        let mut scratch = SCRATCH.take().unwrap_or_default();
        for batch in agents.chunks_mut(LARGEST_BATCH) {
            // Fetched together, their cache misses overlap.
            batch.iter().for_each(|agent| prefetch(agent.borrow()));
            batch.iter_mut().for_each(|agent| self.step_agent(agent.borrow_mut(), &mut scratch));
        }
        if !scratch.events.is_empty() {
            self.events.lock().unwrap_or_else(PoisonError::into_inner).append(&mut scratch.events);
        }
        **self.revisions.lock().unwrap_or_else(PoisonError::into_inner) += std::mem::take(&mut scratch.revisions);
        SCRATCH.set(Some(scratch));
    }

    #[inline]
    fn step_agent(&self, agent: &mut Agent, scratch: &mut Scratch) {
        let Scratch { sightings, contacts, nearby, events, revisions } = scratch;
        // A host that moves the bodies has done so since the last step.
        let from = if self.moves { agent.position } else { agent.previous_position };
        if self.starts_frame {
            (agent.previous_position, agent.footing.previous_elevation) = (agent.position, agent.footing.elevation);
        }
        if agent.status == Status::Riding {
            return;
        }
        let scene = &self.scenes.of(agent.footing.chart);
        contacts.feel(scene, agent, self.last_dt);
        for &other in &contacts.bumps {
            events.push(event(agent, self.scenes.time, EventKind::Bump(other)));
        }
        if agent.driven {
            return;
        }
        let (perception, model) = self.behaviours[agent.behaviour.0 as usize];
        sightings.clear();
        interval::perceive(perception, scene, agent, self.ends_at, sightings);
        obscuring::obscure(scene, agent, sightings);
        let intent = self.steer(scene, agent, model, sightings, contacts);
        if agent.status.is_underway() {
            revisions.count(intent.asked.unwrap_or(intent.velocity), intent.velocity);
        }
        self.adopt(agent, &intent, events);
        if self.moves {
            contacts.bounds.extend(self.turns.of(agent.id));
            contacts.walk(agent, self.dt);
        }
        if agent.status.is_underway() && arrival::is_there(agent, from, scene, self.router, nearby) {
            let kind = finish_leg(agent, self.ends_at);
            events.push(event(agent, self.ends_at, kind));
        }
    }

    #[inline]
    fn steer(
        &self,
        scene: &Scene,
        agent: &mut Agent,
        model: &dyn SteeringModel,
        sightings: &[Sighting],
        contacts: &Contacts,
    ) -> Intent {
        let mut memory = std::mem::take(&mut agent.memory);
        let underway = agent.status.is_underway() && agent.route.course != Vec2::ZERO;
        let in_line = self.turns.speed_in_line(agent.id);
        let situation = Situation {
            agent,
            sightings,
            touching: &contacts.touching,
            course: if underway { agent.route.course } else { agent.heading },
            speed: if underway { speed_wanted(agent).min(in_line.unwrap_or(f32::MAX)) } else { 0.0 },
            distance: if underway { agent.route.distance } else { 0.0 },
            next_turn: if underway { agent.route.next_turn().min(agent.footing.horizon) } else { 0.0 },
            stalled: if underway { agent.route.stalled } else { 0.0 },
            bumped: contacts.bumps.first().copied(),
            dt: self.dt,
            scene,
        };
        let mut intent = model.steer(&situation, &mut memory);
        // Whoever stands in a line moves only to make way.
        if in_line == Some(0.0) && intent.is_finite() {
            (intent.velocity, intent.asked, intent.facing) = (intent.step_aside, None, Some(situation.course));
        }
        // What a model remembers from a fault would only cause the next one.
        if intent.is_finite() {
            agent.memory = memory;
        }
        intent
    }

    #[inline]
    fn adopt(&self, agent: &mut Agent, intent: &Intent, events: &mut Vec<Event>) {
        if !intent.is_finite() {
            if matches!(agent.status, Status::Walking | Status::Blocked) {
                agent.status = Status::Faulted;
                events.push(event(agent, self.scenes.time, EventKind::Fault));
            }
            (agent.wanted_velocity, agent.signals) = Default::default();
            return;
        }
        if agent.status == Status::Faulted {
            agent.status = Status::Walking;
        }
        agent.wanted_velocity = locomotion::within_reach(agent, intent);
        agent.signals = intent.signals;
        let before = agent.heading;
        let told = agent
            .goal
            .wait
            .filter(|wait| agent.goal.destinations.is_empty() && wait.facing != Vec2::ZERO)
            .map(|wait| wait.facing);
        locomotion::turn(agent, told.or(intent.facing).unwrap_or(agent.wanted_velocity), self.dt);
        agent.gaze = match intent.gaze {
            Some(gaze) => {
                let neck = Vec2::new(before.dot(gaze.direction), before.perp_dot(gaze.direction));
                Gaze { direction: agent.heading.rotate(neck).normalize_or(agent.heading), ..gaze }
            }
            None => Gaze::along(agent.heading),
        };
        if let Some(activity) = agent.pinned_activity.or(intent.activity).filter(|&activity| activity != agent.activity)
        {
            agent.activity = activity;
            if activity == Activity::Talk {
                events.push(event(agent, self.scenes.time, EventKind::TalkBegins));
            }
        }
        if let Some(partner) = intent.coordinating {
            events.push(event(agent, self.scenes.time, EventKind::Coordination(partner)));
        }
        if intent.leaves_group {
            agent.group = None;
        }
    }
}

/// Reads something from each part of an agent, which brings all of it into the cache.
#[inline]
fn prefetch(agent: &Agent) {
    let Agent { status, position, height, footing, route, gaze, goal, .. } = agent;
    std::hint::black_box((
        *status,
        *position,
        *height,
        footing.elevation,
        route.course,
        route.stalled,
        gaze.pitch,
        goal.stay,
    ));
    agent.memory.prefetch();
}

/// Moves the agent on to its next leg, or marks it as waiting or arrived.
pub(super) fn finish_leg(agent: &mut Agent, time: f64) -> EventKind {
    agent.route.forget();
    agent.route.shunned = 0;
    if !agent.goal.waypoints.is_empty() {
        agent.goal.waypoints.remove(0);
    } else if let Some(wait) = &mut agent.goal.wait {
        wait.since = Some(time);
        agent.goal.destinations.clear();
        agent.status = agent.first_status();
    } else {
        agent.status = Status::Arrived;
        return EventKind::Arrived;
    }
    EventKind::Waypoint
}
