use std::cell::RefCell;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use glam::Vec2;
use passerby_core::{
    Agent, Error, Horizon, Nearby, Parameters, Percept, Perception, Random, Scene, Sighting, parameters, sector_outline,
};

use super::edits::Edit;
use super::lattice::{Border, Claim, Lattice};

parameters! {
    /// The markers of free floor that are nearer to an agent than to anyone else, and the people and walls round them.
    ///
    /// No marker is stored: each follows from the seed and its place, so a map of any size costs no memory.
    pub struct Markers {
        /// How many markers there are.
        density: f32 = 13.0, "1/m2", 1.0 => 400.0;
        /// The least distance between two markers.
        spacing: f32 = 0.1, "m", 0.0 => 1.0;
        /// How far an agent's claim reaches. People and walls are noticed twice as far off, and at 2.5 m at least.
        range: f32 = 1.2, "m", 0.1 => 10.0;
        /// The least distance from a marker to a wall.
        wall_margin: f32 = 0.02, "m", 0.0 => 2.0;
        /// Whether a marker goes to the nearest body, so that a large one claims more, or else to the nearest centre.
        bodies: bool = true;
        /// Whether companions compete for markers too, which drives them as far apart as strangers.
        companions: bool = false;
        /// Markers are shared with someone who is closing in as they will be this much later, or at the closest approach.
        anticipation: f32 = 1.45, "s", 0.0 => 5.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.08, "m", -1.0 => 1.0;
    }
}

/// People and walls are noticed at least this far off, in metres: manners need them.
const NOTICE: f32 = 2.5;

#[derive(Default)]
struct Scratch {
    horizon: Horizon,
    nearby: Nearby,
    borders: Vec<Border>,
    walls: Vec<(Vec2, Vec2)>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Markers {
    /// As published by Bicho et al.
    pub fn paper() -> Self {
        Self {
            density: 15.0,
            spacing: 0.1,
            range: 1.25,
            wall_margin: 0.2,
            bodies: false,
            companions: true,
            anticipation: 0.0,
            keep_right: 0.0,
        }
    }

    /// A body wider than a person still reaches as far beyond its skin.
    fn reach(&self, viewer: &Agent) -> f32 {
        self.range + if self.bodies { (viewer.radius() - 0.3).max(0.0) } else { 0.0 }
    }

    /// The line midway between two centres, or between two bodies.
    #[inline]
    fn border(&self, viewer: &Agent, other: &Sighting) -> Border {
        let relative = other.velocity - viewer.velocity();
        let time = (-other.offset.dot(relative) / relative.length_squared().max(1e-6)).clamp(0.0, self.anticipation);
        let oncoming = (-other.velocity.dot(viewer.heading())).clamp(0.0, 1.0) * time.min(0.5) * 2.0;
        let offset = other.offset + relative * time + viewer.heading().perp() * (self.keep_right * oncoming);
        let (squared, larger_by) = (offset.length_squared(), viewer.radius() - other.radius);
        let shift = if self.bodies && larger_by != 0.0 { larger_by * squared.sqrt() } else { 0.0 };
        Border { normal: offset, limit: (squared + shift) / 2.0 }
    }

    /// Adds the walls and people round `viewer` to `sightings`, and then the markers that it gets after `edits`.
    pub(super) fn claim(&self, scene: &Scene, viewer: &Agent, edits: &[Arc<Edit>], sightings: &mut Vec<Sighting>) {
        SCRATCH.with_borrow_mut(|Scratch { horizon, nearby, borders, walls }| {
            let range = self.reach(viewer);
            let notice = (range + range.max(self.wall_margin)).max(NOTICE);
            scene.survey(viewer, notice, horizon);
            walls.clear();
            for wall in horizon.walls() {
                let sighting = Sighting::of_wall(wall.from, wall.to);
                if sighting.nearest().length() < range + self.wall_margin {
                    walls.push((wall.from, wall.to));
                }
                sightings.push(sighting);
            }
            scene.bodies_round(viewer, notice + (scene.largest_radius() - 0.3).max(0.0), nearby);
            horizon.drop_hidden(nearby);
            borders.clear();
            for (index, offset) in nearby.iter() {
                let other = Sighting::of_body(scene, index, offset);
                if self.companions || viewer.group().is_none() || scene.bodies()[index].group != viewer.group() {
                    borders.push(self.border(viewer, &other));
                }
                sightings.push(other);
            }
            let claim = Claim { centre: viewer.position(), range, borders, walls, wall_margin: self.wall_margin };
            let first = sightings.len();
            self.scatter(Random::new(scene.seed(), 0, "markers"), self.density, &claim, sightings);
            for edit in edits.iter().filter(|edit| edit.is_near(claim.centre, range)) {
                let is_inside = |marker: &Sighting| edit.area.contains(claim.centre + marker.offset);
                if let Some(density) = edit.density {
                    let first = sightings.len();
                    self.scatter(Random::new(scene.seed(), edit.number, "spray"), density, &claim, sightings);
                    sightings.extract_if(first.., |marker| !is_inside(marker)).for_each(drop);
                } else {
                    sightings.extract_if(first.., |marker| is_inside(marker)).for_each(drop);
                }
            }
        });
    }

    /// Adds those of one layer of markers that `claim` gets. A spray may be too dense for the full spacing.
    #[inline]
    fn scatter(&self, mut random: Random, density: f32, claim: &Claim, sightings: &mut Vec<Sighting>) {
        let cell = density.sqrt().recip();
        let lattice = Lattice { seed: random.bits() as u32, cell, margin: self.spacing.min(cell) / 2.0 };
        dispatch!(Level::new(), simd => lattice.gather(simd, claim, sightings));
    }
}

impl Perception for Markers {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        self.claim(scene, viewer, &[], sightings);
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn percept(&self) -> Percept {
        Percept::Markers
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()?;
        let most = self.density.sqrt().recip().min(2.0 * self.range);
        if self.spacing > most {
            return Err(Error::invalid("spacing", format!("must be at most {most:.3} at this `density` and `range`")));
        }
        Ok(())
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        sector_outline(viewer.heading(), 360.0, self.reach(viewer))
    }
}
