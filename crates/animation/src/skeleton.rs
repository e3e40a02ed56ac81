//! The bones, and one pose of them.

use glam::{DQuat, DVec3};

/// The height of the figure that [`Bone::rest`] and [`Mesh`](crate::Mesh) describe, in metres.
pub const REFERENCE_HEIGHT: f64 = 1.7;

macro_rules! bones {
    ($($bone:ident: $parent:ident, $rest:expr;)+) => {
        /// The bones of Unity's, Godot's and VRM's humanoids, under their names, and one that carries the phone.
        ///
        /// At rest the figure stands in a T, palms down, facing x, with y to its left, and no bone is rotated.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Bone {
            $(#[doc = concat!("Hangs from `", stringify!($parent), "`.")] $bone,)+
        }

        impl Bone {
            /// Each after its parent. `bone as usize` is its place here.
            pub const ALL: &[Self] = &[$(Self::$bone),+];
            const TABLE: &[(&str, Option<Self>, [f64; 3])] = &[$((stringify!($bone), bones!($parent), $rest)),+];
        }
    };
    (Root) => { None };
    ($parent:ident) => { Some(Self::$parent) };
}

bones! {
    Hips: Root, [0.0, 0.0, 0.93];
    Spine: Hips, [0.0, 0.0, 1.03];
    Chest: Spine, [0.0, 0.0, 1.19];
    Neck: Chest, [-0.01, 0.0, 1.44];
    Head: Neck, [0.0, 0.0, 1.52];
    LeftEye: Head, [0.078, 0.031, 1.595];
    RightEye: Head, [0.078, -0.031, 1.595];
    LeftShoulder: Chest, [0.0, 0.03, 1.385];
    RightShoulder: Chest, [0.0, -0.03, 1.385];
    LeftUpperArm: LeftShoulder, [0.0, 0.175, 1.375];
    RightUpperArm: RightShoulder, [0.0, -0.175, 1.375];
    LeftLowerArm: LeftUpperArm, [0.0, 0.46, 1.375];
    RightLowerArm: RightUpperArm, [0.0, -0.46, 1.375];
    LeftHand: LeftLowerArm, [0.0, 0.705, 1.375];
    RightHand: RightLowerArm, [0.0, -0.705, 1.375];
    LeftUpperLeg: Hips, [0.0, 0.085, 0.9];
    RightUpperLeg: Hips, [0.0, -0.085, 0.9];
    LeftLowerLeg: LeftUpperLeg, [0.0, 0.085, 0.485];
    RightLowerLeg: RightUpperLeg, [0.0, -0.085, 0.485];
    LeftFoot: LeftLowerLeg, [0.0, 0.085, 0.07];
    RightFoot: RightLowerLeg, [0.0, -0.085, 0.07];
    LeftToes: LeftFoot, [0.13, 0.085, 0.02];
    RightToes: RightFoot, [0.13, -0.085, 0.02];
    Phone: RightHand, [0.0, -0.81, 1.35];
}

const BONES: usize = Bone::ALL.len();

impl Bone {
    /// Such as `LeftUpperArm`.
    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].0
    }

    /// The hips have none.
    pub fn parent(self) -> Option<Self> {
        Self::TABLE[self as usize].1
    }

    /// Where its joint is at rest, from the floor between the feet.
    pub fn rest(self) -> DVec3 {
        Self::TABLE[self as usize].2.into()
    }

    /// From its parent's joint to its own, at rest.
    pub fn offset(self) -> DVec3 {
        self.rest() - self.parent().map_or(DVec3::ZERO, Self::rest)
    }

    /// Of a left bone: itself for 0, and its twin for 1.
    pub(crate) fn on(self, side: usize) -> Self {
        Self::ALL[self as usize + side]
    }
}

/// The skeleton at one instant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// Where the hips are in the world.
    pub hips: DVec3,
    /// The figure's size, as a share of [`REFERENCE_HEIGHT`].
    pub scale: f64,
    /// The phone's size: 0 in the pocket, 1 in the hand.
    pub phone: f64,
    /// Whether the left foot and the right are on the ground.
    pub planted: [bool; 2],
    rotations: [DQuat; BONES],
}

impl Pose {
    pub(crate) fn at_rest(scale: f64) -> Self {
        Self { hips: DVec3::ZERO, scale, phone: 0.0, planted: [true; 2], rotations: [DQuat::IDENTITY; BONES] }
    }

    pub(crate) fn set(&mut self, bone: Bone, rotation: DQuat) {
        self.rotations[bone as usize] = rotation;
    }

    /// A bone's rotation within its parent, or that of the hips in the world.
    pub fn rotation(&self, bone: Bone) -> DQuat {
        self.rotations[bone as usize]
    }

    /// A bone's rotation in the world.
    pub fn orientation(&self, bone: Bone) -> DQuat {
        bone.parent().map_or(DQuat::IDENTITY, |parent| self.orientation(parent)) * self.rotation(bone)
    }

    /// Where a bone's joint is in the world.
    pub fn position(&self, bone: Bone) -> DVec3 {
        let from = |parent| self.position(parent) + self.orientation(parent) * bone.offset() * self.scale;
        bone.parent().map_or(self.hips, from)
    }
}
