//! CSV with every field of a sample, for animation systems, spreadsheets and data frames.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use passerby_files::{Row, Table, escape_cell};

use super::stream::TextStream;
use super::{check_version, version_for, whole_number};
use crate::format::content::{Content, Property};
use crate::sample::Named;
use crate::{Error, Events, Header, Sample, Unit};

/// The version is a column, because a line above the header would trip most CSV readers.
const COLUMNS: &str = "frame,time,id,x,y,vx,vy,heading,gaze,gaze_target,gaze_target_id,radius,crowd,group,\
                       activity,status,bump,coordination,talk_begins,hidden";
const LEVEL_COLUMNS: &str = ",z,level,elevation";

pub(crate) fn create(path: &Path, header: &Header) -> Result<TextStream, Error> {
    let crowd_cells: Vec<_> = header.crowds.iter().map(|name| text_cell(name)).collect();
    let level_cells: Vec<_> =
        header.levels.iter().map(|it| format!("{},{}", level_cell(&it.name), it.elevation)).collect();
    let (frame_rate, has_events, version) = (header.frame_rate, header.has_events, version_for(header));
    let heading = format!("{COLUMNS}{},version\n", if level_cells.is_empty() { "" } else { LEVEL_COLUMNS });
    let rows = move |frame: u64, samples: &[Sample], out: &mut Vec<u8>| {
        let time = (frame as f64 / frame_rate * 1e9).round() / 1e9;
        let optional = |number: Option<u64>| number.map(|number| number.to_string()).unwrap_or_default();
        for sample in samples {
            let Sample { id, position: [x, y], velocity: [vx, vy], radius, events, .. } = sample;
            let [heading, gaze] = [sample.heading, sample.gaze].map(f64::to_degrees);
            write!(out, "{frame},{time},{id},{x:.4},{y:.4},{vx:.4},{vy:.4},{heading:.1},{gaze:.1},")?;
            write!(out, "{},{},{radius:.4},", sample.gaze_target.name(), optional(sample.gaze_target_id))?;
            let crowd = crowd_cells.get(sample.crowd as usize).map_or("", String::as_str);
            let group = optional(sample.group.map(u64::from));
            write!(out, "{crowd},{group},{},{},", sample.activity.name(), sample.status.name())?;
            if has_events {
                write!(out, "{},{},{},", events.bumps(), u8::from(events.coordination), u8::from(events.talk_begins))?;
            } else {
                out.extend_from_slice(b",,,");
            }
            write!(out, "{},", u8::from(sample.hidden))?;
            if !level_cells.is_empty() {
                let level = level_cells.get(sample.level as usize).map_or(",", String::as_str);
                write!(out, "{:.4},{level},", sample.z)?;
            }
            writeln!(out, "{version}")?;
        }
        Ok(())
    };
    TextStream::create(path, heading, Box::new(rows))
}

/// Also quoted at `;` and tabs, since a spreadsheet that splits there could find a formula behind them.
fn text_cell(text: &str) -> String {
    let safe = escape_cell(text);
    if safe.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{}\"", safe.replace('"', "\"\""))
    } else {
        safe.into()
    }
}

/// Basements are called `-1`, which is a number and no formula.
fn level_cell(name: &str) -> String {
    if name.starts_with('-') && name.parse().is_ok_and(f64::is_finite) { name.to_owned() } else { text_cell(name) }
}

pub(super) fn is_column(name: &str) -> bool {
    COLUMNS.split(',').chain(LEVEL_COLUMNS.split(',')).chain(["version"]).any(|column| column == name)
}

/// Reads what our own columns add to the person, the time and the place.
pub(super) struct Fields {
    crowds: HashMap<String, u32>,
}

impl Fields {
    pub(super) fn new(table: &Table, content: &mut Content) -> Self {
        let has = |name| table.columns().any(|column| column == name);
        content.is_ours = has("version");
        if content.is_ours {
            content.unit = Property::Stated(Unit::Metres);
        }
        (content.has_velocity, content.has_heading, content.has_gaze) =
            (has("vx") && has("vy"), has("heading"), has("gaze"));
        Self { crowds: HashMap::new() }
    }

    pub(super) fn read(&mut self, row: &Row, content: &mut Content) -> Result<Sample, Error> {
        cell(row, "version", check_version)?;
        let name = row.text("crowd").unwrap_or_default();
        let crowd = self.crowds.get(name).copied().unwrap_or_else(|| {
            content.crowds.push(name.to_owned());
            *self.crowds.entry(name.to_owned()).or_insert(content.crowds.len() as u32 - 1)
        });
        content.has_events |= row.text("bump").is_some();
        Ok(Sample { crowd, ..sample(row)? })
    }
}

fn sample(row: &Row) -> Result<Sample, Error> {
    let number = |column| row.optional_number(column).map(Option::unwrap_or_default);
    let flag = |column| cell(row, column, parse_flag).map(Option::unwrap_or_default);
    let group = |word: &str| u32::try_from(whole_number(word)?).map_err(|_| Error::about(word, "is too large"));
    let bumps = cell(row, "bump", parse_count)?.unwrap_or_default();
    Ok(Sample {
        velocity: [number("vx")?, number("vy")?],
        heading: number("heading")?.to_radians(),
        gaze: number("gaze")?.to_radians(),
        gaze_target: cell(row, "gaze_target", parse_name)?.unwrap_or_default(),
        gaze_target_id: cell(row, "gaze_target_id", whole_number)?,
        radius: number("radius")?,
        group: cell(row, "group", group)?,
        activity: cell(row, "activity", parse_name)?.unwrap_or_default(),
        status: cell(row, "status", parse_name)?.unwrap_or_default(),
        events: Events {
            bump: bumps > 0,
            further_bumps: bumps.saturating_sub(1),
            coordination: flag("coordination")?,
            talk_begins: flag("talk_begins")?,
        },
        hidden: flag("hidden")?,
        ..Sample::default()
    })
}

fn cell<T>(row: &Row, column: &str, parse: impl Fn(&str) -> Result<T, Error>) -> Result<Option<T>, Error> {
    row.text(column).map(|text| parse(text).map_err(|error| row.error(column, error.cause()))).transpose()
}

pub(super) fn required(row: &Row, column: &str) -> Result<u64, Error> {
    // Read as a number first, which refuses a `1,000` that could be a thousand.
    row.number(column)?;
    cell(row, column, whole_number).map(Option::unwrap_or_default)
}

fn parse_count(word: &str) -> Result<u8, Error> {
    let count = parse_flag(word).map(u8::from).ok().or_else(|| whole_number(word).ok()?.try_into().ok());
    count.ok_or_else(|| Error::about(word, "is not a count from 0 to 255"))
}

fn parse_flag(word: &str) -> Result<bool, Error> {
    match (word.to_lowercase().as_str(), whole_number(word)) {
        ("true" | "yes", _) | (_, Ok(1)) => Ok(true),
        ("false" | "no", _) | (_, Ok(0)) => Ok(false),
        _ => Err(Error::about(word, "is neither 0 nor 1")),
    }
}

fn parse_name<T: Named>(word: &str) -> Result<T, Error> {
    T::ALL.iter().find(|(_, name)| name.eq_ignore_ascii_case(word)).map(|(value, _)| *value).ok_or_else(|| {
        let names: Vec<&str> = T::ALL.iter().map(|(_, name)| *name).collect();
        Error::about(word, &format!("is not one of {}", names.join(", ")))
    })
}

/// The frame and the time that a line gives.
pub(super) struct Tick {
    pub(super) frame: u64,
    pub(super) time: f64,
    pub(super) line: usize,
}

/// Finds the frame rate from the `time` column.
pub(super) fn frame_rate(ticks: &[Tick]) -> Result<Option<f64>, Error> {
    let Some(last) = ticks.iter().max_by_key(|tick| tick.frame).filter(|last| last.frame > 0) else {
        return Ok(None);
    };
    let origin = Tick { frame: 0, time: 0.0, line: 0 };
    let first = ticks.iter().min_by_key(|tick| tick.frame).filter(|first| first.frame < last.frame);
    let first = first.unwrap_or(&origin);
    let rate = (last.frame - first.frame) as f64 / (last.time - first.time);
    let drift = |tick: &Tick| (tick.time - first.time) * rate - (tick.frame - first.frame) as f64;
    match ticks.iter().find(|tick| drift(tick).abs() > 0.5) {
        Some(tick) => Err(Error::new("the time does not rise evenly with the frame").on_line(tick.line)),
        None => Ok(Some((rate * 1e6).round() / 1e6)),
    }
}
