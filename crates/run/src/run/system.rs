use std::any::Any;

use passerby_core::{Error, World};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Run;

/// Something that acts on the world between steps. Journeys, wayfinding, smoke, sources and timed events are systems.
///
/// Write one when a rule of your own should hold through jumps, under fog and after a save.
///
/// ```
/// use passerby_run::passerby_core::{Error, Polygon};
/// use passerby_run::{Run, System};
///
/// /// A roof that falls in after a minute.
/// struct Collapse {
///     has_fallen: bool,
/// }
///
/// impl System for Collapse {
///     const NAME: &'static str = "collapse";
///     type Saved = bool;
///
///     fn update(&mut self, run: &mut Run) -> Result<(), Error> {
///         if !self.has_fallen && run.has_reached(60.0) {
///             run.edit()?.add_obstacle(Polygon::rectangle([4.0, 0.0], [6.0, 3.0])?);
///             self.has_fallen = true;
///         }
///         Ok(())
///     }
///
///     fn next_change(&self, _: &Run) -> Option<f64> {
///         (!self.has_fallen).then_some(60.0)
///     }
///
///     fn save(&self) -> bool {
///         self.has_fallen
///     }
///
///     fn restore(&mut self, has_fallen: bool) -> Result<(), Error> {
///         self.has_fallen = has_fallen;
///         Ok(())
///     }
/// }
/// ```
pub trait System: Any + Send + Sync {
    /// What its state is stored under.
    const NAME: &'static str;

    /// All of it that changes. It is stored as postcard, which has no field names: to let it grow, make it an enum
    /// with a variant for each version.
    type Saved: Serialize + DeserializeOwned;

    /// Does what is due. It is called after every step, and wherever a jump stops.
    fn update(&mut self, run: &mut Run) -> Result<(), Error>;

    /// When it next needs an update, in seconds. A jump stops there.
    fn next_change(&self, _run: &Run) -> Option<f64> {
        None
    }

    /// Whether a run may end as far as this system is concerned.
    fn is_at_rest(&self, run: &Run) -> bool {
        self.next_change(run).is_none()
    }

    /// A copy of its state.
    fn save(&self) -> Self::Saved;

    /// Goes back, or on, to a saved state.
    fn restore(&mut self, saved: Self::Saved) -> Result<(), Error>;

    /// Gets ready for a jump to the time `until`, and tells whether it needs [`Self::update_in_jump`]. Few do.
    fn begin_jump(&mut self, _run: &mut Run, _until: f64) -> Result<bool, Error> {
        Ok(false)
    }

    /// Gives new goals in the course of a jump; see [`Jumper::jump_with`](passerby_fastforward::Jumper::jump_with).
    fn update_in_jump(&mut self, _world: &mut World) -> Result<(), Error> {
        Ok(())
    }
}

/// A [`System`] of any type.
pub(crate) trait AnySystem: Any + Send + Sync {
    fn name(&self) -> &'static str;
    fn update(&mut self, run: &mut Run) -> Result<(), Error>;
    fn next_change(&self, run: &Run) -> Option<f64>;
    fn is_at_rest(&self, run: &Run) -> bool;
    fn save(&self) -> Vec<u8>;
    fn restore(&mut self, saved: &[u8]) -> Result<(), Error>;
    fn begin_jump(&mut self, run: &mut Run, until: f64) -> Result<bool, Error>;
    fn update_in_jump(&mut self, world: &mut World) -> Result<(), Error>;
}

/// State that cannot be written is stored as nothing, and is refused when it is read.
pub(crate) fn encode(saved: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(saved).unwrap_or_default()
}

impl<S: System> AnySystem for S {
    fn name(&self) -> &'static str {
        S::NAME
    }

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        System::update(self, run)
    }

    fn next_change(&self, run: &Run) -> Option<f64> {
        System::next_change(self, run)
    }

    fn is_at_rest(&self, run: &Run) -> bool {
        System::is_at_rest(self, run)
    }

    fn save(&self) -> Vec<u8> {
        encode(&System::save(self))
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let unreadable = |error| Error::invalid(S::NAME, format!("cannot read its saved state: {error}"));
        System::restore(self, postcard::from_bytes(saved).map_err(unreadable)?)
    }

    fn begin_jump(&mut self, run: &mut Run, until: f64) -> Result<bool, Error> {
        System::begin_jump(self, run, until)
    }

    fn update_in_jump(&mut self, world: &mut World) -> Result<(), Error> {
        System::update_in_jump(self, world)
    }
}
