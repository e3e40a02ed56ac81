//! Measuring recordings, real or simulated.

use passerby_trajectory::figure::{Chart, Colour, Map, Symbol, track_maps};
use passerby_trajectory::measure::Storey;
use passerby_trajectory::{Point, Polygon, Recording, measure};
use serde::Serialize;

use crate::Error;
use passerby_report::seeds::mean;

mod named;

pub use named::{AreaMeasurement, LineMeasurement};

/// Where and how to measure. The default has no line and no area.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct MeasurementSetup {
    pub(crate) line: Option<[Point; 2]>,
    pub(crate) area: Option<Polygon>,
    pub(crate) level: Option<String>,
    lines: Vec<(String, [Point; 2])>,
    areas: Vec<(String, Polygon)>,
    radius: f64,
    window: f64,
}

impl Default for MeasurementSetup {
    fn default() -> Self {
        Self { line: None, area: None, level: None, lines: Vec::new(), areas: Vec::new(), radius: 0.15, window: 1.0 }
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

    /// Names the level on which the lines and areas lie. In a building with several, they cannot do without.
    pub fn level(self, name: impl Into<String>) -> Self {
        Self { level: Some(name.into()), ..self }
    }

    /// Adds one of any number of lines, for [`Measurement::lines`].
    pub fn named_line(mut self, name: impl Into<String>, line: [Point; 2]) -> Self {
        self.lines.push((name.into(), line));
        self
    }

    /// Adds one of any number of areas, for [`Measurement::areas`].
    pub fn named_area(mut self, name: impl Into<String>, area: Polygon) -> Self {
        self.areas.push((name.into(), area));
        self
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
        let (journeys, storey) = (measure::journeys(recording), self.storey(recording)?);
        let travel_times = || journeys.iter().map(|journey| journey.travel_time);
        Ok(Measurement {
            name: recording.header().title.clone(),
            people: journeys.len(),
            duration: recording.duration(),
            crossings: self.line.map(|line| storey.crossings(line).len()),
            flow,
            density,
            speed,
            mean_travel_time: mean(travel_times()),
            longest_travel_time: travel_times().reduce(f64::max),
            mean_path_length: mean(journeys.iter().map(|journey| journey.path_length)),
            bumps: measure::bumps(recording, self.radius).div_ceil(2),
            diagram: self.diagram(recording),
            level: self.level.clone(),
            lines: self.measure_lines(storey),
            areas: self.measure_areas(storey),
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_short = |[from, to]: [Point; 2]| !(from[0] - to[0]).hypot(from[1] - to[1]).is_normal();
        if self.all_lines().any(|(_, line)| is_short(line)) {
            return Err(Error::new("the measuring line needs two different, finite ends"));
        }
        if ![self.radius, self.window].iter().all(|value| (1e-3..=1e6).contains(value)) {
            return Err(Error::new("the radius and the window must be from 0.001 to 1000000"));
        }
        self.all_areas().try_for_each(|(_, area)| area.validate()).map_err(|error| error.at("the measuring area"))
    }

    pub(crate) fn all_lines(&self) -> impl Iterator<Item = (&str, [Point; 2])> {
        self.line.map(|line| ("", line)).into_iter().chain(self.lines.iter().map(|(name, line)| (name.as_str(), *line)))
    }

    pub(crate) fn all_areas(&self) -> impl Iterator<Item = (&str, &Polygon)> {
        self.area.iter().map(|area| ("", area)).chain(self.areas.iter().map(|(name, area)| (name.as_str(), area)))
    }

    /// The level on which to measure. Fails if it is unknown, or needed and not named.
    pub(crate) fn storey<'a>(&self, recording: &'a Recording) -> Result<Storey<'a>, Error> {
        match (&self.level, self.all_lines().count() + self.all_areas().count()) {
            (None, 0) => Ok(Storey::first(recording)),
            (level, _) => Storey::named(recording, level.as_deref()),
        }
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.line.is_some() || self.area.is_some()
    }

    /// Flow, density and speed, as far as there is a line or an area for them.
    pub(crate) fn steady_state(&self, recording: &Recording) -> Result<[Option<f64>; 3], Error> {
        self.check()?;
        steady_state(self.storey(recording)?, self.line, self.area.as_ref())
    }

    pub(crate) fn diagram(&self, recording: &Recording) -> Vec<[f64; 2]> {
        let place = self.storey(recording).ok().zip(self.area.as_ref());
        place.map_or_else(Vec::new, |(storey, area)| self.diagram_of(storey, area))
    }

    fn diagram_of(&self, storey: Storey, area: &Polygon) -> Vec<[f64; 2]> {
        storey.fundamental_diagram(area, self.window).iter().map(|point| [point.density, point.speed]).collect()
    }

    /// The tracks on the level that is measured, with the lines and the areas on top.
    pub(crate) fn map(&self, title: &str, recording: &Recording) -> Map {
        let level = self.storey(recording).map_or(0, |storey| storey.level() as usize);
        let name = recording.header().levels.get(level).map(|level| format!("{title}, {}", level.name));
        let map = track_maps(recording).swap_remove(level).title(name.as_deref().unwrap_or(title));
        let areas = self.all_areas().map(|(name, area)| (name, area.exterior.clone()));
        areas.chain(self.all_lines().map(|(name, line)| (name, line.to_vec()))).fold(map, |map, (name, exterior)| {
            let named = Symbol::Outline(Polygon { exterior: exterior.clone(), holes: Vec::new() });
            if name.is_empty() { map } else { map.symbol(named, name, Colour::INK) }.outline(exterior, Colour::INK)
        })
    }
}

fn steady_state(storey: Storey, line: Option<[Point; 2]>, area: Option<&Polygon>) -> Result<[Option<f64>; 3], Error> {
    match (line, area) {
        (None, None) => Ok([None; 3]),
        (Some(line), None) => Ok([Some(storey.flow(line)?.per_second), None, None]),
        (Some(line), Some(area)) => {
            let steady = storey.steady_state(line, area)?;
            Ok([steady.flow, steady.density, steady.speed].map(Some))
        }
        (None, Some(area)) => {
            let visited: Vec<_> = storey.occupancy(area).into_iter().filter(|at| at.people > 0).collect();
            if visited.is_empty() {
                return Err(Error::new("nobody enters the measuring area"));
            }
            let density = measure::mean_density(storey.recording(), &visited);
            Ok([None, Some(density), mean(visited.iter().filter_map(|at| at.speed))])
        }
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
    /// The level of the lines and areas. The other figures are of the whole building.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
    /// What was found at each [named line](MeasurementSetup::named_line).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<LineMeasurement>,
    /// What was found in each [named area](MeasurementSetup::named_area).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub areas: Vec<AreaMeasurement>,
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
pub(crate) fn crossings_by_time(storey: Storey, line: [Point; 2]) -> Vec<[f64; 2]> {
    let recording = storey.recording();
    let first = recording.frames().next().map_or(0, |frame| frame.number);
    let crossings = storey.crossings(line).into_iter().zip(1..);
    crossings.map(|(crossing, count)| [recording.header().time_of(crossing.frame - first), f64::from(count)]).collect()
}

/// The cumulative distribution of `values`.
pub(crate) fn shares(values: impl IntoIterator<Item = f64>) -> Vec<[f64; 2]> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.iter().zip(1..).map(|(&value, rank)| [value, f64::from(rank) / values.len() as f64]).collect()
}
