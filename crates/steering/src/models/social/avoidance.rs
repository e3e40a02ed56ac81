//! Whom to avoid, and to which side.

use glam::Vec2;
use passerby_core::{Body, Sighting, Situation};

use super::Social;
use crate::encounter::{closest_approach, people};

/// The cosine of the angle within which a meeting counts as frontal: 12.9 degrees.
const FRONTAL: f32 = 0.9748;
/// The cosine that parts crossing headings from opposed ones and from those alike.
const CROSSING: f32 = std::f32::consts::FRAC_1_SQRT_2;
/// Someone coming who would pass less than this to the right, in metres, is still passed on the right.
const KEEP_RIGHT: f32 = 0.25;

/// A person, or a group taken as one body.
pub(super) struct Obstacle<'a> {
    pub(super) body: &'a Body,
    /// To the person, or to the centre of the group.
    pub(super) offset: Vec2,
    /// To the person.
    pub(super) distance: f32,
    /// S in the paper's eq. 6.
    pub(super) scale: f32,
}

impl Social {
    /// Of those whom the agent itself sees inside its collision rectangle, the one it will reach first.
    pub(super) fn imminent<'a>(&self, situation: &Situation<'a>, forward: Vec2) -> Option<Obstacle<'a>> {
        let inside = |other: &Sighting| {
            let (ahead, aside) = (other.offset.dot(forward), forward.perp_dot(other.offset));
            !other.secondhand
                && ahead > 0.0
                && ahead <= self.area_length + other.radius
                && aside.abs() <= self.area_width / 2.0
        };
        self.earliest(situation, |other, _, _| inside(other))
    }

    /// Of all that the agent or its companions see, the earliest near miss.
    pub(super) fn foreseen<'a>(&self, situation: &Situation<'a>) -> Option<Obstacle<'a>> {
        self.earliest(situation, |_, time, miss| {
            time < self.anticipation_time && miss.length() < self.anticipation_miss
        })
    }

    fn earliest<'a>(
        &self,
        situation: &Situation<'a>,
        counts: impl Fn(&Sighting, f32, Vec2) -> bool,
    ) -> Option<Obstacle<'a>> {
        let (agent, mut best) = (situation.agent, None);
        // Someone who has been stopped still has to get round whoever stopped them.
        let velocity = if agent.velocity().length() > 0.3 { agent.velocity() } else { situation.preferred_velocity() };
        for other in people(situation) {
            let (time, miss) = closest_approach(other.offset, other.velocity - velocity);
            if time > 0.0 && best.is_none_or(|(soonest, _, _)| time < soonest) && counts(other, time, miss) {
                let stranger = situation.body(other).filter(|body| body.group.is_none() || body.group != agent.group());
                best = stranger.map(|body| (time, other, body)).or(best);
            }
        }
        best.map(|(_, other, body)| self.obstacle(situation, other, body))
    }

    fn obstacle<'a>(&self, situation: &Situation<'a>, seen: &Sighting, body: &'a Body) -> Obstacle<'a> {
        let alone = Obstacle { body, offset: seen.offset, distance: seen.offset.length(), scale: 1.0 };
        if !self.group_avoidance || body.group.is_none() {
            return alone;
        }
        let is_companion = |other: &&Sighting| {
            situation.body(other).is_some_and(|other| other.group == body.group && other.id != body.id)
        };
        let (count, sum) = people(situation)
            .filter(is_companion)
            .fold((0.0, Vec2::ZERO), |(count, sum), other| (count + 1.0, sum + other.offset));
        let from_others = seen.offset.distance(sum / count);
        if count > 0.0 && from_others <= (count + 1.0) / 2.0 + seen.radius {
            Obstacle { offset: (sum + seen.offset) / (count + 1.0), scale: from_others + 1.0, ..alone }
        } else {
            alone
        }
    }
}

impl Obstacle<'_> {
    /// The paper's eqs. 3 and 4: square to the obstacle and away from it, or to the right in a frontal meeting.
    pub(super) fn sidestep(&self, forward: Vec2) -> Vec2 {
        let towards = self.offset.normalize_or(forward);
        let is_left = forward.perp_dot(towards) > 0.0;
        // Crossing before a group to keep right would lead through it.
        let frontal = towards.dot(forward) >= FRONTAL && self.scale == 1.0;
        if is_left || frontal { -towards.perp() } else { towards.perp() }
    }

    /// Reynolds' unaligned avoidance.
    pub(super) fn early_sidestep(&self, situation: &Situation, forward: Vec2) -> Vec2 {
        let (left, alike) = (forward.perp(), self.body.heading.dot(forward));
        let leftness = if self.body.velocity.length() < 0.1 || alike > CROSSING {
            self.offset.dot(left)
        } else if alike < -CROSSING {
            let (_, miss) = closest_approach(self.offset, self.body.velocity - situation.agent.velocity());
            miss.dot(left) + KEEP_RIGHT
        } else {
            // Passing behind means turning towards where they come from.
            self.body.velocity.dot(left)
        };
        if leftness >= 0.0 { -left } else { left }
    }
}
