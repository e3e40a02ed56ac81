//! Several lines and areas in one recording. One where nobody goes has no figures, and is no error.

use passerby_trajectory::measure::{Crossing, Storey};
use passerby_trajectory::{Point, Polygon};
use serde::Serialize;

use super::{MeasurementSetup, steady_state};

/// What was found at one of several lines.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LineMeasurement {
    /// The line's name.
    pub name: String,
    /// How many cross it.
    pub crossings: usize,
    /// When the first of them does, in seconds.
    pub first: Option<f64>,
    /// When the last does.
    pub last: Option<f64>,
    /// People a second, while the middle 80% cross.
    pub flow: Option<f64>,
}

/// What was found in one of several areas.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AreaMeasurement {
    /// The area's name.
    pub name: String,
    /// The named line whose middle 80% of crossings set the time: the only one, or the one in the same place in the
    /// order if there are as many as areas. Without one, the time is from the first visit to the last.
    pub line: Option<String>,
    /// People a square metre.
    pub density: Option<f64>,
    /// Their mean speed, in metres a second.
    pub speed: Option<f64>,
    /// The fundamental diagram: density and speed for each window of time.
    pub diagram: Vec<[f64; 2]>,
}

impl MeasurementSetup {
    pub(super) fn measure_lines(&self, storey: Storey) -> Vec<LineMeasurement> {
        let time = |crossing: &Crossing| storey.recording().header().time_of(crossing.frame);
        let measure = |(name, line): &(String, [Point; 2])| {
            let (crossings, flow) = (storey.crossings(*line), storey.flow(*line).ok().map(|flow| flow.per_second));
            let [first, last] = [crossings.first(), crossings.last()].map(|crossing| crossing.map(time));
            LineMeasurement { name: name.clone(), crossings: crossings.len(), first, last, flow }
        };
        self.lines.iter().map(measure).collect()
    }

    pub(super) fn measure_areas(&self, storey: Storey) -> Vec<AreaMeasurement> {
        let measure = |(index, (name, area)): (usize, &(String, Polygon))| {
            let line = match &self.lines[..] {
                [only] => Some(only),
                lines => lines.get(index).filter(|_| lines.len() == self.areas.len()),
            };
            let [_, density, speed] = steady_state(storey, line.map(|line| line.1), Some(area)).unwrap_or_default();
            let (line, diagram) = (line.map(|line| line.0.clone()), self.diagram_of(storey, area));
            AreaMeasurement { name: name.clone(), line, density, speed, diagram }
        };
        self.areas.iter().enumerate().map(measure).collect()
    }
}
