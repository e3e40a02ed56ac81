//! Adding, removing, redirecting and driving people between steps.

use glam::Vec2;
use passerby_core::{Agent, AgentId, Goal, Random, Status};
use passerby_files::Point;
use passerby_journeys::Journeys;
use passerby_run::System;
use passerby_wayfinding::Wayfinding;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Simulation;
use crate::build::{Newcomer, Redirection};
use crate::document::{read, table_of};
use crate::problem::{Problem, Under, entry, explain};
use crate::systems::Sources;
use crate::{Error, MAX_AGENTS};

impl Simulation {
    /// Adds people, each with the keys of an `[[agent]]` entry, and returns their numbers. They enter at once if
    /// their spots are free. If one entry is refused, nobody is added.
    ///
    /// A `model`, `params` or `crowd` must be one that the scenario has. So must a `via` that is more than a list of
    /// places, unless it is one step that names a `[[journey]]`.
    pub fn add(&mut self, entries: &[impl Serialize]) -> Result<Vec<u32>, Error> {
        let tally = self.world().tally();
        if (tally.spawned - tally.left) as usize + entries.len() > MAX_AGENTS {
            return Err(Error::new(format!("a world may hold at most {MAX_AGENTS} people")));
        }
        let checked = |(index, keys)| {
            let newcomer = keys_of(keys).and_then(|keys| Newcomer::new(&keys, &self.setup, self.world()));
            if entries.len() > 1 { newcomer.under(entry("agent", index)) } else { newcomer }
        };
        let newcomers: Vec<Newcomer> = entries.iter().enumerate().map(checked).collect::<Result<_, _>>()?;
        let (mut numbers, mut has_strangers) = (Vec::new(), false);
        for newcomer in &newcomers {
            let party = newcomer.spawn(self.run.world_mut())?;
            numbers.extend(party.members.iter().filter_map(|&id| self.world().agent(id)).map(Agent::number));
            Sources::set_off(&party, &mut self.run).map_err(explain)?;
            has_strangers |= party.must_find_way();
        }
        self.world_mut().admit();
        // Strangers look round in the frame in which they enter.
        if has_strangers {
            let look = |it: &mut Wayfinding, run: &mut _| System::update(it, run).map(|()| it.take_lessons());
            self.lessons.extend(self.run.with_system(look).map_err(explain)?);
        }
        Ok(numbers)
    }

    /// Takes somebody out, who does not count as having arrived.
    pub fn remove(&mut self, id: AgentId) -> Result<(), Error> {
        self.reveal(id)?;
        Ok(self.run.world_mut().remove(id).map(drop).map_err(Problem::from)?)
    }

    /// Gives somebody any of the keys `goal`, `goal_level`, `goal_radius`, `exit`, `via`, `stay` and `speed` anew, as
    /// for [`Self::add`]. Somebody who was [driven](Self::drive) is steered by their model again.
    pub fn redirect(&mut self, id: AgentId, keys: impl Serialize) -> Result<(), Error> {
        let redirection: Redirection = keys_of(keys)?;
        let agent = self.reveal(id)?;
        let (speed, rule) = (redirection.speed()?, redirection.goal_rule(&agent, &self.setup)?);
        let mut random = Random::new(self.world().seed(), agent.number().into(), "redirection").fork(self.frame());
        let goal = rule.as_ref().map(|rule| rule.goal_for(&agent, self.run.world_mut(), &mut random)).transpose()?;
        let is_told = goal.is_some();
        let mut apply = || {
            goal.clone().map_or(Ok(()), |goal| self.world_mut().set_goal(id, goal))?;
            self.run.with_system(|it: &mut Wayfinding, run| Ok(is_told.then(|| it.tell(run.world(), id))))?;
            speed.map_or(Ok(()), |speed| self.world_mut().set_speed(id, speed.draw(&mut random) as f32))?;
            self.world_mut().set_driven(id, false)?;
            let Some(journey) = rule.as_ref().and_then(|rule| rule.journey) else { return Ok(()) };
            self.run.with_system(|journeys: &mut Journeys, run| {
                // An earlier journey must see that it has been left.
                journeys.update(run.world_mut())?;
                journeys.start(run.world_mut(), &[id], journey)
            })
        };
        apply().map_err(explain)
    }

    /// Takes somebody from their model and off any journey. The host moves them from now on, with
    /// [`World::place`](passerby_core::World::place).
    pub fn drive(&mut self, id: AgentId) -> Result<(), Error> {
        let agent = self.reveal_on_foot(id)?;
        if agent.status() != Status::Driven {
            let goal = if agent.goal().waits() { Goal::default() } else { agent.goal().clone() };
            let goal = self.wayfinding().own_goal(&agent).unwrap_or(goal);
            self.run
                .world_mut()
                .set_goal(id, goal)
                .and_then(|()| self.run.world_mut().set_driven(id, true))
                .map_err(Problem::from)?;
        }
        Ok(())
    }

    /// Puts somebody at rest at a point of the scenario, on the level of this name or else on their own.
    pub fn place(&mut self, id: AgentId, position: Point, level: Option<&str>) -> Result<(), Error> {
        let agent = self.reveal_on_foot(id)?;
        let level = level.map_or(Ok(agent.level()), |name| self.level(name))?;
        let position = self.setup.site.near_floor(level, position, 0.0).under("position")?;
        self.run.world_mut().place_on(id, level, position, Vec2::ZERO).map_err(Problem::from)?;
        // The lift that it was waiting for may be of no use from here.
        let afresh = agent.transfer().map(|_| self.run.world_mut().set_goal(id, agent.goal().clone()));
        Ok(afresh.unwrap_or(Ok(())).map_err(Problem::from)?)
    }

    /// The agent, woken if the fog hides it.
    fn reveal(&mut self, id: AgentId) -> Result<Agent, Problem> {
        self.run.edit_agents([id])?.agent(id).cloned().ok_or_else(|| Problem::at("", "that agent has left"))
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
