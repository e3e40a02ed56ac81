//! Where signs and exits can be seen from.

use passerby_core::{Agent, LevelId};
use passerby_files::Bounds;
use passerby_trajectory::{FeatureKind, VisibilityMap};
use passerby_wayfinding::{HiddenBy, Target};
use rayon::prelude::*;

use super::Simulation;
use crate::Error;

/// The side of a cell in metres, which is doubled until all the maps together have no more cells than this.
const FINEST_CELL: f64 = 0.5;
const MOST_CELLS: f64 = 120_000.0;
const MOST_HEIGHTS: usize = 15;

/// A map for each sign of a scenario and then for each exit, of the places on its level from which it can be seen.
///
/// Cells are the same in all the maps: 0.5 m wide, or wider if there is much to map.
#[derive(Clone, Debug)]
pub struct Viewsheds {
    /// From the highest.
    eye_heights: Vec<f32>,
    /// For each map, with the revision of the floor that it shows as empty.
    targets: Vec<(Target, LevelId, Option<u64>)>,
    maps: Vec<VisibilityMap>,
}

impl Viewsheds {
    /// The maps of the present frame, for up to 15 eye heights in metres.
    pub fn new(simulation: &Simulation, eye_heights: &[f32]) -> Result<Self, Error> {
        if let Some(height) = eye_heights.iter().find(|height| !(0.3..=2.9).contains(*height)) {
            return Err(Error::new(format!("the eye height must be from 0.3 to 2.9 m, not {height}")));
        }
        if eye_heights.len() > MOST_HEIGHTS {
            return Err(Error::new(format!("there can be at most {MOST_HEIGHTS} eye heights")));
        }
        let mut eye_heights = eye_heights.to_vec();
        eye_heights.sort_by(|a, b| b.total_cmp(a));
        let site = &simulation.setup.site;
        let of_kind = |is_kind: fn(&FeatureKind) -> bool, target: fn(usize) -> Target| {
            let features = site.features.iter().enumerate().filter(move |(_, it)| is_kind(&it.kind)).enumerate();
            features.map(move |(number, (index, it))| (index, target(number), site.levels[it.level as usize].id))
        };
        let signs = of_kind(|kind| matches!(kind, FeatureKind::Sign(_)), Target::Sign);
        let all = Vec::from_iter(signs.chain(of_kind(|kind| matches!(kind, FeatureKind::Exit(_)), Target::Exit)));
        let reaches = Vec::from_iter(all.iter().map(|&(_, target, level)| reach(simulation, target, level)));
        let area: f64 = reaches.iter().map(|reach| reach.size()[0] * reach.size()[1]).sum();
        let mut cell_size = FINEST_CELL;
        while area > MOST_CELLS * cell_size * cell_size {
            cell_size *= 2.0;
        }
        let maps = all.iter().zip(reaches).map(|(&(feature, ..), reach)| blank(feature, reach, cell_size)).collect();
        let targets = all.into_iter().map(|(_, target, level)| (target, level, None)).collect();
        let mut viewsheds = Self { eye_heights, targets, maps };
        viewsheds.update(simulation);
        Ok(viewsheds)
    }

    /// Brings the maps to the present frame of a run of the same scenario.
    pub fn update(&mut self, simulation: &Simulation) {
        let (world, wayfinding, origin) = (simulation.world(), simulation.wayfinding(), simulation.setup.site.origin);
        let update = |(map, (target, level, revision)): (&mut VisibilityMap, &mut (Target, LevelId, Option<u64>))| {
            let floor = world.building().floor(*level);
            // The recess behind an exit is no part of the building.
            let recesses = &simulation.setup.site.levels[level.index()].recesses;
            let is_floor = |point| floor.contains(point) && !recesses.iter().any(|recess| recess.contains(point));
            let is_stale = revision.replace(floor.revision()) != Some(floor.revision());
            for cell in 0..map.empty.len() {
                if is_stale || map.empty[cell] > 0 {
                    let point = origin.to_world(map.centre(cell));
                    // What a low eye sees, a higher one sees too.
                    let count = |heights: &[f32], hidden_by| {
                        let eye = |height| Agent::new(point).with_level(*level).with_height(height);
                        let sees = |&height: &f32| wayfinding.can_be_seen(world, *target, &eye(height), hidden_by);
                        match heights.split_last() {
                            Some((lowest, others)) if !sees(lowest) => others.partition_point(sees) as u8,
                            _ => heights.len() as u8,
                        }
                    };
                    if is_stale {
                        map.empty[cell] =
                            if is_floor(point) { count(&self.eye_heights, HiddenBy::Building) } else { 0 };
                    }
                    map.crowded[cell] = count(&self.eye_heights[..map.empty[cell].into()], HiddenBy::Everything);
                }
            }
        };
        self.maps.par_iter_mut().zip(&mut self.targets).for_each(update);
    }

    /// Those of the signs in their order, and then those of the exits.
    pub fn maps(&self) -> &[VisibilityMap] {
        &self.maps
    }
}

/// The box round the part of a level's floor that is within range of a target.
fn reach(simulation: &Simulation, target: Target, level: LevelId) -> Bounds {
    let corners = simulation.wayfinding().faces_of(target).flat_map(|face| {
        // A sign with one face is read within a circle that touches it.
        let radius = face.range() / if face.normal().is_some() { 2.0 } else { 1.0 };
        let centre = face.position() + face.normal().unwrap_or_default() * radius;
        [centre - radius, centre + radius].map(|corner| simulation.to_map(corner))
    });
    let (range, plan) = (Bounds::from_iter(corners), &simulation.setup.site.levels[level.index()].plan);
    let floor = if plan.walkable.is_empty() { range } else { plan.bounds() };
    let min = [0, 1].map(|axis| range.min[axis].max(floor.min[axis]));
    Bounds::from_iter([min, [0, 1].map(|axis| range.max[axis].min(floor.max[axis]).max(min[axis]))])
}

fn blank(feature: usize, reach: Bounds, cell_size: f64) -> VisibilityMap {
    let mut map = VisibilityMap::default();
    (map.feature, map.cell_size) = (feature, cell_size);
    map.origin = reach.min.map(|edge| (edge / cell_size).floor() * cell_size);
    let [columns, rows] =
        [0, 1].map(|axis| (((reach.max[axis] - map.origin[axis]) / cell_size).ceil() as usize).max(1));
    (map.columns, map.empty, map.crowded) = (columns, vec![0; columns * rows], vec![0; columns * rows]);
    map
}
