//! Walking in a crowd: the parameters, and the order in which the mechanisms revise what a model decided.

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use passerby_core::{Intent, Memory, Situation, Subject, parameters};

use super::neighbours::Neighbours;
use crate::encounter::ramp;

parameters! {
    /// What dense crowds need and the published models lack. Each mechanism acts only on what the agent perceives.
    pub struct Manners {
        /// Whether people keep a time gap to whoever is in their way.
        keep_gap: bool = true;
        /// That gap.
        time_gap: f32 = 1.05, "s", 0.05 => 10.0;
        /// The gap between bodies at which a queue stands still; negative if they press.
        standing_gap: f32 = 0.073, "m", -0.1 => 2.0;
        /// How much of the speed of the person ahead is counted on to continue.
        trust: f32 = 0.41, "", 0.0 => 1.0;
        /// The width of the lane that someone needs, as a share of two bodies side by side.
        lane_width: f32 = 1.07, "", 0.1 => 3.0;
        /// How far ahead the sideways drift of someone in the way is foreseen.
        foresight: f32 = 0.3, "s", 0.0 => 5.0;
        /// The share of the time gap that is kept to someone who is crossing or coming, and will soon be gone.
        passing_gap: f32 = 0.63, "", 0.05 => 2.0;
        /// How much of the time gap shrinks in step with the preferred speed: people in a hurry follow closer.
        haste: f32 = 0.9, "", 0.0 => 1.0;
        /// By what share the time gap grows in a passage hardly wider than the body, where the shoulders must turn.
        squeeze: f32 = 0.8, "", 0.0 => 10.0;
        /// Whether people close up where ways converge, as before a door, so as not to lose their turn.
        close_up: bool = true;
        /// How much of the standing gap they give up there.
        merging_press: f32 = 0.16, "m", 0.0 => 2.0;
        /// The share of the time gap that they give up.
        merging_haste: f32 = 0.33, "", 0.0 => 0.9;
        /// The share of their room at the shoulders that they give up.
        merging_ease: f32 = 0.8, "", 0.0 => 1.0;
        /// The convergence at which closing up begins: one over the distance at which neighbours' ways meet.
        merging_onset: f32 = 0.05, "1/m", -1.0 => 10.0;
        /// The further convergence over which it becomes complete.
        merging_spread: f32 = 0.9, "1/m", 0.01 => 10.0;
        /// Whether, in a throng or a narrow place, people take the most open way near their route, which forms lanes.
        lanes: bool = true;
        /// The density at which that begins to take over from the model.
        throng_density: f32 = 0.3, "1/m2", 0.0 => 100.0;
        /// The further density over which it takes over wholly.
        throng_spread: f32 = 0.7, "1/m2", 0.01 => 100.0;
        /// What each person perceived within 5 m adds to the density, so that a crowd is reckoned with before it is met.
        throng_ahead: f32 = 0.027, "1/m2", 0.0 => 10.0;
        /// The time to a collision at which it weighs half as much as one right now.
        look_ahead: f32 = 1.0, "s", 0.1 => 10.0;
        /// The room wanted at the shoulder.
        berth: f32 = 0.155, "m", 0.0 => 2.0;
        /// The further room wanted from someone coming the other way.
        oncoming_berth: f32 = 0.11, "m", 0.0 => 2.0;
        /// How far people stray from their route to avoid the worst thing in their way.
        caution: f32 = 0.7, "", 0.0 => 100.0;
        /// How far they stray for each further person who is crossing or coming.
        crossing_caution: f32 = 0.025, "", 0.0 => 100.0;
        /// How much they prefer to go on as they are going.
        steadiness: f32 = 1.6, "", 0.0 => 10.0;
        /// How much they prefer the right when many come the other way.
        swirl: f32 = 0.38, "", -1.0 => 1.0;
        /// How far they swing towards the middle of the passage to round a corner in company.
        swing: f32 = 0.9, "", 0.0 => 1.0;
        /// How much they slow down as they turn off their route.
        turn_slowing: f32 = 0.1, "", 0.0 => 2.0;
        /// How far ahead people foresee where others will be when they edge aside.
        anticipation: f32 = 1.75, "s", 0.0 => 5.0;
        /// How hard they edge away from someone going the same way.
        edging: f32 = 0.12, "", 0.0 => 100.0;
        /// How hard from someone coming the other way.
        oncoming_edging: f32 = 0.68, "", 0.0 => 100.0;
        /// The gap over which edging dies away by a factor of e.
        edging_range: f32 = 0.18, "m", 0.01 => 2.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.05, "m", -1.0 => 1.0;
        /// How hard people edge away from a wall that they are touching.
        wall_edging: f32 = 0.27, "", 0.0 => 100.0;
        /// The gap over which that dies away by a factor of e.
        wall_range: f32 = 0.1, "m", 0.01 => 2.0;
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

impl Manners {
    /// All mechanisms off, as in the papers.
    pub fn none() -> Self {
        Self { keep_gap: false, close_up: false, lanes: false, give_way: false, go_round: false, ..Self::default() }
    }

    /// Revises what the model decided.
    pub(super) fn mind(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        if situation.speed == 0.0 {
            return;
        }
        let stuck = ramp(situation.stalled, 0.6 * self.patience, self.patience);
        if (self.lanes || self.keep_gap) && (!self.only_when_stuck || stuck > 0.0) {
            Neighbours::of(situation, |neighbours| {
                dispatch!(Level::new(), simd => self.go_with_the_throng(simd, (situation, neighbours), stuck, intent));
            });
        }
        if self.give_way {
            self.settle_right_of_way(situation, memory, intent);
        }
    }

    #[inline(always)]
    fn go_with_the_throng<S: Simd>(&self, simd: S, around: (&Situation, &Neighbours), stuck: f32, intent: &mut Intent) {
        let (situation, throng) = (around.0, self.size_up(simd, around, stuck));
        let (mut direction, mut speed) = intent.velocity.normalize_and_length();
        if self.lanes && throng.hold > 0.0 {
            let lane = self.lane(simd, around, &throng);
            let own = if speed > 1e-3 { direction } else { intent.facing.unwrap_or(lane) };
            let pace = (1.0 - self.turn_slowing * (1.0 - lane.dot(situation.course))).max(0.1);
            direction = own.lerp(lane, throng.hold).normalize_or(lane);
            speed += (situation.speed * pace - speed) * throng.hold;
            // Edging sideways is done with the feet: the eyes stay on the way ahead.
            intent.facing = Some(intent.facing.unwrap_or(own).lerp((lane + situation.course) / 2.0, throng.hold));
        }
        if self.keep_gap {
            speed = speed.min(self.safe_speed(simd, around, direction, &throng));
        }
        intent.velocity = direction * speed;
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
