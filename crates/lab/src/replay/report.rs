//! The results of replays, as numbers, tables and plots.

use std::fmt;
use std::path::Path;

use passerby_files::extension_of;
use passerby_trajectory::figure::{Chart, Colour, Figure};
use passerby_trajectory::measure::Storey;
use passerby_trajectory::{Bounds, Recording, save_side_by_side};
use serde::Serialize;

use crate::cells::{cell, percent};
use crate::measurement::{crossings_by_time, crossings_chart, diagram_chart, shares, travel_time_chart};
use crate::{Error, Estimate, MeasurementSetup};
use passerby_files::TextTable;

const FIGURES: [(&str, &str); 4] = [("Flow", "1/s"), ("Density", "1/m²"), ("Speed", "m/s"), ("Travel time", "s")];
const SIDES: [&str; 2] = ["real", "simulated"];

/// One figure, as recorded and as simulated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// In the recording.
    pub real: f64,
    /// Over the seeds; `None` if too few people got to where it is measured.
    pub simulated: Option<Estimate>,
}

/// One recording beside its simulation. Units are metres and seconds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Replayed {
    /// The experiment's name.
    pub name: String,
    /// How many people it has.
    pub people: usize,
    /// How many simulated ones arrived, in the worst run.
    pub arrived: u64,
    /// People a second across the line.
    pub flow: Option<Pair>,
    /// People a square metre in the area.
    pub density: Option<Pair>,
    /// The mean speed there.
    pub speed: Option<Pair>,
    /// The mean time from entering to coming within half a metre of where the real person was last seen.
    pub travel_time: Option<Pair>,
    /// The mean distance between a real person and the simulated one at the same moment.
    pub displacement: Option<f64>,
    /// The mean relative error of flow, density and speed or, with no line or area, that of the travel time. Each is
    /// capped at 1, and a run in which under 95% arrive scores 1.
    pub error: f64,
    /// The steering model.
    pub steering: &'static str,
    /// Its preset.
    pub preset: &'static str,
    /// See [`Summary::overruled`](passerby_scenario::Summary::overruled).
    pub overruled: f64,
    /// See [`Summary::slowed`](passerby_scenario::Summary::slowed).
    pub slowed: f64,
    #[serde(skip)]
    pub(super) measuring: MeasurementSetup,
    #[serde(skip)]
    pub(super) travel_times: [Vec<f64>; 2],
    #[serde(skip)]
    pub(super) runs: [Recording; 2],
}

impl Replayed {
    /// The first simulated run, in which people have the ids that they have in the recording.
    pub fn simulated(&self) -> &Recording {
        &self.runs[1]
    }

    fn pairs(&self) -> [Option<Pair>; 4] {
        [self.flow, self.density, self.speed, self.travel_time]
    }

    fn figure(&self) -> Figure {
        let sides = || SIDES.into_iter().zip(&self.runs);
        let positions = self.runs.iter().flat_map(Recording::frames).flat_map(|frame| frame.samples);
        let view = positions.map(|sample| sample.position).collect::<Bounds>().grown(1.0);
        let map = |run: &Recording| self.measuring.map(&run.header().title, run).view(view.min, view.max);
        let title = format!("{}: error {}", self.name, percent(self.error));
        let times = SIDES.into_iter().zip(&self.travel_times);
        let mut charts =
            vec![times.fold(travel_time_chart(), |chart, (side, all)| chart.line(side, shares(all.clone())))];
        if let Some(line) = self.measuring.line {
            charts.push(sides().fold(crossings_chart(), |chart, (side, run)| {
                chart.line(side, crossings_by_time(Storey::first(run), line))
            }));
        }
        if self.measuring.area.is_some() {
            charts.push(
                sides().fold(diagram_chart(), |chart, (side, run)| chart.scatter(side, self.measuring.diagram(run))),
            );
        }
        charts.into_iter().fold(self.runs.iter().map(map).fold(Figure::new(title), Figure::panel), Figure::panel)
    }
}

/// The results of a [`Replay`](crate::Replay). They display as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Replays {
    /// The mean of the recordings' errors.
    pub error: f64,
    /// Each recording, in the order given.
    pub recordings: Vec<Replayed>,
}

impl Replays {
    /// Saves plots as `.svg` or `.png`. For a single recording, `.html` plays both crowds on one clock, and any other
    /// trajectory format holds the simulated one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        match (&self.recordings[..], extension_of(path.as_ref()).as_str()) {
            ([only], "svg" | "png") => only.figure().save(path),
            ([only], "html") => save_side_by_side(path, &only.name, &only.runs),
            ([only], _) => only.simulated().save(path),
            _ => self.overview().save(path),
        }
    }

    /// Each figure as simulated against as recorded, and the fundamental diagram of all.
    fn overview(&self) -> Figure {
        let parity = |at: usize| {
            let pairs = self.recordings.iter().filter_map(|replayed| replayed.pairs()[at]);
            let pairs: Vec<(f64, Estimate)> = pairs.filter_map(|pair| Some((pair.real, pair.simulated?))).collect();
            let most = pairs.iter().map(|(real, ours)| real.max(ours.mean)).reduce(f64::max)?;
            let (name, unit) = FIGURES[at];
            let chart = Chart::new(name).axes(format!("real ({unit})"), format!("simulated ({unit})"));
            let chart = chart.scatter("", pairs.iter().map(|(real, ours)| [*real, ours.mean]));
            let chart = chart.intervals(pairs.iter().filter(|pair| pair.1.runs > 1).map(|pair| pair.1.interval()));
            Some(chart.dashed_line("", [[0.0; 2], [most; 2]]).colour(Colour::GREY))
        };
        let points =
            |side: usize| self.recordings.iter().flat_map(move |each| each.measuring.diagram(&each.runs[side]));
        let diagram = || diagram_chart().scatter(SIDES[0], points(0)).scatter(SIDES[1], points(1));
        let title = format!("{} recordings: mean error {}", self.recordings.len(), percent(self.error));
        (0..4).filter_map(parity).chain(points(0).next().map(|_| diagram())).fold(Figure::new(title), Figure::panel)
    }
}

impl fmt::Display for Replays {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let shown = || (0..4).filter(|&at| self.recordings.iter().any(|replayed| replayed.pairs()[at].is_some()));
        let headings = shown().map(|at| format!("{}, {}", FIGURES[at].0.to_lowercase(), FIGURES[at].1));
        let headings = ["recording", "arrived"].map(String::from).into_iter().chain(headings);
        let mut table = TextTable::new(headings.chain(["apart, m", "overruled", "slowed", "error"].map(String::from)));
        let beside = |pair: Pair| format!("{} ({:.2})", cell(pair.simulated, 2), pair.real);
        for replayed in &self.recordings {
            let start = [replayed.name.clone(), format!("{}/{}", replayed.arrived, replayed.people)];
            let figures = shown().map(|at| replayed.pairs()[at].map_or_else(|| "-".to_owned(), beside));
            let shares = [replayed.overruled, replayed.slowed, replayed.error].map(percent);
            table.row(start.into_iter().chain(figures).chain([cell(replayed.displacement, 2)]).chain(shares));
        }
        if let Some(Replayed { steering, preset, .. }) = self.recordings.first() {
            writeln!(formatter, "Under {steering}, with the {preset} preset:\n")?;
        }
        writeln!(formatter, "{table}\nReal figures are in brackets. Mean error: {}", percent(self.error))
    }
}
