//! Walking round people who are standing. Taken one at a time they form pockets that trap every local model.

use std::f32::consts::PI;

use passerby_core::{Sighting, Situation, Subject, math};

use super::Manners;
use crate::encounter;

/// Bystanders farther off than this, in metres, are not yet in the way.
const REACH: f32 = 4.0;
/// The room that they are given, in metres.
const BERTH: f32 = 0.12;
/// After this many seconds without headway, the other way round is tried.
const SECOND_THOUGHTS: f32 = 6.0;

impl Manners {
    /// Turns the course to the nearer end of any unbroken line of bystanders across it.
    #[inline]
    pub(super) fn go_round_bystanders(&self, situation: &mut Situation) {
        let is_still = |other: &Sighting| (other.subject == Subject::Agent) & (other.velocity.length_squared() < 0.01);
        // At the very start nobody has shown yet whether they want to get on.
        if situation.time() == 0.0 || (!situation.sightings.iter().any(is_still) && situation.touching.is_empty()) {
            return;
        }
        let is_bystander = |other: &&Sighting| {
            is_still(other)
                && other.offset.length() < REACH.min(situation.distance - other.radius)
                && situation.body(other).is_some_and(encounter::is_bystander)
        };
        let shadow = |other: &Sighting| {
            let half = math::asin(((situation.agent.radius() + other.radius + BERTH) / other.offset.length()).min(1.0));
            (situation.course.angle_to(other.offset), half)
        };
        let shadows = situation.sightings.iter().chain(situation.touching).filter(is_bystander).map(shadow);
        let (mut right, mut left) = (0.0_f32, 0.0_f32);
        let count = loop {
            let before = (right, left);
            let mut count = 0;
            for (bearing, half) in shadows.clone() {
                if bearing - half < left && bearing + half > right {
                    (right, left, count) = (right.min(bearing - half), left.max(bearing + half), count + 1);
                }
            }
            if (right, left) == before {
                break count;
            }
        };
        // One person alone is the model's business, and there is no way round a ring.
        if count == 0 || (count == 1 && situation.stalled < self.patience / 2.0) || left - right > 1.7 * PI {
            return;
        }
        // Counting the turn already made keeps someone going the way that they began.
        let turned = situation.course.angle_to(situation.agent.heading());
        let prefers_left = left + right < 2.0 * turned;
        let gives_up = situation.stalled > SECOND_THOUGHTS && situation.stalled % SECOND_THOUGHTS < 0.5;
        situation.course =
            situation.course.rotate(math::direction(if prefers_left != gives_up { left } else { right }));
    }
}
