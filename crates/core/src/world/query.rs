//! Questions between steps. They take `&self`, so any number of threads can ask at once, and change nothing about the run.

use std::borrow::Cow;
use std::sync::{OnceLock, PoisonError};

use glam::Vec2;

use super::World;
use crate::routing::router;
use crate::spatial::by_chart::Indexes;
use crate::{Agent, AgentId, Behaviour, Error, Path, Place, Scene, Sighting, Status, Trip};

/// Whether the world's index shows the bodies as they are.
#[derive(Default)]
pub(super) struct IndexState {
    pub(super) is_fresh: bool,
    /// If not, one that a query has built. The next step takes it over.
    pub(super) for_queries: OnceLock<Indexes>,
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
    /// In a building it is that of the first level; see [`Self::scene_of`].
    pub fn scene(&self) -> (Scene<'_>, &[Agent]) {
        (self.state.scene(self.current_indexes(), 0), self.state.roster.present())
    }

    /// The scene that one of this world's agents is in.
    pub fn scene_of(&self, agent: &Agent) -> Scene<'_> {
        self.scene_at(&agent.into())
    }

    pub(super) fn scene_at(&self, trip: &Trip) -> Scene<'_> {
        self.state.scene(self.current_indexes(), self.state.building.chart_at(trip.surface, trip.position))
    }

    /// Plans from the first level with the world's router; see [`Router::plan`](crate::Router::plan).
    pub fn plan(&self, from: Vec2, radius: f32, places: &[Place]) -> Option<Path> {
        self.plan_trip(&Trip::from(&Agent::new(from).with_radius(radius)), places)
    }

    /// Whether [`Self::plan`] would find a way to `place`. This may be much the quicker.
    pub fn can_reach(&self, from: Vec2, radius: f32, place: &Place) -> bool {
        self.can_make_trip(&Trip::from(&Agent::new(from).with_radius(radius)), place)
    }

    /// Plans for anybody, from anywhere in the building; see [`Router::plan_trip`](crate::Router::plan_trip).
    pub fn plan_trip(&self, trip: &Trip, places: &[Place]) -> Option<Path> {
        self.is_of_this_building(trip, places)
            .then(|| router::plan(&*self.router, &self.scene_at(trip), trip, places))?
    }

    /// Whether [`Self::plan_trip`] would find a way to `place`.
    pub fn can_make_trip(&self, trip: &Trip, place: &Place) -> bool {
        self.is_of_this_building(trip, std::slice::from_ref(place))
            && router::can_reach(&*self.router, &self.scene_at(trip), trip, place)
    }

    /// Whether no way leads to where one of this world's agents is to go next. Unlike the status
    /// [`NoRoute`](Status::NoRoute), this holds while it is suspended too.
    pub fn is_cut_off(&self, agent: &Agent) -> bool {
        let places = agent.goal.next_places();
        let has_no_way = || !places.is_empty() && !places.iter().any(|place| self.can_make_trip(&agent.into(), place));
        agent.status == Status::NoRoute || (agent.status == Status::Suspended && !agent.has_arrived() && has_no_way())
    }

    fn is_of_this_building(&self, trip: &Trip, places: &[Place]) -> bool {
        let mut surfaces = places.iter().map(|place| place.level.into()).chain([trip.surface]);
        surfaces.all(|surface| self.state.building.check_surface(surface).is_ok())
    }

    /// The [notes](crate::Perception::note) of the world's perceptions.
    pub fn notes(&self) -> Vec<String> {
        let note = |behaviour: &Behaviour| behaviour.perception.lock().unwrap_or_else(PoisonError::into_inner).note();
        self.behaviours.iter().filter_map(note).collect()
    }

    /// Calls `report` for each of `viewers` that is on the floor, with what it perceives now and the
    /// [outline](crate::Perception::outline) of its view. Calls that need the same perception take turns.
    pub fn inspect(
        &self,
        viewers: &[AgentId],
        mut report: impl FnMut(&Scene, &Agent, &[Sighting], Vec<Vec2>),
    ) -> Result<(), Error> {
        let on_floor = |agent: &&Agent| !matches!(agent.status, Status::Waiting | Status::Suspended | Status::Riding);
        let mut viewers: Vec<&Agent> =
            viewers.iter().filter_map(|&viewer| self.agent(viewer)).filter(on_floor).collect();
        let key = |agent: &&Agent| (agent.behaviour.0, agent.footing.chart);
        viewers.sort_by_key(key);
        for served in viewers.chunk_by(|a, b| key(a) == key(b)) {
            let (behaviour, scene) = (&self.behaviours[served[0].behaviour.0 as usize], self.scene_of(served[0]));
            for (agent, (sightings, outline)) in served.iter().zip(perceive(behaviour, &scene, served)?) {
                report(&scene, agent, &sightings, outline);
            }
        }
        Ok(())
    }

    fn current_indexes(&self) -> &Indexes {
        let IndexState { is_fresh, for_queries } = &self.index_state;
        if *is_fresh {
            return &self.indexes;
        }
        for_queries.get().unwrap_or_else(|| {
            // Built before the cell is locked: rayon may start another query on this thread meanwhile.
            let (mut index, mut agents) = (Indexes::default(), Cow::from(self.state.roster.present()));
            self.state.outflow.iter().for_each(|agent| agents.to_mut().push(agent.clone()));
            index.rebuild(&agents, &self.state.building);
            for_queries.get_or_init(|| index)
        })
    }
}

fn perceive(behaviour: &Behaviour, scene: &Scene, viewers: &[&Agent]) -> Result<Vec<Perceived>, Error> {
    let locked = || {
        let mut perception = behaviour.perception.lock().unwrap_or_else(PoisonError::into_inner);
        perception.prepare(scene, &mut viewers.iter().copied()).map_err(Error::Perception)?;
        let perceived = |viewer: &&Agent| {
            let mut sightings = Vec::new();
            perception.perceive(scene, viewer, &mut sightings);
            crate::perception::obscuring::obscure(scene, viewer, &mut sightings);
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
