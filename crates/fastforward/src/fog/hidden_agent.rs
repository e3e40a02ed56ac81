//! One hidden agent. It walks its route at a steady speed, unless an opening or the person ahead holds it up.

use glam::Vec2;
use passerby_core::{Building, LevelId};
use serde::{Deserialize, Serialize};

use crate::bottleneck::{Bottlenecks, InFile};
use crate::travel::{Progress, Traveller};

/// Callbacks are left for this many seconds ahead, or up to twice that so that they do not all run out at once.
pub(super) const HORIZON: f32 = 300.0;

/// Being held up: from `distance` at `time` it goes at `speed`, until its next check.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Hold {
    pub(super) time: f64,
    pub(super) distance: f32,
    pub(super) speed: f32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename = "Sleeper")]
pub(super) struct HiddenAgent {
    /// After a hold, it is as if it had set off that much later.
    pub(super) traveller: Traveller,
    pub(super) hold: Option<Hold>,
    /// The tick at which it is next checked for being held up.
    pub(super) check: Option<u64>,
    /// They follow from the floor, and are found again after loading.
    #[serde(skip)]
    pub(super) bottlenecks: Bottlenecks,
}

impl HiddenAgent {
    fn pace(&self) -> Hold {
        self.hold.unwrap_or(Hold { time: self.traveller.since, distance: 0.0, speed: self.traveller.speed })
    }

    /// It as one of a file, for the `span` seconds after `time`.
    pub(super) fn in_file(&self, building: &Building, time: f64, span: f32) -> Option<InFile<'_>> {
        InFile::traveller(building, &self.traveller, &self.bottlenecks, self.distance(time), self.pace().speed * span)
    }

    /// How far along its way it is reckoned to be.
    #[inline]
    pub(super) fn distance(&self, time: f64) -> f32 {
        let pace = self.pace();
        pace.distance + pace.speed * (time - pace.time).max(0.0) as f32
    }

    #[inline]
    pub(super) fn position(&self, time: f64) -> Vec2 {
        self.traveller.itinerary.at(self.distance(time)).0
    }

    pub(super) fn level(&self, building: &Building, time: f64) -> LevelId {
        building.level_at(self.traveller.itinerary.footing_at(self.distance(time)).0, self.position(time))
    }

    pub(super) fn progress(&self, time: f64) -> Progress {
        let (mut progress, since) = (Progress::default(), self.traveller.since);
        self.traveller.advance(&mut progress, self.distance(time), since, (time - since).max(0.0) as f32);
        if let Some(hold) = self.hold.filter(|_| progress.distance < self.traveller.itinerary.length()) {
            progress.speed = hold.speed;
        }
        progress.queued = self.hold.is_some();
        progress.in_file = self.bottlenecks.to_corridor(progress.distance) == 0.0;
        progress
    }

    /// How far it goes before its alarm.
    pub(super) fn reach(&self) -> f32 {
        let stagger = 1.0 + (self.traveller.number % 1024) as f32 / 1024.0;
        (self.traveller.speed * HORIZON * stagger).min(self.traveller.itinerary.length())
    }

    /// When it gets to the end of its way or its callbacks.
    pub(super) fn alarm(&self) -> Option<f64> {
        let Hold { time, distance, speed } = self.pace();
        let walks = speed > 0.0 && !self.traveller.itinerary.stops().is_empty();
        // A little late, so that rounding cannot leave it a hair short of its destination.
        walks.then(|| time + (f64::from(self.reach()) * (1.0 + 1e-6) - f64::from(distance)).max(0.0) / f64::from(speed))
    }
}
