//! Walking together.

use glam::Vec2;
use passerby_core::{REACTION_TIME, Situation};

use super::Social;
use crate::walker::{Company, looseness};

const COHESION: f32 = 2.0;
const REPULSION: f32 = 1.5;
const ALIGNMENT: f32 = 2.25;
/// Companions nearer than this repel, in metres.
const ELBOW_ROOM: f32 = 0.65;
/// In metres a second squared.
const CATCH_UP: f32 = 0.5;
/// Within this of being level with the others, in metres, a member walks at the group's speed.
const LEVEL: f32 = 0.15;

impl Social {
    /// A unit vector, or zero for someone alone.
    pub(super) fn group_force(&self, situation: &Situation) -> Vec2 {
        let Some(company) = Company::of(situation).filter(|_| self.group_force) else { return Vec2::ZERO };
        let spread = looseness(situation.agent);
        let mut force = company.heading.normalize_or_zero() * ALIGNMENT;
        if company.centre.length() > (0.3 * company.size + 0.05) * spread {
            force += company.centre.normalize_or_zero() * COHESION;
        }
        for companion in Company::members(situation) {
            let (towards, distance) = (companion.position - situation.agent.position()).normalize_and_length();
            if distance < ELBOW_ROOM * spread {
                force -= towards * REPULSION / distance.max(0.1);
            }
        }
        force.normalize_or_zero()
    }

    /// Speeds up or slows down to draw level with the others.
    pub(super) fn matched_speed(&self, situation: &Situation) -> f32 {
        let Some(company) = Company::of(situation).filter(|_| self.speed_matching) else { return situation.speed };
        let (lag, usual) = (company.centre.dot(situation.course), company.speed_for(situation));
        // The speed from which the lag can just be closed at this acceleration.
        let closing = (CATCH_UP * (lag.abs() - LEVEL).max(0.0)).sqrt().copysign(lag);
        let (wanted, now) = (usual + closing.clamp(-0.8 * usual, 0.3 * usual), situation.agent.velocity().length());
        if now >= usual { wanted.min(now + CATCH_UP * REACTION_TIME) } else { wanted }
    }
}
