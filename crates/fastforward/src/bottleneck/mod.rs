//! Where people hold each other up, for jumps and fog alike: queues at openings, and single file in narrow corridors.

mod capacity;
mod corridor;
mod openings;
mod queue;
mod right_of_way;
mod single_file;

use passerby_core::{Agent, Building};

pub(crate) use self::capacity::{FlowTrials, Sample};
use self::corridor::{Corridor, corridors};
pub(crate) use self::openings::{Crossing, Openings};
pub(crate) use self::queue::{Approach, Queue};
pub(crate) use self::right_of_way::RightOfWay;
pub(crate) use self::single_file::{InFile, keep_order};
use crate::travel::Traveller;

/// How far ahead of someone an opening can hold them up, in metres.
pub(crate) const QUEUE_REACH: f32 = 40.0;

/// The openings and narrow corridors on one itinerary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bottlenecks {
    /// The last first.
    pub(crate) crossings: Vec<Crossing>,
    /// In order.
    corridors: Vec<Corridor>,
}

impl Bottlenecks {
    /// Those on the first `reach` metres of a traveller's way.
    pub(crate) fn on(
        traveller: &Traveller,
        reach: f32,
        building: &Building,
        openings: &Openings,
        passing_room: f32,
    ) -> Self {
        let crossings = openings.along(&traveller.itinerary, reach);
        let widths = crossings.iter().rev().map(|at| (*at, openings.all()[at.opening as usize].width()));
        let widest = passing_width(traveller.radius, passing_room);
        Self { corridors: corridors(building, traveller, reach, widest, widths), crossings }
    }

    /// The openings from `distance` on, the next first.
    pub(crate) fn openings_from(&self, distance: f32) -> impl Iterator<Item = &Crossing> {
        self.crossings[..self.crossings.partition_point(|crossing| crossing.distance >= distance)].iter().rev()
    }

    /// How far it is from `distance` to a narrow corridor: 0 inside one, and infinite after the last.
    #[inline]
    pub(crate) fn to_corridor(&self, distance: f32) -> f32 {
        self.next_corridor(distance).map_or(f32::INFINITY, |corridor| (corridor.span.start - distance).max(0.0))
    }

    /// The openings into and out of the next corridor, if it is one way at a time. Inside it, there is only the second.
    #[inline]
    fn next_one_way(&self, distance: f32) -> Option<(Option<Crossing>, Crossing)> {
        let (entry, exit) = self.next_corridor(distance)?.one_way?;
        (exit.distance >= distance).then_some((entry.filter(|entry| entry.distance >= distance), exit))
    }

    #[inline]
    fn next_corridor(&self, distance: f32) -> Option<&Corridor> {
        self.corridors.iter().find(|corridor| corridor.span.end >= distance)
    }
}

/// The narrowest corridor in which people of this radius overtake.
fn passing_width(radius: f32, passing_room: f32) -> f32 {
    4.0 * radius + passing_room
}

/// How many times more floor people of this radius take up than those of the default size. Part of it is the gap
/// between them, which does not grow.
pub(crate) fn bulk(radius: f32) -> f32 {
    ((radius + 0.08) / (Agent::DEFAULT_RADIUS + 0.08)).powi(2)
}
