//! Limits on what a model asks for: their parameters, and the order in which they apply.

mod crowding;
mod crush;
mod detour;
mod give_way;
mod make_way;
mod neighbours;
mod speed;
mod swing;

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use passerby_core::{Intent, Memory, Situation, SpeedLaw, Subject, parameters};

use self::crowding::Crowding;
use self::neighbours::Neighbours;
use crate::encounter::{Flanks, ramp};

parameters! {
    /// What dense crowds need and the published models lack. Of a stranger they use only what shows.
    pub struct Manners {
        /// Whether people slow down for the crowd ahead, and keep a gap to whoever is in their way.
        keep_gap: bool = true;
        /// How far ahead the point lies round which they judge the crowd and the walls.
        probe_distance: f32 = SpeedLaw::default().probe_distance, "m", 0.0 => 2.0;
        /// The standard deviation of the Gaussian that weighs people round that point.
        probe_spread: f32 = SpeedLaw::default().probe_spread, "m", 0.1 => 2.0;
        /// How much more someone counts for each metre a second at which they move.
        stride_room: f32 = SpeedLaw::default().stride_room, "s/m", 0.0 => 10.0;
        /// How much more again for each metre a second across the way.
        crossing_weight: f32 = SpeedLaw::default().crossing_weight, "s/m", 0.0 => 10.0;
        /// How much more again for each metre a second against the way.
        oncoming_weight: f32 = SpeedLaw::default().oncoming_weight, "s/m", 0.0 => 10.0;
        /// The density, so weighed, that halves the usual speed in the open.
        half_speed_density: f32 = SpeedLaw::default().half_speed_density, "1/m2", 0.1 => 1000.0;
        /// How much more a density counts in a corridor, where people queue and do not press.
        corridor_weight: f32 = SpeedLaw::default().corridor_weight, "", 0.0 => 100.0;
        /// How much more again it counts where two cannot walk abreast, for each person a square metre.
        single_file_weight: f32 = SpeedLaw::default().single_file_weight, "m2", 0.0 => 100.0;
        /// How many times more a density counts on a stair, where each person needs two treads.
        stair_crowding: f32 = 1.4, "", 1.0 => 100.0;
        /// The speed at which people shuffle on in the thickest crowd, while there is a gap before them.
        shuffle_speed: f32 = SpeedLaw::default().shuffle_speed, "m/s", 0.0 => 10.0;
        /// The least time gap that they keep to whoever is in their way.
        time_gap: f32 = 0.13, "s", 0.05 => 10.0;
        /// The gap between bodies at which a queue stands still; negative if they press.
        standing_gap: f32 = 0.0589, "m", -0.1 => 2.0;
        /// The speed that is kept up however near someone comes the other way, since both turn their shoulders.
        passing_speed: f32 = 0.678, "m/s", 0.0 => 10.0;
        /// The width that two need to pass each other so, as a share of two bodies side by side.
        passing_width: f32 = 0.26, "", 0.1 => 3.0;
        /// Whether, in a crush, people make for their route and edge past each other, which forms lanes.
        lanes: bool = true;
        /// The density at which that begins to take over from the model. It has done so wholly at twice as much.
        throng_density: f32 = 1.25, "1/m2", 0.0 => 100.0;
        /// How hard people edge away from someone going the same way.
        edging: f32 = 0.457, "", 0.0 => 100.0;
        /// How hard from someone coming the other way.
        oncoming_edging: f32 = 2.7, "", 0.0 => 100.0;
        /// How hard they bear right where people both cross and come against them, which makes a knot a roundabout.
        swirl: f32 = 1.25, "", -1.0 => 10.0;
        /// How much people on a full stair keep to their line, against the turn that the model asks for.
        stair_lanes: f32 = 0.7, "", 0.0 => 1.0;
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
        trust: f32 = 0.44;
        swing: f32 = 1.0;
        lane_width: f32 = 0.97;
        foresight: f32 = 0.3;
        passing_gap: f32 = 0.52;
        crossing_gap: f32 = 0.93;
        haste: f32 = 0.9;
        squeeze: f32 = 0.7;
        squeeze_room: f32 = 1.65;
        turn_slowing: f32 = 0.62;
        turn_time: f32 = 5.0;
        stair_gap_down: f32 = 1.75;
        stair_gap_up: f32 = 2.1;
        close_up: bool = true;
        merging_press: f32 = 0.08;
        merging_haste: f32 = 0.72;
        squeeze_caution: f32 = 0.93;
        merging_stub: f32 = 1.47;
        merging_front: f32 = 0.68;
        merging_range: f32 = 9.0;
        merging_pull: f32 = 0.23;
        merging_time: f32 = 2.9;
        crossing_width: f32 = 0.54;
        throng_spread: f32 = 1.5;
        inertia: f32 = 0.6;
        anticipation: f32 = 1.0;
        edging_range: f32 = 0.125;
        keep_right: f32 = 0.05;
        wall_edging: f32 = 0.27;
        wall_range: f32 = 0.1;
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
        Self { keep_gap: false, lanes: false, give_way: false, go_round: false, ..Self::default() }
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
            Neighbours::of(situation, |neighbours| {
                dispatch!(Level::new(), simd => {
                    let crowding = self.crowding(simd, situation, neighbours, walls, stuck);
                    self.limit(simd, situation, &crowding, intent);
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
    fn limit<S: Simd>(&self, simd: S, situation: &Situation, crowding: &Crowding, intent: &mut Intent) {
        let (mut direction, mut speed) = intent.velocity.normalize_and_length();
        if self.lanes && crowding.crush > 0.0 {
            let own = if speed > 1e-3 { direction } else { intent.facing.unwrap_or(situation.course) };
            let in_lane = if crowding.on_steps > 0.0 {
                own.lerp(situation.along_flight(), self.stair_lanes * crowding.on_steps)
            } else {
                own
            };
            let way = in_lane.lerp(situation.course, crowding.stuck).normalize_or(situation.course);
            direction = self.edge_past(simd, situation, crowding, way);
            speed += (situation.speed - speed) * crowding.crush;
            // Edging sideways is done with the feet: the eyes stay on the way ahead.
            intent.facing = Some(way);
        }
        if self.keep_gap {
            speed = speed.min(self.speed_in_crowd(simd, situation, crowding, direction));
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
