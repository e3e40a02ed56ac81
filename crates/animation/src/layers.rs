//! The weights of the motions that are blended, and the turn of the head and the eyes.

use crate::character::Style;
use crate::gait::{Gait, running};
use crate::math::{Spring, mix, smoothstep, wrap};
use crate::state::Motion;
use crate::{Activity, State};

/// The furthest that trunk, neck and eyes turn together, in radians.
const WIDEST_GAZE: f64 = 2.0;
const EYE_LEAD: f64 = 0.8;
const PHONE_PITCH: f64 = -0.75;

/// Seconds for which a bump's recoil builds up.
const RECOIL: f64 = 0.35;

/// What a host needs to play clips of its own. Weights are from 0 to 1, and change smoothly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Blend {
    /// The place in the cycle of two steps: 0 as the left foot lifts, a half as the right does.
    pub phase: f64,
    /// In steps a second; 0 while standing.
    pub cadence: f64,
    /// Standing. It sums to 1 with `walk` and `run`.
    pub idle: f64,
    /// Walking.
    pub walk: f64,
    /// Running.
    pub run: f64,
    /// Being on a stair.
    pub stair: f64,
    /// Using a phone.
    pub phone: f64,
    /// Talking.
    pub talk: f64,
    /// Recoiling from a bump.
    pub bump: f64,
    /// Turning the shoulders: up to 1 to the left, and to -1 to the right.
    pub squeeze: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layers {
    pub(crate) time: f64,
    pub(crate) moving: Spring,
    pub(crate) run: Spring,
    pub(crate) stair: Spring,
    pub(crate) phone: Spring,
    pub(crate) talk: Spring,
    pub(crate) bump: Spring,
    pub(crate) squeeze: Spring,
    /// Having stood for a while, which is when arms come to rest.
    pub(crate) settled: Spring,
    /// 1 with the weight on the left foot, and -1 on the right.
    pub(crate) support: Spring,
    /// From the hips' direction. The eyes lead and the head follows.
    pub(crate) eyes: Spring,
    pub(crate) head: Spring,
    pub(crate) gaze_pitch: Spring,
    recoil_left: f64,
}

impl Layers {
    pub(crate) fn recoil(&mut self) {
        self.recoil_left = RECOIL;
    }

    pub(crate) fn step(&mut self, dt: f64, state: &State, motion: &Motion, gait: &Gait, style: &Style) {
        let (speed, weight) = (motion.velocity.length(), |is_on: bool| f64::from(is_on));
        let moving = smoothstep(0.03, 0.4, speed);
        self.moving.follow(moving, 10.0, dt);
        self.run.follow(running(speed, style), 8.0, dt);
        self.stair.follow(weight(gait.is_on_stair), 6.0, dt);
        self.phone.follow(weight(state.activity == Activity::Phone), 6.0, dt);
        self.talk.follow(weight(state.activity == Activity::Talk), 5.0, dt);
        self.bump.follow(weight(self.recoil_left > 0.0), if self.recoil_left > 0.0 { 14.0 } else { 5.0 }, dt);
        self.squeeze.follow(state.squeeze.clamp(-1.0, 1.0) * moving, 9.0, dt);
        self.settled.follow(1.0 - smoothstep(0.2, 0.7, speed), mix(1.5, 5.0, moving), dt);
        self.support.follow(weight(gait.feet[0].is_planted()) - weight(gait.feet[1].is_planted()), 16.0, dt);

        let gaze = wrap(state.gaze - motion.yaw).clamp(-WIDEST_GAZE, WIDEST_GAZE);
        self.eyes.follow(gaze.clamp(self.head.value - EYE_LEAD, self.head.value + EYE_LEAD), 25.0, dt);
        self.head.follow(gaze, 11.0, dt);
        let usual_pitch = PHONE_PITCH * weight(state.activity == Activity::Phone) * (1.0 - self.bump.value);
        self.gaze_pitch.follow(state.gaze_pitch.unwrap_or(usual_pitch).clamp(-1.0, 0.7), 9.0, dt);
        (self.time, self.recoil_left) = (self.time + dt, self.recoil_left - dt);
    }

    pub(crate) fn blend(&self, gait: &Gait) -> Blend {
        let (moving, run) = (self.moving.value, self.run.value);
        Blend {
            phase: gait.phase(),
            cadence: if gait.is_still() { 0.0 } else { gait.cadence },
            idle: 1.0 - moving,
            walk: moving * (1.0 - run),
            run: moving * run,
            stair: self.stair.value,
            phone: self.phone.value,
            talk: self.talk.value,
            bump: self.bump.value,
            squeeze: self.squeeze.value,
        }
    }
}
