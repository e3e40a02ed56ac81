//! One level's floor, with its exits.

use std::sync::Arc;

use glam::Vec2;
use passerby_core::{Floor, LevelId, Place, Polygon};
use passerby_files::{self as files, Bounds, Plan};

use super::doorway;
use super::origin::Origin;
use crate::problem::Problem;

#[derive(Debug, Default)]
pub(crate) struct Level {
    pub(crate) id: LevelId,
    pub(crate) name: String,
    pub(crate) elevation: f64,
    /// As given, with every exit, and without the scenario's obstacles.
    pub(crate) plan: Plan,
    pub(super) walkable: Vec<Polygon>,
    /// What exits in the walls have added to the floor.
    pub(crate) recesses: Vec<Polygon>,
    pub(crate) has_fixed_obstacles: bool,
    /// A copy of its floor to share, if obstacles come or go.
    pub(super) bare_floor: Option<Arc<Floor>>,
}

impl Level {
    /// The floor of its plan and its recesses.
    pub(super) fn drawn_floor(&self) -> Floor {
        if self.walkable.is_empty() {
            Floor::open()
        } else {
            Floor::new(self.walkable.iter().chain(&self.recesses).cloned())
        }
    }

    /// Adds an exit that is `drawn` on `floor`, which has no recesses, and returns it with its shape on the map.
    pub(super) fn add_exit(
        &mut self,
        origin: Origin,
        floor: &Floor,
        mut drawn: files::Polygon,
        is_line: bool,
    ) -> Result<(Place, files::Polygon), Problem> {
        let area = origin.polygon(&drawn)?;
        let place = match doorway::recess(floor, &area) {
            Some(recess) => {
                drawn = origin.outline_on_map(&recess.exit);
                self.recesses.push(recess.floor);
                Place::doorway(recess.exit)
            }
            None if is_line => Place::doorway(area),
            None => Place::area(area),
        };
        self.plan.exits.push(drawn.clone());
        Ok((place, drawn))
    }

    /// The plan of `floor`, which is this level's as it is now. Obstacles on open ground are shown as holes in a box
    /// round `activity`.
    pub(crate) fn plan_of(&self, origin: Origin, floor: &Floor, activity: impl Iterator<Item = Vec2>) -> Plan {
        let mut plan = self.plan.clone();
        plan.walkable.clear();
        if floor.is_open() && floor.rings().next().is_some() {
            let points = activity.chain(floor.rings().flatten().copied());
            let bounds = points.map(|point| origin.to_map(point)).collect::<Bounds>().grown(5.0);
            plan.walkable.push(files::Polygon::rectangle(bounds.min, bounds.max));
        }
        for ring in floor.rings() {
            let corners = ring.iter().zip(ring.iter().cycle().skip(1));
            let is_outline = corners.map(|(a, b)| a.as_dvec2().perp_dot(b.as_dvec2())).sum::<f64>() > 0.0;
            let ring = ring.iter().map(|&point| origin.to_map(point)).collect();
            let owner = if floor.is_open() { plan.walkable.first_mut() } else { plan.walkable.last_mut() };
            match owner.filter(|_| !is_outline) {
                Some(owner) => owner.holes.push(ring),
                None => plan.walkable.push(files::Polygon { exterior: ring, holes: Vec::new() }),
            }
        }
        plan
    }
}
