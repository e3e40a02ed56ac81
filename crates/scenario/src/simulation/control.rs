//! Adding, removing, redirecting and driving people between steps.

use glam::Vec2;
use passerby_core::{Agent, AgentId, Goal, Random, Status};
use passerby_files::Point;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Simulation;
use crate::build::{Newcomer, Redirection};
use crate::document::{read, table_of};
use crate::problem::{Problem, Under, entry};
use crate::{Error, MAX_AGENTS};

impl Simulation {
    /// Adds people, each with the keys of an `[[agent]]` entry, and returns their numbers. They enter at once if
    /// their spots are free. If one entry is refused, nobody is added.
    ///
    /// A `model`, `params` or `crowd` must be one that the scenario has. So must a `via` that is more than a list of
    /// places, unless it is one step that names a `[[journey]]`.
    pub fn add(&mut self, entries: &[impl Serialize]) -> Result<Vec<u32>, Error> {
        let tally = self.world.tally();
        if (tally.spawned - tally.left) as usize + entries.len() > MAX_AGENTS {
            return Err(Error::new(format!("a world may hold at most {MAX_AGENTS} people")));
        }
        let checked = |(index, keys)| {
            let newcomer = keys_of(keys).and_then(|keys| Newcomer::new(&keys, &self.setup, &self.world));
            if entries.len() > 1 { newcomer.under(entry("agent", index)) } else { newcomer }
        };
        let newcomers: Vec<Newcomer> = entries.iter().enumerate().map(checked).collect::<Result<_, _>>()?;
        let mut numbers = Vec::new();
        for newcomer in &newcomers {
            let (party, world) = (newcomer.spawn(&mut self.world)?, &mut self.world);
            numbers.extend(party.members.iter().filter_map(|&id| world.agent(id)).map(Agent::number));
            let start = |journey| self.journeys.start(world, &party.members, journey);
            party.journey.map_or(Ok(()), start).map_err(Problem::from)?;
            party.find_way(world, &mut self.wayfinding)?;
        }
        self.world.admit();
        Ok(numbers)
    }

    /// Takes somebody out, who does not count as having arrived.
    pub fn remove(&mut self, id: AgentId) -> Result<(), Error> {
        self.reveal(id)?;
        Ok(self.world.remove(id).map(drop).map_err(Problem::from)?)
    }

    /// Gives somebody any of the keys `goal`, `goal_level`, `goal_radius`, `exit`, `via`, `stay` and `speed` anew, as
    /// for [`Self::add`]. Somebody who was [driven](Self::drive) is steered by their model again.
    pub fn redirect(&mut self, id: AgentId, keys: impl Serialize) -> Result<(), Error> {
        let redirection: Redirection = keys_of(keys)?;
        let agent = self.reveal(id)?;
        let (speed, rule) = (redirection.speed()?, redirection.goal_rule(&agent, &self.setup)?);
        let mut random = Random::new(self.world.seed(), agent.number().into(), "redirection").fork(self.frame());
        let goal = rule.as_ref().map(|rule| rule.goal_for(&agent, &mut self.world, &mut random)).transpose()?;
        let apply = || {
            if let Some(goal) = goal {
                self.world.set_goal(id, goal)?;
                self.wayfinding.tell(&self.world, id);
            }
            speed.map_or(Ok(()), |speed| self.world.set_speed(id, speed.draw(&mut random) as f32))?;
            self.world.set_driven(id, false)?;
            let Some(journey) = rule.and_then(|rule| rule.journey) else { return Ok(()) };
            // An earlier journey must see that it has been left.
            self.journeys.update(&mut self.world)?;
            self.journeys.start(&mut self.world, &[id], journey)
        };
        Ok(apply().map_err(Problem::from)?)
    }

    /// Takes somebody from their model and off any journey. The host moves them from now on, with
    /// [`World::place`](passerby_core::World::place).
    pub fn drive(&mut self, id: AgentId) -> Result<(), Error> {
        let agent = self.reveal_on_foot(id)?;
        if agent.status() != Status::Driven {
            let goal = if agent.goal().waits() { Goal::default() } else { agent.goal().clone() };
            let goal = self.wayfinding.own_goal(&agent).unwrap_or(goal);
            self.world.set_goal(id, goal).and_then(|()| self.world.set_driven(id, true)).map_err(Problem::from)?;
        }
        Ok(())
    }

    /// Puts somebody at rest at a point of the scenario, on the level of this name or else on their own.
    pub fn place(&mut self, id: AgentId, position: Point, level: Option<&str>) -> Result<(), Error> {
        let agent = self.reveal_on_foot(id)?;
        let level = level.map_or(Ok(agent.level()), |name| self.level(name))?;
        let position = self.setup.site.near_floor(level, position, 0.0).under("position")?;
        self.world.place_on(id, level, position, Vec2::ZERO).map_err(Problem::from)?;
        // The lift that it was waiting for may be of no use from here.
        let afresh = agent.transfer().map(|_| self.world.set_goal(id, agent.goal().clone()));
        Ok(afresh.unwrap_or(Ok(())).map_err(Problem::from)?)
    }

    /// The agent, woken if the fog hides it.
    fn reveal(&mut self, id: AgentId) -> Result<Agent, Problem> {
        let is_hidden = self.world.agent(id).is_some_and(|agent| agent.status() == Status::Suspended);
        if let Some(active) = self.progress.fog.as_mut().filter(|_| is_hidden) {
            active.fog.wake(&mut self.world, [id])?;
        }
        self.world.agent(id).cloned().ok_or_else(|| Problem::at("", "that agent has left"))
    }

    fn reveal_on_foot(&mut self, id: AgentId) -> Result<Agent, Problem> {
        match self.reveal(id)? {
            agent if agent.status() == Status::Riding => {
                Err(Problem::at("", format!("agent {} is in a lift, and must finish the ride first", agent.number())))
            }
            agent => Ok(agent),
        }
    }
}

fn keys_of<T: DeserializeOwned>(keys: impl Serialize) -> Result<T, Problem> {
    read(table_of(keys)?.into())
}
