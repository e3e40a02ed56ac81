//! Cuts the viewers into batches, sends them all to the device, and then waits for it once.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use passerby_core::Scene;

use crate::buffer::size_limit;
use crate::camera::{Camera, Viewer};
use crate::passes::{Batch, Output, PREFIX_WORDS, Passes, TOTALS_WORDS};
use crate::readback::{Latency, Readback};
use crate::results::Results;
use crate::room::{ITEM, Lengths, Room};
use crate::timer::Timer;
use crate::trees::{Extras, Trees, Uploaded};
use crate::wgsl::HEADER_WORDS;
use crate::{Gpu, GpuError};

/// By default a batch has at most this many tiles and viewers, and always at most this many places in a list. That
/// bounds the memory in use, and keeps a submission short of the few seconds after which a desktop resets its GPU.
const MOST_TILES: usize = 1 << 18;
const MOST_VIEWERS: usize = 4096;
const MOST_ITEMS: usize = 1 << 19;
/// No submission is added to a round trip that has this many batches, since each has buffers of its own.
const MOST_BATCHES: usize = 256;
/// Mesa's software driver silently ends the loops of an invocation after 65,535 turns, and an item can take two.
const LONGEST_LIST_IN_SOFTWARE: usize = 30_000;

/// What has passed between a [`GpuVision`](crate::GpuVision) and its device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Submissions that draw.
    pub submissions: u64,
    /// How often the host has waited for the device: once a step, and again if its lists had to grow.
    pub round_trips: u64,
    /// Bytes of bodies, viewers and walls sent to the device.
    pub bytes_uploaded: u64,
    /// Bytes of sightings, and of images that were asked for, read back from it, with some to spare.
    pub bytes_read_back: u64,
    /// The time in the shaders by the device's own clock, if [asked for](crate::GpuVision::with_timestamps) and offered.
    pub device_time: Option<Duration>,
}

/// A scene, and which of the viewers it serves.
pub(crate) struct View<'a> {
    pub(crate) scene: Scene<'a>,
    pub(crate) extras: Extras<'a>,
    pub(crate) viewers: Range<usize>,
}

/// The number of a view, and some of its viewers.
type Job = (usize, Range<usize>);

/// The batches of one round trip, and the room that they were given.
struct Sent {
    batches: Vec<(Job, Readback)>,
    room: Lengths,
    began: Instant,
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

    /// Replaces `results` with what `viewers` see. Each of `views` is a scene and a range of them.
    pub(crate) fn render(
        &mut self,
        views: &[View],
        viewers: &[Viewer],
        output: Output,
        results: &mut Results,
    ) -> Result<(), GpuError> {
        results.words.clear();
        results.batches.clear();
        let resources = self.gpu.clone().checked(|| {
            let mut resources = self.resources.take().map_or_else(|| self.allocate(), Ok)?;
            let upload =
                |(view, number): (&View, _)| resources.trees.upload(&self.gpu, number, &view.scene, view.extras);
            let mut scenes = views.iter().zip(0..).map(upload).collect::<Result<Vec<_>, _>>()?;
            self.traffic.bytes_uploaded += scenes.iter().map(|scene| scene.bytes as u64).sum::<u64>();
            let mut waiting: VecDeque<_> = views.iter().map(|view| view.viewers.clone()).enumerate().collect();
            while !waiting.is_empty() {
                let sent = self.send(&mut resources, &mut scenes, &mut waiting, viewers, output)?;
                self.receive(&mut resources, sent, &mut waiting, output, results)?;
            }
            Ok(resources)
        })?;
        results.batches.sort_unstable();
        self.resources = Some(resources);
        Ok(())
    }

    fn allocate(&self) -> Result<Resources, GpuError> {
        let (passes, timer) = (Passes::new(&self.gpu, &self.camera)?, self.is_timed.then(|| Timer::new(&self.gpu)));
        Ok(Resources { trees: Trees::new(), passes, timer: timer.flatten(), room: Room::new() })
    }

    /// Submits the batches of one round trip, and waits for none of them.
    fn send(
        &mut self,
        Resources { passes, timer, room, .. }: &mut Resources,
        scenes: &mut [Uploaded],
        waiting: &mut VecDeque<Job>,
        viewers: &[Viewer],
        output: Output,
    ) -> Result<Sent, GpuError> {
        let mut sent = Sent { batches: Vec::new(), room: room.lengths, began: Instant::now() };
        let most = self.most_viewers(room.lengths);
        while !waiting.is_empty() && sent.batches.len() < MOST_BATCHES {
            let descriptor = wgpu::CommandEncoderDescriptor { label: Some("passerby") };
            let (mut commands, mut recorded, mut spare) =
                (self.gpu.device.create_command_encoder(&descriptor), Vec::new(), most);
            while spare > 0
                && let Some((scene, all)) = waiting.pop_front()
            {
                let some = all.start..all.end.min(all.start + spare);
                if some.end < all.end {
                    waiting.push_front((scene, some.end..all.end));
                }
                spare -= some.len();
                let (place, words) = (sent.batches.len() + recorded.len(), room.words_for(some.len()));
                let batch = Batch { place, viewers: &viewers[some.clone()], room: room.lengths, words, output };
                recorded.push((
                    (scene, some),
                    passes.record(&self.gpu, &mut commands, &mut scenes[scene], batch, timer.as_ref())?,
                ));
                self.traffic.bytes_uploaded += passes.staged.len() as u64;
            }
            // A queue that refuses work with no error belongs to a lost device.
            self.gpu.queue.submit([commands.finish()]).ok_or(GpuError::DeviceLost)?;
            self.traffic.submissions += 1;
            sent.batches.extend(recorded.into_iter().map(|(job, (buffer, size))| (job, Readback::of(buffer, size))));
        }
        Ok(sent)
    }

    /// Waits for a round trip. A batch that had too little room goes back among those `waiting`.
    fn receive(
        &mut self,
        Resources { timer, room, .. }: &mut Resources,
        sent: Sent,
        waiting: &mut VecDeque<Job>,
        output: Output,
        results: &mut Results,
    ) -> Result<(), GpuError> {
        let viewers = sent.batches.iter().map(|((_, viewers), _)| viewers.len()).sum();
        std::thread::sleep(self.latency.least_for(viewers).saturating_sub(sent.began.elapsed()));
        self.traffic.round_trips += 1;
        for ((scene, viewers), readback) in sent.batches {
            let needed = readback.finish(&self.gpu, |words| {
                let (totals, copied) = words.split_at(PREFIX_WORDS);
                if let Some(timer) = timer {
                    *self.traffic.device_time.get_or_insert_default() += timer.elapsed(&totals[TOTALS_WORDS..]);
                }
                self.traffic.bytes_read_back += size_of_val(copied) as u64;
                let (needed, listed) = (Lengths { objects: totals[1], walls: totals[2] }, totals[0] as usize);
                let used = if output == Output::Pixels { copied.len() } else { HEADER_WORDS * viewers.len() + listed };
                room.fit(needed);
                let had_room = sent.room.holds(needed);
                if had_room {
                    room.expect_words(used, viewers.len());
                }
                if let Some(whole) = copied.get(..used).filter(|_| had_room) {
                    results.batches.push((viewers.start, results.words.len()));
                    results.words.extend_from_slice(whole);
                } else {
                    waiting.push_back((scene, viewers));
                }
                needed
            })?;
            if needed.longest() > LONGEST_LIST_IN_SOFTWARE && self.gpu.is_software() {
                let [needed, limit] = [needed.longest(), LONGEST_LIST_IN_SOFTWARE].map(|items| (ITEM * items) as u64);
                return Err(GpuError::ViewTooLarge { needed, limit });
            }
        }
        self.latency.record(viewers, sent.began.elapsed());
        room.end_round_trip();
        Ok(())
    }

    fn most_viewers(&self, room: Lengths) -> usize {
        let items = MOST_ITEMS.min(size_limit(&self.gpu) as usize / ITEM);
        let groups = self.gpu.device.limits().max_compute_workgroups_per_dimension as usize;
        self.batch_size.min(groups).min(items / room.longest()).max(1)
    }
}
