//! Figures from a [`Recording`], real or simulated, with the definitions of PedPy.
//!
//! In a building, the functions put their line or area on the first level. [`Storey`] puts it on any.
//!
//! ```
//! use passerby_trajectory::{Header, Polygon, Recording, Sample, measure};
//!
//! // A file of people, 2 m apart, at 1 m/s.
//! let mut recording = Recording::new(Header::new(10.0))?;
//! for frame in 0..500 {
//!     let place = |id| Sample::new(id, [frame as f64 / 10.0 - 2.0 * id as f64 + 0.05, 0.5]);
//!     recording.push_frame(frame, &(1..=20).map(place).collect::<Vec<_>>())?;
//! }
//! let gate = [[0.0, 0.0], [0.0, 1.0]];
//! let steady = measure::steady_state(&recording, gate, &Polygon::rectangle([0.0, 0.0], [4.0, 1.0]))?;
//! assert_eq!((steady.flow, steady.density), (0.5, 0.5));
//! assert!((steady.speed - 1.0).abs() < 1e-9);
//! # Ok::<(), passerby_trajectory::Error>(())
//! ```

mod area;
mod bumps;
mod gaps;
mod line;
mod storey;

use std::ops::RangeInclusive;

pub use area::{DiagramPoint, Occupancy, fundamental_diagram, mean_density, occupancy};
pub use bumps::{bumps, contacts};
pub use gaps::gaps;
pub use line::{Crossing, Flow, crossings, flow, passes};
pub use storey::Storey;

use crate::{Error, Point, Polygon, Recording, Status};

/// The three figures by which a simulation is compared with an experiment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SteadyState {
    /// People a second across the line.
    pub flow: f64,
    /// People a square metre in the area: the [`mean_density`] over `frames`.
    pub density: f64,
    /// Metres a second: the mean, over the `frames` with somebody in the area, of their mean speed.
    pub speed: f64,
    /// From the 10th to the 90th percentile crossing of the line.
    pub frames: RangeInclusive<u64>,
}

/// Flow, density and speed while the middle 80% of the people cross the line.
///
/// Fails if too few cross the line, or nobody is in the area meanwhile.
pub fn steady_state(recording: &Recording, line: [Point; 2], area: &Polygon) -> Result<SteadyState, Error> {
    Storey::first(recording).steady_state(line, area)
}

impl Storey<'_> {
    /// As [`steady_state`], on this level.
    pub fn steady_state(self, line: [Point; 2], area: &Polygon) -> Result<SteadyState, Error> {
        let Flow { per_second, frames, .. } = self.flow(line)?;
        let during: Vec<_> = self.occupancy(area).into_iter().filter(|at| frames.contains(&at.frame)).collect();
        let density = mean_density(self.recording, &during);
        let speed = mean(during.iter().filter_map(|at| at.speed));
        let speed = speed.ok_or_else(|| Error::new("nobody is in the measuring area while people cross the line"))?;
        Ok(SteadyState { flow: per_second, density, speed, frames })
    }
}

/// One person's walk, from first being seen to arriving or last being seen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Journey {
    /// Whose it is.
    pub id: u64,
    /// When it began, in seconds.
    pub start: f64,
    /// How long it took, in seconds.
    pub travel_time: f64,
    /// The length of the track, in metres.
    pub path_length: f64,
    /// From end to end as the crow flies, in metres.
    pub straight_distance: f64,
}

/// Everybody's journey, in order of id. Time spent standing at the goal until the end does not count.
pub fn journeys(recording: &Recording) -> Vec<Journey> {
    let header = recording.header();
    let journey = |track: crate::Track| {
        let at_goal = track.samples().rev().take_while(|(_, sample)| sample.status == Status::Arrived).last();
        let ((start, from), (end, to)) = (track.first(), at_goal.unwrap_or(track.last()));
        let steps = track.steps().take_while(|(_, (frame, _))| *frame <= end);
        Journey {
            id: track.id(),
            start: header.time_of(start),
            travel_time: header.time_of(end - start),
            path_length: steps.fold(0.0, |sum, ((_, a), (_, b))| sum + distance(a.position, b.position)),
            straight_distance: distance(from.position, to.position),
        }
    };
    recording.tracks().map(journey).collect()
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
