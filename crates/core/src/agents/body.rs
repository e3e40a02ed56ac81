use glam::Vec2;

use crate::{Activity, Agent, AgentId, GroupId, Signals, Status};

/// An agent as others find it at the start of a step.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Body {
    /// Where it is.
    pub position: Vec2,
    /// How it moves.
    pub velocity: Vec2,
    /// Its size.
    pub radius: f32,
    /// How tall it is.
    pub height: f32,
    /// The way it faces.
    pub heading: Vec2,
    /// The way it looks.
    pub gaze: Vec2,
    /// The way its route leads; zero if it is going nowhere.
    pub course: Vec2,
    /// The speed it would walk at alone.
    pub preferred_speed: f32,
    /// What it shows of its intentions.
    pub signals: Signals,
    /// Its id.
    pub id: AgentId,
    /// Its number, which breaks ties the same way in every run.
    pub number: u32,
    /// Its group.
    pub group: Option<GroupId>,
    /// How it is getting on.
    pub status: Status,
    /// What its upper body is doing.
    pub activity: Activity,
    /// The centre of the place it is bound for, or has reached.
    pub(crate) destination: Vec2,
}

impl From<&Agent> for Body {
    #[inline]
    fn from(agent: &Agent) -> Self {
        Self {
            position: agent.position,
            velocity: agent.velocity,
            radius: agent.radius,
            height: agent.height,
            heading: agent.heading,
            gaze: agent.gaze.direction,
            course: if agent.status.is_underway() { agent.route.course } else { Vec2::ZERO },
            preferred_speed: agent.preferred_speed,
            signals: agent.signals,
            id: agent.id,
            number: agent.number,
            group: agent.group,
            status: agent.status,
            activity: agent.activity,
            destination: agent.route.place.centre(),
        }
    }
}
