use std::fmt;
use std::path::{Path, PathBuf};

use passerby_files::{AtomicFile, extension_of};

use crate::format::{self, csv, eth, pedpy, sqlite};
use crate::gltf::Gltf;
use crate::picture::{AnimatedPicture, TrackPicture};
use crate::recording::check_frame;
use crate::replay::Run;
use crate::sink::Sink;
use crate::{Error, Fog, Header, KnowledgeNote, PerceptionRecord, Plan, Recording, Sample, StepsOut, VisibilityMap};

/// Writes a run frame by frame, in memory that does not grow with its length.
///
/// | Extension | Content |
/// |---|---|
/// | `.txt` | PedPy text |
/// | `.csv` | Every field of every [`Sample`] |
/// | `.sqlite`, `.db` | JuPedSim SQLite |
/// | `.eth`, `.ucy`, `.tsv` | ETH/UCY text, a sample every 0.4 s |
/// | `.svg`, `.png` | The tracks over the plan |
/// | `.gif` | An animation |
/// | `.html` | A replay that works offline |
/// | `.glb` | glTF: the building and animated people. A large run is cut; see [`Writer::warnings`] |
///
/// PedPy text and SQLite have one more row for whoever leaves by an exit; see [`StepsOut`].
///
/// SQLite needs the default feature `sqlite`, and `.svg`, `.png` and `.gif` need `pictures`.
///
/// An existing file is replaced when the first frame is written or, for pictures and replays, by
/// [`finish`](Writer::finish). Finishing early gives a complete file of the frames so far. After a full disk, a data
/// file holds whole frames only.
pub struct Writer {
    path: PathBuf,
    sink: Box<dyn Sink>,
    /// For the formats that PedPy reads.
    steps_out: Option<StepsOut>,
    levels: usize,
    last_frame: Option<u64>,
    failure: Option<Error>,
}

impl Writer {
    /// Checks the extension, the header and that the file can be written, and leaves an existing file as it is.
    pub fn create(path: impl AsRef<Path>, header: &Header) -> Result<Self, Error> {
        let path = path.as_ref();
        let sink = open_sink(path, header).map_err(|error| error.in_file(path))?;
        let steps_out = ["txt", "sqlite", "db"].contains(&extension_of(path).as_str()).then(|| StepsOut::new(header));
        Ok(Self {
            path: path.to_owned(),
            sink,
            steps_out,
            levels: header.levels.len(),
            last_frame: None,
            failure: None,
        })
    }

    /// Writes a frame later than all before it. Numbers may be skipped, as in a jump in time.
    pub fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        check_frame(self.last_frame, frame, samples).map_err(|error| error.in_file(&self.path))?;
        self.last_frame = Some(frame);
        let written = match &mut self.steps_out {
            Some(steps_out) => steps_out.pass_on(frame, samples, |frame, rows| self.sink.write_frame(frame, rows)),
            None => self.sink.write_frame(frame, samples),
        };
        self.failure = written.err().map(|error| error.in_file(&self.path));
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Puts every frame so far into a data file, where a killed program leaves it. Pictures and replays still wait.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if self.last_frame.is_some() {
            self.failure = self.sink.flush().err().map(|error| error.in_file(&self.path));
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Whether a [`PerceptionRecord`] of this agent would be kept with `frame`, which is the next to be written.
    ///
    /// Only replays want any: of every agent a few times a second in a small run, and fewer as they fill up.
    pub fn wants_perception(&self, frame: u64, id: u64) -> bool {
        self.sink.wants_perception(frame, id)
    }

    /// Attaches what an agent perceives to the next frame written.
    pub fn add_perception(&mut self, id: u64, record: &PerceptionRecord) {
        self.sink.add_perception(id, record);
    }

    /// Another name for [`Self::wants_perception`].
    pub fn wants_insight(&self, frame: u64, id: u64) -> bool {
        self.wants_perception(frame, id)
    }

    /// Another name for [`Self::add_perception`].
    pub fn add_insight(&mut self, id: u64, record: &PerceptionRecord) {
        self.add_perception(id, record);
    }

    /// Changes the plan from the next frame written on, as when an obstacle comes or goes.
    pub fn set_plan(&mut self, plan: &Plan) {
        self.set_level_plan(0, plan);
    }

    /// As [`Self::set_plan`], for the level with this index.
    pub fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        self.sink.set_level_plan(level, plan);
    }

    /// Changes one of the [`Header::opaque_plans`] from the next frame written on.
    pub fn set_opaque_plan(&mut self, level: u32, plan: &Plan) {
        self.sink.set_opaque_plan(level, plan);
    }

    /// Adds to what a replay says that somebody knows. They know nothing else, even if there are no `lessons`.
    pub fn add_lessons(&mut self, id: u64, lessons: &[KnowledgeNote]) {
        self.sink.add_lessons(id, lessons);
    }

    /// Whether [`VisibilityMap`]s would be kept with `frame`, which is the next to be written. Only replays want any:
    /// once a second, and less often as they fill up.
    pub fn wants_visibility(&self, frame: u64) -> bool {
        self.sink.wants_visibility(frame)
    }

    /// Attaches maps to the next frame written. `eyes` are the names and heights that they are for, from the lowest.
    /// Those, and the maps' features and grids, must be the same each time.
    pub fn add_visibility(&mut self, eyes: &[(&str, f32)], maps: &[VisibilityMap]) {
        self.sink.add_visibility(eyes, maps);
    }

    /// Changes the fog of war from the next frame written on. Repeating the same fog costs no space.
    pub fn set_fog(&mut self, fog: &Fog) {
        self.sink.set_fog(fog);
    }

    /// What the file leaves out of the frames so far, or other programs would get wrong in it. Pictures and replays say that themselves.
    pub fn warnings(&self) -> Vec<String> {
        let (name, levels) = (self.path.display(), self.levels);
        let misreading = match extension_of(&self.path).as_str() {
            "txt" => Some("PedPy will put everyone on one floor and add up their densities"),
            "sqlite" | "db" => Some("PedPy and JuPedSim will show everyone on the first"),
            _ => None,
        }
        .filter(|_| levels > 1);
        let flattened = misreading.map(|misreading| format!("{name} keeps the {levels} levels, but {misreading}"));
        self.sink.warnings().into_iter().map(|warning| format!("{name}: {warning}")).chain(flattened).collect()
    }

    /// Completes the file. A writer that is only dropped saves no picture or replay, and cannot report a failure.
    pub fn finish(mut self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)?;
        let write = |frame, rows: &[Sample]| self.sink.write_frame(frame, rows);
        let written = self.steps_out.map_or(Ok(()), |mut steps_out| steps_out.finish(write));
        written.and_then(|()| self.sink.finish(&self.path)).map_err(|error| error.in_file(&self.path))
    }
}

impl Recording {
    /// Writes the recording in any format that a [`Writer`] knows.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with_warnings(path).map(drop)
    }

    /// As [`Recording::save`], and returns the [`Writer::warnings`].
    pub fn save_with_warnings(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let mut writer = Writer::create(path, self.header())?;
        self.frames().try_for_each(|frame| writer.write_frame(frame.number, frame.samples))?;
        let warnings = writer.warnings();
        writer.finish().map(|()| warnings)
    }
}

impl fmt::Debug for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("path", &self.path).field("last_frame", &self.last_frame).finish_non_exhaustive()
    }
}

fn open_sink(path: &Path, header: &Header) -> Result<Box<dyn Sink>, Error> {
    header.check()?;
    // Formats that are saved at the end try the place now, so that a long run does not end in a refusal.
    let tried = || AtomicFile::create(path).map(drop);
    let picture = || passerby_plot::check_available().and_then(|()| tried());
    Ok(match extension_of(path).as_str() {
        "txt" => Box::new(pedpy::create(path, header)?),
        "csv" => Box::new(csv::create(path, header)?),
        eth if format::ETH_EXTENSIONS.contains(&eth) => Box::new(eth::create(path, header)?),
        "sqlite" | "db" => sqlite::create(path, header)?,
        "svg" | "png" => Box::new(picture().map(|()| TrackPicture::new(header))?),
        "gif" => Box::new(picture().map(|()| AnimatedPicture::new(header))?),
        "html" => Box::new(tried().map(|()| Run::new(header, 1))?),
        "glb" => Box::new(tried().map(|()| Gltf::new(header))?),
        _ => return Err(Error::new("the name must end in .txt, .csv, .sqlite, .eth, .svg, .png, .gif, .html or .glb")),
    })
}
