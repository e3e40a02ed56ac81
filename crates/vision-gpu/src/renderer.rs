//! Cuts the viewers into batches, and keeps the device busy with one while the last is read.

use std::time::Duration;

use passerby_core::Scene;

use crate::buffer::size_limit;
use crate::camera::{Camera, Viewer};
use crate::passes::{Batch, Output, Passes, TOTALS_WORDS};
use crate::readback::{Latency, Readback};
use crate::results::Results;
use crate::room::{ITEM, Lengths, Room};
use crate::shaders::HEADER_WORDS;
use crate::timer::Timer;
use crate::trees::{Extras, Trees};
use crate::{Gpu, GpuError};

/// By default a batch has at most this many tiles and viewers, and always at most this many places in a list. That
/// bounds the memory in use, and keeps a submission short of the few seconds after which a desktop resets its GPU.
const MOST_TILES: usize = 1 << 18;
const MOST_VIEWERS: usize = 4096;
const MOST_ITEMS: usize = 1 << 19;
/// Mesa's software driver silently ends the loops of an invocation after 65,535 turns, and an item can take two.
const LONGEST_LIST_IN_SOFTWARE: usize = 30_000;

/// What has passed between a [`GpuVision`](crate::GpuVision) and its device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Submissions that draw. Each is followed by one that only copies its results.
    pub submissions: u64,
    /// Bytes of bodies, viewers and walls sent to the device.
    pub bytes_uploaded: u64,
    /// Bytes of sightings, and of images that were asked for, read back from it.
    pub bytes_read_back: u64,
    /// The time in the shaders by the device's own clock, if [asked for](crate::GpuVision::with_timestamps) and offered.
    pub device_time: Option<Duration>,
}

/// All that is on the device. A failure may leave any of it unusable.
#[derive(Debug)]
struct Resources {
    trees: Trees,
    passes: Passes,
    timer: Option<Timer>,
    room: Room,
}

#[derive(Debug)]
pub(crate) struct Renderer {
    gpu: Gpu,
    pub(crate) camera: Camera,
    pub(crate) batch_size: usize,
    pub(crate) traffic: Traffic,
    is_timed: bool,
    resources: Option<Resources>,
    latency: Latency,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu, camera: Camera) -> Result<Self, GpuError> {
        let batch_size = (MOST_TILES / camera.tiles().iter().product::<u32>() as usize).clamp(1, MOST_VIEWERS);
        let (traffic, is_timed, resources, latency) = Default::default();
        let mut renderer = Self { gpu: gpu.clone(), camera, batch_size, traffic, is_timed, resources, latency };
        renderer.resources = Some(gpu.checked(|| renderer.allocate())?);
        Ok(renderer)
    }

    pub(crate) fn start_timing(&mut self) {
        (self.is_timed, self.resources) = (true, None);
    }

    /// Replaces `results` with what `viewers` see.
    pub(crate) fn render(
        &mut self,
        scene: (&Scene, Extras),
        viewers: &[Viewer],
        output: Output,
        results: &mut Results,
    ) -> Result<(), GpuError> {
        results.words.clear();
        results.batches.clear();
        let resources = self.gpu.clone().checked(|| {
            let mut resources = self.resources.take().map_or_else(|| self.allocate(), Ok)?;
            self.render_batches(&mut resources, scene, viewers, output, results)?;
            Ok(resources)
        })?;
        self.resources = Some(resources);
        Ok(())
    }

    fn allocate(&self) -> Result<Resources, GpuError> {
        let (passes, timer) = (Passes::new(&self.gpu, &self.camera)?, self.is_timed.then(|| Timer::new(&self.gpu)));
        Ok(Resources { trees: Trees::new(), passes, timer: timer.flatten(), room: Room::new() })
    }

    fn render_batches(
        &mut self,
        resources: &mut Resources,
        scene: (&Scene, Extras),
        viewers: &[Viewer],
        output: Output,
        results: &mut Results,
    ) -> Result<(), GpuError> {
        let Resources { trees, passes, timer, room } = resources;
        let mut scene = trees.upload(&self.gpu, scene.0, scene.1)?;
        self.traffic.bytes_uploaded += scene.bytes as u64;
        let (mut done, mut fetched) = (0, None::<Readback>);
        while done < viewers.len() {
            let len = self.most_viewers(room.lengths).min(viewers.len() - done);
            let batch = Batch { viewers: &viewers[done..done + len], room: room.lengths, output };
            let drawn = passes.submit(&self.gpu, &mut scene, batch, timer.as_ref())?;
            self.traffic.submissions += 1;
            self.traffic.bytes_uploaded += passes.staged.len() as u64;
            fetched.take().map(|last| last.finish(&self.gpu, Duration::ZERO, &mut results.words)).transpose()?;

            let (listed, needed) = self.wait_for_totals(drawn, len, timer.as_ref())?;
            if room.fit(needed) {
                let words = match output {
                    Output::Sightings => HEADER_WORDS * len + listed,
                    Output::Pixels => self.camera.pixel_count(),
                };
                fetched = Some(passes.fetch(&self.gpu, words)?);
                self.traffic.bytes_read_back += (size_of::<u32>() * words) as u64;
                results.batches.push((done, results.words.len()));
                done += len;
            }
        }
        fetched.map_or(Ok(()), |last| last.finish(&self.gpu, Duration::ZERO, &mut results.words))
    }

    fn most_viewers(&self, room: Lengths) -> usize {
        let items = MOST_ITEMS.min(size_limit(&self.gpu) as usize / ITEM);
        let groups = self.gpu.device.limits().max_compute_workgroups_per_dimension as usize;
        self.batch_size.min(groups).min(items / room.longest()).max(1)
    }

    /// The words of a batch's lists of sightings, and the longest lists that its viewers have needed.
    fn wait_for_totals(
        &mut self,
        drawn: Readback,
        viewers: usize,
        timer: Option<&Timer>,
    ) -> Result<(usize, Lengths), GpuError> {
        let (began, mut words) = (drawn.began, Vec::new());
        drawn.finish(&self.gpu, self.latency.least_for(viewers), &mut words)?;
        self.latency = Latency { viewers, time: began.elapsed() };
        if let Some(timer) = timer {
            *self.traffic.device_time.get_or_insert_default() += timer.elapsed(&words[TOTALS_WORDS..]);
        }
        let needed = Lengths { objects: words[1], walls: words[2] };
        if needed.longest() > LONGEST_LIST_IN_SOFTWARE && self.gpu.is_software() {
            let [needed, limit] = [needed.longest(), LONGEST_LIST_IN_SOFTWARE].map(|items| (ITEM * items) as u64);
            return Err(GpuError::ViewTooLarge { needed, limit });
        }
        Ok((words[0] as usize, needed))
    }
}
