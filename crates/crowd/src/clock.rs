use passerby_core::Error;
use serde::{Deserialize, Serialize};

/// A frame longer than this, in seconds, is a mistake, and would look like a hang.
const LONGEST_FRAME: f64 = 3600.0;
/// Frame times that add up to a step, but for rounding to `f32`, make one. As a share of the step.
const ROUNDING: f64 = 1e-5;

/// Turns frames of any length into steps of one length.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub(crate) step: f64,
    /// Time that has passed and has not been stepped yet.
    unspent: f64,
}

impl Clock {
    pub(crate) fn new(step: f64) -> Result<Self, Error> {
        Self { step, unspent: 0.0 }.checked()
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        if !(1e-3..=1.0).contains(&self.step) {
            return Err(Error::invalid("time_step", format!("must be between 0.001 and 1 seconds, not {}", self.step)));
        }
        if (-1.0..=LONGEST_FRAME + 1.0).contains(&self.unspent) {
            Ok(self)
        } else {
            Err(Error::invalid("clock", "is damaged"))
        }
    }

    pub(crate) fn add(&mut self, frame_time: f64) -> Result<(), Error> {
        if !(0.0..=LONGEST_FRAME).contains(&frame_time) {
            let problem = format!("must be between 0 and {LONGEST_FRAME} seconds, not {frame_time}");
            return Err(Error::invalid("frame_time", problem));
        }
        self.unspent += frame_time;
        Ok(())
    }

    /// Whether a step is due. If so, it counts as taken.
    pub(crate) fn take_step(&mut self) -> bool {
        let is_due = self.unspent >= self.step * (1.0 - ROUNDING);
        self.unspent -= if is_due { self.step } else { 0.0 };
        is_due
    }

    pub(crate) fn unspent(&self) -> f64 {
        self.unspent.max(0.0)
    }

    /// How far the time is from the last step to the next, from 0 to 1.
    pub(crate) fn fraction(&self) -> f32 {
        (self.unspent() / self.step).min(1.0) as f32
    }
}
