use passerby_core::{Goal, Place};

use crate::{Quantity, ServiceId, SignalId, WaitingAreaId};

/// One step of a journey.
#[derive(Clone, Debug)]
#[must_use]
pub struct Step(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Go(Place),
    Wait(Option<WaitingAreaId>, Until),
    Serve(ServiceId),
    Branch(Rule, Vec<Vec<Step>>),
    Repeat(Option<Quantity>, Vec<Step>),
    Finish(Goal),
}

#[derive(Clone, Debug)]
pub(crate) enum Until {
    Elapsed(Quantity),
    Signal(SignalId),
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Shares(Vec<f32>),
    InTurn,
    ShortestQueue,
}

impl Step {
    /// Walk to a place, as to a [waypoint](Goal::via).
    pub fn go(place: impl Into<Place>) -> Self {
        Self(Kind::Go(place.into()))
    }

    /// Stand for so many seconds, where the step before has ended.
    pub fn wait(seconds: impl Into<Quantity>) -> Self {
        Self(Kind::Wait(None, Until::Elapsed(seconds.into())))
    }

    /// Stand there until a signal is given.
    pub fn wait_for(signal: SignalId) -> Self {
        Self(Kind::Wait(None, Until::Signal(signal)))
    }

    /// Find a place in a waiting area, and leave so many seconds after getting to the area.
    pub fn wait_in(area: WaitingAreaId, seconds: impl Into<Quantity>) -> Self {
        Self(Kind::Wait(Some(area), Until::Elapsed(seconds.into())))
    }

    /// Find a place in a waiting area, and leave when a signal is given.
    pub fn wait_in_for(area: WaitingAreaId, signal: SignalId) -> Self {
        Self(Kind::Wait(Some(area), Until::Signal(signal)))
    }

    /// Join the line of a service, and be served.
    pub fn serve(service: ServiceId) -> Self {
        Self(Kind::Serve(service))
    }

    /// Take one of the branches by chance, each in proportion to its share.
    pub fn by_shares(branches: impl IntoIterator<Item = (f32, Vec<Self>)>) -> Self {
        let (shares, branches) = branches.into_iter().unzip();
        Self(Kind::Branch(Rule::Shares(shares), branches))
    }

    /// Take the branch after the one that the last to come here took.
    pub fn in_turn(branches: impl IntoIterator<Item = Vec<Self>>) -> Self {
        Self(Kind::Branch(Rule::InTurn, branches.into_iter().collect()))
    }

    /// Take the branch whose first service has the fewest people for each desk, those on their way to it included.
    pub fn by_shortest_queue(branches: impl IntoIterator<Item = Vec<Self>>) -> Self {
        Self(Kind::Branch(Rule::ShortestQueue, branches.into_iter().collect()))
    }

    /// Do `steps` so many times, rounded to a whole number.
    pub fn repeat(times: impl Into<Quantity>, steps: impl IntoIterator<Item = Self>) -> Self {
        Self(Kind::Repeat(Some(times.into()), steps.into_iter().collect()))
    }

    /// Do `steps` over and over, until one of them [finishes](Self::finish) the journey.
    pub fn forever(steps: impl IntoIterator<Item = Self>) -> Self {
        Self(Kind::Repeat(None, steps.into_iter().collect()))
    }

    /// End the journey, and make for this goal instead of one's own.
    pub fn finish(goal: impl Into<Goal>) -> Self {
        Self(Kind::Finish(goal.into()))
    }
}
