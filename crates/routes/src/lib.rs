#![doc = include_str!("../README.md")]

mod cache;
mod congestion;
mod cost;
mod detour;
mod free_space;
mod graph;
mod landmarks;
mod levels;
mod mesh;
mod roadmap;
mod search;
mod tolls;
mod visibility;

use glam::Vec2;
use passerby_core::{Error, Floor, Parameters, Path, Place, Router, Scene, Trip, parameters};

/// So that a program needs no other dependency than this crate.
pub use passerby_core;

use self::cache::{RADIUS_STEP, Roadmaps};
use self::congestion::{Congestion, Crowds};
use self::levels::{Networks, TripSearch};
use self::search::needs_exact_roadmap;

parameters! {
    /// How routes and exits are chosen.
    pub struct Routing {
        /// How much the time lost in crowds counts: 0 takes the shortest way, 1 the quickest.
        congestion: f32 = 0.0, "", 0.0 => 10.0;
        /// How often someone who minds congestion thinks again.
        reconsider: f32 = 5.0, "s", 0.5 => 3600.0;
        /// Whether only the crowds count that no wall or smoke hides.
        only_in_sight: bool = false;
    }
}

impl Routing {
    fn crowds(&self) -> Crowds {
        Crowds { weight: self.congestion, only_in_sight: self.only_in_sight }
    }
}

/// The router: shortest any-angle routes for bodies of any size, and the quickest through a building, shared between agents with one goal.
///
/// Give it to any world that has walls, or agents walk straight at their goals.
///
/// ```
/// use passerby_core::{Behaviour, World};
/// use passerby_routes::AStar;
/// use passerby_steering::{Nearest, Orca};
///
/// let world = World::builder(Behaviour::new(Nearest::default(), Orca::default())?).router(AStar::default()).build();
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct AStar {
    routing: Routing,
    roadmaps: Roadmaps,
    networks: Networks,
}

impl AStar {
    /// A router with these settings. [`AStar::default`] takes the shortest way.
    pub fn new(routing: Routing) -> Result<Self, Error> {
        routing.check_ranges()?;
        Ok(Self { routing, ..Self::default() })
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
        let congestion = Congestion::new(scene, self.routing.crowds(), from);
        if let [place] = places
            && congestion.is_none()
            && is_in_plain_reach(floor, from, radius, place)
        {
            return Some(Path::new(0, vec![place.centre()]));
        }
        let roadmap =
            self.roadmaps.of_floor(scene.building(), floor, radius, needs_exact_roadmap(floor, radius, places));
        search::best_path(&roadmap, floor, from, places, congestion).map(|(_, path)| path)
    }

    fn plan_trip(&self, scene: &Scene, trip: &Trip, places: &[Place]) -> Option<Path> {
        TripSearch { scene, roadmaps: &self.roadmaps, trip, places, congestion: self.routing.crowds() }
            .best_path(&self.networks)
    }

    fn can_reach(&self, scene: &Scene, from: Vec2, radius: f32, place: &Place) -> bool {
        let floor = scene.floor();
        let is_exact = needs_exact_roadmap(floor, radius, std::slice::from_ref(place));
        let roadmap = || self.roadmaps.of_floor(scene.building(), floor, radius, is_exact);
        (self.routing.congestion == 0.0 && is_in_plain_reach(floor, from, radius, place))
            || search::is_connected(&roadmap(), floor, from, place)
    }

    fn lifetime(&self) -> Option<f32> {
        (self.routing.congestion > 0.0).then_some(self.routing.reconsider)
    }
}
