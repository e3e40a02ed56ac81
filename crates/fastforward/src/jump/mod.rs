//! Jumps in time.

mod flow;
mod local_density;
mod published;

use std::collections::BTreeMap;

use passerby_core::{Agent, Error, Parameters, Status, World, parameters};
use serde::{Deserialize, Serialize};

use self::flow::Flow;
use crate::Paces;
use crate::bottleneck::{DoorTrials, Doors, QUEUE_REACH};
use crate::cells::{Cells, cell_at};
use crate::travel::{Traveller, land};

/// The longest jump accepted, in seconds. Anything longer is a mistake, and would look like a hang.
const LONGEST_JUMP: f64 = 1e6;

/// How a jump reckons where people get to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum JumpMethod {
    /// Along the route, slowed by the crowds met on the way, queueing at doors and keeping single file.
    #[default]
    Flow,
    /// Along the route, less a random loss that depends on the density at the start: Silva et al.
    Path,
    /// In a straight line, slowed by how cluttered the whole floor is: Bianco et al.
    Straight,
}

parameters! {
    /// How jumps in time are made. All but the method concern `flow` alone, and those of doors and queues hold
    /// under fog too.
    pub struct Jumping {
        /// `flow`, `path` (Silva et al.) or `straight` (Bianco et al.).
        method: JumpMethod = JumpMethod::Flow;
        /// How many people pass a metre of door in a second, unless that is measured.
        door_flow: f32 = 1.9, "1/(m s)", 0.01 => 100.0;
        /// Whether the flow at a door with a long queue is measured, by a short trial of the world's own model.
        measure_doors: bool = true;
        /// How densely a queue stands, for bodies of the default size.
        queue_density: f32 = 4.5, "1/m2", 0.1 => 10.0;
        /// The width that a passage needs for overtaking, besides two bodies.
        passing_room: f32 = 0.4, "m", 0.0 => 2.0;
        /// The time that people keep to the person ahead in a passage too narrow for overtaking.
        time_gap: f32 = 1.0, "s", 0.0 => 10.0;
        /// The density ahead at which people walk at half their speed.
        half_speed_density: f32 = 3.2, "1/m2", 0.1 => 1000.0;
        /// How many times more someone coming the other way counts towards that density.
        oncoming: f32 = 0.7, "", 0.0 => 100.0;
        /// The distance that people who go the same way keep between their centres by edging aside.
        elbow_room: f32 = 1.2, "m", 0.0 => 2.0;
        /// The time between reckonings of the densities and queues.
        tick: f32 = 0.5, "s", 0.1 => 5.0;
    }
}

/// Moves a world forward in time without stepping it.
///
/// Keep one for each world: it remembers the doors that it has found and measured, which makes later jumps cheaper
/// and changes no result.
#[derive(Debug, Default)]
pub struct Jumper {
    jumping: Jumping,
    paces: Paces,
    doors: Option<Doors>,
    door_trials: DoorTrials,
}

impl Jumper {
    /// A jumper with these settings.
    pub fn new(jumping: Jumping) -> Result<Self, Error> {
        jumping.check_ranges()?;
        Ok(Self { jumping, ..Self::default() })
    }

    /// Sets how much groups and phones slow people.
    pub fn with_paces(self, paces: Paces) -> Result<Self, Error> {
        paces.check_ranges()?;
        Ok(Self { paces, ..self })
    }

    /// Takes `world` to the time `until`, in seconds.
    ///
    /// Agents enter, pass waypoints and arrive on the way, and afterwards [`World::events`] and [`World::departed`]
    /// tell of that as they do after a step. Driven and suspended agents stay as they are. To change the floor or a
    /// goal in mid-jump, jump to that moment, make the change, and jump on.
    pub fn jump(&mut self, world: &mut World, until: f64) -> Result<(), Error> {
        let now = world.time();
        // A clock that adds up tenths runs a little fast or slow.
        if !(now - 1e-6..=now + LONGEST_JUMP).contains(&until) {
            let problem =
                format!("must go forwards, by at most {LONGEST_JUMP} s, and not from {now:.3} s to {until} s");
            return Err(Error::invalid("jump", problem));
        }
        world.step(0.0)?;
        if until <= now {
            return Ok(());
        }
        world.admit();
        let mut travellers = self.plan(world, until);
        let progress = match self.jumping.method {
            JumpMethod::Path => published::along_paths(world, &travellers, until),
            JumpMethod::Straight => published::along_lines(world, &mut travellers, until),
            JumpMethod::Flow => {
                self.doors.take_if(|doors| !doors.belong_to(world.floor()));
                let doors = self.doors.get_or_insert_with(|| Doors::of(world.floor()));
                Flow::new(world, &self.jumping, doors, &travellers, until).run(world, &mut self.door_trials)?
            }
        };
        land(world, &travellers, &progress)?;
        world.skip_to(until)
    }

    fn plan(&self, world: &mut World, until: f64) -> Vec<Traveller> {
        let planner = world.planner();
        let (world, now) = (planner.world(), planner.world().time());
        let walking = world.agents().filter(|agent| agent.status().is_underway() && agent.preferred_speed() > 0.0);
        let is_due = |agent: &&Agent| {
            agent.status() == Status::Waiting && agent.start() < until && world.floor().contains(agent.position())
        };
        let mut agents: Vec<&Agent> = walking.chain(world.absent().filter(is_due)).collect();
        // Sums of floats depend on their order, and the world's order depends on its past.
        agents.sort_by_cached_key(|agent| (agent.start().to_bits(), agent.number(), agent.id()));
        let reach = |agent: &Agent| agent.preferred_speed() * (until - now) as f32 + QUEUE_REACH;
        let mut travellers = Traveller::plan_all(planner, &agents, &self.paces, now, reach);
        let entering = travellers.iter_mut().zip(&agents).filter(|(_, agent)| agent.status() == Status::Waiting);
        take_turns(entering.map(|(traveller, _)| traveller));
        travellers.retain(|traveller| traveller.since < until);
        travellers
    }
}

/// Delays those who enter on one spot until whoever came before them has walked off it.
fn take_turns<'a>(entering: impl Iterator<Item = &'a mut Traveller>) {
    let mut free_at: BTreeMap<u32, Cells<f64>> = BTreeMap::new();
    for traveller in entering {
        // Any two in a cell of this size would overlap.
        let spot = cell_at(traveller.start(), std::f32::consts::SQRT_2 * traveller.radius);
        let free_at = free_at.entry(traveller.radius.to_bits()).or_default().entry(spot).or_insert(0.0);
        traveller.since = traveller.since.max(*free_at);
        *free_at = traveller.since + f64::from(3.0 * traveller.radius / traveller.speed.max(1e-3));
    }
}
