//! Measuring recordings, real or simulated.

use passerby_trajectory::figure::{Chart, Colour, Map};
use passerby_trajectory::{Point, Polygon, Recording, measure};
use serde::Serialize;

use crate::Error;
use crate::estimate::mean;

/// Where and how to measure. The default has no line and no area.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct MeasurementSetup {
    pub(crate) line: Option<[Point; 2]>,
    pub(crate) area: Option<Polygon>,
    radius: f64,
    window: f64,
}

impl Default for MeasurementSetup {
    fn default() -> Self {
        Self { line: None, area: None, radius: 0.15, window: 1.0 }
    }
}

impl MeasurementSetup {
    /// Sets the line across which the flow is counted.
    pub fn line(self, line: [Point; 2]) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Sets the area in which density and speed are measured.
    pub fn area(self, area: Polygon) -> Self {
        Self { area: Some(area), ..self }
    }

    /// Sets the radius of a body, for finding bumps in a recording that has only positions. The default is 0.15 m.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Sets how many seconds make one point of the fundamental diagram. The default is 1.
    pub fn window(self, window: f64) -> Self {
        Self { window, ..self }
    }

    /// Measures a recording. Fails if the line or the area is where nobody goes.
    pub fn measure(&self, recording: &Recording) -> Result<Measurement, Error> {
        let [flow, density, speed] = self.steady_state(recording)?;
        let journeys = measure::journeys(recording);
        let travel_times = || journeys.iter().map(|journey| journey.travel_time);
        Ok(Measurement {
            name: recording.header().title.clone(),
            people: journeys.len(),
            duration: recording.duration(),
            crossings: self.line.map(|line| measure::crossings(recording, line).len()),
            flow,
            density,
            speed,
            mean_travel_time: mean(travel_times()),
            longest_travel_time: travel_times().reduce(f64::max),
            mean_path_length: mean(journeys.iter().map(|journey| journey.path_length)),
            bumps: measure::bumps(recording, self.radius).div_ceil(2),
            diagram: self.diagram(recording),
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_short = |[from, to]: [Point; 2]| !(from[0] - to[0]).hypot(from[1] - to[1]).is_normal();
        if self.line.is_some_and(is_short) {
            return Err(Error::new("the measuring line needs two different, finite ends"));
        }
        if ![self.radius, self.window].iter().all(|value| (1e-3..=1e6).contains(value)) {
            return Err(Error::new("the radius and the window must be from 0.001 to 1000000"));
        }
        let area = self.area.as_ref().map_or(Ok(()), Polygon::validate);
        area.map_err(|error| error.at("the measuring area"))
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.line.is_some() || self.area.is_some()
    }

    /// Flow, density and speed, as far as there is a line or an area for them.
    pub(crate) fn steady_state(&self, recording: &Recording) -> Result<[Option<f64>; 3], Error> {
        self.check()?;
        match (self.line, &self.area) {
            (None, None) => Ok([None; 3]),
            (Some(line), None) => Ok([Some(measure::flow(recording, line)?.per_second), None, None]),
            (Some(line), Some(area)) => {
                let steady = measure::steady_state(recording, line, area)?;
                Ok([steady.flow, steady.density, steady.speed].map(Some))
            }
            (None, Some(area)) => {
                let visited: Vec<_> =
                    measure::occupancy(recording, area).into_iter().filter(|at| at.people > 0).collect();
                if visited.is_empty() {
                    return Err(Error::new("nobody enters the measuring area"));
                }
                let density = measure::mean_density(recording, &visited);
                Ok([None, Some(density), mean(visited.iter().filter_map(|at| at.speed))])
            }
        }
    }

    pub(crate) fn diagram(&self, recording: &Recording) -> Vec<[f64; 2]> {
        let points = self.area.iter().flat_map(|area| measure::fundamental_diagram(recording, area, self.window));
        points.map(|point| [point.density, point.speed]).collect()
    }

    /// A recording's tracks, with the line and the area on top.
    pub(crate) fn map(&self, title: &str, recording: &Recording) -> Map {
        let outlines = self.area.iter().map(|area| area.exterior.clone()).chain(self.line.map(Vec::from));
        outlines.fold(Map::new(title).tracks(recording), |map, outline| map.outline(outline, Colour::INK))
    }
}

/// What a [`MeasurementSetup`] found. Units are metres and seconds.
///
/// With a line, flow, density and speed are taken while the middle 80% of the people cross it. With only an area,
/// they are taken from the first visit to the last. Any [gaps](measure::gaps) in the recording are left out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The recording's title.
    pub name: String,
    /// How many appear in it.
    pub people: usize,
    /// From its first frame to its last.
    pub duration: f64,
    /// How many cross the line.
    pub crossings: Option<usize>,
    /// People a second across the line.
    pub flow: Option<f64>,
    /// People a square metre in the area.
    pub density: Option<f64>,
    /// The mean speed in the area.
    pub speed: Option<f64>,
    /// From first being seen to arriving, or to last being seen.
    pub mean_travel_time: Option<f64>,
    /// The longest of those.
    pub longest_travel_time: Option<f64>,
    /// The mean length of a track.
    pub mean_path_length: Option<f64>,
    /// Bumps, each counted once.
    pub bumps: usize,
    /// The fundamental diagram: density and speed in the area, for each window of time.
    pub diagram: Vec<[f64; 2]>,
}

pub(crate) fn crossings_chart() -> Chart {
    Chart::new("Across the line").axes("time (s)", "people")
}

pub(crate) fn diagram_chart() -> Chart {
    Chart::new("Fundamental diagram").axes("density (1/m²)", "speed (m/s)")
}

pub(crate) fn travel_time_chart() -> Chart {
    Chart::new("Travel time").axes("time (s)", "share of people through by then")
}

/// How many have crossed by each moment, from the recording's first frame.
pub(crate) fn crossings_by_time(recording: &Recording, line: [Point; 2]) -> Vec<[f64; 2]> {
    let first = recording.frames().next().map_or(0, |frame| frame.number);
    let crossings = measure::crossings(recording, line).into_iter().zip(1..);
    crossings.map(|(crossing, count)| [recording.header().time_of(crossing.frame - first), f64::from(count)]).collect()
}

/// The cumulative distribution of `values`.
pub(crate) fn shares(values: impl IntoIterator<Item = f64>) -> Vec<[f64; 2]> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.iter().zip(1..).map(|(&value, rank)| [value, f64::from(rank) / values.len() as f64]).collect()
}
