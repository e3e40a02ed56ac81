//! One person's motion from frame to frame.

use glam::{DVec2, DVec3};
use libm::exp;

use crate::character::Style;
use crate::gait::{FOOT_TWIST, Gait};
use crate::layers::Layers;
use crate::legs::Pelvis;
use crate::math::{Spring, wrap};
use crate::state::Motion;
use crate::upper_body::pose_upper_body;
use crate::wheelchair::pose_seated_legs;
use crate::{Blend, Bone, Character, Flight, Pose, State};

/// In seconds. A longer frame is split, and after one longer still the person starts afresh.
const LONGEST_STEP: f64 = 1.0 / 30.0;
const LONGEST_FRAME: f64 = 10.0;

/// Moving faster than this, in metres a second, is a teleport.
const TOP_SPEED: f64 = 12.0;

/// Seconds over which the velocity is averaged, which evens out the noise of a recording.
const SMOOTHING: f64 = 0.09;

/// Seconds that somebody who appears has been walking already.
const RUN_UP: f64 = 1.5;

/// Remembers where one person's feet are and what they were doing, and makes their poses.
#[derive(Clone, Debug)]
pub struct Animator {
    style: Style,
    motion: Motion,
    facing: Spring,
    gait: Gait,
    layers: Layers,
    hips_height: f64,
}

impl Animator {
    /// Somebody who appears in this state on level ground, in mid-stride if they are moving.
    pub fn new(character: Character, state: &State) -> Self {
        Self::on_flights(character, state, &[])
    }

    /// As [`Animator::new`], for somebody who may be on one of these flights.
    pub fn on_flights(character: Character, state: &State, flights: &[Flight]) -> Self {
        Self::start(character.into(), &if state.is_finite() { *state } else { State::default() }, flights)
    }

    fn start(style: Style, state: &State, flights: &[Flight]) -> Self {
        let velocity = if state.is_riding { DVec2::ZERO } else { DVec2::from(state.velocity) };
        let (velocity, end) = (velocity.clamp_length_max(TOP_SPEED), DVec3::from(state.position));
        let flight = Flight::underfoot(flights, end);
        let place_at = |ago: f64| {
            let place = end.truncate() - velocity * ago;
            let height = |flight: &Flight, place| flight.point(0.5, flight.locate(place).y.clamp(0.0, 1.0)).z;
            let climb = flight.map_or(0.0, |flight| height(flight, place) - height(flight, end.truncate()));
            place.extend(if climb.is_finite() { end.z + climb } else { end.z })
        };
        // Run-ups differ in length, or all who appear together would march in step.
        let steps = (RUN_UP * (1.0 + 0.1 * style.offset) / LONGEST_STEP).ceil() as u32;
        let motion =
            Motion { position: place_at(f64::from(steps) * LONGEST_STEP), velocity, yaw: state.heading, turn: 0.0 };
        let (facing, gait) = (Spring::at(state.heading), Gait::new(&motion, &style));
        let mut animator =
            Self { style, motion, facing, gait, layers: Layers::default(), hips_height: Bone::Hips.rest().z };
        for left in (0..steps).rev() {
            animator.step(LONGEST_STEP, place_at(f64::from(left) * LONGEST_STEP), state, flights);
        }
        animator
    }

    /// Moves on by `dt` seconds, along a straight line to the new state. One that is not finite is ignored.
    ///
    /// `flights` must hold any stair or ramp within 1.5 m. Others do no harm, but each takes a little time.
    pub fn update(&mut self, dt: f64, state: &State, flights: &[Flight]) {
        if !state.is_finite() {
            return;
        }
        let (from, to) = (self.motion.position, DVec3::from(state.position));
        if dt > LONGEST_FRAME || from.distance(to) > 0.5 + TOP_SPEED * dt.max(0.0) {
            *self = Self::start(self.style, state, flights);
            return;
        }
        if state.bump {
            self.layers.recoil();
        }
        let steps = (dt / LONGEST_STEP - 1e-6).ceil();
        for step in 1..=steps as u32 {
            self.step(dt / steps, from.lerp(to, f64::from(step) / steps), state, flights);
        }
    }

    fn step(&mut self, dt: f64, position: DVec3, state: &State, flights: &[Flight]) {
        let Self { style, motion, facing, gait, layers, hips_height } = self;
        let shift = position - std::mem::replace(&mut motion.position, position);
        if state.is_riding {
            gait.carry(shift);
        }
        let velocity = if state.is_riding { DVec2::ZERO } else { (shift.truncate() / dt).clamp_length_max(TOP_SPEED) };
        motion.velocity = velocity.lerp(motion.velocity, exp(-dt / SMOOTHING));

        // The hips turn only as far as the feet let them, and wait for the next step.
        let heading = motion.yaw + wrap(state.heading - motion.yaw);
        facing.follow(heading, 12.0, dt);
        let [left, right] = gait.feet.map(|foot| foot.yaw);
        motion.yaw = facing.value.max(left.max(right) - FOOT_TWIST).min(left.min(right) + FOOT_TWIST);
        if motion.yaw != facing.value {
            *facing = Spring::at(motion.yaw);
        }
        motion.turn = heading - motion.yaw;

        gait.step(dt, motion, style, if state.is_riding { None } else { Flight::underfoot(flights, position) });
        layers.step(dt, state, motion, gait, style);
        let pelvis = Pelvis::new(&gait.feet, motion, layers, style);
        *hips_height = pelvis.height(*hips_height, dt, layers, style.scale);
        for side in 0..2 {
            if gait.feet[side].is_planted() && pelvis.is_overstretched(side, *hips_height, style.scale) {
                gait.lift(side, motion, style);
            }
        }
    }

    /// The skeleton now. Somebody who is out of sight needs only [`Animator::update`].
    pub fn pose(&self) -> Pose {
        let mut pose = Pose::at_rest(self.style.scale);
        let mut pelvis = Pelvis::new(&self.gait.feet, &self.motion, &self.layers, &self.style);
        if self.style.is_seated {
            pelvis = pelvis.seated();
            pose_seated_legs(&mut pose, &self.motion);
        } else {
            pose.planted = self.gait.feet.map(|foot| foot.is_planted());
            pelvis.pose_legs(&mut pose, self.hips_height);
        }
        pose_upper_body(&mut pose, &pelvis, &self.layers, &self.style);
        pose
    }

    /// The gait's phase and the weight of each motion, for a host that has clips of its own.
    pub fn blend(&self) -> Blend {
        self.layers.blend(&self.gait)
    }
}
