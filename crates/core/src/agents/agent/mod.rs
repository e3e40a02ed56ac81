mod footing;
mod read;

use glam::Vec2;
use serde::{Deserialize, Serialize};

pub(crate) use self::footing::Footing;
use crate::agents::route::Route;
use crate::agents::transit::Transit;
use crate::error::ensure_point;
use crate::{
    Activity, AgentId, BehaviourId, Error, Gaze, Goal, GroupId, LevelId, Memory, MemoryKey, Mobility, PUNCTUALITY,
    Signals, ensure_within,
};

/// 1 while an agent that had arrived is suspended.
pub(crate) const HAD_ARRIVED: MemoryKey<u8> = MemoryKey::new("core had arrived");

/// How an agent is getting on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// Not on the floor yet: its start time has not come, or its spot is taken.
    #[default]
    Waiting,
    /// On its way.
    Walking,
    /// On its way, but it has made no headway for ten seconds.
    Blocked,
    /// No way leads to its goal. It stands, and tries again when the floor changes.
    NoRoute,
    /// At its goal.
    Arrived,
    /// It has no goal.
    Idle,
    /// Its model returned something that is not a number.
    Faulted,
    /// The host moves it.
    Driven,
    /// Taken out of the step, for instance under fog of war.
    Suspended,
    /// Standing by, for its [delay](Agent::with_delay) or at a goal that [ends in waiting](Goal::and_wait).
    Standing,
    /// Standing before a lift.
    AwaitingLift,
    /// In a lift, or on a link of the host's. Nobody perceives it.
    Riding,
}

impl Status {
    /// Whether the agent is on the floor and trying to get somewhere.
    #[inline]
    pub fn is_underway(self) -> bool {
        matches!(self, Self::Walking | Self::Blocked | Self::Faulted)
    }
}

/// One person. Describe it with the `with_` methods, hand it to [`World::spawn`](crate::World::spawn), and read it
/// back with [`World::agent`](crate::World::agent).
///
/// Use one for everybody who walks, and a [driven](Self::driven) one for a body that you move yourself.
///
/// ```
/// use passerby_core::Agent;
///
/// let child = Agent::new([0.0, 0.0]).with_goal([10.0, 0.0]).with_speed(1.0).with_height(1.2);
/// assert_eq!(child.goal().destinations().len(), 1);
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agent {
    pub(crate) id: AgentId,
    pub(crate) number: u32,
    pub(crate) tag: u32,
    pub(crate) behaviour: BehaviourId,
    pub(crate) group: Option<GroupId>,
    pub(crate) cohesion: Option<f32>,
    pub(crate) radius: f32,
    pub(crate) preferred_speed: f32,
    pub(crate) start: f64,
    pub(crate) driven: bool,
    pub(crate) pinned_activity: Option<Activity>,
    pub(crate) goal: Goal,

    pub(crate) status: Status,
    pub(crate) position: Vec2,
    /// What rounding has dropped from `position`, so that small steps add up far from the origin.
    pub(crate) carry: Vec2,
    pub(crate) previous_position: Vec2,
    pub(crate) velocity: Vec2,
    pub(crate) wanted_velocity: Vec2,
    pub(crate) heading: Vec2,
    /// False until the agent has been given a heading or has turned to its first route.
    pub(crate) oriented: bool,
    pub(crate) gaze: Gaze,
    pub(crate) activity: Activity,
    pub(crate) signals: Signals,
    /// No wall is nearer than this, so most steps need not look for one.
    pub(crate) clearance: f32,
    pub(crate) route: Route,
    pub(crate) memory: Memory,

    #[serde(default)]
    pub(crate) mobility: Mobility,
    /// 0 once it is over.
    #[serde(default)]
    pub(crate) delay: f32,
    #[serde(default)]
    pub(crate) footing: Footing,
    #[serde(default)]
    pub(crate) transit: Option<Box<Transit>>,
    #[serde(default = "default_height")]
    pub(crate) height: f32,
    #[serde(default = "usual_spacing")]
    pub(crate) spacing: f32,
    /// Up and down, along the slope.
    #[serde(default)]
    pub(crate) stair_speeds: Option<[f32; 2]>,
}

fn usual_spacing() -> f32 {
    1.0
}

fn default_height() -> f32 {
    Agent::DEFAULT_HEIGHT
}

impl Agent {
    /// The radius of a body unless another is given, in metres.
    pub const DEFAULT_RADIUS: f32 = 0.16;
    /// The preferred speed unless another is given, in metres a second.
    pub const DEFAULT_SPEED: f32 = crate::USUAL_SPEED;
    /// The height unless another is given, in metres.
    pub const DEFAULT_HEIGHT: f32 = 1.7;

    /// Someone standing at `position`, with no goal.
    pub fn new(position: impl Into<Vec2>) -> Self {
        let position = position.into();
        Self {
            id: AgentId::default(),
            number: 0,
            tag: 0,
            behaviour: BehaviourId::default(),
            group: None,
            cohesion: None,
            radius: Self::DEFAULT_RADIUS,
            preferred_speed: Self::DEFAULT_SPEED,
            start: 0.0,
            driven: false,
            pinned_activity: None,
            goal: Goal::default(),
            status: Status::Waiting,
            position,
            carry: Vec2::ZERO,
            previous_position: position,
            velocity: Vec2::ZERO,
            wanted_velocity: Vec2::ZERO,
            heading: Vec2::X,
            oriented: false,
            gaze: Gaze::along(Vec2::X),
            activity: Activity::Walk,
            signals: Signals::default(),
            clearance: 0.0,
            route: Route::default(),
            memory: Memory::default(),
            mobility: Mobility::default(),
            delay: 0.0,
            footing: Footing::default(),
            transit: None,
            height: Self::DEFAULT_HEIGHT,
            spacing: usual_spacing(),
            stair_speeds: None,
        }
    }

    /// Sets where it is going: a point, a [`Place`](crate::Place) or a [`Goal`].
    #[must_use]
    pub fn with_goal(self, goal: impl Into<Goal>) -> Self {
        Self { goal: goal.into(), ..self }
    }

    /// Sets where it enters.
    #[must_use]
    pub fn with_position(self, position: impl Into<Vec2>) -> Self {
        Self { position: position.into(), ..self }
    }

    /// Sets the level on which it enters. Its goal names a level of its own, with [`Place::on`](crate::Place::on).
    #[must_use]
    pub fn with_level(self, level: LevelId) -> Self {
        Self { footing: Footing::on(level), ..self }
    }

    /// Sets which stairs, lifts and the like it takes.
    #[must_use]
    pub fn with_mobility(self, mobility: Mobility) -> Self {
        Self { mobility, ..self }
    }

    /// Sets its pre-movement time: the seconds for which it stands where it has entered.
    #[must_use]
    pub fn with_delay(self, delay: f32) -> Self {
        Self { delay, ..self }
    }

    /// Sets its preferred speed, in metres a second.
    #[must_use]
    pub fn with_speed(self, preferred_speed: f32) -> Self {
        Self { preferred_speed, ..self }
    }

    /// Sets its own speeds up and down a stair, in metres a second along the slope. Otherwise they follow from its
    /// preferred speed, as they also do on a stair that has [speeds of its own](crate::Flight::with_speed_up).
    #[must_use]
    pub fn with_stair_speeds(self, up: f32, down: f32) -> Self {
        Self { stair_speeds: Some([up, down]), ..self }
    }

    /// Sets how much room it keeps in a crowd, from 0.5 to 4: 1 for a volunteer in a laboratory, and more for most
    /// people. A crowd slows it as one that is this many times as dense would.
    #[must_use]
    pub fn with_spacing(self, spacing: f32) -> Self {
        Self { spacing, ..self }
    }

    /// Sets the radius of its body, in metres.
    #[must_use]
    pub fn with_radius(self, radius: f32) -> Self {
        Self { radius, ..self }
    }

    /// Sets the height of its eye and of the top of its head, from 0.3 to 2.9 m.
    #[must_use]
    pub fn with_height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// Sets the time at which it enters, in seconds. Someone who enters after time 0 comes in walking.
    #[must_use]
    pub fn with_start(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// Sets the way it faces at first. Otherwise it faces along its route.
    #[must_use]
    pub fn with_heading(self, heading: impl Into<Vec2>) -> Self {
        let heading = heading.into().normalize();
        Self { heading, gaze: Gaze::along(heading), oriented: true, ..self }
    }

    /// Sets its velocity at first, and turns it that way.
    #[must_use]
    pub fn with_velocity(self, velocity: impl Into<Vec2>) -> Self {
        let velocity = velocity.into();
        let agent = Self { velocity, ..self };
        velocity.try_normalize().into_iter().fold(agent, Self::with_heading)
    }

    /// Puts it in a group.
    #[must_use]
    pub fn with_group(self, group: GroupId) -> Self {
        Self { group: Some(group), ..self }
    }

    /// Sets how closely it keeps to its group, from 0 to 3. With a cohesion, an agent that strays leaves the group.
    #[must_use]
    pub fn with_cohesion(self, cohesion: f32) -> Self {
        Self { cohesion: Some(cohesion), ..self }
    }

    /// Pins its activity, which its model otherwise chooses.
    #[must_use]
    pub fn with_activity(self, activity: Activity) -> Self {
        Self { activity, pinned_activity: Some(activity), ..self }
    }

    /// Gives it another behaviour than the world's first.
    #[must_use]
    pub fn with_behaviour(self, behaviour: BehaviourId) -> Self {
        Self { behaviour, ..self }
    }

    /// Sets its [number](Self::number). Keep numbers unique.
    #[must_use]
    pub fn with_number(self, number: u32) -> Self {
        Self { number, ..self }
    }

    /// Attaches a value of the host's, which the world never reads.
    #[must_use]
    pub fn with_tag(self, tag: u32) -> Self {
        Self { tag, ..self }
    }

    /// Hands it to the host, who moves it with [`World::place`](crate::World::place). Others see and avoid it, and
    /// nothing displaces it.
    #[must_use]
    pub fn driven(self) -> Self {
        Self { driven: true, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        ensure_point("position", self.position)?;
        ensure_within("radius", self.radius, 0.01..=10.0)?;
        ensure_within("height", self.height, 0.3..=2.9)?;
        ensure_within("speed", self.preferred_speed, 0.0..=100.0)?;
        ensure_within("spacing", self.spacing, 0.5..=4.0)?;
        self.stair_speeds.iter().flatten().try_for_each(|&speed| ensure_within("stair speed", speed, 0.05..=10.0))?;
        ensure_within("velocity", self.velocity.length(), 0.0..=1000.0)?;
        ensure_within("start", self.start as f32, 0.0..=1e9)?;
        ensure_within("delay", self.delay, 0.0..=1e9)?;
        self.transit.iter().try_for_each(|transit| transit.goal.validate())?;
        ensure_within("cohesion", self.cohesion.unwrap_or(0.0), 0.0..=3.0)?;
        ensure_within("carry", self.carry.length(), 0.0..=1.0)?;
        if !self.heading.is_finite() {
            return Err(Error::invalid("heading", "must be a direction"));
        }
        self.goal.validate()
    }

    /// The status of an agent on the floor that has just been given its goal.
    pub(crate) fn first_status(&self) -> Status {
        match (&self.transit, self.goal.destinations.is_empty()) {
            _ if self.driven => Status::Driven,
            (Some(transit), _) if transit.is_aboard => Status::Riding,
            _ if self.delay > 0.0 => Status::Standing,
            (_, false) => Status::Walking,
            (Some(_), true) => Status::AwaitingLift,
            (None, true) if self.goal.waits() => Status::Standing,
            (None, true) => Status::Idle,
        }
    }

    /// Sends it to `goal` from now on.
    pub(crate) fn redirect(&mut self, goal: Goal) {
        (self.goal, self.route) = (goal, Route::default());
        if !matches!(self.status, Status::Waiting | Status::Suspended) {
            self.status = self.first_status();
        }
    }

    /// Sets off, if its delay is over by `time`.
    #[inline]
    pub(crate) fn end_delay(&mut self, time: f64) {
        if self.delay > 0.0 && time + PUNCTUALITY >= self.start + f64::from(self.delay) {
            let waits_here = self.goal.destinations.is_empty();
            self.goal
                .wait
                .iter_mut()
                .for_each(|wait| wait.since = waits_here.then_some(self.start + f64::from(self.delay)));
            self.delay = 0.0;
            self.status = self.first_status();
        }
    }

    pub(crate) fn plan_again(&mut self) {
        self.route.forget();
        if self.status == Status::NoRoute {
            self.status = Status::Walking;
        }
    }

    #[inline]
    pub(crate) fn stands_on(&self, level: LevelId) -> bool {
        self.footing.surface == level.into() && self.status != Status::Riding
    }

    /// The speed that it would walk at alone, where it is.
    #[inline]
    pub(crate) fn free_speed(&self) -> f32 {
        self.preferred_speed * self.footing.pace
    }

    /// Puts the agent somewhere else, and drops whatever was only true of the old place.
    pub(crate) fn move_to(&mut self, position: Vec2, velocity: Vec2) {
        let distance = self.position.distance(position);
        self.clearance = (self.clearance - distance).max(0.0);
        (self.position, self.carry, self.velocity) = (position, Vec2::ZERO, velocity);
        if distance > 1.0 {
            self.previous_position = position;
            self.route.forget();
        }
    }
}
