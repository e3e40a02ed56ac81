//! An opening that the hidden are using. Its capacity is shared with those in sight, whom the fog cannot hold back.

use glam::Vec2;
use passerby_core::{AgentId, Building, Error, World};
use serde::{Deserialize, Serialize};

use crate::Jumping;
use crate::bottleneck::{Approach, FlowTrials, Openings, QUEUE_REACH, Queue, Sample, bulk};

/// People join a queue this far behind its tail, in metres.
const MARGIN: f32 = 2.0;
/// The share of an opening's measured flow that the hidden get. They lose no time in closing up or in jostling, and would
/// otherwise be out too soon.
const STEADY_SHARE: f32 = 0.92;

/// What fog takes from the parameters of jumps. They are apart since this layout is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rules {
    pub(super) door_flow: f32,
    pub(super) measure_doors: bool,
    pub(super) queue_density: f32,
    pub(super) passing_room: f32,
    pub(super) time_gap: f32,
}

impl From<&Jumping> for Rules {
    fn from(&Jumping { door_flow, measure_doors, queue_density, passing_room, time_gap, .. }: &Jumping) -> Self {
        Self { door_flow, measure_doors, queue_density, passing_room, time_gap }
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::from(&Jumping::default())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename = "Gate")]
pub(super) struct SharedQueue {
    queue: Queue,
    /// How far from the opening the last who was held up stood, in metres.
    pub(super) tail: f32,
    /// Those who could reach the opening in the last tick and had no turn, with the side that they were on.
    waiting: Vec<(AgentId, u8)>,
    /// The number in its approach, the id and the radius of each who has joined in this tick.
    #[serde(skip)]
    people: Vec<(u32, AgentId, f32)>,
}

impl SharedQueue {
    pub(super) fn new(building: &Building, openings: &Openings, opening: (u32, u8), rules: &Rules) -> Self {
        let queue = Queue::new(building, openings, opening, rules.door_flow).unused();
        Self { queue, tail: 0.0, waiting: Vec::new(), people: Vec::new() }
    }

    /// Whether its numbers make sense, as they may not in one that was stored.
    pub(super) fn is_sound(&self) -> bool {
        self.queue.is_sound() && (0.0..=QUEUE_REACH).contains(&self.tail)
    }

    /// Begins a tick, `idle` seconds after the last ended, and tells whether the opening is still in use.
    pub(super) fn open_tick(&mut self, idle: f32, position: impl Fn(AgentId) -> Option<Vec2>) -> bool {
        let has_passed =
            |&(id, side): &(AgentId, u8)| position(id).is_none_or(|at| self.queue.opening.is_passed(side, at));
        self.queue.charge(self.waiting.drain(..).filter(has_passed).count());
        self.queue.close_tick(idle, |_| false);
        self.tail > 0.0 || self.queue.is_remembered()
    }

    /// How far from the opening people join its queue, in metres: 0 while nobody is held up.
    pub(super) fn reach(&self) -> f32 {
        if self.tail > 0.0 { self.tail + MARGIN } else { 0.0 }
    }

    /// People must join in the order of their numbers.
    pub(super) fn join(&mut self, id: AgentId, radius: f32, approach: Approach) {
        self.people.push((approach.traveller, id, radius));
        self.queue.approaches.push(approach);
    }

    fn id_of(&self, approach: &Approach) -> AgentId {
        self.people[self.people.partition_point(|one| one.0 < approach.traveller)].1
    }

    /// How far each who has joined may go in a tick of `span` seconds.
    pub(super) fn give_turns(
        &mut self,
        world: &mut World,
        rules: &Rules,
        flow_trials: &mut FlowTrials,
        openings: &Openings,
        opening: u32,
        span: f32,
    ) -> Result<&[Approach], Error> {
        let count = self.people.len().max(1) as f32;
        let radius = self.people.iter().map(|one| one.2).sum::<f32>() / count;
        self.queue.give_turns(world.building(), (openings, opening), span, bulk(radius) / rules.queue_density);
        let typical = self.queue.to_be_measured().filter(|_| rules.measure_doors);
        if let Some(agent) = typical.and_then(|approach| world.agent(self.id_of(approach))) {
            let speeds = self.queue.approaches.iter().map(|approach| approach.free_speed);
            let sample = Sample::new(agent, radius, speeds);
            self.queue.set_measured_flow(STEADY_SHARE * flow_trials.flow(world, sample, openings, opening)?);
        }
        let held = self.queue.approaches.iter().filter(|approach| approach.allowed < approach.speed * span);
        self.tail = held.map(|approach| approach.gap).fold(0.0, f32::max).min(QUEUE_REACH);
        Ok(&self.queue.approaches)
    }

    pub(super) fn close_tick(&mut self, span: f32, passes: impl Fn(&Approach) -> bool) {
        let might_pass = |approach: &&Approach| approach.gap < 1.5 * approach.speed * span && !passes(approach);
        let waiting = self.queue.approaches.iter().filter(might_pass);
        self.waiting = waiting.map(|approach| (self.id_of(approach), approach.side)).collect();
        self.people.clear();
        self.queue.close_tick(span, passes);
    }
}
