//! What changes about a lift, and where it goes next: collective control, as most lifts have.

use serde::{Deserialize, Serialize};

use crate::{AgentId, Transfer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Phase {
    #[default]
    Idle,
    Travelling {
        to: usize,
    },
    Opening,
    Alighting,
    Boarding,
    Closing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Stage {
    Unplaced,
    Waiting,
    Called,
    Aboard,
    Leaving,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Passenger {
    pub(super) id: AgentId,
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) stage: Stage,
    /// The number of its place in the car.
    pub(super) place: usize,
    /// How many people's room it takes up. That follows from its body.
    #[serde(skip)]
    pub(super) load: f32,
}

impl Passenger {
    pub(super) fn is_in_the_car(&self) -> bool {
        matches!(self.stage, Stage::Aboard | Stage::Leaving)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Car {
    pub(super) phase: Phase,
    /// When the phase began, and when the next thing in it is due.
    pub(super) since: f64,
    pub(super) until: f64,
    /// Where it is, or has last been.
    pub(super) stop: usize,
    pub(super) is_upward: bool,
    /// In the order in which they came.
    pub(super) passengers: Vec<Passenger>,
}

impl Car {
    pub(crate) fn join(&mut self, id: AgentId, Transfer { from, to, .. }: Transfer) {
        self.passengers.retain(|one| one.id != id);
        self.passengers.push(Passenger { id, from, to, stage: Stage::Unplaced, place: 0, load: 1.0 });
    }

    /// The load of those who wait at a stop.
    pub(crate) fn waiting_at(&self, stop: usize) -> f32 {
        self.waiting().filter(|one| one.from == stop).map(|one| one.load).sum()
    }

    pub(crate) fn leaving(&self) -> impl Iterator<Item = AgentId> {
        self.passengers.iter().filter(|one| one.stage == Stage::Leaving).map(|one| one.id)
    }

    /// Whether it fits a link with this many stops, as it may not in a snapshot from elsewhere.
    pub(crate) fn is_sound(&self, stops: usize) -> bool {
        let next = if let Phase::Travelling { to } = self.phase { to } else { self.stop };
        let is_sound = |one: &Passenger| one.from.max(one.to) < stops && one.from != one.to;
        self.stop.max(next) < stops && (self.since + self.until).is_finite() && self.passengers.iter().all(is_sound)
    }

    pub(super) fn count(&self, stage: Stage) -> usize {
        self.passengers.iter().filter(|one| one.stage == stage).count()
    }

    pub(super) fn load(&self, stage: Stage) -> f32 {
        self.passengers.iter().filter(|one| one.stage == stage).map(|one| one.load).sum()
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = &Passenger> {
        self.passengers.iter().filter(|one| !one.is_in_the_car())
    }

    /// Keeps its direction while anybody wants it to.
    pub(super) fn choose_direction(&mut self, capacity: u32, elevation: impl Fn(usize) -> f32) {
        if self.next_ahead(capacity, &elevation, true).is_none() {
            self.is_upward = !self.is_upward;
        }
    }

    /// The stop to open at next. Having just closed, it does not open again while it has anybody in it.
    pub(super) fn next_stop(&mut self, capacity: u32, elevation: impl Fn(usize) -> f32) -> Option<usize> {
        self.choose_direction(capacity, &elevation);
        self.next_ahead(capacity, &elevation, self.count(Stage::Aboard) == 0)
    }

    fn next_ahead(&self, capacity: u32, elevation: &impl Fn(usize) -> f32, may_stay: bool) -> Option<usize> {
        let is_onward = |from: usize, to: usize| from != to && (elevation(to) > elevation(from)) == self.is_upward;
        let distance = |&stop: &usize| (elevation(stop) - elevation(self.stop)).abs().to_bits();
        let aboard = self.passengers.iter().filter(|one| one.stage == Stage::Aboard).map(|one| one.to);
        let calls = || self.waiting().filter(|one| one.load <= capacity as f32 - self.load(Stage::Aboard));
        let alike = calls().filter(|one| is_onward(one.from, one.to)).map(|one| one.from);
        let nearest = aboard
            .chain(alike)
            .filter(|&stop| is_onward(self.stop, stop) || (may_stay && stop == self.stop))
            .min_by_key(distance);
        let turning = || calls().map(|one| one.from).filter(|&stop| is_onward(self.stop, stop)).max_by_key(distance);
        nearest.or_else(|| turning().filter(|_| self.count(Stage::Aboard) == 0))
    }
}
