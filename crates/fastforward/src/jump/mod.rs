//! Jumps in time.

mod flow;
mod local_density;
mod new_goals;
mod published;

use std::collections::BTreeMap;

use passerby_core::{Agent, Error, Parameters, SpeedLaw, Status, World, parameters};
use serde::{Deserialize, Serialize};

use self::flow::Flow;
use crate::Paces;
use crate::bottleneck::{FlowTrials, Openings, QUEUE_REACH};
use crate::cells::{Cells, cell_at};
use crate::travel::{Traveller, land};

/// The longest jump accepted, in seconds. Anything longer is a mistake, and would look like a hang.
const LONGEST_JUMP: f64 = 1e6;

/// How a jump reckons where people get to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum JumpMethod {
    /// Along the route, slowed by the crowds met on the way, queueing at openings and keeping single file.
    #[default]
    Flow,
    /// Along the route, less a random loss that depends on the density at the start: Silva et al.
    Path,
    /// In a straight line, slowed by how cluttered the whole floor is: Bianco et al.
    Straight,
}

parameters! {
    /// How jumps in time are made. All but the method concern `flow` alone, and those of openings and queues hold
    /// under fog too.
    pub struct Jumping {
        /// `flow`, `path` (Silva et al.) or `straight` (Bianco et al.).
        method: JumpMethod = JumpMethod::Flow;
        /// How many people pass a metre of doorway in a second, unless that is measured.
        door_flow: f32 = 1.6, "1/(m s)", 0.01 => 100.0;
        /// Whether the flow at an opening with a long queue is measured, by a short trial of the world's own model.
        measure_doors: bool = true;
        /// How densely a queue stands, for bodies of the default size.
        queue_density: f32 = 4.5, "1/m2", 0.1 => 10.0;
        /// The width that a corridor needs for overtaking, besides two bodies.
        passing_room: f32 = 0.4, "m", 0.0 => 2.0;
        /// The time that people keep to the person ahead in a corridor too narrow for overtaking.
        time_gap: f32 = 1.0, "s", 0.0 => 10.0;
        /// The density ahead that halves the usual speed in the open, as in the manners.
        half_speed_density: f32 = SpeedLaw::default().half_speed_density, "1/m2", 0.1 => 1000.0;
        /// How much more someone counts towards that density for each metre a second against the way.
        oncoming: f32 = SpeedLaw::default().oncoming_weight, "", 0.0 => 100.0;
        /// The distance that people who go the same way keep between their centres by edging aside.
        elbow_room: f32 = 1.2, "m", 0.0 => 2.0;
        /// The time between reckonings of the densities and queues.
        tick: f32 = 0.5, "s", 0.1 => 5.0;
    }
}

/// Moves a world forward in time without stepping it.
///
/// Keep one for each world: it remembers the openings that it has found and measured, which makes later jumps cheaper
/// and changes no result.
///
/// Use it to fast-forward over a time that nobody watches, such as while the player sleeps.
///
/// ```
/// use passerby_fastforward::Jumper;
///
/// # use passerby_core::{Agent, Behaviour, World};
/// # use passerby_fastforward::{BioCrowds, Markers};
/// # let mut world = World::builder(Behaviour::new(Markers::default(), BioCrowds::default())?).build();
/// let walker = world.spawn(Agent::new([0.0, 0.0]).with_goal([100.0, 0.0]))?;
/// Jumper::default().jump(&mut world, 60.0)?;
/// assert!(world.agent(walker).is_some_and(|walker| walker.position().x > 70.0));
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Jumper {
    jumping: Jumping,
    paces: Paces,
    openings: Option<Openings>,
    flow_trials: FlowTrials,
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
        // A ride gives people goals of its own.
        let has_rides = world.building().passages().any(|(_, passage)| passage.threshold().is_none());
        self.run(world, until, has_rides.then_some(&mut |_| Ok(())))
    }

    /// As [`Self::jump`], and calls `between` from each tick to the next. Those who have got to a goal that ends in
    /// [waiting](passerby_core::Goal::and_wait) are on the floor by then, and anybody can be given a new goal.
    ///
    /// It is always made by the method `flow`.
    pub fn jump_with(
        &mut self,
        world: &mut World,
        until: f64,
        mut between: impl FnMut(&mut World) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.run(world, until, Some(&mut between))
    }

    fn run(&mut self, world: &mut World, until: f64, between: Option<Between>) -> Result<(), Error> {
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
        let mut travellers = plan(world, &self.paces, until, true);
        // The published methods know of nothing that holds people up.
        let method = if world.building().passages().next().is_none() { self.jumping.method } else { JumpMethod::Flow };
        let progress = match (method, between) {
            (JumpMethod::Flow, between) | (_, between @ Some(_)) => {
                return self.flow(world, travellers, until, between);
            }
            // A straight line from one storey to another means nothing.
            (JumpMethod::Straight, _) if world.building().levels().len() == 1 => {
                published::along_lines(world, &mut travellers, until)
            }
            _ => published::along_paths(world, &travellers, until),
        };
        land(world, &travellers, &progress)?;
        world.skip_to(until)
    }

    fn flow(
        &mut self,
        world: &mut World,
        travellers: Vec<Traveller>,
        until: f64,
        mut between: Option<Between>,
    ) -> Result<(), Error> {
        self.openings.take_if(|openings| !openings.belong_to(world.building()));
        let openings = self.openings.get_or_insert_with(|| Openings::of(world.building()));
        if between.is_some() {
            new_goals::suspend(world, &travellers)?;
        }
        let mut flow = Flow::new(world, &self.jumping, openings, travellers, until);
        let (times, span) = flow.ticks(world.time());
        for time in times {
            flow.tick(world, &mut self.flow_trials, time, span as f32)?;
            match &mut between {
                None if flow.is_over() => break,
                Some(between) if time + 1.5 * span < until => {
                    new_goals::land_finished(world, &mut flow)?;
                    world.skip_to(time + span)?;
                    between(world)?;
                    let travellers = plan(world, &self.paces, until, false);
                    new_goals::suspend(world, &travellers)?;
                    flow.add(world.building(), travellers);
                }
                _ => {}
            }
        }
        let (travellers, progress) = flow.take(|_, _| true);
        land(world, &travellers, &progress)?;
        world.skip_to(until)
    }
}

type Between<'a> = &'a mut dyn FnMut(&mut World) -> Result<(), Error>;

/// The ways of those on the floor who walk before `until`, and `with_newcomers` of those who enter by then.
fn plan(world: &World, paces: &Paces, until: f64, with_newcomers: bool) -> Vec<Traveller> {
    let now = world.time();
    let sets_off = |agent: &Agent| agent.delay() > 0.0 && agent.start() + f64::from(agent.delay()) < until;
    let walks = |agent: &&Agent| (agent.status().is_underway() || sets_off(agent)) && agent.preferred_speed() > 0.0;
    let walking = world.agents().filter(walks);
    let is_due = |agent: &&Agent| {
        agent.status() == Status::Waiting
            && agent.start() < until
            && world.building().floor_at(agent.surface(), agent.position()).contains(agent.position())
    };
    let mut agents: Vec<&Agent> = walking.chain(world.absent().take_while(|_| with_newcomers).filter(is_due)).collect();
    // Sums of floats depend on their order, and the world's order depends on its past.
    agents.sort_by_cached_key(|agent| (agent.start().to_bits(), agent.number(), agent.id()));
    let reach = |agent: &Agent| agent.preferred_speed() * (until - now) as f32 + QUEUE_REACH;
    let mut travellers = Traveller::plan_all(world.planner(), &agents, paces, now, reach);
    let is_entering = |agent: &Agent| agent.status() == Status::Waiting && agent.delay() == 0.0;
    take_turns(travellers.iter_mut().zip(&agents).filter_map(|(one, agent)| is_entering(agent).then_some(one)));
    let enters = |(traveller, agent): &(Traveller, &Agent)| traveller.since - f64::from(agent.delay()) < until;
    travellers.into_iter().zip(agents).filter(enters).map(|(traveller, _)| traveller).collect()
}

/// Delays those who enter on one spot until whoever came before them has walked off it.
fn take_turns<'a>(entering: impl Iterator<Item = &'a mut Traveller>) {
    let mut free_at: BTreeMap<_, Cells<f64>> = BTreeMap::new();
    for traveller in entering {
        // Any two in a cell of this size would overlap.
        let spot = cell_at(traveller.start(), std::f32::consts::SQRT_2 * traveller.radius);
        let kind = (traveller.itinerary.footing_at(0.0).0, traveller.radius.to_bits());
        let free_at = free_at.entry(kind).or_default().entry(spot).or_insert(0.0);
        traveller.since = traveller.since.max(*free_at);
        *free_at = traveller.since + f64::from(3.0 * traveller.radius / traveller.speed.max(1e-3));
    }
}
