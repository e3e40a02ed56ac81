//! Fog of war, which is a level of detail: agents that nobody can see are taken out of the step, and put back when they could be seen.

mod hidden_agent;
mod hidden_agents;
mod saved;
mod shared_queue;
mod traffic;
mod v1;
mod viewer;

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec2;
use passerby_core::{Agent, AgentId, Building, Error, LevelId, Parameters, Random, Status, World, parameters};
use serde::{Deserialize, Serialize};

use self::hidden_agent::{HORIZON, HiddenAgent};
use self::hidden_agents::HiddenAgents;
use self::saved::Saved;
use self::traffic::Traffic;
use self::viewer::Sight;
pub use self::viewer::{Viewer, ViewerId};
use crate::cells::cell_at;
use crate::travel::{Traveller, land};
use crate::{Jumping, Paces};

/// Someone this near to the ride that they are making for, in metres, is stepped. So is anyone at it or on it.
const NEAR_A_RIDE: f32 = 8.0;

parameters! {
    /// The cells in which fog lifts.
    pub struct FogGrid {
        /// The side of a cell of the floor.
        cell: f32 = 2.0, "m", 0.5 => 1000.0;
        /// How many fog cells lie along that side.
        subdivision: u32 = 2, "", 1.0 => 16.0;
    }
}

/// Fog over a world. Call [`Fog::update`] after every step or jump, and save it beside the world's snapshot.
///
/// A hidden agent is reckoned to walk its route at a steady speed, but it queues at openings and keeps single file in
/// narrow corridors. A group is hidden and woken as one.
///
/// Use it as a level of detail, when most of a crowd is far from any camera.
///
/// ```
/// use passerby_fastforward::{Fog, FogGrid, Viewer};
///
/// # use passerby_core::{Agent, Behaviour, World};
/// # use passerby_fastforward::{BioCrowds, Markers};
/// # let mut world = World::builder(Behaviour::new(Markers::default(), BioCrowds::default())?).build();
/// let walker = world.spawn(Agent::new([0.0, 0.0]).with_goal([100.0, 0.0]))?;
/// let mut fog = Fog::new(FogGrid::default())?;
/// fog.add_viewer(Viewer::round([50.0, 0.0], 10.0))?;
/// world.step(0.1)?;
/// assert_eq!(fog.update(&mut world)?.hidden, [walker]);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub struct Fog {
    grid: FogGrid,
    paces: Paces,
    viewers: BTreeMap<ViewerId, Viewer>,
    viewers_added: u64,
    hidden_agents: HiddenAgents,
    traffic: Traffic,
    /// The time of the last update, and a hash of the walls then.
    time: f64,
    walls: u64,
    floor_revision: Option<u64>,
    sight: Sight,
}

/// Who came into sight and who left it in one [`Fog::update`], in order of their ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FogChanges {
    /// Those who are back on the floor.
    pub woken: Vec<AgentId>,
    /// Those who were taken off it.
    pub hidden: Vec<AgentId>,
}

impl Fog {
    /// Fog everywhere, with nobody hidden yet.
    pub fn new(grid: FogGrid) -> Result<Self, Error> {
        grid.check_ranges()?;
        let (paces, viewers, viewers_added, traffic, time, walls, floor_revision, sight) = Default::default();
        let hidden_agents = HiddenAgents::new(grid.cell / grid.subdivision as f32);
        Ok(Self { grid, paces, viewers, viewers_added, hidden_agents, traffic, time, walls, floor_revision, sight })
    }

    /// Sets how much groups and phones slow hidden people.
    pub fn with_paces(self, paces: Paces) -> Result<Self, Error> {
        paces.check_ranges()?;
        Ok(Self { paces, ..self })
    }

    /// Sets how the hidden queue: by `door_flow`, `measure_doors`, `queue_density`, `passing_room` and `time_gap`,
    /// as in a jump.
    pub fn with_queues(mut self, jumping: &Jumping) -> Result<Self, Error> {
        jumping.check_ranges()?;
        self.traffic.rules = jumping.into();
        Ok(self)
    }

    /// Adds a viewer, which sees from the next update on.
    pub fn add_viewer(&mut self, viewer: Viewer) -> Result<ViewerId, Error> {
        viewer.validate(self.cell_size())?;
        self.viewers_added += 1;
        self.viewers.insert(ViewerId(self.viewers_added), viewer);
        Ok(ViewerId(self.viewers_added))
    }

    /// Puts a viewer somewhere else.
    pub fn move_viewer(&mut self, id: ViewerId, position: impl Into<Vec2>) -> Result<(), Error> {
        let mut viewer = *self.viewers.get(&id).ok_or_else(|| Error::invalid("viewer", "was removed"))?;
        viewer.position = position.into();
        viewer.validate(self.cell_size())?;
        self.viewers.insert(id, viewer);
        Ok(())
    }

    /// Removes a viewer, and returns it unless it was removed before.
    pub fn remove_viewer(&mut self, id: ViewerId) -> Option<Viewer> {
        self.viewers.remove(&id)
    }

    /// Whether the fog cell at `point` was revealed on `level` in the last update.
    #[inline]
    pub fn is_revealed_on(&self, level: LevelId, point: Vec2) -> bool {
        self.sight.reveals_on(level, cell_at(point, self.cell_size()))
    }

    /// The same on any level.
    #[inline]
    pub fn is_revealed(&self, point: Vec2) -> bool {
        self.sight.reveals(cell_at(point, self.cell_size()))
    }

    /// The centres of the cells that were revealed in the last update, in no fixed order.
    pub fn revealed_cells(&self) -> impl Iterator<Item = Vec2> {
        self.sight.cells().map(|cell| (cell.as_vec2() + 0.5) * self.cell_size())
    }

    /// How many agents are hidden.
    pub fn hidden(&self) -> usize {
        self.hidden_agents.len()
    }

    /// Whether no hidden agent is on its way anywhere.
    pub fn is_at_rest(&self) -> bool {
        !self.hidden_agents.any_moving()
    }

    /// Where a hidden agent was reckoned to be at the last update. The world still has it where it was last seen.
    pub fn position_of(&self, agent: AgentId) -> Option<Vec2> {
        Some(self.hidden_agents.get(agent)?.position(self.time))
    }

    /// A body like that of a hidden agent, at that place and facing its way. It is always on a level: for someone on a
    /// flight it is before the nearer end, if they have stopped there, and otherwise there is none.
    pub fn stand_in_for(&self, building: &Building, agent: &Agent) -> Option<Agent> {
        let hidden = self.hidden_agents.get(agent.id())?;
        let (itinerary, distance) = (&hidden.traveller.itinerary, hidden.distance(self.time));
        let ((mut position, way), surface) = (itinerary.at(distance), itinerary.footing_at(distance).0);
        let level = building.level_at(surface, position);
        if surface != level.into() {
            let has_stopped = distance >= itinerary.length();
            position = building.floor(level).nearest_free(position, agent.radius()).filter(|_| has_stopped)?;
        }
        let body = Agent::new(position).with_radius(agent.radius()).with_height(agent.height()).with_level(level);
        let body = body.with_speed(agent.preferred_speed()).with_mobility(agent.mobility());
        Some(body.with_heading(way.normalize_or(agent.heading())))
    }

    /// Wakes those who have come into sight, sees off those who have arrived unseen, and hides those out of sight.
    ///
    /// The cost follows the people in and beside the revealed cells, and the hidden who are at an opening or in a
    /// narrow corridor. The rest are not looked at.
    pub fn update(&mut self, world: &mut World) -> Result<FogChanges, Error> {
        self.follow_floor(world)?;
        self.traffic.catch_up(world, &mut self.hidden_agents)?;
        let since = std::mem::replace(&mut self.time, world.time());
        self.look(world);
        let misled = self.traffic.bound_through_shut_openings(world, &self.hidden_agents, since);
        let mut woken = self.wake_at(world, world.redirected().chain(misled).collect(), self.time)?;
        let mut hidden = self.out_of_sight(world);
        self.hide(world, &hidden, self.time)?;
        // Their ways or their callbacks have run out. Most are hidden again at once.
        let due = self.wake_at(world, self.hidden_agents.due(self.time).collect(), self.time)?;
        if !due.is_empty() {
            woken.extend(due);
            let unseen = self.out_of_sight(world);
            self.hide(world, &unseen, self.time)?;
        }
        let seen = self.in_sight(world);
        woken.extend(self.wake_at(world, seen, self.time)?);
        woken.retain(|&id| world.agent(id).is_some_and(|agent| agent.status() != Status::Suspended));
        woken.sort_unstable();
        woken.dedup();
        woken.retain(|id| hidden.binary_search(id).is_err());
        hidden.retain(|&id| self.hidden_agents.get(id).is_some());
        Ok(FogChanges { woken, hidden })
    }

    /// Puts those of `agents` who are hidden back on the floor, with their groups, until the next update. Do so before
    /// changing a hidden agent's speed or place, or its goal if waypoints that it has passed unseen should count.
    pub fn wake(&mut self, world: &mut World, agents: impl IntoIterator<Item = AgentId>) -> Result<(), Error> {
        self.follow_floor(world)?;
        self.traffic.catch_up(world, &mut self.hidden_agents)?;
        self.wake_at(world, agents.into_iter().collect(), world.time()).map(drop)
    }

    /// Puts everyone back on the floor until the next update.
    pub fn lift(&mut self, world: &mut World) -> Result<(), Error> {
        self.wake(world, self.hidden_agents.ids())
    }

    /// The side of a fog cell, in metres.
    pub fn cell_size(&self) -> f32 {
        self.grid.cell / self.grid.subdivision as f32
    }

    /// Has the hidden plan afresh if the floor has changed. Revisions mean nothing in another process, so it is the
    /// walls themselves that are remembered.
    fn follow_floor(&mut self, world: &mut World) -> Result<(), Error> {
        let building = world.building();
        if self.floor_revision == Some(building.revision()) {
            return Ok(());
        }
        if !self.hidden_agents.iter().all(|hidden| hidden.traveller.itinerary.lies_in(building)) {
            return Err(Error::invalid("fog", "belongs to another building"));
        }
        self.floor_revision = Some(building.revision());
        let coordinates =
            building.levels().flat_map(|level| building.floor(level).walls()).flat_map(|wall| wall.from.to_array());
        let walls =
            coordinates.fold(Random::new(0, 0, "walls"), |hash, value| hash.fork(value.to_bits().into())).bits();
        let mut woken = Vec::new();
        if std::mem::replace(&mut self.walls, walls) != walls {
            woken = self.wake_at(world, self.hidden_agents.ids(), self.time)?;
            self.traffic.queues.clear();
        }
        self.traffic.survey(world.building(), &mut self.hidden_agents);
        self.hide(world, &woken, self.time)
    }

    fn look(&mut self, world: &World) {
        let placed = |mut viewer: Viewer| {
            if let Some(carrier) = viewer.carrier {
                let agent = world.agent(carrier).filter(|agent| agent.status() != Status::Waiting)?;
                viewer.position = self.position_of(carrier).unwrap_or(agent.position());
                let hidden = self.hidden_agents.get(carrier);
                viewer.level = Some(hidden.map_or(agent.level(), |it| it.level(world.building(), self.time)));
            }
            Some(viewer)
        };
        self.sight.update(self.viewers.values().copied().filter_map(placed).collect(), self.cell_size());
    }

    fn carriers(&self) -> impl Iterator<Item = AgentId> {
        self.viewers.values().filter_map(|viewer| viewer.carrier)
    }

    /// Those on the floor who are not seen, and none of whose group is, in order.
    fn out_of_sight(&self, world: &World) -> Vec<AgentId> {
        let carriers: BTreeSet<AgentId> = self.carriers().collect();
        let (mut unseen, mut seen_groups) = (Vec::new(), Vec::new());
        for agent in world.agents() {
            // Nothing would wake someone whose delay leads to no walk.
            let is_needed = agent.status() == Status::Driven
                || agent.transfer().is_some()
                || (agent.delay() > 0.0 && agent.goal().destinations().is_empty());
            if self.is_revealed_on(agent.level(), agent.position()) || is_needed || carriers.contains(&agent.id()) {
                seen_groups.extend(agent.group());
            } else {
                unseen.push((agent.id(), agent.group()));
            }
        }
        seen_groups.sort_unstable();
        unseen.retain(|(_, group)| group.is_none_or(|group| seen_groups.binary_search(&group).is_err()));
        unseen.sort_unstable();
        unseen.into_iter().map(|(id, _)| id).collect()
    }

    /// The hidden who are reckoned to be in a revealed cell.
    fn in_sight(&mut self, world: &World) -> BTreeSet<AgentId> {
        let (cell, time, mut seen) = (self.cell_size(), self.time, self.carriers().collect::<BTreeSet<_>>());
        let mut look_at = |hidden: &HiddenAgent| {
            if self.sight.reveals_on(hidden.level(world.building(), time), cell_at(hidden.position(time), cell)) {
                seen.insert(hidden.traveller.id);
            }
        };
        self.hidden_agents.held().for_each(&mut look_at);
        self.sight.blocks().for_each(|block| self.hidden_agents.call_back(block, time, &mut look_at));
        seen
    }

    fn hide(&mut self, world: &mut World, ids: &[AgentId], since: f64) -> Result<(), Error> {
        if ids.is_empty() {
            return Ok(());
        }
        let planner = world.planner();
        let agents: Vec<&Agent> = ids.iter().filter_map(|&id| planner.world().agent(id)).collect();
        let reach = |agent: &Agent| 2.0 * HORIZON * agent.preferred_speed();
        let mut travellers = Traveller::plan_all(planner, &agents, &self.paces, since, reach);
        travellers.retain(|one| !one.itinerary.ends_at_link() || one.itinerary.length() > NEAR_A_RIDE);
        for hidden in self.traffic.admit(world, &self.hidden_agents, travellers, since) {
            world.suspend(hidden.traveller.id)?;
            self.hidden_agents.insert(hidden);
        }
        Ok(())
    }

    /// Lands those of `ids` who are hidden, and their groups, where they are at `time`, and returns them.
    fn wake_at(&mut self, world: &mut World, mut ids: BTreeSet<AgentId>, time: f64) -> Result<Vec<AgentId>, Error> {
        let groups: BTreeSet<_> = ids.iter().filter_map(|&id| self.hidden_agents.get(id)?.traveller.group).collect();
        ids.extend(groups.into_iter().flat_map(|group| self.hidden_agents.members(group)));
        let is_suspended =
            |one: &HiddenAgent| world.agent(one.traveller.id).is_some_and(|agent| agent.status() == Status::Suspended);
        let hidden_agents = ids.into_iter().filter_map(|id| self.hidden_agents.take(id)).filter(is_suspended);
        let (progress, woken): (Vec<_>, Vec<_>) = hidden_agents.map(|one| (one.progress(time), one.traveller)).unzip();
        if !woken.is_empty() {
            land(world, &woken, &progress)?;
        }
        Ok(woken.iter().map(|hidden| hidden.id).collect())
    }
}
