//! Measuring recordings, real or simulated.

use std::fmt;
use std::path::Path;

use passerby_trajectory::figure::{Chart, Colour, Figure, Map};
use passerby_trajectory::{Point, Polygon, Recording, measure};
use serde::Serialize;

use crate::estimate::{cell, mean};
use crate::table::Table;
use crate::{Error, Experiment};

/// More recordings than this share one colour, since a legend could not tell them apart.
const MOST_NAMED: usize = 9;

/// Where and how to measure. The default has no line and no area.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Gauge {
    pub(crate) line: Option<[Point; 2]>,
    pub(crate) area: Option<Polygon>,
    radius: f64,
    window: f64,
}

impl Default for Gauge {
    fn default() -> Self {
        Self { line: None, area: None, radius: 0.15, window: 1.0 }
    }
}

impl Gauge {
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

/// What a [`Gauge`] found. Units are metres and seconds.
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

/// Several experiments, measured. They display as a table.
#[derive(Clone, Debug)]
pub struct Measurements<'a> {
    measured: Vec<(&'a Experiment, Measurement)>,
}

impl<'a> Measurements<'a> {
    /// Measures each experiment with its own gauge.
    pub fn of(experiments: &'a [Experiment]) -> Result<Self, Error> {
        let measure = |experiment: &'a Experiment| {
            let measurement = experiment.gauge().measure(experiment.recording());
            Ok((experiment, measurement.map_err(|error| error.at(experiment.name()))?))
        };
        Ok(Self { measured: experiments.iter().map(measure).collect::<Result<_, Error>>()? })
    }

    /// The figures, in the order of the experiments.
    pub fn iter(&self) -> impl Iterator<Item = &Measurement> {
        self.measured.iter().map(|measured| &measured.1)
    }

    /// Plots the crossings of the line and the fundamental diagram, as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut figure = Figure::new("");
        let is_single = self.measured.len() == 1;
        let (mut passed, mut speeds, mut flows) = (crossings_chart(), diagram_chart(), specific_flow_chart());
        let mut times = travel_time_chart();
        let is_named = (2..=MOST_NAMED).contains(&self.measured.len());
        for (at, (experiment, Measurement { diagram, .. })) in self.measured.iter().enumerate() {
            let (recording, gauge) = (experiment.recording(), experiment.gauge());
            let (name, colour) = if is_named { (experiment.name(), Colour::nth(at)) } else { ("", Colour::nth(0)) };
            if is_single {
                figure = figure.panel(gauge.map(experiment.name(), recording));
            }
            let crossings = gauge.line.map_or_else(Vec::new, |line| crossings_by_time(recording, line));
            let travel_times = measure::journeys(recording).into_iter().map(|journey| journey.travel_time);
            passed = passed.line(name, crossings).colour(colour);
            times = times.line(name, shares(travel_times)).colour(colour);
            speeds = speeds.scatter(name, diagram.iter().copied()).colour(colour);
            flows =
                flows.scatter(name, diagram.iter().map(|&[density, speed]| [density, density * speed])).colour(colour);
        }
        let has_line = self.iter().any(|measurement| measurement.flow.is_some());
        let has_area = self.iter().any(|measurement| measurement.density.is_some());
        let charts = [(passed, has_line), (speeds, has_area), (flows, has_area), (times, true)];
        let charts: Vec<Chart> = charts.into_iter().filter(|chart| chart.1).map(|chart| chart.0).collect();
        let columns = if is_single && charts.len().is_multiple_of(2) { 3 } else { 2 };
        charts.into_iter().fold(figure, Figure::panel).columns(columns).save(path)
    }
}

impl fmt::Display for Measurements<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut table = Table::new([
            "recording",
            "people",
            "flow, 1/s",
            "density, 1/m²",
            "speed, m/s",
            "travel time, s",
            "path, m",
            "bumps",
        ]);
        for found in self.iter() {
            let figures = [found.flow, found.density, found.speed, found.mean_travel_time, found.mean_path_length];
            let figures = figures.map(|figure| cell(figure, 2));
            table.row(
                [found.name.clone(), found.people.to_string()]
                    .into_iter()
                    .chain(figures)
                    .chain([found.bumps.to_string()]),
            );
        }
        table.fmt(formatter)
    }
}

pub(crate) fn crossings_chart() -> Chart {
    Chart::new("Across the line").axes("time (s)", "people")
}

pub(crate) fn diagram_chart() -> Chart {
    Chart::new("Fundamental diagram").axes("density (1/m²)", "speed (m/s)")
}

fn specific_flow_chart() -> Chart {
    Chart::new("Specific flow").axes("density (1/m²)", "flow (1/(m s))")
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
