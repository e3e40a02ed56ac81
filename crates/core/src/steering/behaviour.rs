use std::sync::{Mutex, PoisonError};

use glam::Vec2;

use crate::{Agent, Batch, Error, Intent, Memory, PerceptionError, Scene, Sighting, Situation, math};

/// What a perception reports, and a steering model works from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Percept {
    /// People and walls.
    Surroundings,
    /// Markers of free floor, and only the people and walls among them.
    Markers,
}

/// Decides what an agent knows.
///
/// Agents are served in parallel and in no fixed order. For runs to repeat and resume exactly, the sightings must
/// depend on the scene and the viewer alone; caches are fine.
///
/// Write one to change what agents know of their surroundings. Every steering model can then use it.
///
/// ```
/// use passerby_core::{Agent, Nearby, Perception, Scene, Sighting};
///
/// /// Notices everyone within two metres.
/// struct Earshot;
///
/// impl Perception for Earshot {
///     fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
///         let mut nearby = Nearby::default();
///         scene.bodies_round(viewer, 2.0, &mut nearby);
///         sightings.extend(nearby.iter().map(|(body, offset)| Sighting::of_body(scene, body, offset)));
///     }
/// }
/// ```
pub trait Perception: Send + Sync {
    /// Adds what `viewer` perceives to `sightings`, which arrives empty. Nothing behind a wall may be reported: see
    /// [`Scene::survey`].
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>);

    /// Called once in each step before any [`Self::perceive`], with everyone who is about to be served. Work for the
    /// whole crowd goes here, such as building a tree or rendering on a GPU.
    ///
    /// In a building it is called for each [`Scene`], and that scene's viewers are served before the next call.
    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        let _ = (scene, viewers);
        Ok(())
    }

    /// Whether [`Self::prepare`] must be called for each scene of a building. If not, say so: it is then called once
    /// in a step with all viewers, for whom it can ask [`Scene::serving`], and all the scenes are served in parallel.
    fn prepares_each_scene(&self) -> bool {
        true
    }

    /// The seconds from one [`Self::perceive`] of an agent to the next, or `None` if it must be called in every step.
    /// In between, the agent is not among the viewers, and the world carries its sightings forward, without their
    /// `edge` and `secondhand`. With `Some(0.0)` it does so only [for whom the host
    /// asks](crate::World::set_perception_interval).
    fn interval(&self) -> Option<f32> {
        None
    }

    /// What it has decided by itself, and the user should be told; see [`World::notes`](crate::World::notes).
    fn note(&self) -> Option<String> {
        None
    }

    /// What this perception reports.
    fn percept(&self) -> Percept {
        Percept::Surroundings
    }

    /// Refuses parameters that make no sense. [`Behaviour::new`] calls it.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }

    /// The outline of the region that `viewer` attends to, as offsets from it, for drawing.
    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        let _ = viewer;
        Vec::new()
    }
}

/// Decides what an agent does about what it knows.
///
/// A model holds parameters only. Whatever it remembers goes in the agent's [`Memory`], and chance comes from
/// [`Situation::random`], so that runs repeat and resume exactly.
///
/// Write one for your own collision avoidance, which pedestrian dynamics calls an operational model.
///
/// ```
/// use passerby_core::{Intent, Memory, Situation, SteeringModel};
///
/// /// Walks at half speed while anything is in sight.
/// struct Wary;
///
/// impl SteeringModel for Wary {
///     fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
///         Intent::new(situation.preferred_velocity() * if situation.sightings.is_empty() { 1.0 } else { 0.5 })
///     }
/// }
/// ```
pub trait SteeringModel: Send + Sync {
    /// What the agent wants to do in the next [`REACTION_TIME`](crate::REACTION_TIME).
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent;

    /// Its part that decides for the whole crowd at once, if it has one. A model that wraps another passes this on.
    fn batch(&self) -> Option<&dyn Batch> {
        None
    }

    /// What this model needs from a perception.
    fn percept(&self) -> Percept {
        Percept::Surroundings
    }

    /// Refuses parameters that make no sense. [`Behaviour::new`] calls it.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl<P: Perception + ?Sized> Perception for Box<P> {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        (**self).perceive(scene, viewer, sightings);
    }

    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        (**self).prepare(scene, viewers)
    }

    fn prepares_each_scene(&self) -> bool {
        (**self).prepares_each_scene()
    }

    fn interval(&self) -> Option<f32> {
        (**self).interval()
    }

    fn note(&self) -> Option<String> {
        (**self).note()
    }

    fn percept(&self) -> Percept {
        (**self).percept()
    }

    fn validate(&self) -> Result<(), Error> {
        (**self).validate()
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        (**self).outline(viewer)
    }
}

impl<M: SteeringModel + ?Sized> SteeringModel for Box<M> {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        (**self).steer(situation, memory)
    }

    fn batch(&self) -> Option<&dyn Batch> {
        (**self).batch()
    }

    fn percept(&self) -> Percept {
        (**self).percept()
    }

    fn validate(&self) -> Result<(), Error> {
        (**self).validate()
    }
}

/// A perception feeding a steering model.
pub struct Behaviour {
    /// Locked only by queries between steps. A step has the world to itself.
    pub(crate) perception: Mutex<Box<dyn Perception>>,
    pub(crate) steering: Box<dyn SteeringModel>,
}

/// A behaviour's perception and model, as a step uses them.
pub(crate) type Parts<'a> = (&'a dyn Perception, &'a dyn SteeringModel);

impl Behaviour {
    pub(crate) fn perception_mut(&mut self) -> &mut dyn Perception {
        &mut **self.perception.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn parts(&mut self) -> Parts<'_> {
        (&**self.perception.get_mut().unwrap_or_else(PoisonError::into_inner), &*self.steering)
    }

    /// Pairs the two, unless the model cannot use what the perception reports.
    pub fn new(perception: impl Perception + 'static, steering: impl SteeringModel + 'static) -> Result<Self, Error> {
        perception.validate()?;
        steering.validate()?;
        match (perception.percept(), steering.percept()) {
            (Percept::Surroundings, Percept::Markers) => {
                Err(Error::Mismatch("the model steers by markers of free floor, and the perception reports none"))
            }
            (Percept::Markers, Percept::Surroundings) => Err(Error::Mismatch(
                "the model must see people coming, and the perception reports only the free floor within arm's reach",
            )),
            _ => Ok(Self { perception: Mutex::new(Box::new(perception)), steering: Box::new(steering) }),
        }
    }
}

impl std::fmt::Debug for Behaviour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Behaviour").finish_non_exhaustive()
    }
}

/// The outline of a sector of `angle` degrees round the unit vector `facing`, for [`Perception::outline`].
pub fn sector_outline(facing: Vec2, angle: f32, reach: f32) -> Vec<Vec2> {
    let steps = (angle / 15.0).ceil().max(1.0);
    let arc = (0..=steps as u32)
        .map(|step| facing.rotate(math::direction((step as f32 / steps - 0.5) * angle.to_radians())) * reach);
    arc.chain((angle < 360.0).then_some(Vec2::ZERO)).collect()
}
