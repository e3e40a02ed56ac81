#![doc = include_str!("../README.md")]

mod id;
mod plan;
mod program;
mod quantity;
mod service;
mod signal;
mod state;
mod step;
mod waiting_area;

use std::sync::Arc;

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
use passerby_core::{AgentId, Building, Error, Goal, World};

pub use self::id::{JourneyId, ServiceId, SignalId, WaitingAreaId};
pub use self::plan::JourneysBuilder;
use self::plan::Plan;
pub use self::quantity::Quantity;
pub use self::service::{Service, Visit};
pub use self::signal::Signal;
pub use self::state::{Awaited, SavedJourneys};
use self::state::{State, Update};
pub use self::step::Step;
pub use self::waiting_area::WaitingArea;

/// Journeys, the places that they use, and who is how far along which. Call [`Journeys::update`] after every step, and
/// between the ticks of a jump.
///
/// Use them when people do more than walk to one goal. A `Crowd` makes the updates for you.
///
/// ```
/// use passerby_journeys::passerby_core::{Building, Floor};
/// use passerby_journeys::{Journeys, Step};
///
/// let mut plan = Journeys::builder();
/// let patrol = plan.journey([Step::forever([Step::go([0.0, 0.0]), Step::wait(5.0), Step::go([20.0, 0.0])])])?;
/// let journeys = plan.build(&Building::from(Floor::open())); // ready for `journeys.start(world, &[guard], patrol)`
/// # Ok::<(), passerby_journeys::passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Journeys {
    plan: Arc<Plan>,
    state: State,
    visits: Vec<Visit>,
}

impl JourneysBuilder {
    /// The journeys, with nobody on them yet. Lines and waiting areas are laid out on the building's floors as they are.
    pub fn build(self, building: &Building) -> Journeys {
        let plan = self.lay_out(building);
        Journeys { state: State::new(&plan), plan: Arc::new(plan), visits: Vec::new() }
    }
}

impl Journeys {
    /// Starts on a set of journeys.
    pub fn builder() -> JourneysBuilder {
        JourneysBuilder::default()
    }

    /// Sends `party` on a journey, after which each goes on to the goal that it has now. They choose alike, stand
    /// together, are served as one, and wait for each other at every stop.
    ///
    /// A journey ends early for someone who is removed, or is given a goal that does not [wait](Goal::and_wait).
    pub fn start(&mut self, world: &mut World, party: &[AgentId], journey: JourneyId) -> Result<(), Error> {
        let first =
            *self.plan.starts.get(journey.index()).ok_or_else(|| Error::invalid("journey", "is not one of these"))?;
        self.update_with(world).start(party, first)
    }

    /// Moves everybody on whose stage is over by the world's time.
    pub fn update(&mut self, world: &mut World) -> Result<(), Error> {
        if self.plan.starts.is_empty() { Ok(()) } else { self.update_with(world).run() }
    }

    /// Gives a signal in the next update, whatever its timetable.
    pub fn signal(&mut self, signal: SignalId) -> Result<(), Error> {
        self.state.give(signal)
    }

    /// The visits to services that have ended since the last call, in order.
    pub fn take_visits(&mut self) -> Vec<Visit> {
        std::mem::take(&mut self.visits)
    }

    /// How many parties stand in the line of each service, by [`ServiceId::index`].
    pub fn queue_lengths(&self) -> Vec<usize> {
        self.state.queue_lengths()
    }

    /// Everybody who is on a journey, each with the goal that follows it.
    pub fn travellers(&self) -> impl Iterator<Item = (AgentId, &Goal)> {
        self.state.travellers()
    }

    /// Whether everybody on a journey waits for a signal that its timetable will not give again.
    pub fn is_at_rest(&self) -> bool {
        self.state.is_at_rest(&self.plan)
    }

    /// Those who stand and wait on a journey, each with what for.
    pub fn waiting(&self) -> impl Iterator<Item = (AgentId, Awaited)> {
        self.state.waiting(&self.plan)
    }

    /// A copy of all that changes, to store beside the world's snapshot.
    pub fn save(&self) -> SavedJourneys {
        self.state.clone().into()
    }

    /// Goes back, or on, to a state that was saved from the same journeys.
    pub fn restore(&mut self, saved: SavedJourneys) -> Result<(), Error> {
        self.state = saved.checked(&self.plan)?;
        self.visits.clear();
        Ok(())
    }

    fn update_with<'a>(&'a mut self, world: &'a mut World) -> Update<'a> {
        Update { plan: &self.plan, state: &mut self.state, visits: &mut self.visits, world }
    }
}
