//! The measurements of several experiments, as a table and as plots.

use std::fmt;
use std::path::Path;

use passerby_trajectory::figure::{Chart, Colour, Figure};
use passerby_trajectory::measure;

use crate::cells::cell;
use crate::measurement::{crossings_by_time, crossings_chart, diagram_chart, shares, travel_time_chart};
use crate::{Error, Experiment, Measurement};
use passerby_files::TextTable;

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
        let (mut passed, mut speeds, mut times) = (crossings_chart(), diagram_chart(), travel_time_chart());
        let mut flows = Chart::new("Specific flow").axes("density (1/m²)", "flow (1/(m s))");
        let is_named = (2..=MOST_NAMED).contains(&self.measured.len());
        for (at, (experiment, Measurement { diagram, areas, .. })) in self.measured.iter().enumerate() {
            let (recording, measuring) = (experiment.recording(), experiment.measuring());
            let (name, colour) = if is_named { (experiment.name(), Colour::nth(at)) } else { ("", Colour::nth(0)) };
            if is_single {
                figure = figure.panel(measuring.map(experiment.name(), recording));
            }
            let travel_times = measure::journeys(recording).into_iter().map(|journey| journey.travel_time);
            times = times.line(name, shares(travel_times)).colour(colour);
            // Of one recording the places are told apart, and of several the recordings.
            let style = |index: usize, place: &'a str| match index {
                _ if is_single => (place, Colour::nth(index)),
                0 => (name, colour),
                _ => ("", colour),
            };
            for (index, (place, line)) in measuring.all_lines().enumerate() {
                let (name, colour) = style(index, place);
                passed = passed.line(name, crossings_by_time(measuring.storey(recording)?, line)).colour(colour);
            }
            let diagrams = measuring.area.iter().map(|_| diagram).chain(areas.iter().map(|area| &area.diagram));
            for (index, ((place, _), diagram)) in measuring.all_areas().zip(diagrams).enumerate() {
                let (name, colour) = style(index, place);
                speeds = speeds.scatter(name, diagram.iter().copied()).colour(colour);
                let specific = diagram.iter().map(|&[density, speed]| [density, density * speed]);
                flows = flows.scatter(name, specific).colour(colour);
            }
        }
        let has_line = self.iter().any(|found| found.flow.is_some() || !found.lines.is_empty());
        let has_area = self.iter().any(|found| found.density.is_some() || !found.areas.is_empty());
        let charts = [(passed, has_line), (speeds, has_area), (flows, has_area), (times, true)];
        let charts: Vec<Chart> = charts.into_iter().filter(|chart| chart.1).map(|chart| chart.0).collect();
        let columns = if is_single && charts.len().is_multiple_of(2) { 3 } else { 2 };
        charts.into_iter().fold(figure, Figure::panel).columns(columns).save(path)
    }
}

impl fmt::Display for Measurements<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut table = TextTable::new([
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
        let mut lines = TextTable::new(["recording", "line", "crossings", "first, s", "last, s", "flow, 1/s"]);
        let mut areas = TextTable::new(["recording", "area", "timed by", "density, 1/m²", "speed, m/s"]);
        for found in self.iter() {
            for line in &found.lines {
                let [first, last, flow] = [cell(line.first, 1), cell(line.last, 1), cell(line.flow, 2)];
                lines.row([&found.name, &line.name, &line.crossings.to_string(), &first, &last, &flow]);
            }
            for area in &found.areas {
                let [density, speed] = [area.density, area.speed].map(|figure| cell(figure, 2));
                areas.row([&found.name, &area.name, area.line.as_deref().unwrap_or("-"), &density, &speed]);
            }
        }
        table.fmt(formatter)?;
        [lines, areas].iter().filter(|table| table.has_rows()).try_for_each(|table| write!(formatter, "\n{table}"))
    }
}
