//! The trunk, the head, the eyes and the arms.

use std::f64::consts::FRAC_PI_2;

use glam::DQuat;
use libm::sin;

use crate::character::Style;
use crate::layers::Layers;
use crate::legs::Pelvis;
use crate::math::{SIDES, mix, pitch, roll, smoothstep, yaw};
use crate::{Bone, Pose};

/// How far each turns from what carries it. The neck's 40° are those of Itatani and Pelechano's implementation.
const TRUNK_LIMIT: f64 = 40f64.to_radians();
const NECK_LIMIT: f64 = 40f64.to_radians();
const EYE_LIMIT: f64 = 35f64.to_radians();

/// In radians: raised forwards, raised sideways, turned inwards, the elbow bent, the palm turned up.
type Arm = [f64; 5];

/// Hanging, hands together in front, hands behind the back, folded, and in the lap.
const RESTING_ARMS: [Arm; 5] = [
    [0.0, 0.1, 0.2, 0.25, 0.0],
    [0.14, 0.1, 1.05, 0.8, 0.1],
    [-0.5, 0.1, 1.5, 0.85, 0.5],
    [0.4, 0.08, 1.4, 1.6, 0.0],
    [0.1, 0.12, 0.55, 1.15, 0.0],
];
const PHONE_ARM: Arm = [0.22, 0.06, 0.5, 1.85, 1.25];
const STARTLED_ARM: Arm = [0.15, 0.3, 0.1, 2.2, -0.9];

pub(crate) fn pose_upper_body(pose: &mut Pose, pelvis: &Pelvis, layers: &Layers, style: &Style) {
    let wave = |rate: f64, shift: f64| sin(rate * layers.time + shift * style.offset);
    let (bump, talk) = (layers.bump.value, layers.talk.value);
    // People take turns to speak, and nod while they listen.
    let speaking = smoothstep(-0.6, -0.1, wave(0.9, 1.0));

    // Yaws are from the direction in which the body faces. The gaze has the last word on the trunk.
    let gaze = layers.head.value;
    let twist = 0.3 * gaze + 0.75 * layers.squeeze.value + 0.1 * pelvis.stride * style.arm_swing + 0.2 * bump;
    let twist = twist.clamp(gaze - NECK_LIMIT, gaze + NECK_LIMIT);
    let twist = twist.clamp(pelvis.twist - TRUNK_LIMIT, pelvis.twist + TRUNK_LIMIT);
    let effort = layers.moving.value * (0.04 + 0.12 * layers.run.value + 0.07 * layers.stair.value);
    let lean = style.slouch + effort + 0.07 * layers.phone.value - 0.24 * bump + 0.008 * wave(1.6, 2.0);
    let hips = yaw(pelvis.twist) * roll(pelvis.tilt) * pitch(pelvis.lean);
    let chest = yaw(twist) * pitch(lean) * roll(-0.4 * pelvis.tilt);
    share_between(pose, [Bone::Spine, Bone::Chest], hips.inverse() * chest);

    let turn = gaze.clamp(twist - NECK_LIMIT, twist + NECK_LIMIT);
    let nod = talk * style.nod * 0.05 * mix(wave(6.0, 3.0) * wave(1.1, 2.0).max(0.0), 0.5 * wave(4.3, 3.0), speaking);
    let dip = nod - 0.75 * layers.gaze_pitch.value;
    share_between(pose, [Bone::Neck, Bone::Head], chest.inverse() * yaw(turn) * pitch(dip));
    let eyes = (layers.eyes.value - turn).clamp(-EYE_LIMIT, EYE_LIMIT);
    let eyes = pitch(-dip) * yaw(eyes) * pitch(-layers.gaze_pitch.value);

    for (side, sign) in SIDES.into_iter().enumerate() {
        pose.set(Bone::LeftEye.on(side), eyes);
        let own = side as f64;
        let beat = style.gesture * (0.6 * wave(5.1 + own, 4.0) + 0.4 * wave(2.3 - 0.6 * own, 5.0));
        let opening = style.gesture * wave(1.7 + 0.4 * own, 6.0);
        let gesture = [0.2 + 0.1 * beat, 0.16, 0.1 - 0.35 * opening, 1.4 + 0.3 * beat, 0.7 + 0.4 * opening];
        // The right hand does most of the talking.
        let joins_in = if side == 1 { 1.0 } else { smoothstep(-0.3, 0.5, wave(0.7, 7.0)) };
        let layered = [
            (RESTING_ARMS[style.resting_arms], layers.settled.value),
            (gesture, talk * speaking * joins_in),
            (STARTLED_ARM, 0.8 * bump),
            (PHONE_ARM, own * layers.phone.value * (1.0 - 0.3 * bump)),
        ];
        let moving = if style.is_seated {
            pushing_arm(wave(6.0, 1.0) * layers.moving.value)
        } else {
            swinging_arm(-sign * pelvis.stride, layers, style)
        };
        let arm = layered.into_iter().fold(moving, blend_arms);
        pose_arm(pose, side, arm, 0.15 * bump);
    }
    pose.phone = smoothstep(0.1, 0.35, layers.phone.value);
}

/// `lead` is how far the opposite foot is ahead.
fn swinging_arm(lead: f64, layers: &Layers, style: &Style) -> Arm {
    let swing = lead * style.arm_swing * (1.0 - 0.5 * layers.squeeze.value.abs()) * (1.0 - 0.5 * layers.phone.value);
    let walking = [0.42 * swing - 0.05, 0.11, 0.15, 0.22 + 0.3 * smoothstep(-0.5, 0.9, swing), 0.0];
    blend_arms(walking, ([0.6 * swing - 0.2, 0.16, 0.3, 1.5 + 0.2 * swing, 0.0], layers.run.value))
}

/// On a wheel's rim, from its back at -1 to its front at 1.
fn pushing_arm(stroke: f64) -> Arm {
    [0.42 * stroke - 0.48, 0.32, 0.0, 1.15 - 0.35 * stroke - 0.2 * stroke * stroke, 0.0]
}

fn blend_arms(under: Arm, (over, weight): (Arm, f64)) -> Arm {
    std::array::from_fn(|angle| mix(under[angle], over[angle], weight))
}

fn pose_arm(pose: &mut Pose, side: usize, [forwards, sideways, inwards, elbow, palm]: Arm, shrug: f64) {
    let sign = SIDES[side];
    let upper = pitch(-forwards) * roll(sign * (sideways - FRAC_PI_2)) * pitch(inwards);
    pose.set(Bone::LeftShoulder.on(side), roll(sign * shrug));
    pose.set(Bone::LeftUpperArm.on(side), roll(-sign * shrug) * upper);
    pose.set(Bone::LeftLowerArm.on(side), yaw(-sign * elbow));
    pose.set(Bone::LeftHand.on(side), pitch(-palm));
}

/// Gives each of two bones half of a rotation.
fn share_between(pose: &mut Pose, bones: [Bone; 2], rotation: DQuat) {
    let half = (rotation + DQuat::IDENTITY).normalize();
    bones.into_iter().for_each(|bone| pose.set(bone, half));
}
