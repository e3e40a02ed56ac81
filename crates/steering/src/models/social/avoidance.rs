//! Whom to avoid, and to which side.

use glam::Vec2;
use passerby_core::{Body, Sighting, Situation};

use super::Social;
use crate::encounter::{closest_approach, direction_of_travel, people};
use crate::walker::Company;

/// The cosine of the angle within which a meeting counts as frontal: 12.9 degrees.
const FRONTAL: f32 = 0.9748;
/// The cosine that parts crossing headings from opposed ones and from those alike.
pub(super) const CROSSING: f32 = std::f32::consts::FRAC_1_SQRT_2;
/// Anyone slower than this, in metres a second, is taken to be standing.
const STANDING: f32 = 0.3;

/// The agent as it looks for collisions: by itself, or as part of its group.
#[derive(Clone, Copy)]
pub(super) struct Viewpoint {
    pub(super) forward: Vec2,
    pub(super) velocity: Vec2,
    keep_right: f32,
    foresees_side: bool,
    /// The offset of the middle of the group that it steps aside with; zero if it is alone.
    middle: Vec2,
}

/// A person, or a group taken as one body.
pub(super) struct Obstacle<'a> {
    pub(super) body: &'a Body,
    /// To the person, or to the centre of the group.
    pub(super) offset: Vec2,
    /// To the person.
    pub(super) distance: f32,
    /// By how much the person would be missed.
    pub(super) miss: f32,
    /// S in the paper's eq. 6.
    pub(super) scale: f32,
}

/// The paper's eq. 6: whether someone this far from the others of a group of `size` is walking with them.
fn is_with_group(from_others: f32, size: f32, radius: f32) -> bool {
    from_others <= size / 2.0 + radius
}

impl Social {
    #[inline]
    pub(super) fn viewpoint(&self, situation: &Situation, company: Option<&Company>) -> Viewpoint {
        let agent = situation.agent;
        // Someone who has been stopped still has to get round whoever stopped them.
        let stands = agent.velocity().length_squared() < STANDING * STANDING;
        let as_one = |company: &&Company| {
            self.group_avoidance && is_with_group(company.centre.length(), company.size, agent.radius())
        };
        Viewpoint {
            forward: direction_of_travel(agent),
            velocity: if stands {
                situation.preferred_velocity()
            } else {
                agent.velocity().lerp(agent.heading() * situation.speed, self.eagerness)
            },
            keep_right: self.keep_right,
            foresees_side: self.foresee_side,
            middle: company.filter(as_one).map_or(Vec2::ZERO, Company::middle),
        }
    }

    /// Of those whom the agent itself sees inside its collision rectangle, the one it will reach first.
    pub(super) fn imminent<'a>(&self, situation: &Situation<'a>, viewpoint: Viewpoint) -> Option<Obstacle<'a>> {
        self.earliest(situation, viewpoint, |other, _, miss| {
            let (ahead, aside) = (other.offset.dot(viewpoint.forward), viewpoint.forward.perp_dot(other.offset));
            let inside =
                ahead > 0.0 && ahead <= self.area_length + other.radius && aside.abs() <= self.area_width / 2.0;
            (inside && !other.secondhand).then(|| miss.length()).filter(|&miss| miss < self.avoidance_miss)
        })
    }

    /// Of all that the agent or its companions see, the earliest near miss.
    pub(super) fn foreseen<'a>(&self, situation: &Situation<'a>, viewpoint: Viewpoint) -> Option<Obstacle<'a>> {
        let across = viewpoint.forward.perp() * viewpoint.forward.perp_dot(viewpoint.middle);
        self.earliest(situation, viewpoint, |_, time, miss| {
            // A group minds whoever would come near any of it, so that all its members pick the same target.
            let miss = ((miss - across).length() - across.length()).max(0.0);
            (time < self.anticipation_time && miss < self.anticipation_miss).then_some(miss)
        })
    }

    /// `matters` gets the time and the offset of a closest approach, and returns the distance missed by if it counts.
    #[inline]
    fn earliest<'a>(
        &self,
        situation: &Situation<'a>,
        viewpoint: Viewpoint,
        matters: impl Fn(&Sighting, f32, Vec2) -> Option<f32>,
    ) -> Option<Obstacle<'a>> {
        // Whatever is met later is beyond the goal.
        let (mut soonest, mut best) = (situation.distance / situation.speed + 0.5, None);
        for other in people(situation) {
            let (time, miss) = closest_approach(other.offset, other.velocity - viewpoint.velocity);
            if time > 0.0
                && time < soonest
                && let Some(miss) = matters(other, time, miss)
                && let Some(body) = situation.body(other)
                && (body.group.is_none() || body.group != situation.agent.group())
            {
                (soonest, best) = (time, Some((other, body, miss)));
            }
        }
        let (seen, body, miss) = best?;
        let alone = Obstacle { body, offset: seen.offset, distance: seen.offset.length(), miss, scale: 1.0 };
        Some(if self.group_avoidance && body.group.is_some() { alone.with_companions(situation) } else { alone })
    }
}

impl Obstacle<'_> {
    /// The person together with those of their group who are in view and walking with them.
    fn with_companions(self, situation: &Situation) -> Self {
        let is_companion = |other: &&Sighting| {
            situation.body(other).is_some_and(|other| other.group == self.body.group && other.id != self.body.id)
        };
        let (others, sum) = people(situation)
            .filter(is_companion)
            .fold((0.0, Vec2::ZERO), |(count, sum), other| (count + 1.0, sum + other.offset));
        if others == 0.0 {
            return self;
        }
        let from_others = self.offset.distance(sum / others);
        if !is_with_group(from_others, others + 1.0, self.body.radius) {
            return self;
        }
        Self { offset: (sum + self.offset) / (others + 1.0), scale: from_others + 1.0, ..self }
    }

    /// The paper's eqs. 3 and 4: square to the obstacle and away from it, or to the right in a frontal meeting.
    pub(super) fn sidestep(&self, viewpoint: Viewpoint) -> Vec2 {
        let towards = self.offset.normalize_or(viewpoint.forward);
        let is_left = if self.scale > 1.0 || viewpoint.foresees_side {
            // Crossing before a group to keep right would lead through it.
            self.passes_on_left(viewpoint)
        } else {
            viewpoint.forward.perp_dot(towards) > 0.0 || towards.dot(viewpoint.forward) >= FRONTAL
        };
        if is_left { -towards.perp() } else { towards.perp() }
    }

    /// Reynolds' unaligned avoidance.
    pub(super) fn early_sidestep(&self, viewpoint: Viewpoint) -> Vec2 {
        let (left, alike) = (viewpoint.forward.perp(), self.body.heading.dot(viewpoint.forward));
        let is_left = if self.body.velocity.length() < STANDING || alike > CROSSING {
            (self.offset - viewpoint.middle).dot(left) >= 0.0
        } else {
            // Where paths cross, this takes the later of the two behind the other.
            self.passes_on_left(viewpoint)
        };
        if is_left { -left } else { left }
    }

    /// Whether the obstacle is set to go by anticlockwise, on the agent's left, or so nearly that custom decides.
    ///
    /// Two people who ask this of each other get the same answer.
    pub(super) fn passes_on_left(&self, viewpoint: Viewpoint) -> bool {
        let relative = (self.body.velocity - viewpoint.velocity).normalize_or_zero();
        let opposed = self.body.heading.dot(viewpoint.forward) < -CROSSING;
        (self.offset - viewpoint.middle).perp_dot(relative)
            > if opposed { -viewpoint.keep_right } else { -viewpoint.keep_right / 5.0 }
    }
}
