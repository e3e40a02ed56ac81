//! Writing a run to files as it goes.

use std::path::Path;

use passerby_core::{Agent, AgentId, LevelId, Scene, Sighting, Subject};
use passerby_eye::{Eye, Pixel as Seen};
use passerby_trajectory::{Panorama, PerceptionRecord, Pixel, Writer};
use passerby_vision_cpu::CpuVision;

use super::knowledge::Knowledge;
use super::{Simulation, Viewsheds};
use crate::Error;
use crate::build::Site;

/// Those for whom a replay maps what can be seen, with their heights in metres.
const EYES: [(&str, f32); 3] = [("child", 1.2), ("wheelchair", 1.3), ("adult", 1.7)];

/// Writes the frames of a [`Simulation`] to any number of files. Each file's extension picks its format, as for
/// [`Writer`].
///
/// Use it for a run that is too long to [record](Simulation::record) in memory.
///
/// ```
/// use passerby_scenario::{Recorder, Scenario};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.csv");
///
/// let mut simulation = Scenario::open("circle")?.build()?;
/// let mut recorder = Recorder::create([path], &simulation)?;
/// for _ in 0..3 {
///     recorder.capture(&mut simulation)?;
///     simulation.step()?;
/// }
/// recorder.finish()?;
/// # Ok::<(), passerby_scenario::Error>(())
/// ```
#[derive(Debug)]
pub struct Recorder {
    writers: Vec<Writer>,
    /// Of each level's floor.
    revisions: Vec<u64>,
    knowledge: Knowledge,
    /// Made when a file first wants them.
    viewsheds: Option<Viewsheds>,
}

impl Recorder {
    /// Checks that every file can be written. Existing files are left alone until the first [`Self::capture`].
    pub fn create(paths: impl IntoIterator<Item = impl AsRef<Path>>, simulation: &Simulation) -> Result<Self, Error> {
        let header = simulation.header();
        let writers = paths.into_iter().map(|path| Writer::create(path, &header)).collect::<Result<_, _>>()?;
        Ok(Self { writers, revisions: revisions(simulation), knowledge: Knowledge::default(), viewsheds: None })
    }

    /// Writes the simulation's present frame. Nothing about the run changes.
    pub fn capture(&mut self, simulation: &mut Simulation) -> Result<(), Error> {
        if self.writers.is_empty() {
            return Ok(());
        }
        let before = std::mem::replace(&mut self.revisions, revisions(simulation));
        let is_changed = |level: &LevelId| before.get(level.index()) != self.revisions.get(level.index());
        let plans_of =
            |level: LevelId| (level.index() as u32, simulation.plan_of(level), simulation.opaque_plan_of(level));
        let plans: Vec<_> = simulation.world().building().levels().filter(is_changed).map(plans_of).collect();
        if simulation.has_wayfinding() {
            self.add_wayfinding(simulation)?;
        }
        let (samples, fog) = (simulation.samples(), simulation.fog_picture());
        for writer in &mut self.writers {
            for (level, plan, opaque) in &plans {
                writer.set_level_plan(*level, plan);
                opaque.iter().for_each(|opaque| writer.set_opaque_plan(*level, opaque));
            }
            if let Some(fog) = &fog {
                writer.set_fog(fog);
            }
            add_perceptions(writer, simulation)?;
            writer.write_frame(simulation.frame(), &samples)?;
        }
        Ok(())
    }

    fn add_wayfinding(&mut self, simulation: &Simulation) -> Result<(), Error> {
        for (id, lesson) in self.knowledge.news(simulation) {
            self.writers.iter_mut().for_each(|writer| writer.add_lessons(id, lesson.as_slice()));
        }
        for writer in self.writers.iter_mut().filter(|writer| writer.wants_visibility(simulation.frame())) {
            match &mut self.viewsheds {
                Some(viewsheds) => viewsheds.update(simulation),
                None => self.viewsheds = Some(Viewsheds::new(simulation, &EYES.map(|eye| eye.1))?),
            }
            self.viewsheds.iter().for_each(|viewsheds| writer.add_visibility(&EYES, viewsheds.maps()));
        }
        Ok(())
    }

    /// As [`Writer::flush`] for every file. Call it before saving a checkpoint, so that no file ends before that.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.writers.iter_mut().try_for_each(Writer::flush)
    }

    /// As [`Writer::warnings`] for every file.
    pub fn warnings(&self) -> Vec<String> {
        self.writers.iter().flat_map(Writer::warnings).collect()
    }

    /// Completes every file that can be, and reports the first that could not.
    pub fn finish(self) -> Result<(), Error> {
        self.writers.into_iter().map(Writer::finish).collect::<Vec<_>>().into_iter().collect()
    }
}

fn revisions(simulation: &Simulation) -> Vec<u64> {
    let building = simulation.world().building();
    building.levels().map(|level| building.floor(level).revision()).collect()
}

fn add_perceptions(writer: &mut Writer, simulation: &mut Simulation) -> Result<(), Error> {
    let is_wanted = |agent: &&Agent| writer.wants_perception(simulation.frame(), agent.number().into());
    let viewers: Vec<AgentId> = simulation.world().agents().filter(is_wanted).map(Agent::id).collect();
    if viewers.is_empty() {
        return Ok(());
    }
    let (world, setup) = (simulation.world(), &simulation.setup);
    let inspected = world.inspect(&viewers, |scene, viewer, sightings, outline| {
        let mut record = perception_record(&setup.site, scene, viewer, sightings);
        record.outline = outline.into_iter().map(|offset| setup.site.to_map(viewer.position() + offset)).collect();
        let behaviour = setup.behaviours.iter().find(|behaviour| behaviour.id == viewer.behaviour());
        record.panorama = behaviour.and_then(|behaviour| panorama(behaviour.eye.as_ref()?, scene, viewer));
        writer.add_perception(viewer.number().into(), &record);
    });
    inspected.map_err(|error| Error::new(error.to_string()))
}

fn perception_record(site: &Site, scene: &Scene, viewer: &Agent, sightings: &[Sighting]) -> PerceptionRecord {
    let mut record = PerceptionRecord::default();
    let markers = sightings.iter().filter(|sighting| sighting.subject == Subject::Marker);
    record.markers = markers.map(|marker| site.to_map(viewer.position() + marker.offset)).collect();
    record.perceived = sightings.iter().filter_map(|it| it.body(scene)).map(|body| body.number.into()).collect();
    record.route = viewer.route().map(|point| site.to_map(point)).collect();
    record
}

fn panorama(eye: &Eye, scene: &Scene, viewer: &Agent) -> Option<Panorama> {
    let image = CpuVision::new(eye.clone()).ok()?.render(scene, viewer);
    let pixel = |column: usize, row: usize| match image.pixels()[row * image.width() as usize + column] {
        Seen::Body(index) => Pixel::Agent(scene.bodies()[index].number.into()),
        Seen::Wall(_) | Seen::LowWall(_) => Pixel::Wall,
        _ => Pixel::Nothing,
    };
    Some(Panorama::from_fn(image.width() as u16, image.height() as u16, pixel))
}
