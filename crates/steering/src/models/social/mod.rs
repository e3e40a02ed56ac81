mod avoidance;
mod group;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{
    Error, Intent, Memory, MemoryKey, Parameters, REACTION_TIME, Sighting, Situation, SteeringModel, parameters,
};

use self::avoidance::{CROSSING, Obstacle, Viewpoint};
use crate::encounter::{flanking_walls, people, ramp};
use crate::walker::{Attention, Company, Groups, Walker};

parameters! {
    /// The social crowd model of Itatani and Pelechano: five forces, acting only on what the gaze takes in.
    pub struct Social {
        /// The weight of the force towards the goal.
        goal_weight: f32 = 1.5, "", 0.0 => 100.0;
        /// The weight of the force away from an imminent collision. Each agent's is within 0.15 of it.
        avoidance_weight: f32 = 2.8, "", 0.0 => 100.0;
        /// The weight of the force away from a foreseen one. Each agent's is within a quarter of it.
        anticipation_weight: f32 = 0.7, "", 0.0 => 100.0;
        /// The weight of the sideways force from strangers close by, which spreads a stream over its passage.
        spacing_weight: f32 = 0.48, "", 0.0 => 100.0;
        /// The gap at which that has died away.
        spacing_gap: f32 = 0.6, "m", 0.01 => 10.0;
        /// The weight of the group force.
        group_weight: f32 = 0.3, "", 0.0 => 100.0;
        /// The weight of the force away from walls.
        wall_weight: f32 = 0.3, "", 0.0 => 100.0;
        /// The gap at which a wall stops pushing.
        wall_gap: f32 = 0.6, "m", 0.01 => 10.0;
        /// The width of the collision rectangle.
        area_width: f32 = 1.5, "m", 0.0 => 100.0;
        /// Its length.
        area_length: f32 = 1.5, "m", 0.0 => 100.0;
        /// The distance at which the avoidance force has fallen to nothing: R in the paper's eq. 5.
        avoidance_range: f32 = 2.28, "m", 0.1 => 100.0;
        /// Someone in the rectangle who would be missed by more than this is not avoided.
        avoidance_miss: f32 = 1.35, "m", 0.0 => 100.0;
        /// The closing speed below which avoidance fades: those who walk along together are no threat.
        closing_speed: f32 = 0.9, "m/s", 0.0 => 10.0;
        /// How much collisions are foreseen at the desired speed, and not at the present one.
        eagerness: f32 = 0.8, "", 0.0 => 1.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.25, "m", -1.0 => 1.0;
        /// Whether the side of a sidestep is that on which the other is set to pass, and not that on which they are.
        foresee_side: bool = true;
        /// The time in which the heading follows the forces, which flicker as people come into view and leave it.
        turn_time: f32 = 0.6, "s", 0.0 => 10.0;
        /// Closest approaches later than this are not anticipated.
        anticipation_time: f32 = 5.0, "s", 0.0 => 100.0;
        /// Nor are those that miss by more than this.
        anticipation_miss: f32 = 1.5, "m", 0.0 => 100.0;
        /// The distance within which companions repel, and so that at which a pair walks.
        elbow_room: f32 = 0.98, "m", 0.2 => 10.0;
        /// By what share that distance shrinks as the street fills.
        closing: f32 = 0.8, "", 0.0 => 0.9;
        /// How long someone stops after a bump.
        bump_pause: f32 = 0.1, "s", 0.0 => 100.0;
        /// Whether collisions outside the rectangle are anticipated.
        anticipation: bool = true;
        /// Whether the members of a group are drawn together, kept apart and aligned.
        group_force: bool = true;
        /// Whether they match their speeds.
        speed_matching: bool = true;
        /// Whether a group is avoided as one body.
        group_avoidance: bool = true;
        /// Whether two who step to the same side sort it out.
        coordination: bool = true;
        /// Whether a bump makes someone stop and step back.
        bump_reaction: bool = true;
    }
}

/// For how long an agreement on sides is kept, in seconds.
const AGREEMENT_TIME: f32 = 2.0;
/// The speed of the step back after a bump, in metres a second.
const RECOIL: f32 = 0.3;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct SocialState {
    /// The number of the agent with whom sides were agreed, and for how much longer.
    partner: u32,
    agreed_for: f32,
    paused_for: f32,
}

const STATE: MemoryKey<SocialState> = MemoryKey::new("social");

impl Social {
    /// The published parameters.
    pub fn paper() -> Self {
        Self {
            avoidance_weight: 2.55,
            anticipation_weight: 0.4,
            spacing_weight: 0.0,
            closing: 0.0,
            wall_weight: 0.3,
            wall_gap: 0.6,
            area_width: 1.5,
            area_length: 1.5,
            avoidance_range: 2.28,
            avoidance_miss: 100.0,
            closing_speed: 0.0,
            eagerness: 0.0,
            keep_right: 0.25,
            foresee_side: false,
            turn_time: 0.0,
            anticipation_time: 5.0,
            anticipation_miss: 4.0,
            elbow_room: group::ELBOW_ROOM,
            bump_pause: 0.6,
            ..Self::default()
        }
    }

    /// The paper's basic control condition: avoidance with none of the social rules.
    pub fn basic() -> Self {
        Self {
            group_force: false,
            speed_matching: false,
            group_avoidance: false,
            coordination: false,
            bump_reaction: false,
            ..Self::paper()
        }
    }

    /// The whole model: these forces, with activities and glances on and groups left to its own rules.
    pub fn walker(self) -> Walker<Self> {
        let groups = Groups { formation: false, ..Groups::default() };
        Walker::new(self).with_groups(groups).with_attention(Attention::social())
    }

    /// The weighted avoidance force or, when nothing is imminent, the anticipatory one.
    fn avoidance(
        &self,
        situation: &Situation,
        viewpoint: Viewpoint,
        state: &mut SocialState,
        intent: &mut Intent,
    ) -> Vec2 {
        let temperament = || situation.lasting_random("social weights").between(-1.0, 1.0);
        if let Some(obstacle) = self.imminent(situation, viewpoint) {
            intent.avoiding = Some(obstacle.body.id);
            let side = self.coordinate(&obstacle, viewpoint, state, intent);
            let closeness = (1.0 - obstacle.distance / self.avoidance_range).max(0.0);
            let weight = (self.avoidance_weight + 0.15 * temperament()).max(0.0);
            return side
                * obstacle.scale
                * closeness
                * weight
                * concern(obstacle.miss, self.avoidance_miss)
                * self.haste(&obstacle, viewpoint);
        }
        let Some(obstacle) = self.anticipation.then(|| self.foreseen(situation, viewpoint)).flatten() else {
            return Vec2::ZERO;
        };
        intent.avoiding = Some(obstacle.body.id);
        let weight = self.anticipation_weight * (1.0 + 0.25 * temperament());
        obstacle.early_sidestep(viewpoint)
            * obstacle.scale
            * weight
            * concern(obstacle.miss, self.anticipation_miss)
            * self.haste(&obstacle, viewpoint)
    }

    /// From 0 for someone who keeps their distance to 1 for someone who closes in at `closing_speed` or more.
    fn haste(&self, obstacle: &Obstacle, viewpoint: Viewpoint) -> f32 {
        if self.closing_speed == 0.0 {
            1.0
        } else {
            (obstacle.body.velocity.distance(viewpoint.velocity) / self.closing_speed).min(1.0)
        }
    }

    /// The side to step to, after the paper's eq. 9.
    ///
    /// If both mirrored their force they would clash again, so only the one who goes against their relative motion does.
    fn coordinate(
        &self,
        obstacle: &Obstacle,
        viewpoint: Viewpoint,
        state: &mut SocialState,
        intent: &mut Intent,
    ) -> Vec2 {
        let (other, impulse) = (obstacle.body, obstacle.sidestep(viewpoint));
        let right = -obstacle.offset.perp().normalize_or_zero();
        let agreed = state.agreed_for > 0.0 && state.partner == other.number;
        let meeting = self.coordination && other.heading.dot(viewpoint.forward) < CROSSING;
        let clash = meeting && !agreed && right.dot(impulse) * right.dot(other.signals.sidestep) > 0.0;
        if clash {
            (state.partner, state.agreed_for) = (other.number, AGREEMENT_TIME);
            intent.coordinating = Some(other.id);
        }
        let side = match (clash || agreed, obstacle.passes_on_left(viewpoint)) {
            (false, _) => impulse,
            (true, true) => right,
            (true, false) => -right,
        };
        // The false start shows for one step, so that the other notices the clash too.
        intent.signals.sidestep = if clash { impulse } else { side };
        side
    }

    fn spacing_force(&self, situation: &Situation) -> Vec2 {
        let (agent, left) = (situation.agent, situation.course.perp());
        let is_close = |other: &&Sighting| {
            other.offset.length_squared() < (agent.radius() + other.radius + self.spacing_gap).powi(2)
                && (agent.group().is_none() || situation.body(other).is_some_and(|body| body.group != agent.group()))
        };
        let push = |other: &Sighting| {
            let (towards, distance) = other.offset.normalize_and_length();
            -towards.dot(left) * (1.0 - (distance - agent.radius() - other.radius) / self.spacing_gap).min(1.0)
        };
        left * people(situation).filter(is_close).map(push).sum::<f32>()
    }

    fn wall_force(&self, situation: &Situation) -> Vec2 {
        let push = |wall: Vec2| {
            -wall.normalize_or_zero()
                * (1.0 - (wall.length() - situation.agent.radius()) / self.wall_gap).clamp(0.0, 1.0)
        };
        flanking_walls(situation).map(push).sum()
    }
}

/// How much a near miss matters: in full up to half of `limit`, and not at all beyond it.
fn concern(miss: f32, limit: f32) -> f32 {
    ramp(miss, limit, limit / 2.0)
}

/// Whether the agent has just walked into someone, and not been walked into from behind.
fn has_walked_into_someone(situation: &Situation) -> bool {
    situation.bumped.is_some()
        && situation.touching.iter().any(|other| {
            situation.body(other).map(|body| body.id) == situation.bumped
                && other.offset.normalize_or_zero().dot(situation.agent.heading()) > 0.3
        })
}

impl SteeringModel for Social {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let mut intent = Intent::default();
        if situation.speed == 0.0 {
            return intent;
        }
        let mut state = memory.get(STATE).unwrap_or_default();
        state.agreed_for = (state.agreed_for - situation.dt).max(0.0);
        state.paused_for = (state.paused_for - situation.dt).max(0.0);
        if self.bump_reaction && has_walked_into_someone(situation) {
            state.paused_for = self.bump_pause;
        }
        let company = Company::of(situation);
        let viewpoint = self.viewpoint(situation, company.as_ref());
        let mut force = situation.course * self.goal_weight
            + self.avoidance(situation, viewpoint, &mut state, &mut intent)
            + self.spacing_force(situation) * self.spacing_weight
            + self.wall_force(situation) * self.wall_weight;
        if let Some(company) = company.as_ref().filter(|_| self.group_force) {
            force += self.group_force(situation, company) * self.group_weight;
        }
        let company = company.filter(|_| self.speed_matching);
        let speed = company.map_or(situation.speed, |company| Self::matched_speed(situation, &company));
        let mut direction = force.normalize_or(situation.course);
        if self.turn_time > REACTION_TIME {
            direction =
                situation.agent.heading().lerp(direction, REACTION_TIME / self.turn_time).normalize_or(direction);
            // A heading that is opposite to the force would never begin to turn.
            if direction.dot(force) < 0.0 {
                direction = force.normalize();
            }
        }
        intent.velocity = direction * speed;
        if state.paused_for > 0.0 {
            let away: Vec2 = situation.touching.iter().map(|other| -other.nearest()).sum();
            (intent.velocity, intent.facing) = (away.normalize_or_zero() * RECOIL, Some(situation.agent.heading()));
        }
        memory.set(STATE, state);
        intent
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}
