//! From a file of unknown kind to a [`Recording`].

use std::path::Path;
use std::str::FromStr;

use passerby_files::{extension_of, read_text_up_to};

use crate::format::{self, csv, eth, numeric, pedpy, sqlite};
use crate::recording::check_sample_count;
use crate::{Error, Header, Plan, Recording, Sample, Track};

const MAX_FILE_BYTES: u64 = 1 << 30;

/// No crowd is this fast, in metres a second, so the unit that was assumed must be wrong.
const ABSURD_SPEED: f64 = 15.0;

/// Below this speed, in metres a second, the direction of travel is mostly noise.
const STANDING_SPEED: f64 = 0.1;

/// What a file does not say about itself. A file that says otherwise is refused.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The unit of the positions.
    pub unit: Option<Unit>,
    /// Frames a second; for ETH/UCY text, samples a second.
    pub frame_rate: Option<f64>,
    /// The order of the columns in text without a header.
    pub layout: Option<Layout>,
}

impl ReadOptions {
    /// Sets the unit.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Sets the frame rate.
    #[must_use]
    pub fn frame_rate(self, frame_rate: f64) -> Self {
        Self { frame_rate: Some(frame_rate), ..self }
    }

    /// Sets the layout.
    #[must_use]
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }
}

/// A unit of length. It parses from `m`, `cm` or `mm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    Metres,
    /// `cm`
    Centimetres,
    /// `mm`
    Millimetres,
}

impl Unit {
    fn per_metre(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Centimetres => 100.0,
            Self::Millimetres => 1000.0,
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().as_str() {
            "m" | "metres" | "meters" | "metre" | "meter" => Ok(Self::Metres),
            "cm" | "centimetres" | "centimeters" => Ok(Self::Centimetres),
            "mm" | "millimetres" | "millimeters" => Ok(Self::Millimetres),
            _ => Err(Error::about(name, "is not a unit; expected m, cm or mm")),
        }
    }
}

/// The order of the columns in a text file. It parses from `pedpy` or `eth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// `id frame x y`
    PedPy,
    /// `frame id x y`, as in the ETH and UCY data sets.
    Eth,
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().as_str() {
            "pedpy" => Ok(Self::PedPy),
            "eth" | "ucy" => Ok(Self::Eth),
            _ => Err(Error::about(name, "is not a layout; expected pedpy or eth")),
        }
    }
}

/// A file's content in its own unit and order, with what it says about itself.
#[derive(Default)]
pub(crate) struct Content {
    rows: Vec<Row>,
    pub(crate) frame_rate: Fact<f64>,
    pub(crate) unit: Fact<Unit>,
    pub(crate) plan: Plan,
    pub(crate) crowds: Vec<String>,
    pub(crate) has_events: bool,
    pub(crate) has_velocity: bool,
    pub(crate) has_heading: bool,
    pub(crate) has_gaze: bool,
}

struct Row {
    frame: u64,
    line: Option<u32>,
    sample: Sample,
}

/// How well a file knows something that an option can also give.
#[derive(Clone, Copy, Default)]
pub(crate) enum Fact<T> {
    Stated(T),
    Customary(T),
    #[default]
    Unknown,
}

impl<T: Copy + std::fmt::Debug> Fact<T> {
    fn settle(self, option: Option<T>, name: &str, agree: impl Fn(T, T) -> bool) -> Result<Option<T>, Error> {
        match (self, option) {
            (Self::Stated(stated), Some(option)) if !agree(stated, option) => {
                Err(Error::new(format!("the file gives its {name} as {stated:?}, but the option says {option:?}")))
            }
            (_, Some(value)) | (Self::Stated(value) | Self::Customary(value), None) => Ok(Some(value)),
            (Self::Unknown, None) => Ok(None),
        }
    }
}

pub(crate) fn file(path: &Path, options: &ReadOptions) -> Result<Recording, Error> {
    if sqlite::is_database(path) {
        return sqlite::read(path)?.into_recording(options);
    }
    let by_name = format::ETH_EXTENSIONS.contains(&extension_of(path).as_str()).then_some(Layout::Eth);
    text(read_text_up_to(path, MAX_FILE_BYTES)?, options, by_name)
}

pub(crate) fn text(text: String, options: &ReadOptions, by_name: Option<Layout>) -> Result<Recording, Error> {
    if !numeric::is_numeric(&text) {
        return csv::read(text)?.into_recording(options);
    }
    let rows = numeric::rows(&text)?;
    let header = pedpy::read_header(&text)?;
    let declared = (header.frame_rate.is_some() || header.unit.is_some()).then_some(Layout::PedPy);
    let layout = options.layout.or(declared).or_else(|| numeric::likely_layout(&rows)).or(by_name);
    let content = match layout {
        Some(Layout::PedPy) => pedpy::read(&rows, &header)?,
        Some(Layout::Eth) => eth::read(&rows)?,
        None => {
            return Err(Error::new("the rows could start with the id or the frame; give the layout (pedpy or eth)"));
        }
    };
    content.into_recording(options)
}

impl Content {
    pub(crate) fn push(&mut self, frame: u64, sample: Sample, line: Option<usize>) -> Result<(), Error> {
        self.rows.push(Row { frame, line: line.and_then(|line| line.try_into().ok()), sample });
        check_sample_count(self.rows.len())
    }

    fn into_recording(mut self, options: &ReadOptions) -> Result<Recording, Error> {
        if self.rows.is_empty() {
            return Err(Error::new("the file holds no positions"));
        }
        let (frame_rate, unit) = self.settle(options)?;
        self.sort_and_check()?;
        let Self { plan, crowds, has_events, has_velocity, has_heading, has_gaze, .. } = self;
        let mut recording = Recording::new(Header { plan, crowds, has_events, ..Header::new(frame_rate) })?;
        for rows in self.rows.chunk_by(|a, b| a.frame == b.frame) {
            let samples: Vec<Sample> = rows.iter().map(|row| in_metres(row.sample, unit)).collect();
            recording.push_frame(rows[0].frame, &samples)?;
        }
        recording.revise_tracks(|header, track| complete(header, track, [has_velocity, has_heading, has_gaze]));
        if options.unit.is_none() && matches!(self.unit, Fact::Customary(_)) {
            check_pace(&recording)?;
        }
        Ok(recording)
    }

    fn settle(&self, options: &ReadOptions) -> Result<(f64, Unit), Error> {
        let frame_rate = self.frame_rate.settle(options.frame_rate, "frame rate", |a, b| (a / b - 1.0).abs() < 1e-3)?;
        let missing = match (frame_rate, self.unit.settle(options.unit, "unit", |a, b| a == b)?) {
            (Some(frame_rate), Some(unit)) => return Ok((frame_rate, unit)),
            (None, Some(_)) => "its frame rate; give it as an option",
            (Some(_), None) => "its unit; give it (m, cm or mm) as an option",
            (None, None) => "its frame rate or its unit (m, cm or mm); give both as options",
        };
        Err(Error::new(format!("the file does not state {missing}")))
    }

    /// Checked here as well as in the recording, because here the line is still known.
    fn sort_and_check(&mut self) -> Result<(), Error> {
        let locate = |error: Error, row: &Row| match row.line {
            Some(line) => error.on_line(line as usize),
            None => error,
        };
        self.rows.sort_unstable_by_key(|row| (row.frame, row.sample.id, row.line));
        let same = |a: &Row, b: &Row| (a.frame, a.sample.id) == (b.frame, b.sample.id);
        if let Some([_, twin]) = self.rows.windows(2).find(|pair| same(&pair[0], &pair[1])) {
            return Err(locate(Error::new(format!("person {} appears twice in one frame", twin.sample.id)), twin));
        }
        self.rows.iter().try_for_each(|row| row.sample.check().map_err(|error| locate(error, row)))
    }
}

fn in_metres(sample: Sample, unit: Unit) -> Sample {
    let scale = |value| value / unit.per_metre();
    let (position, velocity) = (sample.position.map(scale), sample.velocity.map(scale));
    Sample { position, velocity, radius: scale(sample.radius), ..sample }
}

/// Works out from the positions what the file lacks.
fn complete(header: &Header, track: Track, [has_velocity, has_heading, has_gaze]: [bool; 3]) -> Vec<Sample> {
    let mut samples: Vec<Sample> = track.samples().map(|(_, sample)| *sample).collect();
    if !has_velocity {
        for (index, sample) in samples.iter_mut().enumerate() {
            sample.velocity = track.velocity_at(index, header).unwrap_or_default();
        }
    }
    let course =
        |sample: &Sample| (sample.speed() > STANDING_SPEED).then(|| sample.velocity[1].atan2(sample.velocity[0]));
    let mut heading = samples.iter().find_map(course).unwrap_or(0.0);
    for sample in &mut samples {
        heading = if has_heading { sample.heading } else { course(sample).unwrap_or(heading) };
        sample.heading = heading;
        sample.gaze = if has_gaze { sample.gaze } else { heading };
    }
    samples
}

fn check_pace(recording: &Recording) -> Result<(), Error> {
    let samples = || recording.frames().flat_map(|frame| frame.samples);
    if 2 * samples().filter(|sample| sample.speed() > ABSURD_SPEED).count() > samples().count() {
        return Err(Error::new(format!("read as metres, most people move at over {ABSURD_SPEED} m/s; give the unit")));
    }
    Ok(())
}
