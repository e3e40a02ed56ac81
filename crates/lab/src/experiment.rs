use std::path::{Path, PathBuf};

use passerby_files::{line_from_wkt, read_text};
use passerby_trajectory::{Plan, Polygon, ReadOptions, Recording};
use serde::Deserialize;

use crate::{Error, MeasurementSetup};

/// A recording with its plan, and the place at which it is measured.
#[derive(Clone, Debug)]
pub struct Experiment {
    recording: Recording,
    measuring: MeasurementSetup,
}

impl Experiment {
    /// The experiment takes its name and its plan from the recording's header.
    pub fn new(recording: Recording, measuring: MeasurementSetup) -> Self {
        Self { recording, measuring }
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
            let Self { recording, measuring } = Self::open(file, own_plan.as_deref().or(plan), &options, measuring)?;
            Ok(Self::new(recording.with_title(entry.name), measuring))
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a name")]
struct Entry {
    name: String,
    #[expect(dead_code, reason = "for people")]
    kind: Option<String>,
    recording: Option<PathBuf>,
    plan: Option<PathBuf>,
    line: Option<String>,
    area: Option<String>,
    unit: Option<String>,
    frame_rate: Option<f64>,
    layout: Option<String>,
}

impl Entry {
    fn parse_list(text: &str) -> Result<Vec<Self>, Error> {
        let entries: Vec<Self> = serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            Error::new(message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0)).on_line(error.line())
        })?;
        if entries.is_empty() { Err(Error::new("the list has no recordings")) } else { Ok(entries) }
    }

    fn options(&self, mut options: ReadOptions) -> Result<ReadOptions, Error> {
        options.unit = self.unit.as_deref().map(str::parse).transpose()?.or(options.unit);
        options.layout = self.layout.as_deref().map(str::parse).transpose()?.or(options.layout);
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
