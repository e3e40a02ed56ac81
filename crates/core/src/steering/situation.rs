use glam::Vec2;

use crate::{Activity, Agent, AgentId, Body, Connector, Gaze, Random, Scene, Sighting, Signals, Surface, Wall};

/// All that a steering model knows when it decides for one agent.
///
/// A model that wraps another can copy it and change the public fields before passing it on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Situation<'a> {
    /// The agent itself.
    pub agent: &'a Agent,
    /// What it perceives.
    pub sightings: &'a [Sighting],
    /// The people and walls within a hand's breadth of its body, felt whichever way it looks.
    pub touching: &'a [Sighting],
    /// The unit vector along its route.
    pub course: Vec2,
    /// The speed it wants now: its preferred speed, less on a stair or as it draws up at a goal, and 0 if it is going nowhere.
    pub speed: f32,
    /// The length of the route to its next waypoint or destination, in metres.
    pub distance: f32,
    /// The length of the route to its next turn, or else to its end. A wall farther off than this is no threat.
    pub next_turn: f32,
    /// For how many seconds it has made no headway along its route.
    pub stalled: f32,
    /// Whom it has just bumped into.
    pub bumped: Option<AgentId>,
    /// The length of this step, in seconds: at most [`REACTION_TIME`](crate::REACTION_TIME).
    pub dt: f32,
    pub(crate) scene: &'a Scene<'a>,
}

impl<'a> Situation<'a> {
    /// The time, in seconds.
    #[inline]
    pub fn time(&self) -> f64 {
        self.scene.time
    }

    /// The slope of the flight that the agent is on, or stepping on to or off: negative on the way down.
    #[inline]
    pub fn slope(&self) -> f32 {
        self.agent.footing.slope
    }

    /// The unit vector along the flight that the agent is on, on the side of its course. Elsewhere it is the course.
    #[inline]
    pub fn along_flight(&self) -> Vec2 {
        let Surface::Flight(flight) = self.agent.footing.surface else { return self.course };
        let axis = self.scene.building.flight(flight).axis().normalize_or(self.course);
        if axis.dot(self.course) < 0.0 { -axis } else { axis }
    }

    /// Whether the agent is on a stair or an escalator, or within `range` metres of the end of one.
    pub fn is_near_steps(&self, range: f32) -> bool {
        let (building, Agent { position, footing, .. }) = (self.scene.building, self.agent);
        building.flight_ends(footing.level).iter().any(|&(index, end)| {
            let flight = building.flight(index);
            let [from, to] = flight.lines()[end];
            flight.kind() != Connector::Ramp
                && (footing.surface == Surface::Flight(index)
                    || Wall { from, to }.nearest(*position).distance(*position) <= range)
        })
    }

    /// The velocity that the agent would have on an empty floor.
    #[inline]
    pub fn preferred_velocity(&self) -> Vec2 {
        self.course * self.speed
    }

    /// The unit vector that takes the route's next corner down the middle of the passage, not tight against the wall,
    /// but no more than `widest` metres out from it.
    #[inline]
    pub fn wide_course(&self, widest: f32) -> Vec2 {
        self.agent.route.wide_course(self.agent.position, widest)
    }

    /// The body in a sighting, if it is of one.
    #[inline]
    pub fn body(&self, sighting: &Sighting) -> Option<&'a Body> {
        sighting.body(self.scene)
    }

    /// The other members of the agent's group, whose whereabouts it knows without looking.
    #[inline]
    pub fn companions(&self) -> impl Iterator<Item = &'a Body> + Clone + use<'a> {
        self.scene.companions(self.agent)
    }

    /// Random numbers for this agent and `purpose` that are the same in every step: for lasting traits.
    #[inline]
    pub fn lasting_random(&self, purpose: &str) -> Random {
        Random::new(self.scene.seed, self.agent.number.into(), purpose)
    }

    /// Random numbers for this agent, `purpose` and step.
    #[inline]
    pub fn random(&self, purpose: &str) -> Random {
        self.lasting_random(purpose).fork(self.scene.time.to_bits())
    }

    /// Random numbers for `purpose` that are the same in every step and for every member of the agent's group.
    pub fn group_random(&self, purpose: &str) -> Random {
        match self.agent.group {
            Some(group) => Random::new(self.scene.seed, 1 << 32 | u64::from(group.0), purpose),
            None => self.lasting_random(purpose),
        }
    }
}

/// What a steering model decides. Start from [`Intent::new`] and set what else the model cares about.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Intent {
    /// The velocity wanted. The world limits speed and acceleration, and keeps bodies apart and off the walls.
    pub velocity: Vec2,
    /// Set by a model that wraps another and revises its velocity: the one asked for. See [`Revisions`](crate::Revisions).
    pub asked: Option<Vec2>,
    /// The velocity of someone who is not under way, whose `velocity` is not heeded: to make way, and to go back.
    pub step_aside: Vec2,
    /// The way to face, if not along the velocity.
    pub facing: Option<Vec2>,
    /// Where to look, if not along the heading. If the body turns in this step, the head turns with it.
    pub gaze: Option<Gaze>,
    /// A new activity. A pinned one overrules it.
    pub activity: Option<Activity>,
    /// What others can read from the agent in the next step.
    pub signals: Signals,
    /// Whom the agent is paying attention to because it is avoiding them.
    pub avoiding: Option<AgentId>,
    /// Whom it has just agreed sides with.
    pub coordinating: Option<AgentId>,
    /// Whether it leaves its group for good.
    pub leaves_group: bool,
}

impl Intent {
    /// Walk at `velocity`.
    #[inline]
    pub fn new(velocity: Vec2) -> Self {
        Self { velocity, ..Self::default() }
    }

    #[inline]
    pub(crate) fn is_finite(&self) -> bool {
        let gaze = self.gaze.map_or(Vec2::ZERO, |gaze| gaze.direction + gaze.pitch);
        (self.velocity
            + self.step_aside
            + self.facing.unwrap_or_default()
            + gaze
            + self.signals.sidestep
            + self.signals.urgency)
            .is_finite()
    }
}
