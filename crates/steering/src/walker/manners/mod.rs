//! Limits on what a model asks for: their parameters, and the order in which they apply.

mod adaptation;
mod crowding;
mod crush;
mod detour;
mod gap;
mod give_way;
mod make_way;
mod neighbours;
mod swing;

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use passerby_core::{Intent, Memory, Situation, Subject, parameters};

use self::adaptation::Adaptation;
use self::crowding::Crowding;
use self::neighbours::Neighbours;
use crate::encounter::{Flanks, ramp};

parameters! {
    /// What dense crowds need and the published models lack. Of a stranger they use only what shows.
    pub struct Manners {
        /// Whether people keep a time gap to whoever is in their way.
        keep_gap: bool = true;
        /// That gap.
        time_gap: f32 = 1.19, "s", 0.05 => 10.0;
        /// The gap between bodies at which a queue stands still; negative if they press.
        standing_gap: f32 = 0.098, "m", -0.1 => 2.0;
        /// How much of the speed of the person ahead is counted on to continue.
        trust: f32 = 0.44, "", 0.0 => 1.0;
        /// The width of the lane that someone needs, as a share of two bodies side by side.
        lane_width: f32 = 0.97, "", 0.1 => 3.0;
        /// How far ahead the sideways drift of someone in the way is foreseen.
        foresight: f32 = 0.3, "s", 0.0 => 5.0;
        /// The share of the time gap that is kept to someone who is coming the other way, and will soon be gone.
        passing_gap: f32 = 0.52, "", 0.05 => 2.0;
        /// The same for someone who crosses at a right angle.
        crossing_gap: f32 = 0.93, "", 0.05 => 5.0;
        /// The speed that is kept up however near someone comes the other way, since both turn their shoulders.
        passing_speed: f32 = 0.575, "m/s", 0.0 => 10.0;
        /// How much of the time gap shrinks in step with the preferred speed: people in a hurry follow closer.
        haste: f32 = 0.9, "", 0.0 => 1.0;
        /// By what share the time gap grows in a passage hardly wider than the body, where the shoulders must turn.
        squeeze: f32 = 0.7, "", 0.0 => 10.0;
        /// The room beside the body from which a passage is no squeeze at all.
        squeeze_room: f32 = 1.65, "m", 0.2 => 10.0;
        /// By what share the time gap grows just after the route has turned a right angle.
        turn_slowing: f32 = 0.62, "", 0.0 => 10.0;
        /// The time in which that wears off.
        turn_time: f32 = 5.0, "s", 0.1 => 100.0;
        /// The time gap on a stair going down, in place of all of those.
        stair_gap_down: f32 = 1.75, "s", 0.05 => 10.0;
        /// The same going up.
        stair_gap_up: f32 = 2.1, "s", 0.05 => 10.0;
        /// How many times more a density counts on a stair, where each person needs two treads.
        stair_crowding: f32 = 3.0, "", 1.0 => 100.0;
        /// How much people on a full stair keep to their line, against the turn that the model asks for.
        stair_lanes: f32 = 0.7, "", 0.0 => 1.0;
        /// Whether people close up before a door, so as not to lose their turn.
        close_up: bool = true;
        /// How much of the standing gap they give up there.
        merging_press: f32 = 0.08, "m", 0.0 => 2.0;
        /// The share of the time gap that they give up.
        merging_haste: f32 = 0.72, "", 0.0 => 0.9;
        /// How much of that they take back in the tightest squeeze.
        squeeze_caution: f32 = 0.93, "", 0.0 => 1.0;
        /// The width of wall across the way up to which an opening is only a narrowing, and no door.
        merging_stub: f32 = 1.47, "m", 0.0 => 1000.0;
        /// The further width at which people close up wholly.
        merging_front: f32 = 0.68, "m", 0.1 => 1000.0;
        /// That wall counts for less the farther off it is, and for nothing from this distance.
        merging_range: f32 = 9.0, "m", 0.1 => 100.0;
        /// How much of their route's slant towards the door they keep, at least, in the crush before it.
        merging_pull: f32 = 0.23, "", -1.0 => 1.0;
        /// The time in which those who have closed up open their gaps again.
        merging_time: f32 = 2.9, "s", 0.1 => 100.0;
        /// The width of the lane that is needed from someone who crosses at a right angle, away from doors.
        crossing_width: f32 = 0.54, "", 0.1 => 3.0;
        /// The same from someone who comes the other way, for whom the shoulders turn.
        passing_width: f32 = 0.26, "", 0.1 => 3.0;
        /// Whether, in a crush, people make for their route and edge past each other, which forms lanes.
        lanes: bool = true;
        /// The density at which that begins to take over from the model.
        throng_density: f32 = 1.3, "1/m2", 0.0 => 100.0;
        /// The further density over which it takes over wholly.
        throng_spread: f32 = 1.5, "1/m2", 0.01 => 100.0;
        /// How much people in a crush keep to their heading, against the turn that the model asks for.
        inertia: f32 = 0.6, "", 0.0 => 0.95;
        /// How far ahead people foresee where others will be when they edge aside.
        anticipation: f32 = 1.0, "s", 0.0 => 5.0;
        /// How hard they edge away from someone going the same way.
        edging: f32 = 0.48, "", 0.0 => 100.0;
        /// How hard from someone coming the other way.
        oncoming_edging: f32 = 2.6, "", 0.0 => 100.0;
        /// The gap over which edging dies away by a factor of e.
        edging_range: f32 = 0.125, "m", 0.01 => 2.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.05, "m", -1.0 => 1.0;
        /// How hard they bear right where people both cross and come against them, which makes a knot a roundabout.
        swirl: f32 = 2.0, "", -1.0 => 10.0;
        /// How hard people edge away from a wall that they are touching.
        wall_edging: f32 = 0.27, "", 0.0 => 100.0;
        /// The gap over which that dies away by a factor of e.
        wall_range: f32 = 0.1, "m", 0.01 => 2.0;
        /// How far people swing towards the middle of the passage to round a corner in company.
        swing: f32 = 1.0, "", 0.0 => 1.0;
        /// Whether people who block each other settle it by turns, and those who stand make way.
        give_way: bool = true;
        /// How long someone is held up before claiming the way.
        patience: f32 = 1.5, "s", 0.3 => 100.0;
        /// Whether people walk round those who are standing, as round one obstacle.
        go_round: bool = true;
        /// Whether manners act only on someone who is held up, which leaves a model's own flow alone.
        only_when_stuck: bool = false;
    }
    retired {
        merging_onset: f32 = 0.05;
        merging_spread: f32 = 0.9;
        merging_ease: f32 = 0.8;
        throng_ahead: f32 = 0.027;
        look_ahead: f32 = 1.0;
        berth: f32 = 0.155;
        oncoming_berth: f32 = 0.11;
        caution: f32 = 0.7;
        crossing_caution: f32 = 0.025;
        steadiness: f32 = 1.6;
    }
}

impl Manners {
    /// All mechanisms off, as in the papers.
    pub fn none() -> Self {
        Self { keep_gap: false, close_up: false, lanes: false, give_way: false, go_round: false, ..Self::default() }
    }

    /// Only what breaks deadlocks: the `plain` preset.
    pub fn plain() -> Self {
        Self { only_when_stuck: true, ..Self::default() }
    }

    /// From 0 to 1: how long the agent has been held up, against its patience.
    #[inline]
    fn stuck(&self, situation: &Situation) -> f32 {
        ramp(situation.stalled, 0.6 * self.patience, self.patience)
    }

    /// Bends the course that the model is given.
    pub(super) fn bend_course(&self, situation: &mut Situation) {
        if situation.speed == 0.0 {
            return;
        }
        if self.lanes && !self.only_when_stuck {
            self.swing_wide(situation);
        }
        if self.go_round {
            self.go_round_bystanders(situation);
        }
    }

    /// Revises what the model asked for.
    pub(super) fn revise(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        if situation.speed == 0.0 {
            if self.give_way {
                self.make_way(situation, memory, intent);
            }
            return;
        }
        let walls = Flanks::of(situation);
        let stuck = self.stuck(situation);
        if (self.lanes || self.keep_gap) && (!self.only_when_stuck || stuck > 0.0) {
            let adaptation = self.adapt(situation, walls, memory);
            Neighbours::of(situation, |neighbours| {
                dispatch!(Level::new(), simd => {
                    let crowding = self.crowding(simd, situation, neighbours, walls, stuck);
                    self.limit(simd, situation, &crowding, adaptation, intent);
                });
            });
        }
        if self.give_way {
            self.settle_right_of_way(situation, walls, memory, intent);
        }
        if self.give_way || self.go_round {
            intent.signals.urgency = intent.signals.urgency.max(give_way::UNDER_WAY);
        }
    }

    #[inline(always)]
    fn limit<S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        crowding: &Crowding,
        adaptation: Adaptation,
        intent: &mut Intent,
    ) {
        let (mut direction, mut speed) = intent.velocity.normalize_and_length();
        if self.lanes && crowding.crush > 0.0 {
            let own = if speed > 1e-3 { direction } else { intent.facing.unwrap_or(situation.course) };
            let steady = own.lerp(situation.agent.heading(), self.inertia * crowding.crush);
            let in_lane = if crowding.on_steps > 0.0 {
                steady.lerp(situation.along_flight(), self.stair_lanes * crowding.on_steps)
            } else {
                steady
            };
            let way = in_lane.lerp(situation.course, crowding.stuck).normalize_or(situation.course);
            direction = self.edge_past(simd, situation, crowding, way);
            let inward = adaptation.towards_the_door(situation.course, direction, self.merging_pull);
            direction = (direction + inward * crowding.crush).normalize_or(direction);
            speed += (situation.speed - speed) * crowding.crush;
            // Edging sideways is done with the feet: the eyes stay on the way ahead.
            intent.facing = Some(way);
        }
        if self.keep_gap {
            speed = speed.min(self.safe_speed(simd, situation, crowding, adaptation, direction));
            intent.facing = intent.facing.or(Some(direction));
        }
        intent.velocity = direction * speed;
    }
}

/// `direction` less whatever leads into a wall that the agent is touching.
fn along_walls(situation: &Situation, direction: Vec2) -> Vec2 {
    let walls = situation.touching.iter().filter(|other| other.subject == Subject::Wall);
    walls.fold(direction, |direction, wall| {
        let (towards, distance) = wall.nearest().normalize_and_length();
        direction - towards * direction.dot(towards).max(0.0) * ramp(distance - situation.agent.radius(), 0.08, 0.02)
    })
}
