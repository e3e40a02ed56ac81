use crate::{AgentId, LinkId};

/// Something that happened to an agent during a step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Who it happened to.
    pub agent: AgentId,
    /// That agent's [number](crate::Agent::number), which outlives its id.
    pub number: u32,
    /// When, in seconds.
    pub time: f64,
    /// What happened.
    pub kind: EventKind,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EventKind {
    /// The agent stepped on to the floor.
    Entered,
    /// The agent passed one of its waypoints, or got to where it is to wait.
    Waypoint,
    /// The agent reached its goal.
    Arrived,
    /// The agent walked into this other one. Both get the event.
    Bump(AgentId),
    /// The agent agreed with this other one on which side to pass.
    Coordination(AgentId),
    /// The agent began to talk.
    TalkBegins,
    /// The agent's model returned something that is not a number. The agent stands still until it recovers.
    Fault,
    /// The agent got into this lift, or is at this link for the host to take it along.
    EntersLink(LinkId),
    /// The agent is at the far end, and walks on.
    LeavesLink(LinkId),
}
