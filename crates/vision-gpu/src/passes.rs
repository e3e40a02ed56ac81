//! One submission: the passes that take a batch of viewers from the scene to their sightings.

use crate::buffer::GrowableBuffer;
use crate::camera::{Camera, Viewer};
use crate::readback::Readback;
use crate::room::{ITEM, Lengths};
use crate::shaders::{Dispatcher, HEADER_WORDS, LANES, Pass, WALL_WORDS};
use crate::timer::{TIMESTAMPS, Timer};
use crate::trees::{Unindexed, Uploaded};
use crate::{Gpu, GpuError};

/// The shaders' `Totals`, padded to where the timestamps go.
pub(crate) const TOTALS_WORDS: usize = 4;
const WORD: usize = size_of::<u32>();

/// What the device makes of the pixels that it draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    /// A list for each viewer.
    Sightings,
    /// A word for each pixel of a single viewer.
    Pixels,
}

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) viewers: &'a [Viewer],
    pub(crate) room: Lengths,
    pub(crate) output: Output,
}

#[derive(Debug)]
pub(crate) struct Passes {
    dispatcher: Dispatcher,
    camera: wgpu::Buffer,
    tiles: [u32; 2],
    pixel_count: usize,
    batch: GrowableBuffer,
    lengths: GrowableBuffer,
    /// As they were found, and sorted.
    objects: [GrowableBuffer; 2],
    walls: [GrowableBuffer; 2],
    counts: GrowableBuffer,
    totals: GrowableBuffer,
    results: GrowableBuffer,
    readable_totals: GrowableBuffer,
    readable_results: GrowableBuffer,
    pub(crate) staged: Vec<u8>,
}

impl Passes {
    pub(crate) fn new(gpu: &Gpu, camera: &Camera) -> Result<Self, GpuError> {
        let words = camera.words();
        let table = GrowableBuffer::storage("passerby camera").reserve(gpu, size_of_val(&*words))?;
        gpu.queue.write_buffer(&table, 0, bytemuck::cast_slice(&words));
        Ok(Self {
            dispatcher: Dispatcher::new(&gpu.device, gpu.pipelines(false)?),
            camera: table,
            tiles: camera.tiles(),
            pixel_count: camera.pixel_count(),
            batch: GrowableBuffer::storage("passerby viewers"),
            lengths: GrowableBuffer::storage("passerby lengths"),
            objects: ["passerby objects", "passerby sorted objects"].map(GrowableBuffer::storage),
            walls: ["passerby walls in range", "passerby sorted walls"].map(GrowableBuffer::storage),
            counts: GrowableBuffer::storage("passerby counts"),
            totals: GrowableBuffer::storage("passerby totals"),
            results: GrowableBuffer::storage("passerby results"),
            readable_totals: GrowableBuffer::readable("passerby totals read back"),
            readable_results: GrowableBuffer::readable("passerby results read back"),
            staged: Vec::new(),
        })
    }

    /// Starts on a batch. What comes back is its totals, and then the timestamps.
    pub(crate) fn submit(
        &mut self,
        gpu: &Gpu,
        scene: &mut Uploaded,
        batch: Batch,
        timer: Option<&Timer>,
    ) -> Result<Readback, GpuError> {
        let (len, room, camera) = (batch.viewers.len(), batch.room, &self.camera.clone());
        let (object_slots, wall_slots) = (len * room.objects as usize, len * room.walls as usize);
        let viewers = &self.send_viewers(gpu, batch, scene.largest_radius)?;
        let lengths = &self.lengths.reserve(gpu, 3 * WORD * len)?;
        let [found_objects, objects] = &reserve_both(&mut self.objects, gpu, ITEM * object_slots)?;
        let [found_walls, walls] = &reserve_both(&mut self.walls, gpu, ITEM * wall_slots)?;
        let counts = &self.counts.reserve(gpu, 2 * WORD * object_slots)?;
        let totals = &self.totals.reserve(gpu, WORD * TOTALS_WORDS)?;
        let image_words = if batch.output == Output::Pixels { self.pixel_count } else { 0 };
        let results =
            &self.results.reserve(gpu, WORD * image_words.max(HEADER_WORDS * len + WALL_WORDS * object_slots))?;

        let [count, write] = if scene.has_solids {
            self.dispatcher.add_solids(gpu.pipelines(true)?);
            [Pass::CountSolids, Pass::WriteSolids]
        } else {
            [Pass::CountPixels, Pass::WritePixels]
        };

        let mut commands = commands(gpu);
        commands.clear_buffer(counts, 0, Some((2 * WORD * object_slots) as u64));
        commands.clear_buffer(totals, 0, None);
        let timestamp_writes = timer.map(Timer::round_a_pass);
        let mut recording = commands.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        let mut run = |pass, buffers: &[&_], groups| self.dispatcher.dispatch(&mut recording, pass, buffers, groups);
        let (len, [across, down]) = (len as u32, self.tiles);
        for Unindexed { pass, buffer, nodes } in scene.unindexed.drain(..) {
            run(pass, &[&buffer], [nodes, 1, 1]);
        }
        let buffers =
            [camera, viewers, &scene.bodies, &scene.walls, lengths, found_objects, found_walls, &scene.panels];
        run(Pass::Cull, &buffers, [1, 1, len]);
        if scene.has_walls {
            run(Pass::SortWalls, &[viewers, lengths, found_walls, walls], [room.walls / LANES, 1, len]);
            run(Pass::FindPatches, &[viewers, walls, lengths, found_objects], [room.walls / LANES, 1, len]);
        }
        run(Pass::SortObjects, &[viewers, lengths, found_objects, objects], [room.objects / LANES, 1, len]);
        if batch.output == Output::Sightings {
            run(count, &[camera, viewers, lengths, objects, counts], [across, down, len]);
        }
        run(Pass::Reduce, &[camera, viewers, lengths, objects, counts, totals, results], [1, 1, len]);
        if batch.output == Output::Pixels {
            run(write, &[camera, viewers, lengths, objects, results], [across, down, 1]);
        }
        drop(recording);

        let size = (WORD * TOTALS_WORDS) as u64;
        let readable = self.readable_totals.reserve(gpu, (size + TIMESTAMPS) as usize)?;
        commands.copy_buffer_to_buffer(totals, 0, &readable, 0, size);
        timer.inspect(|timer| timer.copy_to(&mut commands, &readable, size));
        Readback::submit(gpu, commands, readable, size + TIMESTAMPS)
    }

    /// Asks for the first `words` of the last batch's results.
    pub(crate) fn fetch(&mut self, gpu: &Gpu, words: usize) -> Result<Readback, GpuError> {
        let (size, mut commands) = (WORD * words, commands(gpu));
        let readable = self.readable_results.reserve(gpu, size)?;
        commands.copy_buffer_to_buffer(&self.results.reserve(gpu, size)?, 0, &readable, 0, size as u64);
        Readback::submit(gpu, commands, readable, size as u64)
    }

    /// Sends the shaders' `Batch`.
    fn send_viewers(&mut self, gpu: &Gpu, batch: Batch, largest_radius: f32) -> Result<wgpu::Buffer, GpuError> {
        let header = [batch.viewers.len() as u32, batch.room.objects, batch.room.walls, largest_radius.to_bits()];
        self.staged.clear();
        self.staged.extend_from_slice(bytemuck::bytes_of(&header));
        self.staged.extend_from_slice(bytemuck::cast_slice(batch.viewers));
        let buffer = self.batch.reserve(gpu, self.staged.len())?;
        gpu.queue.write_buffer(&buffer, 0, &self.staged);
        Ok(buffer)
    }
}

fn commands(gpu: &Gpu) -> wgpu::CommandEncoder {
    gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("passerby") })
}

fn reserve_both([one, other]: &mut [GrowableBuffer; 2], gpu: &Gpu, size: usize) -> Result<[wgpu::Buffer; 2], GpuError> {
    Ok([one.reserve(gpu, size)?, other.reserve(gpu, size)?])
}
