//! What every reader gives, and how that becomes a [`Recording`].

use std::mem::take;

use super::plausibility::{ABSURD_SPEED, doubts, several_storeys};
use crate::recording::check_sample_count;
use crate::{Error, Header, Level, Plan, ReadOptions, Recording, Sample, Track, Unit};

/// Below this speed, in metres a second, the direction of travel is mostly noise.
const STANDING_SPEED: f64 = 0.1;

/// A file's content in its own unit and order, with what it says about itself.
#[derive(Default)]
pub(crate) struct Content {
    rows: Vec<Row>,
    pub(crate) frame_rate: Property<f64>,
    pub(crate) unit: Property<Unit>,
    pub(crate) plan: Plan,
    pub(crate) levels: Vec<Level>,
    pub(crate) crowds: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Whether Passerby wrote it, so that nothing in it can have been misread.
    pub(crate) is_ours: bool,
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
pub(crate) enum Property<T> {
    Stated(T),
    Assumed(T),
    #[default]
    Unknown,
}

impl<T: Copy + std::fmt::Debug> Property<T> {
    fn resolve(self, option: Option<T>, name: &str, agree: impl Fn(T, T) -> bool) -> Result<Option<T>, Error> {
        match (self, option) {
            (Self::Stated(stated), Some(option)) if !agree(stated, option) => {
                Err(Error::new(format!("the file gives its {name} as {stated:?}, but the option says {option:?}")))
            }
            (_, Some(value)) | (Self::Stated(value) | Self::Assumed(value), None) => Ok(Some(value)),
            (Self::Unknown, None) => Ok(None),
        }
    }
}

impl Content {
    pub(crate) fn push(&mut self, frame: u64, sample: Sample, line: Option<usize>) -> Result<(), Error> {
        self.rows.push(Row { frame, line: line.and_then(|line| line.try_into().ok()), sample });
        check_sample_count(self.rows.len())
    }

    pub(crate) fn into_recording(mut self, options: &ReadOptions) -> Result<Recording, Error> {
        if self.rows.is_empty() {
            return Err(Error::new("the file holds no positions"));
        }
        let (frame_rate, unit) = self.resolve(options)?;
        self.sort_and_check()?;
        let (plan, crowds, has_events) = (take(&mut self.plan), take(&mut self.crowds), self.has_events);
        let mut levels = take(&mut self.levels);
        levels.iter_mut().for_each(|level| level.elevation /= unit.per_metre());
        if levels.is_empty() {
            self.warnings.extend(several_storeys(self.rows.iter().map(|row| row.sample.z / unit.per_metre())));
        }
        let mut recording = Recording::new(Header { plan, levels, crowds, has_events, ..Header::new(frame_rate) })?;
        for rows in self.rows.chunk_by(|a, b| a.frame == b.frame) {
            let samples: Vec<Sample> = rows.iter().map(|row| in_metres(row.sample, unit)).collect();
            recording.push_frame(rows[0].frame, &samples)?;
        }
        recording.revise_tracks(|header, track| complete(header, track, &self));
        if options.unit.is_none() && matches!(self.unit, Property::Assumed(_)) {
            check_speeds(&recording)?;
        }
        if !self.is_ours {
            self.warnings.extend(doubts(&recording));
        }
        Ok(recording.with_warnings(self.warnings))
    }

    /// Numbers the levels from the lowest up, for a file that does not list them.
    pub(crate) fn sort_levels(&mut self) {
        let mut numbered: Vec<(usize, Level)> = take(&mut self.levels).into_iter().enumerate().collect();
        numbered.sort_by(|a, b| a.1.elevation.total_cmp(&b.1.elevation));
        let mut numbers = vec![0; numbered.len().max(1)];
        for (new, (old, level)) in (0..).zip(numbered) {
            numbers[old] = new;
            self.levels.push(level);
        }
        self.rows.iter_mut().for_each(|row| row.sample.level = numbers[row.sample.level as usize]);
    }

    fn resolve(&self, options: &ReadOptions) -> Result<(f64, Unit), Error> {
        let frame_rate =
            self.frame_rate.resolve(options.frame_rate, "frame rate", |a, b| (a / b - 1.0).abs() < 1e-3)?;
        let missing = match (frame_rate, self.unit.resolve(options.unit, "unit", |a, b| a == b)?) {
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
    Sample { position, z: scale(sample.z), velocity, radius: scale(sample.radius), ..sample }
}

/// Works out from the positions what the file lacks.
fn complete(header: &Header, track: Track, content: &Content) -> Vec<Sample> {
    let &Content { has_velocity, has_heading, has_gaze, .. } = content;
    let mut samples: Vec<Sample> = track.samples().map(|(_, sample)| *sample).collect();
    if !has_velocity {
        for (index, sample) in samples.iter_mut().enumerate() {
            sample.velocity = track.velocity_at(index, header).unwrap_or_default();
        }
    }
    let course = |sample: &Sample| {
        (sample.speed() > STANDING_SPEED).then(|| libm::atan2(sample.velocity[1], sample.velocity[0]))
    };
    let mut heading = samples.iter().find_map(course).unwrap_or(0.0);
    for sample in &mut samples {
        heading = if has_heading { sample.heading } else { course(sample).unwrap_or(heading) };
        sample.heading = heading;
        sample.gaze = if has_gaze { sample.gaze } else { heading };
    }
    samples
}

fn check_speeds(recording: &Recording) -> Result<(), Error> {
    let samples = || recording.frames().flat_map(|frame| frame.samples);
    if 2 * samples().filter(|sample| sample.speed() > ABSURD_SPEED).count() > samples().count() {
        return Err(Error::new(format!("read as metres, most people move at over {ABSURD_SPEED} m/s; give the unit")));
    }
    Ok(())
}
