use glam::Vec2;

use crate::perception::horizon::Viewpoint;
use crate::spatial::by_chart::Indexes;
use crate::spatial::strips::{Index, Query};
use crate::{Agent, Body, Building, Floor, Horizon, Nearby};

/// The world as it stood at the start of a step, for perceptions and routers to search. Steering models never get it.
///
/// It is always flat. In a [`Building`] there are several, each with [what lies round](Building::floor_at) those whom
/// it serves, and the bodies on that.
#[derive(Clone, Copy, Debug)]
pub struct Scene<'a> {
    pub(crate) floor: &'a Floor,
    pub(crate) index: &'a Index,
    pub(crate) indexes: &'a Indexes,
    pub(crate) building: &'a Building,
    pub(crate) chart: u32,
    pub(crate) seed: u64,
    pub(crate) time: f64,
}

impl<'a> Scene<'a> {
    /// The floor.
    #[inline]
    pub fn floor(&self) -> &'a Floor {
        self.floor
    }

    /// The building that it shows a part of.
    #[inline]
    pub fn building(&self) -> &'a Building {
        self.building
    }

    /// The scene of the same step that serves `viewer`. On one floor it is always this one.
    #[inline]
    #[must_use]
    pub fn serving(&self, viewer: &Agent) -> Self {
        let chart = self.building.chart_at(viewer.footing.surface, viewer.position);
        Self { floor: self.building.chart_floor(chart), index: self.indexes.of(chart), chart, ..*self }
    }

    /// Tells it from the other scenes of its step.
    #[inline]
    pub fn number(&self) -> u32 {
        self.chart
    }

    /// The world's seed.
    #[inline]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The time, in seconds.
    #[inline]
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Everyone on the floor or just through a [doorway](crate::Place::doorway), sorted by place. An index into this
    /// list is good for one step.
    #[inline]
    pub fn bodies(&self) -> &'a [Body] {
        &self.index.bodies
    }

    /// The radius of the largest body.
    #[inline]
    pub fn largest_radius(&self) -> f32 {
        self.index.largest_radius
    }

    /// Finds everyone whose centre is within `range` of `point`, walls or no walls.
    #[inline]
    pub fn bodies_within(&self, point: Vec2, range: f32, found: &mut Nearby) {
        self.index.query(Query::disc(point, range), found);
    }

    /// Finds everyone else whose centre is within `range` of `viewer`, walls or no walls.
    #[inline]
    pub fn bodies_round(&self, viewer: &Agent, range: f32, found: &mut Nearby) {
        self.index.query(Query::round(viewer.position, range), found);
    }

    /// As [`Self::bodies_round`], less those who are wholly behind a viewer facing along the unit vector `facing`.
    #[inline]
    pub fn bodies_before(&self, viewer: &Agent, facing: Vec2, range: f32, found: &mut Nearby) {
        let query = Query { facing, behind: self.index.largest_radius, ..Query::round(viewer.position, range) };
        self.index.query(query, found);
    }

    /// Works out which walls `viewer` can see within `range`, and what they hide.
    #[inline]
    pub fn survey(&self, viewer: &Agent, range: f32, horizon: &mut Horizon) {
        self.survey_before(viewer, Vec2::ZERO, range, horizon);
    }

    /// As [`Self::survey`] at half the cost, and right only for the directions with some part along `facing`.
    #[inline]
    pub fn survey_before(&self, viewer: &Agent, facing: Vec2, range: f32, horizon: &mut Horizon) {
        if viewer.clearance >= range {
            horizon.clear();
        } else {
            horizon.survey(self.floor, Viewpoint { eye: viewer.position, facing, range });
        }
    }

    /// The other members of the agent's group who are on the floor.
    #[inline]
    pub fn companions(&self, agent: &Agent) -> impl Iterator<Item = &'a Body> + Clone + use<'a> {
        let (index, id) = (self.index, agent.id);
        let members = agent.group.into_iter().flat_map(|group| index.members(group));
        members.map(|at| &index.bodies[at]).filter(move |body| body.id != id)
    }
}
