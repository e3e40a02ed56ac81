//! The things that are drawn, in the frame of the eye: x is ahead, y is to the left and z is up.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use passerby_core::math;
use passerby_eye::backend::{EYE_HEIGHT, WALL_HEIGHT};

const WALL_ABOVE_EYE: f32 = WALL_HEIGHT - EYE_HEIGHT;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Cone { centre: Vec2, radius: f32 },
    Patch { right: Vec2, left: Vec2 },
}

/// An upright wedge with its edge through the eye, which holds a shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    /// The azimuth of its right side, in radians.
    pub(crate) right: f32,
    /// The azimuth of its left side: never less than `right`, so it may pass half a turn.
    pub(crate) left: f32,
    /// No part of the shape is nearer than this.
    pub(crate) nearest: f32,
    /// How far the shape rises above the eye.
    pub(crate) top: f32,
}

impl Shape {
    /// As the shader's `shapes` holds it.
    pub(crate) fn packed(self) -> [f32; 4] {
        match self {
            Self::Cone { centre, radius } => [centre.x, centre.y, radius, 0.0],
            Self::Patch { right, left } => [right.x, right.y, left.x, left.y],
        }
    }

    /// The normals of four planes through the eye. A ray that meets the shape is on the positive side of each.
    pub(crate) fn frustum(self) -> [Vec3; 4] {
        match self {
            // The tip is at eye height, so the outline is a triangle that hangs from the horizon.
            Self::Cone { centre, radius } => {
                let (towards, distance) = centre.normalize_and_length();
                let flare = -radius / EYE_HEIGHT;
                let foot = towards.extend((distance - radius) / EYE_HEIGHT);
                [towards.perp().extend(flare), (-towards.perp()).extend(flare), foot, Vec3::NEG_Z]
            }
            Self::Patch { right, left } => {
                let (towards, distance) = (right - left).perp().normalize_and_length();
                let distance = right.perp_dot(left) / distance;
                [
                    right.perp().normalize_or_zero().extend(0.0),
                    -left.perp().normalize_or_zero().extend(0.0),
                    towards.extend(distance / EYE_HEIGHT),
                    towards.extend(-distance / WALL_ABOVE_EYE),
                ]
            }
        }
    }

    pub(crate) fn wedge(self) -> Wedge {
        match self {
            Self::Cone { centre, radius } => {
                let (bearing, distance) = (math::angle(centre), centre.length());
                let half = if distance > radius { math::asin(radius / distance) } else { PI };
                Wedge { right: bearing - half, left: bearing + half, nearest: (distance - radius).max(0.0), top: 0.0 }
            }
            Self::Patch { right, left } => {
                let (start, along) = (math::angle(right), left - right);
                let foot = (-right.dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
                Wedge {
                    right: start,
                    left: start + math::atan2(right.perp_dot(left).abs(), right.dot(left)),
                    nearest: (right + along * foot).length(),
                    top: WALL_ABOVE_EYE,
                }
            }
        }
    }
}
