//! Breaking deadlocks.
//!
//! Someone who has been held up claims the way, the more strongly the nearer their goal. Whoever blocks a stronger
//! claim steps out of its way and passes it on to those whom they back into. The strongest claim therefore always
//! advances, and only grows by advancing, so two people never take turns at yielding.

use glam::Vec2;
use passerby_core::{Intent, Memory, MemoryKey, Sighting, Situation, Subject};

use super::Manners;
use super::manners::along_walls;

/// The time until which a claim is kept up.
const CLAIM_UNTIL: MemoryKey<f64> = MemoryKey::new("manners claim");
/// For how long a claim outlasts the hold-up, in seconds.
const CLAIM_TIME: f64 = 1.5;
/// A claim reaches those within this gap, in metres.
const CLAIM_REACH: f32 = 0.25;
/// What is left of a claim each time it is passed on, so that it dies out when its owner goes.
const FADING: f32 = 0.97;
/// The speeds of pressing on and of stepping back, as shares of the preferred speed.
const PRESS: f32 = 0.3;
const RETREAT: f32 = 0.4;

impl Manners {
    #[inline]
    pub(super) fn settle_right_of_way(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        if situation.stalled > self.patience {
            memory.set(CLAIM_UNTIL, situation.time() + CLAIM_TIME);
        }
        let (agent, course) = (situation.agent, situation.course);
        let is_claiming = memory.get(CLAIM_UNTIL).is_some_and(|until| situation.time() < until);
        if !is_claiming && situation.touching.is_empty() {
            return;
        }
        // The number tells apart two who have equally far to go.
        let own = 1.0 / (1.0 + situation.distance + 1e-3 * (agent.number() % 64) as f32);
        let is_close = |other: &&Sighting| {
            other.subject == Subject::Agent
                && other.offset.length_squared() < (agent.radius() + other.radius + CLAIM_REACH).powi(2)
        };
        let (mut strongest, mut escape, mut in_a_queue) = (own, None, false);
        for other in situation.sightings.iter().chain(situation.touching).filter(is_close) {
            let Some(body) = situation.body(other) else { continue };
            let towards = other.offset.normalize_or_zero();
            in_a_queue |= towards.dot(course) > 0.6 && towards.dot(body.course) > 0.3;
            let push = if body.signals.sidestep == Vec2::ZERO { body.course } else { body.signals.sidestep };
            // Someone waiting behind gains nothing if the queue steps aside.
            let is_follower = push.dot(course) > 0.0 && other.offset.dot(push + course) < -0.3 * agent.radius();
            if body.signals.urgency > strongest && towards.dot(push) < -0.25 && !is_follower {
                let aside = push.perp() * 1.0_f32.copysign(-push.perp_dot(towards));
                (strongest, escape) = (body.signals.urgency, Some(aside - towards));
            }
        }
        if let Some(escape) = escape {
            let direction = along_walls(situation, escape).normalize_or_zero();
            (intent.velocity, intent.facing) = (direction * RETREAT * situation.speed, Some(course));
            (intent.signals.urgency, intent.signals.sidestep) = (strongest * FADING, direction);
        } else if is_claiming {
            (intent.signals.urgency, intent.signals.sidestep) = (own, Vec2::ZERO);
            if !in_a_queue && intent.velocity.dot(course) < PRESS * situation.speed {
                intent.velocity += course * (PRESS * situation.speed - intent.velocity.dot(course));
            }
        }
    }
}
