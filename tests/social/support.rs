use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Agent, Behaviour, Event, EventKind, Floor, Random, World};
use passerby_fastforward::AStar;
use passerby_scenario::Registry;

pub(crate) const SEEDS: u64 = 30;
const DT: f32 = 0.1;

/// The model of this name, as a scenario has it.
pub(crate) fn behaviour(model: &str) -> Behaviour {
    Registry::default().behaviour(model).unwrap()
}

/// Random numbers for laying out a scene.
pub(crate) fn dice(seed: u64) -> Random {
    Random::new(seed, 0, "scene")
}

/// A finished run.
pub(crate) struct Run {
    /// Everyone on the floor in each frame, by number.
    pub(crate) frames: Vec<BTreeMap<u32, Agent>>,
    pub(crate) events: Vec<Event>,
    pub(crate) world: World,
}

impl Run {
    /// Runs until everybody has arrived, or for a minute.
    pub(crate) fn new(behaviour: Behaviour, floor: Floor, seed: u64, agents: impl IntoIterator<Item = Agent>) -> Self {
        let mut world = World::builder(behaviour).floor(floor).router(AStar::default()).seed(seed).build();
        for agent in agents {
            world.spawn(agent).unwrap();
        }
        let (mut frames, mut events) = (Vec::new(), Vec::new());
        while !world.is_at_rest() && world.time() < 60.0 {
            world.step(DT).unwrap();
            frames.push(world.agents().map(|agent| (agent.number(), agent.clone())).collect());
            events.extend(world.events());
        }
        Self { frames, events, world }
    }

    pub(crate) fn all_arrived(&self) -> bool {
        self.world.is_at_rest()
    }

    pub(crate) fn bumps(&self) -> u64 {
        self.world.tally().bumps
    }

    pub(crate) fn has_coordinated(&self, number: u32) -> bool {
        self.events.iter().any(|event| event.number == number && matches!(event.kind, EventKind::Coordination(_)))
    }

    /// The agents with these numbers, in each frame that has them all.
    pub(crate) fn together<const N: usize>(&self, numbers: [u32; N]) -> impl Iterator<Item = [&Agent; N]> {
        let has_all = move |frame: &&BTreeMap<u32, Agent>| numbers.iter().all(|number| frame.contains_key(number));
        self.frames.iter().filter(has_all).map(move |frame| numbers.map(|number| &frame[&number]))
    }

    /// From the first to the second when they are nearest.
    pub(crate) fn closest(&self, numbers: [u32; 2]) -> Vec2 {
        let offsets = self.together(numbers).map(|[a, b]| b.position() - a.position());
        offsets.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap()
    }
}

pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    values.sort_by(f32::total_cmp);
    values[values.len() / 2]
}
