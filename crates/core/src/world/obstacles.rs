//! Obstacles and smoke that come and go during a run. Only those whom one concerns plan again.

use glam::Vec2;

use super::displace::make_room;
use super::{State, World};
use crate::building::underfoot;
use crate::{Agent, Error, LevelId, ObstacleId, Polygon, SmokeId, Status};

impl World {
    /// Adds an obstacle on the first level. Those whose way it blocks plan again, and anyone standing there is moved to
    /// the nearest floor that nobody stands on: on their own side of the walls, if it has room.
    pub fn add_obstacle(&mut self, obstacle: Polygon) -> ObstacleId {
        self.add_obstacle_on(LevelId::default(), obstacle).expect("every building has a first level")
    }

    /// Removes an obstacle from the first level. Those for whom it may have hidden a better way plan again.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<(), Error> {
        self.remove_obstacle_on(LevelId::default(), id)
    }

    /// As [`Self::add_obstacle`], on any level. The id holds on that level alone.
    pub fn add_obstacle_on(&mut self, level: LevelId, obstacle: Polygon) -> Result<ObstacleId, Error> {
        let (State { building, roster, .. }, (low, high)) = (&mut self.state, obstacle.bounds());
        let (before, id) =
            building.change_floor(level, |floor| Ok((floor.clone(), floor.add_obstacle(obstacle.clone()))))?;
        let on_level = roster.all_mut().filter(|agent| agent.stands_on(level));
        make_room(on_level, &before, building.floor(level), Some((low, high)));
        self.floor_changed(|agent| {
            agent.clearance = agent.clearance.min(agent.position.clamp(low, high).distance(agent.position));
            agent.route.is_blocked_by(agent.position, agent.radius, &obstacle)
        });
        Ok(id)
    }

    /// As [`Self::remove_obstacle`], on any level.
    pub fn remove_obstacle_on(&mut self, level: LevelId, id: ObstacleId) -> Result<(), Error> {
        let State { building, roster, .. } = &mut self.state;
        building.check_level(level)?;
        let (before, is_one_floor) = (building.floor(level).clone(), building.is_one_floor());
        let (low, high) = before.obstacle(id).ok_or(Error::NoSuchObstacle)?.bounds();
        building.change_floor(level, |floor| floor.remove_obstacle(id))?;
        // People stay under an obstacle while there is no floor at all.
        if before.walls().is_empty() {
            make_room(roster.all_mut().filter(|agent| agent.stands_on(level)), &before, building.floor(level), None);
        }
        let gap = |point: Vec2| point.clamp(low, high).distance(point);
        self.floor_changed(|agent| {
            // Uncovering floor uncovers its walls.
            agent.clearance = agent.clearance.min(gap(agent.position));
            let onward = agent.goal.next_places().iter().map(|place| gap(place.nearest(low.midpoint(high))));
            let shortest_by_it = gap(agent.position) + onward.fold(f32::MAX, f32::min);
            !is_one_floor
                || agent.status == Status::NoRoute
                || shortest_by_it - 2.0 * agent.radius < agent.route.distance
        });
        Ok(())
    }

    /// See [`Building::set_obstacle_height`](crate::Building::set_obstacle_height).
    pub fn set_obstacle_height(&mut self, level: LevelId, id: ObstacleId, height: f32) -> Result<(), Error> {
        self.state.building.set_obstacle_height(level, id, height)
    }

    /// Sets from how many metres off a thing that only reflects light can be made out in an area of smoke. Infinity
    /// clears it.
    pub fn set_visibility(&mut self, smoke: SmokeId, visibility: f32) -> Result<(), Error> {
        self.state.building.set_visibility(smoke, visibility)
    }

    fn floor_changed(&mut self, is_concerned: impl Fn(&mut Agent) -> bool) {
        self.end_outflow(|_| true);
        self.index_state.invalidate();
        let State { building, roster, .. } = &mut self.state;
        for agent in roster.all_mut().filter(|agent| agent.status != Status::Riding) {
            if is_concerned(agent) {
                agent.plan_again();
            }
            if !building.is_one_surface() {
                underfoot::put_on(agent, building, agent.footing.surface);
            }
        }
    }
}
