//! The layout of version 1. The fields and their order never change; only how they become today's types does.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::Vec2;

use super::migrate::{Migrate, frozen, unchanged};
use crate::world::roster::Slot;
use crate::{Activity, AgentId, BehaviourId, Building, Floor, Focus, GroupId, Memory, Polygon, Status};

// These are read as they are today. An enum among them may gain variants at its end; before any other change to one of
// them, or to a type inside it, its layout must be copied here.
unchanged!(bool, u32, u64, usize, f32, f64, Vec2, BTreeSet<(u64, u32)>);
unchanged!(Activity, AgentId, BehaviourId, Focus, GroupId, Memory, Arc<Polygon>, Slot, Status);

impl Migrate<Building> for Floor {
    fn migrate(self) -> Building {
        self.into()
    }
}

frozen! {
    State => crate::world::State {
        seed: u64,
        time: f64,
        steps: u64,
        last_dt: f32,
        highest_number: u32,
        tally: Tally,
        #[serde(rename = "floor")]
        building: Floor,
        roster: Roster,
    } + { outflow: Vec::new(), cars: Vec::new(), redirected: BTreeSet::new() }
    Tally => crate::Tally { spawned: u64, entered: u64, arrived: u64, left: u64, bumps: u64, faults: u64, }
    Roster => crate::world::roster::Roster {
        list: Vec<Agent>,
        present: usize,
        parked: BTreeMap<u32, Agent>,
        schedule: BTreeSet<(u64, u32)>,
        slots: Vec<Slot>,
        free_slots: Vec<u32>,
    }
    Agent => crate::Agent {
        id: AgentId,
        number: u32,
        tag: u32,
        behaviour: BehaviourId,
        group: Option<GroupId>,
        cohesion: Option<f32>,
        radius: f32,
        preferred_speed: f32,
        start: f64,
        driven: bool,
        pinned_activity: Option<Activity>,
        goal: Goal,
        status: Status,
        position: Vec2,
        carry: Vec2,
        previous_position: Vec2,
        velocity: Vec2,
        wanted_velocity: Vec2,
        heading: Vec2,
        oriented: bool,
        gaze: Gaze,
        activity: Activity,
        signals: Signals,
        clearance: f32,
        route: Route,
        memory: Memory,
    } + { mobility: Default::default(), delay: 0.0, footing: Default::default(), transit: None, height: crate::Agent::DEFAULT_HEIGHT, spacing: 1.0, stair_speeds: None }
    Goal => crate::Goal { waypoints: Vec<Place>, destinations: Vec<Place>, stay: bool, } + { wait: None }
    Place => crate::Place { centre: Vec2, radius: f32, area: Option<Arc<Polygon>>, } + { level: Default::default() }
    Gaze => crate::Gaze { direction: Vec2, pitch: f32, focus: Focus, }
    Signals => crate::Signals { urgency: f32, sidestep: Vec2, }
    Route => crate::agents::route::Route {
        planned: bool,
        next: Option<Corner>,
        later: Vec<LaterCorner>,
        rounding: Option<Corner>,
        end: Vec2,
        place: Place,
        course: Vec2,
        distance: f32,
        stalled: f32,
        least_distance: f32,
        until_check: f32,
        age: f32,
    } + { next_surface: None, transfer: None, shunned: 0 }
    Corner => crate::agents::route::Corner { at: Vec2, onward: Vec2, outward: Vec2, bend: f32, rest: f32, room: Option<f32>, }
    LaterCorner => crate::agents::route::LaterCorner { at: Vec2, rest: f32, }
}
