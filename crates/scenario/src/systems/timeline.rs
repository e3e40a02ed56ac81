//! What the scenario has planned for a time: obstacles that come and go, and new goals and speeds.

use std::collections::BTreeMap;
use std::sync::Arc;

use passerby_core::{Agent, Error, ObstacleId, Random};
use passerby_run::{Run, System};
use passerby_wayfinding::Wayfinding;

use crate::build::{Change, Setup};

pub(crate) struct Timeline {
    setup: Arc<Setup>,
    /// How many of the changes are behind.
    happened: usize,
    /// The obstacles that have come and not gone, by their index in the file.
    pub(crate) obstacles: BTreeMap<usize, ObstacleId>,
}

impl Timeline {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        Self { setup, happened: 0, obstacles: BTreeMap::new() }
    }

    /// What people were told earlier holds for those too whose numbers are above `after`.
    pub(super) fn tell_newcomers(&self, run: &mut Run, after: u32) -> Result<(), Error> {
        (0..self.happened).try_for_each(|order| self.tell(run, order, after))
    }

    /// Gives a new goal or speed to those it is for whose number is above `after`.
    fn tell(&self, run: &mut Run, order: usize, after: u32) -> Result<(), Error> {
        let change = &self.setup.timeline[order].change;
        let (Change::Goal(recipients, _) | Change::Speed(recipients, _)) = change else { return Ok(()) };
        let everyone = run.world().agents().chain(run.world().absent());
        let told = Vec::from_iter(everyone.filter(|it| it.number() > after && recipients.includes(it)).map(Agent::id));
        run.with_system(|wayfinding: &mut Wayfinding, run| {
            let world = run.edit_agents(told.clone())?;
            for agent in Vec::from_iter(told.iter().filter_map(|&id| world.agent(id).cloned())) {
                // Companions draw alike, and so keep one goal.
                let subject = agent.group().map_or(agent.number().into(), |group| 1 << 32 | u64::from(group.0));
                let mut random = Random::new(world.seed(), subject, "event").fork(order as u64);
                if let Change::Goal(_, goal_rule) = change {
                    let goal = goal_rule.goal_for(&agent, world, &mut random)?;
                    world.set_goal(agent.id(), goal)?;
                    wayfinding.tell(world, agent.id());
                } else if let Change::Speed(_, speed) = change {
                    world.set_speed(agent.id(), speed.draw(&mut random) as f32)?;
                }
            }
            Ok(())
        })
    }
}

impl System for Timeline {
    const NAME: &'static str = "timeline";
    type Saved = (usize, BTreeMap<usize, ObstacleId>);

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        while let Some(next) = self.setup.timeline.get(self.happened).filter(|next| run.has_reached(next.time)) {
            match &next.change {
                Change::AddObstacle(index, level, area, height) => {
                    let world = run.edit()?;
                    let id = world.add_obstacle_on(*level, area.clone())?;
                    height.map_or(Ok(()), |height| world.set_obstacle_height(*level, id, height))?;
                    self.obstacles.insert(*index, id);
                }
                Change::RemoveObstacle(index, level) => {
                    self.obstacles.remove(index).map_or(Ok(()), |id| run.edit()?.remove_obstacle_on(*level, id))?;
                }
                _ => self.tell(run, self.happened, 0)?,
            }
            self.happened += 1;
        }
        Ok(())
    }

    fn next_change(&self, _: &Run) -> Option<f64> {
        self.setup.timeline.get(self.happened).map(|next| next.time)
    }

    fn is_at_rest(&self, run: &Run) -> bool {
        self.next_change(run).is_none() || run.world().is_empty()
    }

    fn save(&self) -> Self::Saved {
        (self.happened, self.obstacles.clone())
    }

    fn restore(&mut self, (happened, obstacles): Self::Saved) -> Result<(), Error> {
        (self.happened, self.obstacles) = (happened.min(self.setup.timeline.len()), obstacles);
        Ok(())
    }
}
