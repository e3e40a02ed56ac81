//! The crowd and its frame.

mod agents;
mod building;
mod fog;
mod journeys;
mod players;
mod saved;

use std::collections::BTreeMap;

use passerby_core::{Agent, AgentId, Building, Error, Event, ObstacleId, Polygon, Vec2, World};
use passerby_fastforward::{Fog, Jumper};
use passerby_journeys::Journeys;
use passerby_routes::AStar;

use self::players::Player;
pub use self::saved::SavedCrowd;
use crate::CrowdBuilder;
use crate::clock::Clock;

/// A floor and the agents on it, with routes, a fixed-step clock and fog of war.
#[derive(Debug)]
pub struct Crowd {
    world: World,
    clock: Clock,
    /// It lies while it has any viewers.
    fog: Fog,
    viewers: usize,
    jumper: Jumper,
    journeys: Journeys,
    players: BTreeMap<AgentId, Player>,
    /// The world's events that the host has been given.
    reported: Vec<Event>,
}

impl CrowdBuilder {
    /// The crowd, with nobody in it yet.
    pub fn build(self) -> Result<Crowd, Error> {
        let (clock, fog, router) = (Clock::new(self.time_step)?, Fog::new(self.fog_grid)?, AStar::new(self.routing)?);
        let world = World::builder(self.behaviour?).building(self.building).router(router).seed(self.seed).build();
        let (jumper, players, reported) = Default::default();
        Ok(Crowd { world, clock, fog, viewers: 0, jumper, journeys: self.journeys, players, reported })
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
        let mut events = self.new_events();
        while self.clock.take_step() {
            self.place_players()?;
            self.reported.clear();
            self.world.step(self.clock.step)?;
            self.update_journeys()?;
            self.update_fog()?;
            events.extend(self.new_events());
        }
        Ok(events)
    }

    /// Lets `seconds` pass at once, for a small part of the cost of stepping them, and returns what happened. Agents
    /// follow their routes and queue at doors, and end about where steps would have taken them.
    pub fn fast_forward(&mut self, seconds: impl Into<f64>) -> Result<Vec<Event>, Error> {
        // The hidden share doors and passages with the rest.
        self.lift_fog()?;
        let (mut events, until) = (self.new_events(), self.world.time() + seconds.into());
        if self.journeys.travellers().next().is_some() {
            self.jumper.jump_with(&mut self.world, until, |world| self.journeys.update(world))?;
        } else {
            self.jumper.jump(&mut self.world, until)?;
        }
        self.update_journeys()?;
        self.reported.clear();
        self.update_fog()?;
        events.extend(self.new_events());
        Ok(events)
    }

    /// The agents to draw, in no fixed order, each with its position in this frame. Those under fog are left out.
    ///
    /// Positions are interpolated between the last two steps. A player is where it was last moved to.
    pub fn agents(&self) -> impl Iterator<Item = (&Agent, Vec2)> {
        self.world.agents().map(|agent| (agent, self.drawn_position(agent)))
    }

    /// Adds an obstacle, such as a door that shuts. Agents find new routes, and any who stand there are moved aside.
    pub fn add_obstacle(&mut self, obstacle: Polygon) -> ObstacleId {
        self.world.add_obstacle(obstacle)
    }

    /// Removes an obstacle. Agents find new routes.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<(), Error> {
        self.world.remove_obstacle(id)
    }

    /// The world as of the last step, for queries: its time and floor, paths, neighbours, and what an agent perceives.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The world, for changes that a crowd has no method for. Leave stepping to [`Self::update`]. This brings everyone
    /// out of the fog until the next step, which takes time.
    pub fn world_mut(&mut self) -> Result<&mut World, Error> {
        self.lift_fog()?;
        Ok(&mut self.world)
    }

    fn drawn_position(&self, agent: &Agent) -> Vec2 {
        self.players.get(&agent.id()).map_or_else(|| agent.position_between(self.clock.fraction()), Player::position)
    }

    /// Agents who come out of the fog between steps can add to the world's events.
    fn new_events(&mut self) -> Vec<Event> {
        let events = self.world.events();
        if events.len() == self.reported.len() {
            return Vec::new();
        }
        let new = events.iter().filter(|event| !self.reported.contains(event)).copied().collect();
        self.reported = events.to_vec();
        new
    }
}
