//! Keeping a time gap to whoever is in the way.

use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use super::Manners;
use crate::encounter::ramp;

/// The preferred speed, in metres a second, at which the time gap is as set.
const USUAL_SPEED: f32 = 1.4;

impl Manners {
    /// The fastest that the agent can walk along `direction` and keep its gaps.
    #[inline]
    pub(super) fn safe_speed(&self, situation: &Situation, direction: Vec2, merging: f32) -> f32 {
        let agent = situation.agent;
        let hurry = 1.0 + self.haste * (USUAL_SPEED / situation.speed.max(1.0) - 1.0);
        let time_gap = self.time_gap * hurry * (1.0 - self.merging_haste * merging);
        let standing_gap = self.standing_gap - self.merging_press * merging;
        let reach = 1.3 * situation.speed * time_gap + standing_gap + agent.radius();
        let is_near = |other: &&Sighting| {
            other.offset.length_squared() < (reach + other.radius).powi(2) && other.subject == Subject::Agent
        };
        let mut safe = f32::INFINITY;
        for other in situation.sightings.iter().chain(situation.touching).filter(is_near) {
            let (ahead, contact) = (other.offset.dot(direction), agent.radius() + other.radius);
            let time_to_reach = ((ahead - contact).max(0.0) / situation.speed).min(self.foresight);
            let aside = direction.perp_dot(other.offset + other.velocity * time_to_reach);
            let is_in_the_way = ahead > 0.0 && aside.abs() < self.lane_width * contact;
            let Some(body) = situation.body(other).filter(|_| is_in_the_way) else { continue };
            // Where two converge, each has the other in the way. Only the one behind waits.
            let shared = body.course + situation.course;
            if shared.length_squared() > 1.2 && other.offset.dot(shared) < 0.0 {
                continue;
            }
            let gap = (other.offset.length() - contact - standing_gap).max(0.0);
            let passing = ramp(body.course.dot(situation.course), 0.8, 0.0);
            let time_gap = time_gap * (1.0 + (self.passing_gap - 1.0) * passing);
            safe = safe.min(gap / time_gap + self.trust * other.velocity.dot(direction).max(0.0));
        }
        safe
    }
}
