use glam::Vec2;

use super::{Agent, HAD_ARRIVED, Status};
use crate::{Activity, AgentId, BehaviourId, Gaze, Goal, GroupId, LevelId, Mobility, Place, Surface, Transfer};

/// Reading an agent.
impl Agent {
    /// Its id in the world.
    #[inline]
    pub fn id(&self) -> AgentId {
        self.id
    }

    /// Its number in output files and random draws. Unless one was given, agents count from 1 in order of spawning.
    #[inline]
    pub fn number(&self) -> u32 {
        self.number
    }

    /// See [`Self::with_spacing`].
    #[inline]
    pub fn spacing(&self) -> f32 {
        self.spacing
    }

    /// The host's value.
    #[inline]
    pub fn tag(&self) -> u32 {
        self.tag
    }

    /// How it is getting on.
    #[inline]
    pub fn status(&self) -> Status {
        self.status
    }

    /// Where the centre of its body is.
    #[inline]
    pub fn position(&self) -> Vec2 {
        self.position
    }

    /// Where it was a `fraction` of the way through the last step, for drawing between steps.
    #[inline]
    pub fn position_between(&self, fraction: f32) -> Vec2 {
        self.previous_position.lerp(self.position, fraction)
    }

    /// The level that it is on or, on a flight or in a lift, the nearer one.
    #[inline]
    pub fn level(&self) -> LevelId {
        self.footing.level
    }

    /// What it stands on or, while it is [riding](Status::Riding), last stood on.
    #[inline]
    pub fn surface(&self) -> Surface {
        self.footing.surface
    }

    /// The height of what it stands on, in metres.
    #[inline]
    pub fn elevation(&self) -> f32 {
        self.footing.elevation
    }

    /// As [`Self::position_between`], for its height.
    #[inline]
    pub fn elevation_between(&self, fraction: f32) -> f32 {
        self.footing.previous_elevation + (self.footing.elevation - self.footing.previous_elevation) * fraction
    }

    /// Whether an escalator, a lift or the host carries it, so that it moves without walking.
    #[inline]
    pub fn is_riding(&self) -> bool {
        self.status == Status::Riding || self.footing.belt != Vec2::ZERO
    }

    /// Whether it stays at the goal that it has reached. Unlike the status, this holds while it is suspended too.
    pub fn has_arrived(&self) -> bool {
        let was_there =
            || self.memory.get(HAD_ARRIVED) == Some(1) && self.goal.destinations.contains(&self.route.place);
        self.status == Status::Arrived || (self.status == Status::Suspended && was_there())
    }

    /// The ride that it waits for, or is on.
    pub fn transfer(&self) -> Option<Transfer> {
        self.transit.as_ref().map(|transit| transit.transfer)
    }

    /// Which stairs, lifts and the like it takes.
    #[inline]
    pub fn mobility(&self) -> Mobility {
        self.mobility
    }

    /// For how many seconds after its [start](Self::start) it stands; 0 once it has set off.
    #[inline]
    pub fn delay(&self) -> f32 {
        self.delay
    }

    /// When it got to a goal that [ends in waiting](Goal::and_wait), if it has.
    pub fn waiting_since(&self) -> Option<f64> {
        let is_there = self.goal().destinations.is_empty() && self.status != Status::Waiting && self.delay == 0.0;
        self.goal().wait.filter(|_| is_there).map(|wait| wait.since.unwrap_or(self.start).max(self.start))
    }

    /// How it moves, in metres a second.
    #[inline]
    pub fn velocity(&self) -> Vec2 {
        self.velocity
    }

    /// The velocity its model last asked for, before limits and contacts.
    #[inline]
    pub fn wanted_velocity(&self) -> Vec2 {
        self.wanted_velocity
    }

    /// The way its body faces: always a unit vector.
    #[inline]
    pub fn heading(&self) -> Vec2 {
        self.heading
    }

    /// Where it looks.
    #[inline]
    pub fn gaze(&self) -> Gaze {
        self.gaze
    }

    /// What its upper body is doing.
    #[inline]
    pub fn activity(&self) -> Activity {
        self.activity
    }

    /// The activity that the host fixed, if any.
    #[inline]
    pub fn pinned_activity(&self) -> Option<Activity> {
        self.pinned_activity
    }

    /// The radius of its body, in metres.
    #[inline]
    pub fn radius(&self) -> f32 {
        self.radius
    }

    /// The height of its eye and of the top of its head, in metres.
    #[inline]
    pub fn height(&self) -> f32 {
        self.height
    }

    /// The speed it would walk at alone, in metres a second.
    #[inline]
    pub fn preferred_speed(&self) -> f32 {
        self.preferred_speed
    }

    /// When it entered or, while it waits, when it is due.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// Where it is going.
    pub fn goal(&self) -> &Goal {
        self.transit.as_ref().map_or(&self.goal, |transit| &transit.goal)
    }

    /// The waypoint or destination that its route leads to or, once it has arrived, has led to.
    pub fn bound_for(&self) -> &Place {
        &self.route.place
    }

    /// Its group.
    #[inline]
    pub fn group(&self) -> Option<GroupId> {
        self.group
    }

    /// How closely it keeps to its group, if that was set.
    #[inline]
    pub fn cohesion(&self) -> Option<f32> {
        self.cohesion
    }

    /// Which of the world's behaviours steers it.
    #[inline]
    pub fn behaviour(&self) -> BehaviourId {
        self.behaviour
    }

    /// The points that remain of its route to the next waypoint, lift or destination.
    pub fn route(&self) -> impl Iterator<Item = Vec2> {
        self.route.points()
    }
}
