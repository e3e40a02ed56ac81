//! The device's side: pipelines, buffers and submissions.

use passerby_eye::backend::{EYE_HEIGHT, WALL_HEIGHT};
use wgpu::BufferUsages;

use crate::batch::Batch;
use crate::buffer::{GrowableBuffer, Readback, first_bytes, size_limit};
use crate::camera::{Camera, TILE};
use crate::draw_list::DrawList;
use crate::{Gpu, GpuError};

/// With an invocation for each column of a tile, this makes workgroups of 64, which suit every vendor.
const TILES_IN_A_GROUP: u32 = 8;

/// What has passed between a [`GpuVision`](crate::GpuVision) and its device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Submissions to the queue.
    pub submissions: u64,
    /// Bytes of shapes and tiles sent to the device.
    pub bytes_uploaded: u64,
    /// Bytes of counts, and of images that were asked for, read back from it.
    pub bytes_read_back: u64,
}

/// What the device makes of the pixels that it renders.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Output {
    /// Two words for each shape: its pixels right of its axis, and left of it.
    Counts,
    /// A word for each pixel of each tile.
    Pixels,
}

#[derive(Debug)]
pub(crate) struct Renderer {
    gpu: Gpu,
    count: wgpu::ComputePipeline,
    write_pixels: wgpu::ComputePipeline,
    camera: wgpu::Buffer,
    shapes: GrowableBuffer,
    tiles: GrowableBuffer,
    entries: GrowableBuffer,
    results: GrowableBuffer,
    readable: GrowableBuffer,
    batch: Batch,
    in_flight: Option<Readback>,
    /// What has been read back since the last [`Self::finish`].
    words: Vec<u32>,
    pub(crate) traffic: Traffic,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu, camera: &Camera) -> Result<Self, GpuError> {
        let input = BufferUsages::STORAGE | BufferUsages::COPY_DST;
        gpu.checked(|| {
            let table = camera.table();
            let mut buffer = GrowableBuffer::new("passerby camera", input);
            buffer.fill(gpu, &table);
            let [count, write_pixels] = pipelines(gpu, camera);
            Ok(Self {
                gpu: gpu.clone(),
                count,
                write_pixels,
                camera: buffer.reserve(gpu, 0).clone(),
                shapes: GrowableBuffer::new("passerby shapes", input),
                tiles: GrowableBuffer::new("passerby tiles", input),
                entries: GrowableBuffer::new("passerby entries", input),
                results: GrowableBuffer::new("passerby results", input | BufferUsages::COPY_SRC),
                readable: GrowableBuffer::new("passerby read-back", BufferUsages::MAP_READ | BufferUsages::COPY_DST),
                batch: Batch::default(),
                in_flight: None,
                words: Vec::new(),
                traffic: Traffic::default(),
            })
        })
    }

    /// Sends `lists` in as few submissions as the device's limits allow, and does not wait for the last.
    pub(crate) fn start(&mut self, lists: &[DrawList], output: Output) -> Result<(), GpuError> {
        self.submit_all(lists, output).inspect_err(|_| self.recover())
    }

    /// Waits for what was started, and replaces `words` with the results, in the order of the draw lists.
    pub(crate) fn finish(&mut self, words: &mut Vec<u32>) -> Result<(), GpuError> {
        self.collect().inspect_err(|_| self.recover())?;
        std::mem::swap(words, &mut self.words);
        self.words.clear();
        Ok(())
    }

    fn submit_all(&mut self, lists: &[DrawList], output: Output) -> Result<(), GpuError> {
        let limit = size_limit(&self.gpu);
        for list in lists {
            if self.batch.size_with(list) > limit {
                self.submit(output)?;
            }
            self.ensure_room(self.batch.size_with(list))?;
            self.batch.add(list);
        }
        self.submit(output)
    }

    fn submit(&mut self, output: Output) -> Result<(), GpuError> {
        if self.batch.tiles.is_empty() {
            return Ok(());
        }
        let words = match output {
            Output::Counts => 2 * self.batch.shapes.len(),
            Output::Pixels => (TILE * TILE) as usize * self.batch.tiles.len(),
        };
        let size = (words * size_of::<u32>()) as u64;
        self.ensure_room(size)?;
        self.collect()?;
        // A queue that refuses work with no error belongs to a lost device.
        let readback = self.gpu.clone().checked(|| Ok(self.dispatch(output, size)))?;
        self.in_flight = Some(readback.ok_or(GpuError::DeviceLost)?);

        let Batch { shapes, tiles, entries } = &self.batch;
        self.traffic.submissions += 1;
        self.traffic.bytes_uploaded +=
            (size_of_val(&**shapes) + size_of_val(&**tiles) + size_of_val(&**entries)) as u64;
        self.traffic.bytes_read_back += size;
        self.batch.clear();
        Ok(())
    }

    /// Uploads the batch, renders it, and asks for `size` bytes of results. `None` if the queue would not take it.
    fn dispatch(&mut self, output: Output, size: u64) -> Option<Readback> {
        let (gpu, batch) = (&self.gpu, &self.batch);
        let pipeline = match output {
            Output::Counts => &self.count,
            Output::Pixels => &self.write_pixels,
        };
        let (results, readable) = (self.results.reserve(gpu, size), self.readable.reserve(gpu, size));
        let resources = [
            self.camera.as_entire_binding(),
            self.shapes.fill(gpu, &batch.shapes),
            self.tiles.fill(gpu, &batch.tiles),
            self.entries.fill(gpu, &batch.entries),
            first_bytes(results, size),
        ];
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let bindings =
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });

        let mut encoder =
            gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("passerby") });
        encoder.clear_buffer(results, 0, Some(size));
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        // There can be more workgroups than one dimension of a dispatch holds.
        let groups = (batch.tiles.len() as u32).div_ceil(TILES_IN_A_GROUP);
        let rows = groups.div_ceil(gpu.device.limits().max_compute_workgroups_per_dimension.max(1));
        pass.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(results, 0, readable, 0, size);
        gpu.queue.submit([encoder.finish()])?;
        Some(Readback::begin(readable, size))
    }

    fn collect(&mut self) -> Result<(), GpuError> {
        let Some(readback) = self.in_flight.take() else { return Ok(()) };
        self.gpu.checked(|| readback.finish(&self.gpu, &mut self.words))
    }

    fn ensure_room(&self, needed: u64) -> Result<(), GpuError> {
        let limit = size_limit(&self.gpu);
        if needed > limit { Err(GpuError::ViewTooLarge { needed, limit }) } else { Ok(()) }
    }

    /// Forgets failed work, so that the next attempt starts clean.
    fn recover(&mut self) {
        self.batch.clear();
        self.words.clear();
        self.in_flight = None;
        for buffer in [&mut self.shapes, &mut self.tiles, &mut self.entries, &mut self.results, &mut self.readable] {
            buffer.discard();
        }
    }
}

/// The shader's two entry points, compiled for this camera.
fn pipelines(gpu: &Gpu, camera: &Camera) -> [wgpu::ComputePipeline; 2] {
    let constants = [
        ("WIDTH", f64::from(camera.eye.width)),
        ("HEIGHT", f64::from(camera.eye.height)),
        ("TILES_IN_A_GROUP", f64::from(TILES_IN_A_GROUP)),
        ("ROW_STEP", f64::from(camera.row_step())),
        ("SEAMLESS", f64::from(camera.is_seamless())),
        ("EYE_HEIGHT", f64::from(EYE_HEIGHT)),
        ("WALL_HEIGHT", f64::from(WALL_HEIGHT)),
    ];
    let module = gpu.device.create_shader_module(wgpu::include_wgsl!("eye.wgsl"));
    ["count", "write_pixels"].map(|entry_point| {
        gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry_point),
            layout: None,
            module: &module,
            entry_point: Some(entry_point),
            compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
            cache: None,
        })
    })
}
