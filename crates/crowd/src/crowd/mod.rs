//! The crowd and its frame.

mod agents;
mod building;
mod fog;
mod journeys;
mod players;
mod saved;
#[cfg(feature = "scenario")]
mod scenario;

use std::collections::BTreeMap;

use passerby_core::{Agent, AgentId, Building, Error, Event, ObstacleId, Polygon, Vec2, World};
use passerby_fastforward::Fog;
use passerby_journeys::Journeys;
use passerby_routes::AStar;
use passerby_run::Run;
use passerby_wayfinding::Wayfinding;

use self::players::Player;
pub use self::saved::SavedCrowd;
use crate::CrowdBuilder;
use crate::clock::Clock;

/// A floor and the agents on it, with routes, a fixed-step clock and fog of war.
///
/// Use it in a game, or wherever frames are of any length. To run a scenario file to its end and read the results, use
/// a `Simulation` of `passerby-scenario`.
///
/// ```
/// use passerby_crowd::prelude::*;
///
/// let mut crowd = Crowd::new(Floor::open());
/// let walker = crowd.spawn(Agent::new([0.0, 0.0]).with_goal([10.0, 0.0]))?;
/// for _frame in 0..120 {
///     crowd.update(1.0 / 60.0)?;
/// }
/// assert!(crowd.position(walker).is_some_and(|at| at.x > 2.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Crowd {
    run: Run,
    clock: Clock,
    players: BTreeMap<AgentId, Player>,
    origin: [f64; 2],
}

impl CrowdBuilder {
    /// The crowd, with nobody in it yet.
    pub fn build(self) -> Result<Crowd, Error> {
        let (clock, fog, router) = (Clock::new(self.time_step)?, Fog::new(self.fog_grid)?, AStar::new(self.routing)?);
        let world = World::builder(self.behaviour?).building(self.building).router(router).seed(self.seed).build();
        let mut run = Run::new(world, self.time_step)?.with_fog(fog);
        run.add_system(self.journeys);
        Ok(Crowd { run, clock, players: BTreeMap::new(), origin: [0.0; 2] })
    }
}

impl Crowd {
    /// An empty crowd on a floor or in a [`Building`], with the default settings.
    pub fn new(floor: impl Into<Building>) -> Self {
        Self::builder(floor).build().expect("the default settings are valid")
    }

    /// Starts on a crowd with other settings.
    pub fn builder(floor: impl Into<Building>) -> CrowdBuilder {
        CrowdBuilder::new(floor.into())
    }

    /// Lets `frame_time` seconds pass, and returns what has happened since the last call, in order.
    ///
    /// It takes as many fixed steps as are due, often none. All of a long frame is stepped, so after a pause cap the
    /// time, or use [`Self::fast_forward`].
    pub fn update(&mut self, frame_time: impl Into<f64>) -> Result<Vec<Event>, Error> {
        let frame_time = frame_time.into();
        self.clock.add(frame_time)?;
        self.players.values_mut().for_each(|player| player.follow(frame_time));
        self.forget_records();
        while self.clock.take_step() {
            self.place_players()?;
            self.run.step()?;
        }
        Ok(self.run.take_events().0)
    }

    /// Lets `seconds` pass at once, for a small part of the cost of stepping them, and returns what happened. Agents
    /// follow their routes and queue at doors, and end about where steps would have taken them.
    pub fn fast_forward(&mut self, seconds: impl Into<f64>) -> Result<Vec<Event>, Error> {
        self.forget_records();
        self.run.jump_to(self.run.time() + seconds.into())?;
        Ok(self.run.take_events().0)
    }

    /// The agents to draw, in no fixed order, each with its position in this frame. Those under fog are left out.
    ///
    /// Positions are interpolated between the last two steps. A player is where it was last moved to.
    pub fn agents(&self) -> impl Iterator<Item = (&Agent, Vec2)> {
        self.world().agents().map(|agent| (agent, self.drawn_position(agent)))
    }

    /// Adds an obstacle, such as a door that shuts. Agents find new routes, and any who stand there are moved aside.
    pub fn add_obstacle(&mut self, obstacle: Polygon) -> ObstacleId {
        // A fog that cannot lift says so in the next update.
        _ = self.run.edit();
        self.run.world_mut().add_obstacle(obstacle)
    }

    /// Removes an obstacle. Agents find new routes.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<(), Error> {
        self.run.edit()?.remove_obstacle(id)
    }

    /// The world as of the last step, for queries: its time and floor, paths, neighbours, and what an agent perceives.
    pub fn world(&self) -> &World {
        self.run.world()
    }

    /// The world, for changes that a crowd has no method for. Leave stepping to [`Self::update`]. This brings everyone
    /// out of the fog until the next step, which takes time.
    pub fn world_mut(&mut self) -> Result<&mut World, Error> {
        self.run.edit()
    }

    /// The run loop, for reading its systems.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// The run loop, for adding a [system](passerby_run::System) such as a [`Wayfinding`], or acting on one.
    pub fn run_mut(&mut self) -> &mut Run {
        &mut self.run
    }

    /// What to add to a position to get a scenario's coordinates. It is zero unless the crowd was made from one.
    pub fn origin(&self) -> [f64; 2] {
        self.origin
    }

    fn drawn_position(&self, agent: &Agent) -> Vec2 {
        self.players.get(&agent.id()).map_or_else(|| agent.position_between(self.clock.fraction()), Player::position)
    }

    /// A game that wants visits or lessons takes them after an update. Otherwise they would pile up.
    fn forget_records(&mut self) {
        _ = self.run.with_system(|journeys: &mut Journeys, _| Ok(journeys.take_visits()));
        if self.run.system::<Wayfinding>().is_some() {
            _ = self.run.with_system(|wayfinding: &mut Wayfinding, _| Ok(wayfinding.take_lessons()));
        }
    }
}
