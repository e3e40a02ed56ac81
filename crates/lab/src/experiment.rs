use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use passerby_files::{extension_of, line_from_wkt, read_text};
use passerby_trajectory::{Plan, Polygon, ReadOptions, Recording};
use serde::Deserialize;
use serde_json::Value;

use crate::{Error, MeasurementSetup};

/// In metres a second.
const USUAL_FREE_SPEED: f64 = 1.45;

/// A recording with its plan, and the place at which it is measured.
#[derive(Clone, Debug)]
pub struct Experiment {
    recording: Recording,
    measuring: MeasurementSetup,
    pub(crate) free_speed: f64,
}

impl Experiment {
    /// The experiment takes its name and its plan from the recording's header.
    pub fn new(recording: Recording, measuring: MeasurementSetup) -> Self {
        Self { recording, measuring, free_speed: USUAL_FREE_SPEED }
    }

    /// Sets the mean desired speed of its people, from 0.3 to 3 m/s. The default is 1.45.
    pub fn with_free_speed(self, free_speed: f64) -> Result<Self, Error> {
        if !(0.3..=3.0).contains(&free_speed) {
            return Err(Error::about("free_speed", &format!("must be between 0.3 and 3 m/s, not {free_speed}")));
        }
        Ok(Self { free_speed, ..self })
    }

    /// Reads a recording. Its plan is `plan`, or else its own, or else a `.wkt` file of the same name if there is one.
    pub fn open(
        path: impl AsRef<Path>,
        plan: Option<&Path>,
        options: &ReadOptions,
        measuring: MeasurementSetup,
    ) -> Result<Self, Error> {
        let mut recording = Recording::open(&path, options)?;
        let beside = path.as_ref().with_extension("wkt");
        let beside = (recording.header().plan.walkable.is_empty() && beside.is_file()).then_some(beside.as_path());
        if let Some(plan) = plan.or(beside) {
            recording = recording.with_plan(Plan::open(plan)?);
        }
        Ok(Self::new(recording, measuring))
    }

    /// Whether a file is for [`Self::open_list`]: a `.json` that is not an object, as Pathfinder's recordings are.
    pub fn is_list(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        // Past white space, byte-order marks and the zeros of UTF-16.
        let first_sign = |file| BufReader::new(file).bytes().map_while(Result::ok).find(u8::is_ascii_graphic);
        extension_of(path) == "json" && !(path.is_file() && File::open(path).ok().and_then(first_sign) == Some(b'{'))
    }

    /// Reads the experiments of a JSON list, whose format is in `docs/analysis.md`. The other arguments are as for
    /// [`Self::open`], and apply where an entry is silent.
    pub fn open_list(
        path: impl AsRef<Path>,
        plan: Option<&Path>,
        options: &ReadOptions,
        measuring: &MeasurementSetup,
    ) -> Result<Vec<Self>, Error> {
        let path = path.as_ref();
        let entries = Entry::parse_list(&read_text(path)?).map_err(|error| error.in_file(path))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let open = |(entry, number): (Entry, usize)| {
            let locate = |error: Error| error.at(format!("entry {number}")).in_file(path);
            let options = entry.options(options.clone()).map_err(locate)?;
            let measuring = entry.measuring(measuring.clone()).map_err(locate)?;
            let file = folder.join(entry.recording.unwrap_or_else(|| format!("{}.txt", entry.name).into()));
            let own_plan = entry.plan.map(|plan| folder.join(plan));
            let Self { recording, measuring, .. } =
                Self::open(file, own_plan.as_deref().or(plan), &options, measuring)?;
            let experiment = Self::new(recording.with_title(entry.name), measuring);
            experiment.with_free_speed(entry.free_speed.unwrap_or(USUAL_FREE_SPEED)).map_err(locate)
        };
        entries.into_iter().zip(1..).map(open).collect()
    }

    /// What tables and plots call it.
    pub fn name(&self) -> &str {
        &self.recording.header().title
    }

    /// The recording.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Where it is measured.
    pub fn measuring(&self) -> &MeasurementSetup {
        &self.measuring
    }

    /// Another name for [`Self::measuring`].
    pub fn gauge(&self) -> &MeasurementSetup {
        self.measuring()
    }
}

const KEYS: [&str; 11] =
    ["name", "kind", "recording", "plan", "line", "area", "unit", "frame_rate", "layout", "columns", "free_speed"];

#[derive(Deserialize)]
struct Entry {
    name: String,
    recording: Option<PathBuf>,
    plan: Option<PathBuf>,
    line: Option<String>,
    area: Option<String>,
    unit: Option<String>,
    frame_rate: Option<f64>,
    layout: Option<String>,
    columns: Option<String>,
    free_speed: Option<f64>,
}

impl Entry {
    fn parse_list(text: &str) -> Result<Vec<Self>, Error> {
        let list: Value = serde_json::from_str(text).map_err(|error| {
            let cause = if error.is_eof() {
                "the list ends before its last bracket or quotation mark".to_owned()
            } else {
                let rule = "keys and text need straight double quotes, and commas stand between entries only";
                format!("this is not JSON at character {}: {rule}", error.column())
            };
            Error::new(cause).on_line(error.line())
        })?;
        let read = |(entry, number): (&Value, usize)| Self::read(entry).map_err(|it| it.at(format!("entry {number}")));
        match list.as_array() {
            Some(entries) if entries.is_empty() => Err(Error::new("the list has no recordings")),
            Some(entries) => entries.iter().zip(1..).map(read).collect(),
            None => Err(Error::new("a list of recordings is in square brackets: [{ \"name\": \"first\" }]")),
        }
    }

    fn read(entry: &Value) -> Result<Self, Error> {
        let keys =
            entry.as_object().ok_or_else(|| Error::new("it must be an object, as { \"name\": \"first\" } is"))?;
        if let Some(key) = keys.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(Error::about(key, &format!("is not a known key; the keys are {}", KEYS.join(", "))));
        }
        // Checked here, since serde's messages would not name the key.
        for key in KEYS {
            let cause = match (key, &entry[key]) {
                ("name", Value::Null) => "it needs a `name`".to_owned(),
                ("kind", _) | (_, Value::Null) | ("frame_rate" | "free_speed", Value::Number(_)) => continue,
                ("frame_rate" | "free_speed", _) => format!("`{key}` must be a number, without quotes"),
                (_, Value::String(_)) => continue,
                _ => format!("`{key}` must be text in double quotes"),
            };
            return Err(Error::new(cause));
        }
        Self::deserialize(entry).map_err(|error| Error::new(error.to_string()))
    }

    fn options(&self, mut options: ReadOptions) -> Result<ReadOptions, Error> {
        options.unit = self.unit.as_deref().map(str::parse).transpose()?.or(options.unit);
        options.layout = self.layout.as_deref().map(str::parse).transpose()?.or(options.layout);
        options.columns = self.columns.as_deref().map(str::parse).transpose()?.unwrap_or(options.columns);
        options.frame_rate = self.frame_rate.or(options.frame_rate);
        Ok(options)
    }

    fn measuring(&self, measuring: MeasurementSetup) -> Result<MeasurementSetup, Error> {
        // Lines within the text of a shape are not the file's.
        let about = |key: &str, error: Error| Error::new(format!("`{key}`: {}", error.cause()));
        let line = self.line.as_deref().map(line_from_wkt).transpose().map_err(|error| about("line", error))?;
        let area = self.area.as_deref().map(Polygon::from_wkt).transpose().map_err(|error| about("area", error))?;
        Ok(area.into_iter().fold(line.into_iter().fold(measuring, MeasurementSetup::line), MeasurementSetup::area))
    }
}
