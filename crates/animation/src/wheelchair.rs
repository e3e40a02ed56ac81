//! The hips and the legs of somebody who sits in a wheelchair.

use glam::DVec3;

use crate::math::{pitch, yaw};
use crate::state::Motion;
use crate::{Bone, Pose};

/// Of the reference figure, in metres: to the top of its head, and its hips from the floor under the chair's middle.
pub(crate) const SEATED_HEIGHT: f64 = 1.3;
pub(crate) const SEATED_HIPS: DVec3 = DVec3::new(-0.18, 0.0, 0.53);

/// Forwards from hanging, in radians.
const THIGH: f64 = 1.64;
const SHANK: f64 = 0.2;

pub(crate) fn pose_seated_legs(pose: &mut Pose, motion: &Motion) {
    pose.hips = motion.position + yaw(motion.yaw) * SEATED_HIPS * pose.scale;
    pose.planted = [false; 2];
    pose.set(Bone::Hips, yaw(motion.yaw));
    for side in 0..2 {
        pose.set(Bone::LeftUpperLeg.on(side), pitch(-THIGH));
        pose.set(Bone::LeftLowerLeg.on(side), pitch(THIGH - SHANK));
        pose.set(Bone::LeftFoot.on(side), pitch(SHANK));
    }
}
