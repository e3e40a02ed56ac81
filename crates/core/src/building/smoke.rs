//! Smoke, which shortens sight and slows walking.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Building, BuildingBuilder, Layout};
use crate::{Error, LevelId, Polygon, SmokeId, ensure_within};

/// After Fridolf, Ronchi, Nilsson and Frantzich (2019): the visibility below which people slow down, in metres, the
/// speed that they lose with each metre less, and the least that they keep, in metres a second.
const SLOWS_BELOW: f32 = 3.0;
const SPEED_LOST: f32 = 0.34;
const SLOWEST: f32 = 0.2;
/// The least visibility, in metres.
const THICKEST: f32 = 0.01;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Smoke {
    pub(super) level: LevelId,
    pub(super) area: Polygon,
    /// One over the visibility. Where areas overlap, these add up.
    density: f32,
}

impl Smoke {
    pub(super) fn validate(&self, layout: &Layout) -> Result<(), Error> {
        layout.level(self.level)?;
        ensure_within("visibility", self.density, 0.0..=THICKEST.recip())
    }
}

impl BuildingBuilder {
    /// Adds an area that may fill with smoke. It is clear until it is [given a visibility](crate::World::set_visibility).
    pub fn smoke(&mut self, level: LevelId, area: Polygon) -> Result<SmokeId, Error> {
        self.layout.level(level)?;
        self.layout.smoke.push(Smoke { level, area, density: 0.0 });
        Ok(SmokeId(self.layout.smoke.len() as u32 - 1))
    }
}

impl Building {
    /// Whether any area may fill with smoke.
    #[inline]
    pub fn has_smoke(&self) -> bool {
        !self.layout.smoke.is_empty()
    }

    /// How many metres one sees through smoke like that at `point`: infinite in clear air.
    pub fn visibility_at(&self, level: LevelId, point: Vec2) -> f32 {
        let here = self.layout.smoke.iter().filter(|smoke| smoke.level == level && smoke.area.contains(point));
        here.fold(0.0, |sum: f32, smoke| sum + smoke.density).recip()
    }

    pub(crate) fn set_visibility(&mut self, id: SmokeId, visibility: f32) -> Result<(), Error> {
        ensure_within("visibility", visibility.clamp(f32::MIN, 1e9), THICKEST..=1e9)?;
        let smoke = self.layout.smoke.get_mut(id.index());
        smoke.ok_or_else(|| Error::invalid("smoke", "belongs to another building"))?.density = visibility.recip();
        Ok(())
    }

    /// The factor on the speed of someone who has `speed` in clear air.
    #[inline]
    pub(crate) fn pace_in_smoke(&self, level: LevelId, point: Vec2, speed: f32) -> f32 {
        if !self.has_smoke() || speed <= SLOWEST {
            return 1.0;
        }
        let lost = SPEED_LOST * (SLOWS_BELOW - self.visibility_at(level, point)).max(0.0);
        (speed - lost).max(SLOWEST) / speed
    }

    pub(crate) fn smoke_between(&self, chart: u32, from: Vec2, to: Vec2) -> f32 {
        let levels = self.levels_in(chart);
        let thick = self.layout.smoke.iter().filter(|smoke| smoke.density > 0.0 && levels.contains(&smoke.level));
        thick.map(|smoke| smoke.density * smoke.area.length_inside(from, to)).sum()
    }
}
