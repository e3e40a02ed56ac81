//! When each foot leaves the ground and where it lands. In between it does not move.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use libm::hypot;

use crate::Flight;
use crate::character::Style;
use crate::flight::treads_a_step;
use crate::math::{SIDES, direction, mix, smoothstep};
use crate::state::Motion;

/// Step length over the root of speed, for the reference figure: 0.71 m at 1.34 m/s, and so 113 steps a minute.
const STEP_FACTOR: f64 = 0.615;

/// In steps a second.
const SLOWEST_CADENCE: f64 = 1.45;
const FASTEST_CADENCE: f64 = 4.5;

/// How far the reference figure's body moves over a planted foot, in metres.
const STANCE_TRAVEL: f64 = 0.84;

/// A planted foot further from the body than the first hurries the step, and one beyond the second is lifted at once.
const STRAINED: f64 = 0.46;
pub(crate) const OUT_OF_REACH: f64 = 0.6;

/// The most that a foot is turned from the hips, in radians.
pub(crate) const FOOT_TWIST: f64 = 0.65;

/// After this share of a swing the landing place is settled: on the level, and where there is a tread to choose.
const COMMITTED: [f64; 2] = [0.85, 0.55];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    /// 1 for the left, and -1 for the right.
    pub(crate) sign: f64,
    /// The middle of the sole, without the arc of a swing.
    pub(crate) place: DVec3,
    pub(crate) yaw: f64,
    /// From 0 at lift-off to 1 on the ground.
    pub(crate) swing: f64,
    /// The height of the swing's arc.
    pub(crate) clearance: f64,
    from_z: f64,
    target: DVec3,
    target_yaw: f64,
}

impl Foot {
    pub(crate) fn is_planted(&self) -> bool {
        self.swing >= 1.0
    }

    /// Its distance from its hip in the reference figure's metres. A leg reaches less far sideways, up and down.
    pub(crate) fn strain(&self, motion: &Motion, scale: f64) -> f64 {
        let offset = (self.place - motion.position) / scale;
        let forward = direction(motion.yaw);
        let sideways = (offset.truncate().dot(forward.perp()) - 0.085 * self.sign) * (1.7 + 3.0 * offset.z.abs());
        hypot(offset.truncate().dot(forward), sideways).max(1.45 * offset.z.abs())
    }

    /// Covers the share of what is left that the easing asks for, so that a target that moves causes no jump.
    fn advance(&mut self, share: f64) {
        let (before, after) = (self.swing, (self.swing + share).min(1.0));
        let part = |from, to| {
            let done = smoothstep(from, to, before);
            if done < 1.0 { (smoothstep(from, to, after) - done) / (1.0 - done) } else { 1.0 }
        };
        // A foot rises before it moves over a riser, and sinks after it has passed a nosing.
        let climb = self.target.z - self.from_z;
        let (forward, up) =
            if climb > 0.1 { (part(0.12, 1.0), part(0.0, 0.8)) } else { (part(0.0, 1.0), part(0.25, 1.0)) };
        self.place += (self.target - self.place) * DVec3::new(forward, forward, up);
        self.yaw = mix(self.yaw, self.target_yaw, forward);
        self.swing = after;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Gait {
    pub(crate) feet: [Foot; 2],
    /// In steps a second.
    pub(crate) cadence: f64,
    pub(crate) is_on_stair: bool,
    /// The share of a cycle for which a foot is planted. Under a half, the person runs.
    duty: f64,
    /// How far the latest tread was beyond where the foot would have gone, in metres.
    lead: f64,
    /// The foot whose turn came last, and the share of a step since then.
    side: usize,
    beat: f64,
}

impl Gait {
    pub(crate) fn new(motion: &Motion, style: &Style) -> Self {
        let feet = SIDES.map(|sign| {
            let place = stance(motion, style, sign, motion.yaw).extend(motion.position.z);
            let yaw = motion.yaw;
            Foot { sign, place, yaw, swing: 1.0, clearance: 0.0, from_z: place.z, target: place, target_yaw: yaw }
        });
        let side = usize::from(style.offset > TAU / 2.0);
        Self { feet, cadence: SLOWEST_CADENCE, is_on_stair: false, duty: 0.6, lead: 0.0, side, beat: 1.0 }
    }

    /// From 0 as the left foot lifts, through a half as the right does.
    pub(crate) fn phase(&self) -> f64 {
        ((self.side as f64 + self.beat) / 2.0).fract()
    }

    /// Whether both feet are down and neither is about to move.
    pub(crate) fn is_still(&self) -> bool {
        self.beat >= 1.0 && self.feet.iter().all(Foot::is_planted)
    }

    pub(crate) fn carry(&mut self, shift: DVec3) {
        for foot in &mut self.feet {
            (foot.place, foot.target, foot.from_z) = (foot.place + shift, foot.target + shift, foot.from_z + shift.z);
        }
    }

    pub(crate) fn step(&mut self, dt: f64, motion: &Motion, style: &Style, flight: Option<&Flight>) {
        let tread_rate = flight.map_or(0.0, |flight| flight.tread_rate(motion.position.truncate(), motion.velocity));
        self.set_pace(motion, style, flight, tread_rate);
        let strain = |foot: &Foot| {
            if foot.is_planted() { foot.strain(motion, style.scale) } else { 0.0 }
        };
        let most_strain = strain(&self.feet[0]).max(strain(&self.feet[1]));
        // After a sudden stop, less is enough to be off balance.
        let strained = STRAINED.min(0.12 + 0.6 * motion.velocity.length());
        let steps = dt * self.cadence * (1.0 + 0.7 * smoothstep(strained, strained + 0.14, most_strain));
        let aim = |gait: &Self, side| gait.landing(side, motion, style, flight, tread_rate);

        for side in 0..2 {
            if self.feet[side].swing < COMMITTED[usize::from(flight.is_some())] {
                (self.feet[side].target, self.feet[side].target_yaw, self.lead) = aim(self, side);
            }
            if !self.feet[side].is_planted() {
                self.feet[side].advance(steps / (2.0 * (1.0 - self.duty)));
            }
            if strain(&self.feet[side]) > OUT_OF_REACH {
                self.lift(side, motion, style);
            }
        }

        self.beat += steps;
        if self.beat < 1.0 {
            return;
        }
        let is_restless = [0, 1].map(|side| {
            let (foot, (place, yaw, _)) = (&self.feet[side], aim(self, side));
            foot.is_planted() && (place.distance(foot.place) > 0.09 * style.scale || (yaw - foot.yaw).abs() > 0.3)
        });
        if !is_restless[0] && !is_restless[1] {
            self.beat = 1.0;
            return;
        }
        (self.side, self.beat) = (1 - self.side, self.beat.fract());
        let sets_off = !self.is_on_stair && motion.velocity.length() > 0.03 && self.feet[self.side].is_planted();
        if is_restless[self.side] || sets_off {
            self.lift(self.side, motion, style);
        }
    }

    fn set_pace(&mut self, motion: &Motion, style: &Style, flight: Option<&Flight>, tread_rate: f64) {
        let (forward, speed) = (direction(motion.yaw), motion.velocity.length());
        let (ahead, sideways) = (motion.velocity.dot(forward), motion.velocity.dot(forward.perp()));
        // Steps back and to the side are shorter, and so quicker.
        let effort = hypot(ahead.max(-1.7 * ahead), 4.5 * sideways);
        // Figures of any size move alike at the same Froude number.
        let level = (effort / (style.scale * style.scale.sqrt())).sqrt() / (STEP_FACTOR * style.stride);
        let along = flight.filter(|flight| flight.risers() > 0).map(|it| it.locate(motion.position.truncate()).y);
        self.is_on_stair = along.is_some_and(|along| (0.0..=1.0).contains(&along));
        // Feet that get ahead of the body on the treads wait for it.
        let pacing = 1.0 - (1.5 * self.lead).clamp(-0.3, 0.3);
        let cadence = if self.is_on_stair {
            (tread_rate.abs() / treads_a_step(tread_rate)).max(0.8 * level) * pacing
        } else {
            level
        };
        self.cadence = cadence.max(SLOWEST_CADENCE + motion.turn.abs().min(1.3)).min(FASTEST_CADENCE);
        let travel = style.scale * mix(STANCE_TRAVEL, 0.68, running(speed, style));
        self.duty = (travel * self.cadence / (2.0 * speed.max(0.1))).clamp(0.2, 0.62);
    }

    /// The place, yaw and lead with which a foot should land, if it is in the air or were lifted now.
    fn landing(
        &self,
        side: usize,
        motion: &Motion,
        style: &Style,
        flight: Option<&Flight>,
        tread_rate: f64,
    ) -> (DVec3, f64, f64) {
        let (sign, other, cycle) = (SIDES[side], &self.feet[1 - side], 2.0 / self.cadence);
        let airborne = (1.0 - self.feet[side].swing.fract()) * (1.0 - self.duty) * cycle;
        let yaw = motion.yaw + motion.turn.clamp(-FOOT_TWIST, FOOT_TWIST);
        let yaw = yaw.clamp(other.yaw - 1.8 * FOOT_TWIST, other.yaw + 1.8 * FOOT_TWIST);
        let mut place = stance(motion, style, sign, yaw) + motion.velocity * (airborne + 0.42 * self.duty * cycle);
        // Legs do not cross.
        let outwards = sign * direction(motion.yaw).perp();
        place += outwards * (0.11 * style.scale - (place - other.target.truncate()).dot(outwards)).max(0.0);
        let body = motion.position.truncate() + motion.velocity * airborne;
        let foothold = flight.and_then(|flight| flight.foothold(place, body, other.target.truncate(), tread_rate));
        let foothold = foothold.unwrap_or(place.extend(motion.position.z));
        (foothold, yaw, (foothold.truncate() - place).dot(motion.velocity) / motion.velocity.length().max(0.3))
    }

    pub(crate) fn lift(&mut self, side: usize, motion: &Motion, style: &Style) {
        let (foot, speed) = (&mut self.feet[side], motion.velocity.length());
        let nosing = if self.is_on_stair { 0.03 } else { 0.0 };
        foot.clearance = style.scale * (0.03 + 0.02 * speed.min(1.0) + 0.15 * running(speed, style)) + nosing;
        (foot.swing, foot.from_z) = (0.0, foot.place.z);
    }
}

/// From 0 for a walk to 1 for a run.
pub(crate) fn running(speed: f64, style: &Style) -> f64 {
    smoothstep(1.9, 2.5, speed / style.scale.sqrt())
}

/// Where a foot belongs under the body. Feet are closer together in a walk.
fn stance(motion: &Motion, style: &Style, sign: f64, yaw: f64) -> DVec2 {
    let half_width = mix(0.1, 0.068, motion.velocity.length().min(1.0));
    motion.position.truncate() + direction(yaw).rotate(DVec2::new(0.04, sign * half_width)) * style.scale
}
