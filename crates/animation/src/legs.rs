//! The hips and the legs, by inverse kinematics from the feet.

use glam::{DQuat, DVec3};
use libm::{acos, atan2, exp, hypot, sin};

use crate::character::Style;
use crate::gait::{Foot, OUT_OF_REACH};
use crate::layers::Layers;
use crate::math::{SIDES, direction, mix, pitch, roll, smoothstep, yaw};
use crate::state::Motion;
use crate::{Bone, Pose};

/// From hip to ankle. Thigh and shank are equally long, and a knee never locks.
const LEG: f64 = 0.83;
const LONGEST_LEG: f64 = 0.998 * LEG;
const SHORTEST_LEG: f64 = 0.28;

/// The rate, a second, at which the hips come back up.
const RISING: f64 = 22.0;

/// From the middle of the sole.
const ANKLE: DVec3 = DVec3::new(-0.065, 0.0, 0.07);
const HEEL: DVec3 = DVec3::new(-0.125, 0.0, 0.0);
const BALL: DVec3 = DVec3::new(0.065, 0.0, 0.02);

/// How far a leg leans outwards and inwards, as slopes.
const ABDUCTION: f64 = 0.7;
const ADDUCTION: f64 = 0.55;

/// In radians.
const TOE_OUT: f64 = 0.08;
const PLANTARFLEXION: f64 = 0.85;
const DORSIFLEXION: f64 = 0.4;
const STEEPEST_FOOT: f64 = 1.15;

/// A foot as it is shown.
#[derive(Clone, Copy)]
struct Sole {
    middle: DVec3,
    yaw: f64,
    /// Toes down.
    pitch: f64,
    /// How far it is ahead of the body, in the reference figure's metres.
    ahead: f64,
    /// From 0 on the ground to about 1 at the top of a swing.
    arc: f64,
}

impl Sole {
    fn new(foot: &Foot, motion: &Motion, scale: f64) -> Self {
        // Only a foot in the air can be out of reach.
        let offset = (foot.place - motion.position) / scale / (foot.strain(motion, scale) / OUT_OF_REACH).max(1.0);
        let ahead = offset.truncate().dot(direction(foot.yaw));
        let arc = foot.swing * (1.0 - foot.swing) * (6.4 - 4.2 * foot.swing) * smoothstep(-0.1, 0.3, foot.swing);
        let push_off = 1.15 * smoothstep(0.08, 0.6, -ahead);
        let heel_strike = 0.3 * smoothstep(0.16, 0.4, ahead) * smoothstep(0.08, 0.02, offset.z.abs());
        let reach_down = 0.45 * smoothstep(0.04, 0.25, -offset.z) * smoothstep(0.5, 0.2, ahead);
        let hang = 4.0 * foot.clearance / scale * arc * (1.0 - foot.swing);
        Self {
            middle: motion.position + offset * scale + DVec3::Z * foot.clearance * arc,
            yaw: foot.yaw + foot.sign * TOE_OUT,
            pitch: (push_off.max(reach_down) + hang - heel_strike).min(STEEPEST_FOOT),
            ahead,
            arc,
        }
    }

    /// The foot rolls over its heel or its ball, which stays where it is.
    fn ankle(&self, scale: f64) -> DVec3 {
        let pivot = if self.pitch > 0.0 { BALL } else { HEEL };
        self.middle + yaw(self.yaw) * (pivot + pitch(self.pitch) * (ANKLE - pivot)) * scale
    }
}

/// The hips over the feet.
pub(crate) struct Pelvis {
    /// How far the left foot is ahead of the right, in the reference figure's metres.
    pub(crate) stride: f64,
    pub(crate) twist: f64,
    pub(crate) tilt: f64,
    pub(crate) lean: f64,
    yaw: f64,
    /// On the floor below the hips.
    centre: DVec3,
    soles: [Sole; 2],
}

impl Pelvis {
    pub(crate) fn new(feet: &[Foot; 2], motion: &Motion, layers: &Layers, style: &Style) -> Self {
        let moving = layers.moving.value;
        let soles = feet.map(|foot| Sole::new(&foot, motion, style.scale));
        let stride = (soles[0].ahead - soles[1].ahead).clamp(-0.8, 0.8) * moving;
        // Somebody who stands rests on one leg for some seconds, and then on the other.
        let resting = 2.0 * smoothstep(-0.35, 0.35, sin(0.45 * style.fidget * layers.time + style.offset)) - 1.0;
        let resting = resting * layers.settled.value * (1.0 - moving);
        let support = layers.support.value * style.sway;
        let (twist, tilt) = (0.2 * layers.squeeze.value - 0.12 * stride, 0.04 * (support + resting));
        let shift = DVec3::new(-0.04 * layers.bump.value, 0.018 * support + 0.035 * resting, 0.0);
        let centre = motion.position + yaw(motion.yaw) * shift * style.scale;
        Self { stride, twist, tilt, lean: 0.14 * stride * stride, yaw: motion.yaw + twist, centre, soles }
    }

    /// Held level by a seat.
    pub(crate) fn seated(self) -> Self {
        Self { stride: 0.0, twist: 0.0, tilt: 0.0, lean: 0.0, ..self }
    }

    fn rotation(&self) -> DQuat {
        yaw(self.yaw) * roll(self.tilt) * pitch(self.lean)
    }

    /// The hips' height `dt` after it was `before`, in the reference figure's metres. They are as high as both legs
    /// allow, which makes them rise and fall with each step.
    pub(crate) fn height(&self, before: f64, dt: f64, layers: &Layers, scale: f64) -> f64 {
        let moving = layers.moving.value;
        let crouch = 0.05 * layers.run.value - 0.05 * layers.stair.value * moving + 0.02 * layers.bump.value;
        // Knees stay bent when legs move fast, since a straight one would snap.
        let reach = LONGEST_LEG - (0.015 * layers.run.value).max(0.006 * layers.stair.value * moving);
        let mut height = Bone::Hips.rest().z - crouch;
        for (side, sole) in self.soles.iter().enumerate() {
            let leg =
                (sole.ankle(scale) - self.centre) / scale - self.rotation() * Bone::LeftUpperLeg.on(side).offset();
            let allowed = leg.z + (reach * reach - leg.truncate().length_squared()).max(0.01).sqrt();
            height = smooth_min(height, allowed, mix(0.002, 0.035, moving));
        }
        height.min(mix(height, before, exp(-RISING * dt)))
    }

    /// Whether a leg leans or folds so far that its foot must be lifted.
    pub(crate) fn is_overstretched(&self, side: usize, height: f64, scale: f64) -> bool {
        let leg = self.hip_to_ankle(side, &self.soles[side], height, scale);
        within_reach(leg, side, 0.88) != leg
    }

    /// Where the knee points.
    fn facing(&self, sole: &Sole) -> DQuat {
        yaw(mix(self.yaw, sole.yaw, 0.72))
    }

    /// As the knee faces, in the reference figure's metres.
    fn hip_to_ankle(&self, side: usize, sole: &Sole, height: f64, scale: f64) -> DVec3 {
        let hip = self.rotation() * Bone::LeftUpperLeg.on(side).offset() + DVec3::Z * height;
        self.facing(sole).inverse() * ((sole.ankle(scale) - self.centre) / scale - hip)
    }

    pub(crate) fn pose_legs(&self, pose: &mut Pose, height: f64) {
        pose.hips = self.centre + DVec3::Z * height * pose.scale;
        pose.set(Bone::Hips, self.rotation());
        (0..2).for_each(|side| self.pose_leg(pose, side, height));
    }

    fn pose_leg(&self, pose: &mut Pose, side: usize, height: f64) {
        let (mut sole, scale) = (self.soles[side], pose.scale);
        // The lean of the line from hip to ankle, sideways and backwards, and half the bend of the knee.
        let solve = |sole: &Sole| {
            let leg = within_reach(self.hip_to_ankle(side, sole, height, scale), side, 1.0);
            let bend = acos(leg.length().min(LONGEST_LEG) / LEG);
            (atan2(leg.y, -leg.z), atan2(-leg.x, hypot(leg.y, leg.z)), bend)
        };
        // The heel comes up when the ankle can bend no further.
        for _ in 0..3 {
            let (_, back, bend) = solve(&sole);
            sole.pitch = sole.pitch.max((back + bend - DORSIFLEXION).min(STEEPEST_FOOT + 0.5 * sole.arc));
        }
        let (out, back, bend) = solve(&sole);
        let toes_down = sole.pitch.clamp(back + bend - 1.5 * DORSIFLEXION, back + bend + PLANTARFLEXION);
        let (thigh, knee) = (self.facing(&sole) * roll(out) * pitch(back - bend), pitch(2.0 * bend));
        let toes_up = toes_down.clamp(0.0, STEEPEST_FOOT) * (1.0 - sole.arc).max(0.0);
        pose.set(Bone::LeftUpperLeg.on(side), self.rotation().inverse() * thigh);
        pose.set(Bone::LeftLowerLeg.on(side), knee);
        pose.set(Bone::LeftFoot.on(side), (thigh * knee).inverse() * yaw(sole.yaw) * pitch(toes_down));
        pose.set(Bone::LeftToes.on(side), pitch(-toes_up));
    }
}

/// Keeps a leg's sideways lean and its fold within a share of what hip and knee allow.
fn within_reach(leg: DVec3, side: usize, share: f64) -> DVec3 {
    let down = (-leg.z).max(SHORTEST_LEG / share);
    let outwards = (SIDES[side] * leg.y).clamp(-share * ADDUCTION * down, share * ABDUCTION * down);
    DVec3::new(leg.x, SIDES[side] * outwards, -down)
}

/// Never above either, and without a corner where they are within `width` of each other.
fn smooth_min(a: f64, b: f64, width: f64) -> f64 {
    let overlap = (width - (a - b).abs()).max(0.0);
    a.min(b) - overlap * overlap / (4.0 * width)
}
