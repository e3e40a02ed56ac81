mod avoidance;
mod group;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Error, Intent, Memory, MemoryKey, Parameters, Situation, SteeringModel, parameters};

use self::avoidance::Obstacle;
use crate::encounter::{direction_of_travel, flanking_walls};

parameters! {
    /// The social crowd model of Itatani and Pelechano: five forces, acting only on what the gaze takes in.
    pub struct Social {
        /// The weight of the force towards the goal.
        goal_weight: f32 = 1.5, "", 0.0 => 100.0;
        /// The weight of the force away from an imminent collision. Each agent's is within 0.15 of it.
        avoidance_weight: f32 = 2.55, "", 0.0 => 100.0;
        /// The weight of the force away from a foreseen one. Each agent's is within a quarter of it.
        anticipation_weight: f32 = 0.4, "", 0.0 => 100.0;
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
        /// Closest approaches later than this are not anticipated.
        anticipation_time: f32 = 5.0, "s", 0.0 => 100.0;
        /// Nor are those that miss by more than this.
        anticipation_miss: f32 = 1.2, "m", 0.0 => 100.0;
        /// How long someone stops after a bump.
        bump_pause: f32 = 0.6, "s", 0.0 => 100.0;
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
struct Recall {
    /// The number of the agent with whom sides were agreed, and for how much longer.
    partner: u32,
    agreed_for: f32,
    paused_for: f32,
}

const RECALL: MemoryKey<Recall> = MemoryKey::new("social");

impl Social {
    /// The published parameters.
    pub fn paper() -> Self {
        Self { anticipation_miss: 4.0, ..Self::default() }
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

    /// The weighted avoidance force or, when nothing is imminent, the anticipatory one.
    fn avoidance(&self, situation: &Situation, recall: &mut Recall, intent: &mut Intent) -> Vec2 {
        let forward = direction_of_travel(situation.agent);
        let mut temperament = situation.lasting_random("social weights");
        let temperament = temperament.between(-1.0, 1.0);
        if let Some(obstacle) = self.imminent(situation, forward) {
            let side = self.coordinate(situation, &obstacle, obstacle.sidestep(forward), recall, intent);
            (intent.avoiding, intent.signals.sidestep) = (Some(obstacle.body.id), side);
            let closeness = (1.0 - obstacle.distance / self.avoidance_range).max(0.0);
            return side * obstacle.scale * closeness * (self.avoidance_weight + 0.15 * temperament).max(0.0);
        }
        let Some(obstacle) = self.foreseen(situation).filter(|_| self.anticipation) else { return Vec2::ZERO };
        intent.avoiding = Some(obstacle.body.id);
        let agreed = recall.agreed_for > 0.0 && recall.partner == obstacle.body.number;
        let side = if agreed { -forward.perp() } else { obstacle.early_sidestep(situation, forward) };
        side * obstacle.scale * self.anticipation_weight * (1.0 + 0.25 * temperament)
    }

    /// The paper's eq. 9. If both mirrored their force they would clash again, so only the one going left does.
    fn coordinate(
        &self,
        situation: &Situation,
        obstacle: &Obstacle,
        side: Vec2,
        recall: &mut Recall,
        intent: &mut Intent,
    ) -> Vec2 {
        let right = -obstacle.offset.perp().normalize_or_zero();
        let opposed = obstacle.body.heading.dot(situation.agent.heading()) < 0.0;
        let clash = self.coordination && opposed && right.dot(side) * right.dot(obstacle.body.signals.sidestep) > 0.0;
        let agreed = recall.agreed_for > 0.0 && recall.partner == obstacle.body.number;
        if clash && !agreed {
            (recall.partner, recall.agreed_for) = (obstacle.body.number, AGREEMENT_TIME);
            intent.coordinating = Some(obstacle.body.id);
        }
        if clash || agreed { right } else { side }
    }

    fn wall_force(&self, situation: &Situation) -> Vec2 {
        let push = |wall: Vec2| {
            -wall.normalize_or_zero()
                * (1.0 - (wall.length() - situation.agent.radius()) / self.wall_gap).clamp(0.0, 1.0)
        };
        flanking_walls(situation).map(push).sum()
    }
}

impl SteeringModel for Social {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let mut recall = memory.get(RECALL).unwrap_or_default();
        recall.agreed_for = (recall.agreed_for - situation.dt).max(0.0);
        recall.paused_for = (recall.paused_for - situation.dt).max(0.0);
        if self.bump_reaction && situation.bumped.is_some() {
            recall.paused_for = self.bump_pause;
        }
        let mut intent = Intent::default();
        let force = situation.course * self.goal_weight
            + self.avoidance(situation, &mut recall, &mut intent)
            + self.group_force(situation) * self.group_weight
            + self.wall_force(situation) * self.wall_weight;
        intent.velocity = force.normalize_or(situation.course) * self.matched_speed(situation);
        if recall.paused_for > 0.0 {
            let away: Vec2 = situation.touching.iter().map(|other| -other.nearest()).sum();
            (intent.velocity, intent.facing) = (away.normalize_or_zero() * RECOIL, Some(situation.agent.heading()));
        }
        memory.set(RECALL, recall);
        intent
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}
