//! The arguments that name recordings, and say where to measure.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use passerby_files::{Error, Point, Polygon, line_from_wkt};
use passerby_lab::{Experiment, MeasurementSetup};
use passerby_trajectory::{Columns, Layout, ReadOptions, Unit, measure};

use crate::scenario_args::positive;
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct RecordingArgs {
    /// Trajectory files (PedPy, ETH/UCY, CSV, JuPedSim, HDF5, Vadere, Pathfinder, crowd:it; also gzipped), or a .json list of them
    #[arg(required = true, value_name = "RECORDING")]
    recordings: Vec<PathBuf>,
    /// Their floor plan [default: the file's own, or a .wkt of the same name]
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// The unit of a file that does not state it: m, cm, mm or ft
    #[arg(long)]
    unit: Option<Unit>,
    /// The frame rate of a file that does not state it, or at which to resample one that has times
    #[arg(long, value_name = "FPS", value_parser = positive)]
    frame_rate: Option<f64>,
    /// The columns of a file without a header: pedpy (id frame x y) or eth (frame id x y)
    #[arg(long)]
    layout: Option<Layout>,
    /// The columns of any other table, by name or by number from 1: id=walker,time=clock,x=east,y=north
    #[arg(long, value_name = "KEY=COLUMN,...")]
    columns: Option<Columns>,
}

impl RecordingArgs {
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.recordings.iter().chain(&self.plan)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.unit, options.frame_rate, options.layout) = (self.unit, self.frame_rate, self.layout);
        options.columns(self.columns.clone().unwrap_or_default())
    }

    pub(crate) fn open(&self, measuring: &MeasurementSetup) -> Result<Vec<Experiment>> {
        let (options, plan, mut experiments) = (self.options(), self.plan.as_deref(), Vec::new());
        for path in &self.recordings {
            let opened = if Experiment::is_list(path) {
                Experiment::open_list(path, plan, &options, measuring)
            } else {
                Experiment::open(path, plan, &options, measuring.clone()).map(|one| vec![one])
            };
            experiments.extend(opened.map_err(with_flags)?);
        }
        let warnings = experiments.iter().flat_map(|experiment| &experiment.recording().header().plan.warnings);
        warnings.collect::<std::collections::BTreeSet<_>>().into_iter().for_each(|warning| terminal::warn(warning));
        for experiment in &experiments {
            experiment
                .recording()
                .warnings()
                .iter()
                .for_each(|it| terminal::warn(&format!("{}: {it}", experiment.name())));
        }
        Ok(experiments)
    }
}

pub(crate) fn warn_of_gaps(experiment: &Experiment) {
    let (gaps, header) = (measure::gaps(experiment.recording()), experiment.recording().header());
    let Some(first) = gaps.first() else { return };
    let [from, to] = [first.start, first.end].map(|frame| header.time_of(frame));
    let others = if gaps.len() > 1 { format!(", and {} more", gaps.len() - 1) } else { String::new() };
    terminal::warn(&format!(
        "{} has a gap in its frames from {from:.1} s to {to:.1} s{others}, as a jump leaves. Flow, density and speed \
         leave that time out; travel times, paths and bumps lack what happened in it",
        experiment.name()
    ));
}

/// The readers ask for an option without knowing what the command calls it.
pub(crate) fn with_flags(error: Error) -> anyhow::Error {
    let options = [
        ("frame rate", "--frame-rate"),
        ("unit", "--unit"),
        ("layout", "--layout"),
        ("the level", "--level"),
        ("the columns", "--columns"),
    ];
    let asked = options.iter().filter(|option| error.cause().contains("; give") && error.cause().contains(option.0));
    match asked.map(|option| option.1).collect::<Vec<_>>().join(", ") {
        flags if flags.is_empty() => error.into(),
        flags => anyhow!("{error} ({flags})"),
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct MeasuringArgs {
    /// The line across which flow is counted: X,Y,X,Y or a WKT LINESTRING
    #[arg(long, value_parser = line, allow_hyphen_values = true)]
    line: Option<[Point; 2]>,
    /// The area for density and speed: opposite corners as X,Y,X,Y, or a WKT POLYGON
    #[arg(long, value_parser = area, allow_hyphen_values = true)]
    area: Option<Polygon>,
    /// The level on which they lie, in a building
    #[arg(long, value_name = "NAME")]
    level: Option<String>,
}

impl MeasuringArgs {
    pub(crate) fn measuring(&self) -> MeasurementSetup {
        let measuring = self.line.into_iter().fold(MeasurementSetup::default(), MeasurementSetup::line);
        on_level(self.area.iter().cloned().fold(measuring, MeasurementSetup::area), self.level.as_deref())
    }
}

/// As [`MeasuringArgs`], with any number of lines and areas.
#[derive(Debug, clap::Args)]
pub(crate) struct PlacesArgs {
    /// A line across which flow is counted: X,Y,X,Y or a WKT LINESTRING, perhaps after NAME=. It may be repeated
    #[arg(long, value_parser = |text: &str| named(text, line), allow_hyphen_values = true)]
    line: Vec<(Option<String>, [Point; 2])>,
    /// An area for density and speed: opposite corners as X,Y,X,Y, or a WKT POLYGON, perhaps after NAME=. It may be
    /// repeated
    #[arg(long, value_parser = |text: &str| named(text, area), allow_hyphen_values = true)]
    area: Vec<(Option<String>, Polygon)>,
    /// The level on which they lie, in a building
    #[arg(long, value_name = "NAME")]
    level: Option<String>,
}

impl PlacesArgs {
    pub(crate) fn measuring(&self) -> MeasurementSetup {
        let mut measuring = on_level(MeasurementSetup::default(), self.level.as_deref());
        let is_plain = matches!((&self.line[..], &self.area[..]), ([] | [(None, _)], [] | [(None, _)]));
        for ((name, line), number) in self.line.iter().cloned().zip(1..) {
            let name = name.unwrap_or_else(|| format!("line {number}"));
            measuring = if is_plain { measuring.line(line) } else { measuring.named_line(name, line) };
        }
        for ((name, area), number) in self.area.iter().cloned().zip(1..) {
            let name = name.unwrap_or_else(|| format!("area {number}"));
            measuring = if is_plain { measuring.area(area) } else { measuring.named_area(name, area) };
        }
        measuring
    }
}

fn on_level(measuring: MeasurementSetup, level: Option<&str>) -> MeasurementSetup {
    level.into_iter().fold(measuring, MeasurementSetup::level)
}

fn named<T>(text: &str, shape: fn(&str) -> Result<T, Error>) -> Result<(Option<String>, T), Error> {
    // Well-known text may begin with `SRID=4326;`.
    match text.split_once('=').filter(|(name, _)| !name.trim().eq_ignore_ascii_case("srid")) {
        Some((name, rest)) => Ok((Some(name.trim().to_owned()).filter(|name| !name.is_empty()), shape(rest)?)),
        None => Ok((None, shape(text)?)),
    }
}

fn line(text: &str) -> Result<[Point; 2], Error> {
    if is_wkt(text) { line_from_wkt(text) } else { two_points(text) }
}

fn area(text: &str) -> Result<Polygon, Error> {
    if is_wkt(text) { Polygon::from_wkt(text) } else { two_points(text).map(|[a, b]| Polygon::rectangle(a, b)) }
}

fn is_wkt(text: &str) -> bool {
    text.contains('(')
}

fn two_points(text: &str) -> Result<[Point; 2], Error> {
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    match text.split(',').map(number).collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[x, y, other_x, other_y]) => Ok([[x, y], [other_x, other_y]]),
        _ => Err(Error::new("write four numbers as X,Y,X,Y, or well-known text")),
    }
}
