//! The layout of the first stored fogs, which knew one floor and no queues.

use std::sync::Arc;

use glam::Vec2;
use passerby_core::{AgentId, GroupId, Place, Polygon};
use serde::{Deserialize, Serialize};

use crate::travel::{self, Stop};

#[derive(Serialize, Deserialize)]
pub(super) struct Viewer {
    position: Vec2,
    range: f32,
    square: bool,
    carrier: Option<AgentId>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Traveller {
    id: AgentId,
    number: u32,
    group: Option<GroupId>,
    radius: f32,
    speed: f32,
    since: f64,
    itinerary: Itinerary,
}

#[derive(Serialize, Deserialize)]
struct Itinerary {
    start: Vec2,
    ends: Vec<(Vec2, f32)>,
    stops: Vec<OldStop>,
    arrives: bool,
}

#[derive(Serialize, Deserialize)]
struct OldStop {
    distance: f32,
    place: OldPlace,
}

#[derive(Serialize, Deserialize)]
struct OldPlace {
    centre: Vec2,
    radius: f32,
    area: Option<Arc<Polygon>>,
}

impl From<Viewer> for super::Viewer {
    fn from(Viewer { position, range, square, carrier }: Viewer) -> Self {
        let viewer = if square { Self::square(position, range) } else { Self::round(position, range) };
        carrier.into_iter().fold(viewer, Self::carried_by)
    }
}

impl From<Traveller> for travel::Traveller {
    fn from(Traveller { id, number, group, radius, speed, since, itinerary }: Traveller) -> Self {
        let stop = |OldStop { distance, place: OldPlace { centre, radius, area } }| Stop {
            distance,
            place: area.map_or(Place::disc(centre, radius), |area| Place::area((*area).clone())),
        };
        let Itinerary { start, ends, stops, arrives } = itinerary;
        let itinerary = travel::Itinerary::flat(start, ends.into_iter().map(|end| end.0))
            .stopping(stops.into_iter().map(stop).collect(), arrives);
        Self { id, number, group, radius, speed, since, itinerary }
    }
}
