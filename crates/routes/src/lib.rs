#![doc = include_str!("../README.md")]

mod congestion;
mod cost;
mod detour;
mod free_space;
mod landmarks;
mod mesh;
mod roadmap;
mod search;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::Vec2;
use passerby_core::{Error, Floor, Parameters, Path, Place, Router, Scene, parameters};

/// So that a program needs no other dependency than this crate.
pub use passerby_core;

use self::congestion::Congestion;
use self::roadmap::Roadmap;

/// Radii are rounded up to a multiple of this, in metres, so that bodies of about one size share a roadmap.
const RADIUS_STEP: f32 = 0.01;

parameters! {
    /// How routes and exits are chosen.
    pub struct Routing {
        /// How much the time lost in crowds counts: 0 takes the shortest way, 1 the quickest.
        congestion: f32 = 0.0, "", 0.0 => 10.0;
        /// How often someone who minds congestion thinks again.
        reconsider: f32 = 5.0, "s", 0.5 => 3600.0;
    }
}

/// The router: shortest any-angle routes for bodies of any size, shared between agents with one goal.
#[derive(Debug, Default)]
pub struct AStar {
    routing: Routing,
    roadmaps: Mutex<Roadmaps>,
}

#[derive(Debug, Default)]
struct Roadmaps {
    floor_revision: u64,
    by_size: BTreeMap<u32, Arc<OnceLock<Roadmap>>>,
}

impl AStar {
    /// A router with these settings. [`AStar::default`] takes the shortest way.
    pub fn new(routing: Routing) -> Result<Self, Error> {
        routing.check_ranges()?;
        Ok(Self { routing, roadmaps: Mutex::default() })
    }

    fn with_roadmap<T>(&self, floor: &Floor, radius: f32, search: impl FnOnce(&Roadmap) -> T) -> T {
        let size = (radius / RADIUS_STEP - 1e-3).ceil().max(1.0) as u32;
        let mut roadmaps = self.roadmaps.lock().unwrap_or_else(PoisonError::into_inner);
        if roadmaps.floor_revision != floor.revision() {
            *roadmaps = Roadmaps { floor_revision: floor.revision(), by_size: BTreeMap::new() };
        }
        let cell = roadmaps.by_size.entry(size).or_default().clone();
        drop(roadmaps);
        search(cell.get_or_init(|| Roadmap::new(floor, size as f32 * RADIUS_STEP)))
    }
}

fn is_in_plain_reach(floor: &Floor, from: Vec2, radius: f32, place: &Place) -> bool {
    // Obstacles can cover a floor, walls and all.
    let is_there = floor.is_open() || !floor.walls().is_empty();
    is_there && floor.is_clear(from, place.centre(), radius.max(RADIUS_STEP))
}

impl Router for AStar {
    fn plan(&self, scene: &Scene, from: Vec2, radius: f32, places: &[Place]) -> Option<Path> {
        let floor = scene.floor();
        let congestion = (self.routing.congestion > 0.0).then(|| Congestion::new(scene, self.routing.congestion));
        if let [place] = places
            && congestion.is_none()
            && is_in_plain_reach(floor, from, radius, place)
        {
            return Some(Path::new(0, vec![place.centre()]));
        }
        self.with_roadmap(floor, radius, |roadmap| search::best_path(roadmap, floor, from, places, congestion))
    }

    fn can_reach(&self, scene: &Scene, from: Vec2, radius: f32, place: &Place) -> bool {
        let floor = scene.floor();
        (self.routing.congestion == 0.0 && is_in_plain_reach(floor, from, radius, place))
            || self.with_roadmap(floor, radius, |roadmap| search::is_connected(roadmap, floor, from, place))
    }

    fn lifetime(&self) -> Option<f32> {
        (self.routing.congestion > 0.0).then_some(self.routing.reconsider)
    }
}
