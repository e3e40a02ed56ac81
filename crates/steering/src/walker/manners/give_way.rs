//! Breaking deadlocks, first come first served.
//!
//! Someone who has been held up claims the way, the more strongly the longer ago that began. Whoever blocks a stronger
//! claim steps out of its way and passes it on to those whom they back into. All claims grow at one rate, so the
//! strongest stays so until its owner is through: two people never take turns at yielding, and nobody waits for ever.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Body, Intent, Memory, MemoryKey, Sighting, Situation, Subject};

use super::Manners;
use super::along_walls;
use crate::encounter::{Flanks, people};

/// The urgency of someone who only wants to get on, and the least that is a claim.
pub(super) const UNDER_WAY: f32 = 0.1;
const LEAST_CLAIM: f32 = 1.0;
/// Bystanders also make way for a mere wish to get on, and pass on this share of it.
const COURTESY: f32 = 0.6;
/// For how long a claim outlasts the hold-up, and a place in the order outlasts the claim, in seconds.
const CLAIM_TIME: f32 = 1.5;
/// A claim reaches those within this gap, in metres.
const CLAIM_REACH: f32 = 0.12;
/// Someone within this gap ahead, in metres, is being waited for.
const QUEUE_GAP: f32 = 0.4;
/// Those in a queue make no claim, unless it has stood for this many times their patience and may be a ring: the
/// second if they also face someone.
const GRIDLOCK: f32 = 20.0;
const RING: f32 = 5.0;
/// What a claim loses each time it is passed on, so that it never comes back to its owner as a stronger one.
const FADING: f32 = 2e-4;
/// The speeds of pressing on and of stepping back, as shares of the preferred speed.
const PRESS: f32 = 0.3;
pub(super) const RETREAT: f32 = 0.5;
const RETREAT_IN_FILE: f32 = 0.85;
/// Two cannot pass where they would have less room than this between and beside them, in metres.
const PASSING_ROOM: f32 = 0.1;
/// Each metre walked in single file is worth this many seconds of waiting, so a stream keeps a passage for a while.
const SECONDS_A_METRE: f32 = 8.0;
/// In single file a claim is made, and heeded, this far off, in metres.
const FILE_REACH: f32 = 4.5;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Turn {
    /// The seconds since the agent was first held up, and those for which that still counts.
    waited: f32,
    counts_for: f32,
    /// For how many more seconds it claims the way.
    claims_for: f32,
    /// How far it has come in single file, in metres.
    depth: f32,
}

const TURN: MemoryKey<Turn> = MemoryKey::new("manners turn");

/// A stronger claim, and the way out of its path: zero to wait.
pub(super) struct Yielding {
    pub(super) urgency: f32,
    pub(super) direction: Vec2,
}

impl Manners {
    #[inline]
    pub(super) fn settle_right_of_way(
        &self,
        situation: &Situation,
        walls: Flanks,
        memory: &mut Memory,
        intent: &mut Intent,
    ) {
        let (agent, course) = (situation.agent, situation.course);
        let in_file = walks_in_file(situation, walls);
        let turn = self.keep_turn(situation, in_file, memory);
        let is_claiming = turn.claims_for > 0.0;
        if !is_claiming && situation.touching.is_empty() && walls.nearest() > FILE_REACH {
            return;
        }
        // The number tells apart two who have waited equally long.
        let own = LEAST_CLAIM + turn.waited + SECONDS_A_METRE * turn.depth + 1.3e-3 * (agent.number() % 61) as f32;
        let yielding = yield_to_neighbour(situation, if is_claiming { own } else { LEAST_CLAIM })
            .or_else(|| walls.nearest().is_finite().then(|| yield_to_file(situation, own, in_file))?);
        if let Some(Yielding { urgency, direction }) = yielding {
            let pace = if in_file { RETREAT_IN_FILE } else { RETREAT };
            (intent.velocity, intent.facing) = (direction * pace * situation.speed, Some(course));
            if direction != Vec2::ZERO {
                (intent.signals.urgency, intent.signals.sidestep) = (urgency, direction);
            }
        } else if is_claiming {
            (intent.signals.urgency, intent.signals.sidestep, intent.facing) = (own, Vec2::ZERO, Some(course));
            if intent.velocity.dot(course) < PRESS * situation.speed && !is_queueing(situation) {
                intent.velocity += course * (PRESS * situation.speed - intent.velocity.dot(course));
            }
        }
    }

    #[inline]
    fn keep_turn(&self, situation: &Situation, in_file: bool, memory: &mut Memory) -> Turn {
        let (mut turn, dt) = (memory.get(TURN).unwrap_or_default(), situation.dt);
        let is_held_up = situation.stalled > self.patience;
        if !is_held_up && !in_file && turn.counts_for == 0.0 {
            return turn;
        }
        let is_in_a_ring = || {
            situation.stalled > GRIDLOCK * self.patience
                || (situation.stalled > RING * self.patience && is_met(situation))
        };
        let is_blocked = is_held_up && (!is_queueing(situation) || is_in_a_ring());
        let claims = is_blocked || (in_file && is_met(situation));
        turn.claims_for = if claims { CLAIM_TIME } else { (turn.claims_for - dt).max(0.0) };
        let counts = is_held_up || in_file || turn.claims_for > 0.0;
        turn.counts_for = if counts { CLAIM_TIME } else { (turn.counts_for - dt).max(0.0) };
        turn.waited += if turn.waited > 0.0 || is_held_up || claims { dt } else { 0.0 };
        let stride = situation.agent.velocity().dot(situation.course) * dt;
        turn.depth = (turn.depth + if in_file { stride } else { -stride.abs() * turn.depth }).max(0.0);
        if turn.counts_for == 0.0 {
            turn = Turn::default();
        }
        memory.set(TURN, turn);
        turn
    }
}

/// Whether the agent is where two cannot pass.
#[inline]
pub(super) fn walks_in_file(situation: &Situation, walls: Flanks) -> bool {
    walls.width() < 4.0 * situation.agent.radius() + PASSING_ROOM
}

/// The claim that someone shows, as it will have grown by now.
fn claim_of(body: &Body, situation: &Situation) -> Option<f32> {
    (body.signals.urgency >= LEAST_CLAIM).then_some(body.signals.urgency + situation.dt)
}

/// The way out of the path of the strongest claim within reach, if that is stronger than `own`.
#[inline]
pub(super) fn yield_to_neighbour(situation: &Situation, own: f32) -> Option<Yielding> {
    let course = if situation.speed > 0.0 { situation.course } else { Vec2::ZERO };
    let (mut strongest, mut escape) = (own, None);
    for (towards, body) in close_by(situation, CLAIM_REACH) {
        let claim = claim_of(body, situation).unwrap_or(body.signals.urgency * COURTESY);
        if claim <= strongest {
            continue;
        }
        let is_passed_on = body.signals.sidestep != Vec2::ZERO;
        let push = if is_passed_on { body.signals.sidestep } else { body.heading };
        // The claim's owner needs room at the shoulders too.
        let is_in_the_way = towards.dot(push) < if is_passed_on { -0.25 } else { 0.35 };
        let is_leading = push.dot(course) > 0.3 && towards.dot(push) < -0.3 && towards.dot(course) < 0.0;
        if is_in_the_way && !is_leading {
            let aside = push.perp() * 1.0_f32.copysign(-push.perp_dot(towards));
            let back = if is_passed_on { Vec2::ZERO } else { -course * course.dot(push).max(0.0) };
            // A bystander who gave ground would be driven along, and into the door.
            let away = if situation.speed > 0.0 { -towards } else { -towards * 0.3 };
            (strongest, escape) = (claim, Some(aside + away + back));
        }
    }
    let direction = along_walls(situation, escape?).normalize_or_zero();
    Some(Yielding { urgency: strongest - FADING, direction })
}

/// Keeping clear of the mouth of a passage, or backing out of it, for someone with a stronger claim who is coming through.
fn yield_to_file(situation: &Situation, own: f32, in_file: bool) -> Option<Yielding> {
    let (course, radius) = (situation.course, situation.agent.radius());
    people(situation).filter(|other| other.offset.length_squared() < FILE_REACH * FILE_REACH).find_map(|other| {
        let body = situation.body(other)?;
        let claim = claim_of(body, situation).filter(|&claim| claim > own && body.signals.sidestep == Vec2::ZERO)?;
        let (ahead, aside) = (-other.offset.dot(body.heading), -body.heading.perp_dot(other.offset));
        let lane = radius + other.radius + PASSING_ROOM;
        let aside_later = aside + body.heading.perp_dot(course) * situation.next_turn.min(other.offset.length());
        let meets = ahead > 0.0 && course.dot(body.heading) < 0.3 && aside.abs().min(aside_later.abs()) < lane;
        // Backing out for someone who is behind would block them.
        if !meets || other.offset.dot(course) < 0.0 || !is_in_file(situation, other, body.heading) {
            return None;
        }
        let escape = if in_file {
            -course
        } else if aside.abs() < lane {
            body.heading.perp() * 1.0_f32.copysign(aside) + body.heading * 0.5
        } else {
            Vec2::ZERO
        };
        Some(Yielding { urgency: claim - FADING, direction: along_walls(situation, escape).normalize_or_zero() })
    })
}

/// Whether the agent sees a wall close on each side of someone who faces along `heading`.
fn is_in_file(situation: &Situation, person: &Sighting, heading: Vec2) -> bool {
    let from_person = |wall: &Sighting| {
        let mut wall = *wall;
        wall.offset -= person.offset;
        wall.nearest()
    };
    let walls = situation.sightings.iter().filter(|other| other.subject == Subject::Wall).map(from_person);
    let close = walls.filter(|wall| wall.length() < 3.0 * person.radius + PASSING_ROOM);
    [1.0, -1.0].into_iter().all(|side| close.clone().any(|wall| side * heading.perp_dot(wall) > 0.5 * person.radius))
}

/// Whether someone ahead, who wants to get on, is coming the other way.
fn is_met(situation: &Situation) -> bool {
    people(situation).any(|other| {
        let (ahead, aside) = (other.offset.dot(situation.course), other.offset.perp_dot(situation.course));
        let comes = |body: &Body| body.signals.urgency > 0.0 && body.heading.dot(situation.course) < -0.3;
        (0.0..FILE_REACH).contains(&ahead) && aside.abs() < 1.0 && situation.body(other).is_some_and(comes)
    })
}

/// Whether the agent waits behind someone who is going its way.
fn is_queueing(situation: &Situation) -> bool {
    let leads = |(towards, body): (Vec2, &Body)| {
        let shared = body.heading + situation.course;
        body.signals.urgency > 0.0 && shared.length_squared() > 1.5 && towards.dot(shared) > 0.5
    };
    close_by(situation, QUEUE_GAP).any(leads)
}

/// The direction and body of everyone within `gap` of the agent's body, some of them twice.
#[inline]
pub(super) fn close_by<'a>(situation: &Situation<'a>, gap: f32) -> impl Iterator<Item = (Vec2, &'a Body)> {
    let is_close = move |other: &&Sighting| {
        other.offset.length_squared() < (situation.agent.radius() + other.radius + gap).powi(2)
    };
    let close = situation.sightings.iter().chain(situation.touching).filter(is_close);
    close.filter_map(|other| Some((other.offset.normalize_or_zero(), situation.body(other)?)))
}
