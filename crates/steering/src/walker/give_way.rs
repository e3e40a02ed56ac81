//! Breaking deadlocks.
//!
//! Someone who has been held up claims the way, the more strongly the nearer their goal. Whoever blocks a stronger
//! claim steps out of its way and passes it on to those whom they back into. The strongest claim therefore always
//! advances, and only grows by advancing, so two people never take turns at yielding.

use glam::Vec2;
use passerby_core::{Body, Intent, Memory, MemoryKey, Sighting, Situation};

use super::Manners;
use super::manners::along_walls;

/// The time until which a claim is kept up.
const CLAIM_UNTIL: MemoryKey<f64> = MemoryKey::new("manners claim");
/// For how long a claim outlasts the hold-up, in seconds.
const CLAIM_TIME: f64 = 1.5;
/// A claim reaches those within this gap, in metres.
const CLAIM_REACH: f32 = 0.12;
/// Someone within this gap ahead, in metres, is being waited for.
const QUEUE_GAP: f32 = 0.4;
/// Those in a queue make no claim, unless it has stood for this many times their patience and may be a ring.
const GRIDLOCK: f32 = 20.0;
/// What is left of a claim each time it is passed on, so that it dies out when its owner goes.
const FADING: f32 = 0.97;
/// The speeds of pressing on and of stepping back, as shares of the preferred speed.
const PRESS: f32 = 0.3;
const RETREAT: f32 = 0.4;

impl Manners {
    #[inline]
    pub(super) fn settle_right_of_way(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        let (agent, course) = (situation.agent, situation.course);
        if situation.stalled > self.patience
            && (situation.stalled > GRIDLOCK * self.patience || !is_queueing(situation))
        {
            memory.set(CLAIM_UNTIL, situation.time() + CLAIM_TIME);
        }
        let is_claiming = memory.get(CLAIM_UNTIL).is_some_and(|until| situation.time() < until);
        if !is_claiming && situation.touching.is_empty() {
            return;
        }
        // The number tells apart two who have equally far to go.
        let own = 1.0 / (1.0 + situation.distance + 1e-3 * (agent.number() % 64) as f32);
        let (mut strongest, mut escape) = (if is_claiming { own } else { 0.0 }, None);
        for (towards, body) in close_by(situation, CLAIM_REACH).filter(|(_, body)| body.signals.urgency > 0.0) {
            let is_passed_on = body.signals.sidestep != Vec2::ZERO;
            let push = if is_passed_on { body.signals.sidestep } else { body.course };
            // The claim's owner needs room at the shoulders too.
            let is_in_the_way = towards.dot(push) < if is_passed_on { -0.25 } else { 0.35 };
            let is_leading = push.dot(course) > 0.3 && towards.dot(push) < -0.6 && towards.dot(course) < -0.3;
            if body.signals.urgency > strongest && is_in_the_way && !is_leading {
                let aside = push.perp() * 1.0_f32.copysign(-push.perp_dot(towards));
                let back = if is_passed_on { Vec2::ZERO } else { -course * course.dot(push).max(0.0) };
                (strongest, escape) = (body.signals.urgency, Some(aside - towards + back));
            }
        }
        if let Some(escape) = escape {
            let direction = along_walls(situation, escape).normalize_or_zero();
            (intent.velocity, intent.facing) = (direction * RETREAT * situation.speed, Some(course));
            (intent.signals.urgency, intent.signals.sidestep) = (strongest * FADING, direction);
        } else if is_claiming {
            (intent.signals.urgency, intent.signals.sidestep) = (own, Vec2::ZERO);
            if intent.velocity.dot(course) < PRESS * situation.speed && !is_queueing(situation) {
                intent.velocity += course * (PRESS * situation.speed - intent.velocity.dot(course));
            }
        }
    }
}

/// Whether the agent waits behind someone who is going its way.
fn is_queueing(situation: &Situation) -> bool {
    let leads = |(towards, body): (Vec2, &Body)| {
        let shared = body.course + situation.course;
        body.course != Vec2::ZERO && shared.length_squared() > 1.5 && towards.dot(shared) > 0.5
    };
    close_by(situation, QUEUE_GAP).any(leads)
}

/// The direction and body of everyone within `gap` of the agent's body, some of them twice.
#[inline]
fn close_by<'a>(situation: &Situation<'a>, gap: f32) -> impl Iterator<Item = (Vec2, &'a Body)> {
    let is_close = move |other: &&Sighting| {
        other.offset.length_squared() < (situation.agent.radius() + other.radius + gap).powi(2)
    };
    let close = situation.sightings.iter().chain(situation.touching).filter(is_close);
    close.filter_map(|other| Some((other.offset.normalize_or_zero(), situation.body(other)?)))
}
