//! Stepping a world while holding it to what must be true in every scene.

use glam::{Affine2, Vec2};
use passerby_core::{Agent, AgentId, Nearby, Status, World};
use passerby_fastforward::Jumper;

use crate::{Outcome, require};

/// Centres stay at least this share of the sum of the radii apart.
const SOLID: f32 = 0.75;

pub(crate) struct Run {
    pub(crate) world: World,
    pub(crate) dt: f64,
    pub(crate) to_scene: Affine2,
}

impl Run {
    pub(crate) fn add(&mut self, agent: Agent) -> Outcome<AgentId> {
        Ok(self.world.spawn(agent)?)
    }

    pub(crate) fn add_all(&mut self, agents: impl IntoIterator<Item = Agent>) -> Outcome<Vec<AgentId>> {
        agents.into_iter().map(|agent| self.add(agent)).collect()
    }

    pub(crate) fn agent(&self, id: AgentId) -> Outcome<&Agent> {
        Ok(self.world.agent(id).ok_or("someone left too early")?)
    }

    /// Where an agent is, in the upright scene's coordinates.
    pub(crate) fn place_of(&self, agent: &Agent) -> Vec2 {
        self.to_scene.transform_point2(agent.position())
    }

    /// Everyone's number and the bits of their position and velocity.
    pub(crate) fn bits(&self) -> Vec<(u32, [u32; 4])> {
        let of = |agent: &Agent| {
            let (position, velocity) = (agent.position(), agent.velocity());
            (agent.number(), [position.x, position.y, velocity.x, velocity.y].map(f32::to_bits))
        };
        let mut bits: Vec<_> = self.world.agents().map(of).collect();
        bits.sort_unstable();
        bits
    }

    pub(crate) fn step(&mut self) -> Outcome {
        self.world.step(self.dt)?;
        for agent in self.world.agents().chain(self.world.departed()).filter(|agent| agent.status() != Status::Driven) {
            let clear = self.world.floor().is_clear(agent.position_between(0.0), agent.position(), 0.0);
            require!(clear, "{} crossed a wall", self.describe(agent));
        }
        self.check()
    }

    /// Gets to `time` by one jump, or else by steps.
    pub(crate) fn advance_to(&mut self, time: f64, jumps: bool) -> Outcome {
        if !jumps {
            return self.step_for(time - self.world.time());
        }
        Jumper::default().jump(&mut self.world, time)?;
        self.check()
    }

    pub(crate) fn step_for(&mut self, seconds: f64) -> Outcome {
        (0..(seconds / self.dt).round() as u64).try_for_each(|_| self.step())
    }

    /// Steps until everybody has arrived, which must be within `limit` seconds, and returns the time.
    pub(crate) fn finish(&mut self, limit: f64) -> Outcome<f64> {
        self.finish_watching(limit, |_| Ok(()))
    }

    /// As [`Self::finish`], calling `watch` after each step.
    pub(crate) fn finish_watching(&mut self, limit: f64, mut watch: impl FnMut(&Self) -> Outcome) -> Outcome<f64> {
        while !self.world.is_at_rest() {
            if self.world.time() > limit {
                let late: Vec<_> = self.world.agents().filter(|agent| agent.status().is_underway()).collect();
                let first = late.first().map_or("nobody on the floor".to_owned(), |agent| self.describe(agent));
                return Err(format!("{} had not arrived in time, among them {first}", late.len()).into());
            }
            self.step()?;
            watch(self)?;
        }
        Ok(self.world.time())
    }

    fn describe(&self, agent: &Agent) -> String {
        format!("agent {} at {:.2} after {:.1} s", agent.number(), self.place_of(agent), self.world.time())
    }

    fn check(&mut self) -> Outcome {
        let (tally, present) = (self.world.tally(), self.world.agents().len() as u64);
        require!(tally.entered == present + tally.left, "{present} are present, and the tally is {tally:?}");
        for agent in self.world.agents().filter(|agent| agent.status() != Status::Driven) {
            let is_sane = (agent.position() + agent.velocity()).is_finite() && agent.heading().is_normalized();
            require!(is_sane, "{} has a number that is not finite", self.describe(agent));
            require!(self.world.floor().contains(agent.position()), "{} is inside a wall", self.describe(agent));
        }
        match self.first_overlap() {
            Some(id) => Err(format!("{} is inside another body", self.describe(self.agent(id)?)).into()),
            None => Ok(()),
        }
    }

    fn first_overlap(&mut self) -> Option<AgentId> {
        let ((scene, agents), mut nearby) = (self.world.scene(), Nearby::default());
        // A host can drive its body into anyone.
        if agents.iter().any(|agent| agent.status() == Status::Driven) {
            return None;
        }
        let overlaps = |agent: &&Agent| {
            scene.bodies_within(agent.position(), agent.radius() + scene.largest_radius(), &mut nearby);
            nearby.iter().map(|(other, offset)| (&scene.bodies()[other], offset)).any(|(other, offset)| {
                other.id != agent.id() && offset.length() < SOLID * (agent.radius() + other.radius)
            })
        };
        agents.iter().find(overlaps).map(Agent::id)
    }
}
