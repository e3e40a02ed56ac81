//! Sources, which spawn people during a run.

use passerby_core::{Agent, Random, World};
use passerby_wayfinding::Wayfinding;

use super::{PUNCTUALITY, Simulation};
use crate::MAX_AGENTS;
use crate::build::Change;
use crate::problem::{Problem, entry};

impl Simulation {
    /// How many people the sources have made.
    pub(crate) fn sent(&self) -> u64 {
        self.progress.made.iter().sum()
    }

    /// How many are due from sources that obstacles cover.
    pub(super) fn held_back(&self) -> u64 {
        let covered = (0..self.covered.len()).filter(|&index| self.is_covered(index));
        covered
            .map(|index| self.setup.sources[index].overdue(self.progress.made[index], self.time() + PUNCTUALITY))
            .sum()
    }

    fn is_covered(&self, source: usize) -> bool {
        self.covered[source] == Some(self.world.building().revision())
    }

    /// The source that is due first, and when, leaving out those that obstacles cover.
    pub(super) fn next_source(&self) -> Option<(usize, f64)> {
        let sources = self.setup.sources.iter().zip(&self.progress.made).enumerate();
        let sources = sources.filter(|source| !self.is_covered(source.0));
        let due = sources.filter_map(|(index, (source, &made))| Some((index, source.next_time(made)?)));
        due.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Makes the people whom the sources send at or before `time`. Each waits in the world for its own moment.
    pub(super) fn run_sources(&mut self, time: f64) -> Result<(), Problem> {
        let before = self.world.tally().spawned;
        while let Some((index, due)) = self.next_source().filter(|next| next.1 <= time + PUNCTUALITY) {
            if self.world.tally().spawned - self.world.tally().left >= MAX_AGENTS as u64 {
                let cause = format!("has made more than the {MAX_AGENTS} people that a world may hold");
                return Err(Problem::at("", cause).under(entry("source", index)));
            }
            let (made, source) = (&mut self.progress.made[index], &self.setup.sources[index]);
            match source.emit(&mut self.world, *made, due) {
                Ok((size, party)) => {
                    *made += size;
                    party
                        .journey
                        .map_or(Ok(()), |journey| self.journeys.start(&mut self.world, &party.members, journey))?;
                    party.find_way(&mut self.world, &mut self.wayfinding)?;
                }
                Err(Problem::At { key, .. }) if key == "area" && !self.progress.obstacles.is_empty() => {
                    self.covered[index] = Some(self.world.building().revision());
                }
                Err(problem) => return Err(problem.under(entry("source", index))),
            }
        }
        // What a source's people were told earlier holds for its newcomers too.
        if self.world.tally().spawned > before {
            for (order, past) in self.setup.timeline[..self.progress.happened].iter().enumerate() {
                tell(&mut self.world, &mut self.wayfinding, &past.change, order, before as u32)?;
            }
        }
        Ok(())
    }
}

/// Gives a new goal or speed to those it is for whose number is above `after`.
pub(super) fn tell(
    world: &mut World,
    wayfinding: &mut Wayfinding,
    change: &Change,
    order: usize,
    after: u32,
) -> Result<(), Problem> {
    let (Change::Goal(recipients, _) | Change::Speed(recipients, _)) = change else { return Ok(()) };
    let everyone = world.agents().chain(world.absent());
    let told: Vec<Agent> =
        everyone.filter(|agent| agent.number() > after && recipients.includes(agent)).cloned().collect();
    for agent in told {
        // Companions draw alike, and so keep one goal.
        let subject = agent.group().map_or(agent.number().into(), |group| 1 << 32 | u64::from(group.0));
        let mut random = Random::new(world.seed(), subject, "event").fork(order as u64);
        match change {
            Change::Goal(_, goal_rule) => {
                let goal = goal_rule.goal_for(&agent, world, &mut random)?;
                world.set_goal(agent.id(), goal)?;
                wayfinding.tell(world, agent.id());
            }
            Change::Speed(_, speed) => world.set_speed(agent.id(), speed.draw(&mut random) as f32)?,
            Change::AddObstacle(..) | Change::RemoveObstacle(..) => {}
        }
    }
    Ok(())
}
