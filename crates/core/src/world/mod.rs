mod agent_step;
mod decide_together;
mod displace;
mod edit;
mod enter;
mod interval;
mod obstacles;
mod outflow;
mod passages;
mod planner;
mod query;
mod roster;
mod settle;
mod snapshot;
mod step;
mod teleport;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use self::passages::{Car, Turns};
pub use self::planner::{Leg, Planner};
use self::query::IndexState;
use self::roster::Roster;
pub use self::snapshot::Snapshot;
pub use self::teleport::Landing;
use crate::routing::router::StraightLine;
use crate::spatial::by_chart::Indexes;
use crate::{
    Agent, AgentId, Behaviour, BehaviourId, Building, Event, EventKind, Floor, Revisions, Router, Scene, Status,
};

/// Running totals since a world began. `entered` always equals those present or suspended plus `left`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Agents spawned, whether or not they have entered.
    pub spawned: u64,
    /// Agents that have stepped on to the floor.
    pub entered: u64,
    /// Those who have reached their goal, and have not been given a new one since.
    pub arrived: u64,
    /// Agents that entered and have gone, by arriving or by being removed.
    pub left: u64,
    /// Bumps, each counted once.
    pub bumps: u64,
    /// Times that a model began to return something that is not a number.
    pub faults: u64,
}

/// Everything that changes as a world runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct State {
    seed: u64,
    time: f64,
    steps: u64,
    last_dt: f32,
    highest_number: u32,
    tally: Tally,
    building: Building,
    roster: Roster,
    /// Those who have left by a doorway and are still in the way. They keep their ids meanwhile.
    outflow: Vec<Agent>,
    /// One for each of the building's links.
    cars: Vec<Car>,
    /// Those who have been given a goal while they were suspended.
    redirected: BTreeSet<AgentId>,
}

/// A floor or a building, the people in it, and the clock.
///
/// Use it directly to put perceptions, models and routers together yourself. A `Crowd` of `passerby-crowd` is a world
/// with all of that done.
///
/// ```
/// use passerby_core::{Agent, Behaviour, World};
/// # use passerby_core::{Intent, Memory, Perception, Scene, Sighting, Situation, SteeringModel};
/// # struct Blind;
/// # impl Perception for Blind { fn perceive(&self, _: &Scene, _: &Agent, _: &mut Vec<Sighting>) {} }
/// # struct Straight;
/// # impl SteeringModel for Straight {
/// #     fn steer(&self, it: &Situation, _: &mut Memory) -> Intent { Intent::new(it.preferred_velocity()) }
/// # }
///
/// let mut world = World::builder(Behaviour::new(Blind, Straight)?).build();
/// world.spawn(Agent::new([0.0, 0.0]).with_goal([5.0, 0.0]))?;
/// world.step(10.0)?;
/// assert_eq!(world.tally().arrived, 1);
/// # Ok::<(), passerby_core::Error>(())
/// ```
pub struct World {
    state: State,
    behaviours: Vec<Behaviour>,
    router: Box<dyn Router>,
    indexes: Indexes,
    turns: Turns,
    index_state: IndexState,
    events: Vec<Event>,
    departed: Vec<Agent>,
    revisions: Revisions,
    /// Reused by [`step`] when it sorts the agents by place.
    order: Vec<u32>,
}

/// Sets up a [`World`]; see [`World::builder`].
#[derive(Debug)]
#[must_use]
pub struct WorldBuilder(World);

impl WorldBuilder {
    /// Sets the floor. The default is open ground.
    pub fn floor(self, floor: Floor) -> Self {
        self.building(floor.into())
    }

    /// Sets a building in place of a floor.
    pub fn building(mut self, building: Building) -> Self {
        self.0.state.cars = vec![Car::default(); building.links().len()];
        self.0.state.building = building;
        self
    }

    /// Sets what finds routes. Without a router, agents head straight for their goals.
    pub fn router(mut self, router: impl Router + 'static) -> Self {
        self.0.router = Box::new(router);
        self
    }

    /// Sets the seed from which all chance is derived. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.state.seed = seed;
        self
    }

    /// The world, at time 0 and empty.
    pub fn build(self) -> World {
        self.0
    }
}

impl World {
    /// Starts on a world whose agents follow `behaviour` unless they are given another.
    pub fn builder(behaviour: Behaviour) -> WorldBuilder {
        let (tally, roster, indexes, turns, events, departed, revisions, order) = Default::default();
        let state = State {
            seed: 1,
            time: 0.0,
            steps: 0,
            last_dt: 0.0,
            highest_number: 0,
            tally,
            building: Floor::open().into(),
            roster,
            outflow: Vec::new(),
            cars: Vec::new(),
            redirected: BTreeSet::new(),
        };
        let (behaviours, router) = (vec![behaviour], Box::new(StraightLine));
        let index_state = IndexState::default();
        let world = Self { state, behaviours, router, indexes, turns, index_state, events, departed, revisions, order };
        WorldBuilder(world)
    }

    /// Adds a behaviour, for [`Agent::with_behaviour`].
    pub fn add_behaviour(&mut self, behaviour: Behaviour) -> BehaviourId {
        self.behaviours.push(behaviour);
        BehaviourId(self.behaviours.len() as u32 - 1)
    }

    /// The time, in seconds.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.state.seed
    }

    /// The floor of the first level.
    pub fn floor(&self) -> &Floor {
        self.state.building.floor(Default::default())
    }

    /// The building.
    pub fn building(&self) -> &Building {
        &self.state.building
    }

    /// The agent with this id, whether on the floor, waiting or suspended; `None` once it has left.
    pub fn agent(&self, id: AgentId) -> Option<&Agent> {
        self.state.roster.get(id)
    }

    /// Everyone on the floor, in an order that changes from step to step.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = &Agent> + Clone {
        self.state.roster.present().iter()
    }

    /// Everyone who is waiting to enter or is suspended.
    pub fn absent(&self) -> impl Iterator<Item = &Agent> {
        self.state.roster.absent()
    }

    /// Whether nobody is on the floor, waiting to enter or suspended.
    pub fn is_empty(&self) -> bool {
        self.agents().len() + self.state.roster.count_absent() == 0
    }

    /// Those who arrived and left in the last step, as they were on arrival.
    pub fn departed(&self) -> &[Agent] {
        &self.departed
    }

    /// What has happened since the last step began, in order of time and agent number.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The running totals.
    pub fn tally(&self) -> Tally {
        self.state.tally
    }

    /// How often manners have changed what the models asked for, since the world was built or restored.
    pub fn revisions(&self) -> Revisions {
        self.revisions
    }

    /// Whether nobody is on the way anywhere, waiting for anything, or still to come.
    pub fn is_at_rest(&self) -> bool {
        let at_rest = |agent: &Agent| matches!(agent.status, Status::Arrived | Status::Idle | Status::Driven);
        self.state.roster.count_absent() == 0 && self.agents().all(at_rest)
    }

    fn refresh_index(&mut self) {
        let State { roster, outflow, building, .. } = &mut self.state;
        if let Some(indexes) = self.index_state.for_queries.take() {
            self.indexes = indexes;
        } else if !self.index_state.is_fresh {
            roster.with_others(outflow, |agents| self.indexes.rebuild(agents, building));
        }
        self.index_state.is_fresh = true;
    }
}

impl State {
    fn scene<'a>(&'a self, indexes: &'a Indexes, chart: u32) -> Scene<'a> {
        Scenes { building: &self.building, indexes, seed: self.seed, time: self.time }.of(chart)
    }
}

/// The scenes of all charts, at one time.
#[derive(Clone, Copy)]
struct Scenes<'a> {
    building: &'a Building,
    indexes: &'a Indexes,
    seed: u64,
    time: f64,
}

impl<'a> Scenes<'a> {
    #[inline]
    fn of(&self, chart: u32) -> Scene<'a> {
        let Self { building, indexes, seed, time } = *self;
        Scene { floor: building.chart_floor(chart), index: indexes.of(chart), indexes, building, chart, seed, time }
    }
}

fn event(agent: &Agent, time: f64, kind: EventKind) -> Event {
    Event { agent: agent.id, number: agent.number, time, kind }
}

impl std::fmt::Debug for World {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("World")
            .field("time", &self.state.time)
            .field("tally", &self.state.tally)
            .finish_non_exhaustive()
    }
}
