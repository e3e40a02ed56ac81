//! The layout of version 2, which adds buildings, waiting and the outflow to that of version 1.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::Vec2;

use super::migrate::{Migrate, frozen, unchanged};
use super::v1::{Corner, Gaze, LaterCorner, Signals, Tally};
use crate::building::BuildingV2;
use crate::world::passages::Car;
use crate::world::roster::Slot;
use crate::{
    Activity, AgentId, BehaviourId, Building, GroupId, LevelId, Memory, Mobility, Polygon, Status, Surface, Transfer,
};

// As in version 1, these must be copied here before they change.
unchanged!(BTreeSet<AgentId>, Car, LevelId, Mobility, Surface, Transfer);

impl Migrate<Building> for BuildingV2 {
    fn migrate(self) -> Building {
        self.0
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
        building: BuildingV2,
        roster: Roster,
        outflow: Vec<Agent>,
        cars: Vec<Car>,
        redirected: BTreeSet<AgentId>,
    }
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
        mobility: Mobility,
        delay: f32,
        footing: Footing,
        transit: Option<Box<Transit>>,
        height: f32,
    } + { spacing: 1.0, stair_speeds: None }
    Footing => crate::agents::agent::Footing {
        surface: Surface,
        at: Vec2,
        level: LevelId,
        elevation: f32,
        previous_elevation: f32,
        chart: u32,
        pace: f32,
        belt: Vec2,
        horizon: f32,
        slope: f32,
    }
    Transit => crate::agents::transit::Transit { transfer: Transfer, goal: Goal, is_aboard: bool, }
    Goal => crate::Goal { waypoints: Vec<Place>, destinations: Vec<Place>, stay: bool, wait: Option<Wait>, }
    Wait => crate::agents::goal::Wait { facing: Vec2, since: Option<f64>, }
    Place => crate::Place { centre: Vec2, radius: f32, area: Option<Arc<Polygon>>, level: LevelId, }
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
        next_surface: Option<Surface>,
        transfer: Option<Transfer>,
        shunned: u64,
    }
}
