use glam::Vec2;
use passerby_core::{Agent, Error, Parameters, Perception, Scene, Sighting, parameters, sector_outline};

use super::{SCRATCH, report_walls};

parameters! {
    /// The nearest people in any direction who are not behind a wall: what models without sight assume.
    pub struct Nearest {
        /// The most people reported.
        count: u32 = 10, "", 1.0 => 10_000.0;
        /// How far away they may be.
        range: f32 = 5.0, "m", 0.1 => 200.0;
    }
}

/// The density, in people a square metre, for which the first search is sized. It affects only the time taken.
const USUAL_DENSITY: f32 = 0.3;
/// The share of that search's disc which is expected to be in view where there are walls.
const IN_VIEW_AMONG_WALLS: f32 = 0.4;

impl Perception for Nearest {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        SCRATCH.with_borrow_mut(|(horizon, nearby)| {
            report_walls(scene, viewer, self.range, horizon, sightings);
            let count = self.count as usize;
            let density = if horizon.is_open() { USUAL_DENSITY } else { USUAL_DENSITY * IN_VIEW_AMONG_WALLS };
            let mut range = (self.count as f32 / (density * std::f32::consts::PI)).sqrt().min(self.range);
            scene.bodies_round(viewer, range, nearby);
            if nearby.len() > 4 * count {
                range *= (2.0 * count as f32 / nearby.len() as f32).sqrt();
                scene.bodies_round(viewer, range, nearby);
            }
            horizon.drop_hidden(nearby);
            while nearby.len() < count && range < self.range {
                range = (1.6 * range).min(self.range);
                scene.bodies_round(viewer, range, nearby);
                horizon.drop_hidden(nearby);
            }
            let nearest = nearby.nearest_first().take(count);
            sightings.extend(nearest.map(|(index, offset)| Sighting::of_body(scene, index, offset)));
        });
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        sector_outline(viewer.heading(), 360.0, self.range)
    }
}
