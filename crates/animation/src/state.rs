//! What the poses are made from.

use glam::{DVec2, DVec3};

use crate::math::{direction, smoothstep};

/// What the arms and the head are busy with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Only walking or standing.
    #[default]
    Walk,
    /// Talking, with gestures.
    Talk,
    /// Using a phone.
    Phone,
}

/// One person at one instant. Start from [`State::new`] and set the fields that you know.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// Of the floor under the body. On a stair, z is that of the straight slope.
    pub position: [f64; 3],
    /// Read when somebody appears or is teleported. Otherwise the gait follows the positions, pushes included.
    pub velocity: [f64; 2],
    /// Where the body faces, anticlockwise from the x axis.
    pub heading: f64,
    /// Where the eyes point, anticlockwise from the x axis.
    pub gaze: f64,
    /// How far the eyes point above the horizon. Left out, they are level, or on the phone if one is in use.
    pub gaze_pitch: Option<f64>,
    /// What the person is busy with.
    pub activity: Activity,
    /// Whether a bump began since the last update.
    pub bump: bool,
    /// Whether a lift or an escalator carries the person, who then stands although the position moves.
    pub is_riding: bool,
    /// How tight the passage is, from 0 to 1 with someone on the left and to -1 on the right. See [`State::make_room`].
    pub squeeze: f64,
}

impl State {
    /// Somebody who stands here and faces along x.
    pub fn new(position: [f64; 3]) -> Self {
        Self { position, ..Self::default() }
    }

    /// Tightens [`State::squeeze`] if somebody at `other` is in the way of a shoulder. Nobody beyond a metre is.
    pub fn make_room(&mut self, other: [f64; 3]) {
        let offset = DVec3::from(other) - DVec3::from(self.position);
        let forward = direction(self.heading);
        let (ahead, left) = (offset.truncate().dot(forward), offset.truncate().dot(forward.perp()));
        let beside = smoothstep(0.12, 0.25, left.abs()) * smoothstep(0.55, 0.4, left.abs());
        let tightness = beside * smoothstep(0.75, 0.35, (ahead - 0.1).abs());
        if offset.z.abs() < 1.0 && tightness > self.squeeze.abs() {
            self.squeeze = tightness.copysign(left);
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        let angles = [self.heading, self.gaze, self.gaze_pitch.unwrap_or(0.0), self.squeeze];
        self.position.iter().chain(&self.velocity).chain(&angles).all(|value| value.abs() < 1e12)
    }
}

/// Where the body is and how it moves, which is what the feet must keep up with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub(crate) position: DVec3,
    /// Smoothed, and over whatever carries the person.
    pub(crate) velocity: DVec2,
    /// Where the hips face. It is never wrapped, so that it can be compared with the feet's.
    pub(crate) yaw: f64,
    /// How much further the heading is turned.
    pub(crate) turn: f64,
}
