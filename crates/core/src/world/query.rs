//! Questions between steps. They take `&self`, so any number of threads can ask at once, and change nothing about the run.

use std::borrow::Cow;
use std::sync::{OnceLock, PoisonError};

use glam::Vec2;

use super::World;
use crate::index::Index;
use crate::{Agent, AgentId, Behaviour, BehaviourId, Error, Path, Place, Scene, Sighting, Status};

/// Whether the world's index shows the bodies as they are.
#[derive(Default)]
pub(super) struct IndexState {
    pub(super) is_fresh: bool,
    /// If not, one that a query has built. The next step takes it over.
    pub(super) for_queries: OnceLock<Index>,
}

impl IndexState {
    pub(super) fn invalidate(&mut self) {
        self.is_fresh = false;
        self.for_queries.take();
    }
}

/// What one viewer perceives, and the outline of its view.
type Perceived = (Vec<Sighting>, Vec<Vec2>);

impl World {
    /// The scene as it stands, and everyone on the floor: for finding neighbours, or looking through an agent's eyes.
    pub fn scene(&self) -> (Scene<'_>, &[Agent]) {
        (self.state.scene(self.current_index()), self.state.roster.present())
    }

    /// Plans with the world's router; see [`Router::plan`](crate::Router::plan).
    pub fn plan(&self, from: Vec2, radius: f32, places: &[Place]) -> Option<Path> {
        self.router.plan(&self.scene().0, from, radius, places)
    }

    /// Whether [`Self::plan`] would find a way to `place`. This may be much the quicker.
    pub fn can_reach(&self, from: Vec2, radius: f32, place: &Place) -> bool {
        self.router.can_reach(&self.scene().0, from, radius, place)
    }

    /// Calls `report` for each of `viewers` that is on the floor, with what it perceives now and the
    /// [outline](crate::Perception::outline) of its view. Calls that need the same perception take turns.
    pub fn inspect(
        &self,
        viewers: &[AgentId],
        mut report: impl FnMut(&Scene, &Agent, &[Sighting], Vec<Vec2>),
    ) -> Result<(), Error> {
        let scene = self.scene().0;
        let on_floor = |agent: &&Agent| !matches!(agent.status, Status::Waiting | Status::Suspended);
        for (behaviour, id) in self.behaviours.iter().zip(0..) {
            let served = viewers.iter().filter_map(|&viewer| self.agent(viewer)).filter(on_floor);
            let served: Vec<&Agent> = served.filter(|agent| agent.behaviour == BehaviourId(id)).collect();
            for (agent, (sightings, outline)) in served.iter().zip(perceive(behaviour, &scene, &served)?) {
                report(&scene, agent, &sightings, outline);
            }
        }
        Ok(())
    }

    fn current_index(&self) -> &Index {
        let IndexState { is_fresh, for_queries } = &self.index_state;
        if *is_fresh {
            return &self.index;
        }
        for_queries.get().unwrap_or_else(|| {
            // Built before the cell is locked: rayon may start another query on this thread meanwhile.
            let (mut index, mut agents) = (Index::default(), Cow::from(self.state.roster.present()));
            self.state.outflow.iter().for_each(|agent| agents.to_mut().push(agent.clone()));
            index.rebuild(&agents);
            for_queries.get_or_init(|| index)
        })
    }
}

fn perceive(behaviour: &Behaviour, scene: &Scene, viewers: &[&Agent]) -> Result<Vec<Perceived>, Error> {
    if viewers.is_empty() {
        return Ok(Vec::new());
    }
    let locked = || {
        let mut perception = behaviour.perception.lock().unwrap_or_else(PoisonError::into_inner);
        perception.prepare(scene, &mut viewers.iter().copied()).map_err(Error::Perception)?;
        let perceived = |viewer: &&Agent| {
            let mut sightings = Vec::new();
            perception.perceive(scene, viewer, &mut sightings);
            (sightings, perception.outline(viewer))
        };
        Ok(viewers.iter().map(perceived).collect())
    };
    if rayon::current_thread_index().is_none() {
        return locked();
    }
    // A worker whose perception uses rayon could pick up another such call, and wait for its own lock.
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    alone.map_or_else(|_| locked(), |pool| pool.install(locked))
}
