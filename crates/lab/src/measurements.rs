//! The measurements of several experiments, as a table and as plots.

use std::fmt;
use std::path::Path;

use passerby_trajectory::figure::{Chart, Colour, Figure};
use passerby_trajectory::measure;

use crate::estimate::cell;
use crate::measurement::{crossings_by_time, crossings_chart, diagram_chart, shares, travel_time_chart};
use crate::table::Table;
use crate::{Error, Experiment, Measurement};

/// More recordings than this share one colour, since a legend could not tell them apart.
const MOST_NAMED: usize = 9;

/// Several experiments, measured. They display as a table.
#[derive(Clone, Debug)]
pub struct Measurements<'a> {
    measured: Vec<(&'a Experiment, Measurement)>,
}

impl<'a> Measurements<'a> {
    /// Measures each experiment with its own line and area.
    pub fn of(experiments: &'a [Experiment]) -> Result<Self, Error> {
        let measure = |experiment: &'a Experiment| {
            let measurement = experiment.measuring().measure(experiment.recording());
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
            let (recording, measuring) = (experiment.recording(), experiment.measuring());
            let (name, colour) = if is_named { (experiment.name(), Colour::nth(at)) } else { ("", Colour::nth(0)) };
            if is_single {
                figure = figure.panel(measuring.map(experiment.name(), recording));
            }
            let crossings = measuring.line.map_or_else(Vec::new, |line| crossings_by_time(recording, line));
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

fn specific_flow_chart() -> Chart {
    Chart::new("Specific flow").axes("density (1/m²)", "flow (1/(m s))")
}
