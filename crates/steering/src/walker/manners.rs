//! Walking in a crowd: following in lanes, and keeping a time gap to the person ahead.

use glam::Vec2;
use passerby_core::{Intent, Memory, Sighting, Situation, Subject, parameters};

use crate::encounter::{flanking_walls, people, ramp};

parameters! {
    /// What dense crowds need and the published models lack. Each mechanism acts only on what the agent perceives.
    pub struct Manners {
        /// Whether people keep a time gap to whoever is in their way.
        keep_gap: bool = true;
        /// That gap.
        time_gap: f32 = 0.8, "s", 0.05 => 10.0;
        /// The gap between bodies at which a queue stands still; negative if they press.
        standing_gap: f32 = 0.04, "m", -0.1 => 2.0;
        /// How much of the speed of the person ahead is counted on to continue.
        trust: f32 = 0.2, "", 0.0 => 1.0;
        /// The width of the lane that someone needs, as a share of two bodies side by side: shoulders turn.
        lane_width: f32 = 0.95, "", 0.1 => 3.0;
        /// How far ahead the sideways drift of someone in the way is foreseen.
        foresight: f32 = 0.5, "s", 0.0 => 5.0;
        /// Whether, in a throng or a narrow place, people keep to their route and only edge sideways, which forms lanes.
        lanes: bool = true;
        /// The density at which that begins to take over from the model.
        throng_density: f32 = 0.3, "1/m2", 0.0 => 100.0;
        /// The further density over which it takes over wholly.
        throng_spread: f32 = 0.7, "1/m2", 0.01 => 100.0;
        /// How far ahead people foresee where others will be when they edge aside.
        anticipation: f32 = 0.8, "s", 0.0 => 5.0;
        /// How hard they edge away from someone going the same way.
        edging: f32 = 0.2, "", 0.0 => 100.0;
        /// How hard from someone coming the other way.
        oncoming_edging: f32 = 0.5, "", 0.0 => 100.0;
        /// The gap over which edging dies away by a factor of e.
        edging_range: f32 = 0.2, "m", 0.01 => 2.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.05, "m", -1.0 => 1.0;
        /// How hard people edge away from a wall that they are touching.
        wall_edging: f32 = 0.6, "", 0.0 => 100.0;
        /// The gap over which that dies away by a factor of e.
        wall_range: f32 = 0.1, "m", 0.01 => 2.0;
        /// x
        own_speed: f32 = 0.3, "", -100.0 => 100.0;
        /// x
        reach: f32 = 5.0, "", -100.0 => 100.0;
        /// x
        intent: f32 = 0.3, "", -100.0 => 100.0;
        /// x
        berth: f32 = 0.1, "", -100.0 => 100.0;
        /// x
        oncoming_berth: f32 = 0.1, "", -100.0 => 100.0;
        /// x
        oncoming: f32 = 1.0, "", -100.0 => 100.0;
        /// x
        wall_weight: f32 = 1.0, "", -100.0 => 100.0;
        /// x
        swirl: f32 = 0.1, "", -100.0 => 100.0;
        /// x
        worst_weight: f32 = 0.5, "", -100.0 => 100.0;
        /// x
        total_weight: f32 = 0.2, "", -100.0 => 100.0;
        /// x
        inertia: f32 = 0.7, "", -100.0 => 100.0;
        /// x
        softness: f32 = 0.05, "", -100.0 => 100.0;
        /// x
        sharpness: f32 = 1.5, "", -100.0 => 100.0;
        /// x
        look_ahead: f32 = 1.2, "", -100.0 => 100.0;
        /// x
        passing: f32 = 0.6, "", -100.0 => 100.0;
        /// x
        haste: f32 = 0.5, "", -100.0 => 100.0;
        /// x
        far_density: f32 = 0.05, "", -100.0 => 100.0;
        /// x
        narrow: f32 = 0.6, "", -100.0 => 100.0;
        /// x
        urge: f32 = 0.0, "", -100.0 => 100.0;
        /// x
        converge: f32 = 0.0, "", -100.0 => 100.0;
        /// x
        alike: f32 = 0.4, "", 0.0 => 100.0;
        /// x
        swing: f32 = 0.6, "", 0.0 => 100.0;
        /// x
        speed_cos: f32 = 0.0, "", -1.0 => 100.0;
        /// x
        merge_from: f32 = 0.1, "", -100.0 => 100.0;
        /// x
        merge_span: f32 = 0.3, "", -100.0 => 100.0;
        /// x
        relax: f32 = 0.7, "", -100.0 => 100.0;
        /// x
        agility: f32 = 0.6, "", -100.0 => 100.0;
        /// Whether people who block each other settle it: whoever has farther to go steps back.
        give_way: bool = true;
        /// How long someone is held up before claiming the way.
        patience: f32 = 1.5, "s", 0.3 => 100.0;
        /// Whether people walk round those who are standing, as round one obstacle.
        go_round: bool = true;
        /// Whether gaps and lanes are used only by someone who is held up, which leaves a model's own flow alone.
        only_when_stuck: bool = false;
    }
}

/// People farther off than this, in metres, do not add to the density.
const THRONG_RADIUS: f32 = 2.0;
/// The integral of the weight `1 - (d / THRONG_RADIUS)^2` over the 150 degrees or so that are looked at.
const THRONG_AREA: f32 = 2.6;
const COS_HALF_VIEW: f32 = 0.26;
/// A wall is a narrow place from this gap down to the next, in metres.
const NARROW: (f32, f32) = (0.6, 0.25);
/// The steepest that edging leads off the route, as a tangent.
const STEEPEST_EDGING: f32 = 2.0;

impl Manners {
    /// All mechanisms off, as in the papers.
    pub fn none() -> Self {
        Self { keep_gap: false, lanes: false, give_way: false, go_round: false, ..Self::default() }
    }

    /// Revises what the model decided.
    #[inline]
    pub(super) fn mind(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        if situation.speed == 0.0 {
            return;
        }
        let stuck = ramp(situation.stalled, 0.6 * self.patience, self.patience);
        if !self.only_when_stuck || stuck > 0.0 {
            let (mut direction, mut speed) = intent.velocity.normalize_and_length();
            let merging = self.merging(situation);
            if self.lanes {
                let (lane, throng) = self.lane(situation, merging);
                let weight = if self.only_when_stuck { stuck } else { throng.max(stuck) };
                let own = if speed > 1e-3 { direction } else { intent.facing.unwrap_or(lane) };
                direction = own.lerp(lane, weight).normalize_or(lane);
                speed += (situation.speed * (1.0 - self.speed_cos * (1.0 - lane.dot(situation.course))).max(0.1) - speed) * weight;
                // Edging sideways is done with the feet: the eyes stay on the way ahead.
                intent.facing = Some(intent.facing.unwrap_or(own).lerp((lane + situation.course) / 2.0, weight));
            }
            if self.keep_gap {
                speed = speed.min(self.safe_speed(situation, direction, merging));
            }
            intent.velocity = direction * speed;
        }
        if self.give_way {
            self.settle_right_of_way(situation, memory, intent);
        }
    }

    /// The direction to take in a throng, and how much of a throng this is, from 0 to 1.
    fn merging(&self, situation: &Situation) -> f32 {
        let (mut sum, mut weight) = (0.0, 0.3);
        for other in people(situation).filter(|o| o.offset.length_squared() < 2.25) {
            let Some(body) = situation.body(other) else { continue };
            if body.course.dot(situation.course) > 0.0 {
                let across = (body.course + situation.course).perp().normalize();
                let aside = other.offset.dot(across);
                sum -= aside * (body.course - situation.course).dot(across);
                weight += aside * aside;
            }
        }
        ramp(sum / weight, self.merge_from, self.merge_from + self.merge_span)
    }

    fn lane(&self, situation: &Situation, merging: f32) -> (Vec2, f32) {
        let mut wide = *situation;
        let near = people(situation).filter(|o| o.offset.length_squared() < 9.0).count() as f32;
        wide.course = (situation.course + (situation.wide_course() - situation.course) * self.swing * ramp(near, 0.0, 8.0)).normalize_or(situation.course);
        let (agent, course) = (situation.agent, self.open_way(&wide, 1.0 - self.relax * merging));
        let (mut density, mut leftward) = (self.far_density * people(situation).filter(|o| o.offset.length_squared() < 36.0).count() as f32, 0.0);
        let reach = (2.0 * situation.speed * self.anticipation + 1.0).max(THRONG_RADIUS);
        for other in people(situation).filter(|other| other.offset.length_squared() < reach * reach) {
            let (ahead, distance) = (other.offset.dot(course), other.offset.length());
            let Some(body) = situation.body(other).filter(|_| ahead > 0.0) else { continue };
            let is_companion = body.group.is_some() && body.group == agent.group();
            if ahead > COS_HALF_VIEW * distance && !is_companion {
                density += (1.0 - (distance / THRONG_RADIUS).powi(2)).max(0.0) / THRONG_AREA;
            }
            let opposed = (1.0 - body.course.dot(course)) / 2.0;
            let relative = other.velocity - course * agent.velocity().dot(course);
            let time =
                (-other.offset.dot(relative) / relative.length_squared().max(1e-6)).clamp(0.0, self.anticipation);
            let later = other.offset + relative * time;
            let gap = (later.length() - agent.radius() - other.radius).max(0.0);
            let edging = self.edging * (1.0 - self.relax * merging);
            let strength = edging + (self.oncoming_edging - edging) * opposed;
            let side = ((course.perp_dot(later) + self.keep_right * opposed) / 0.05).clamp(-1.0, 1.0);
            leftward -= side * strength * (-gap / self.edging_range).exp() / (1.0 + time);
        }
        let mut throng = ramp(density, self.throng_density, self.throng_density + self.throng_spread);
        for wall in flanking_walls(situation) {
            let (towards, distance) = wall.normalize_and_length();
            let gap = (distance - agent.radius()).max(0.0);
            leftward -= course.perp_dot(towards) * self.wall_edging * (-gap / self.wall_range).exp();
            throng = throng.max(ramp(gap, self.narrow, NARROW.1));
        }
        let lane = course + course.perp() * leftward.clamp(-STEEPEST_EDGING, STEEPEST_EDGING);
        let lane = agent.velocity().clamp_length_max(1.0) * (1.0 - self.agility) + lane.normalize() * self.agility;
        (along_walls(situation, lane).normalize_or(course), throng)
    }

    /// The speed along `direction` that keeps the time gap to everyone in the way.
    fn safe_speed(&self, situation: &Situation, direction: Vec2, merging: f32) -> f32 {
        let agent = situation.agent;
        let reach = 1.3 * situation.speed * self.time_gap + self.standing_gap + agent.radius();
        let is_near = |other: &&Sighting| {
            other.subject == Subject::Agent && other.offset.length_squared() < (reach + other.radius).powi(2)
        };
        let mut safe = f32::INFINITY;
        let time_gap = self.time_gap * (1.0 + self.haste * (1.4 / situation.speed.max(1.0) - 1.0));
        let standing_gap = self.standing_gap - self.urge * merging;
        for other in situation.sightings.iter().chain(situation.touching).filter(is_near) {
            let (ahead, contact) = (other.offset.dot(direction), agent.radius() + other.radius);
            let lane = self.lane_width * contact;
            let time_to_reach = ((ahead - contact).max(0.0) / situation.speed).min(self.foresight);
            let aside = direction.perp_dot(other.offset + other.velocity * time_to_reach);
            let Some(body) = situation.body(other).filter(|_| ahead > 0.0 && aside.abs() < lane) else { continue };
            // Where two converge, each has the other in the way. Only the one behind waits.
            let shared = body.course + situation.course;
            if shared.length_squared() > 1.2 && other.offset.dot(shared) < 0.0 {
                continue;
            }
            let gap = other.offset.length() - contact - standing_gap;
            let alike = body.course.dot(situation.course);
            let time_gap = time_gap * (1.0 + (self.passing - 1.0) * ramp(alike, 0.8, 0.0)) * (1.0 - self.converge * merging);
            safe = safe.min(gap.max(0.0) / time_gap + self.trust * other.velocity.dot(direction).max(0.0));
        }
        safe
    }
}

/// `direction` less whatever leads into a wall that the agent is touching.
pub(super) fn along_walls(situation: &Situation, direction: Vec2) -> Vec2 {
    let walls = situation.touching.iter().filter(|other| other.subject == Subject::Wall);
    walls.fold(direction, |direction, wall| {
        let (towards, distance) = wall.nearest().normalize_and_length();
        direction - towards * direction.dot(towards).max(0.0) * ramp(distance - situation.agent.radius(), 0.08, 0.02)
    })
}
