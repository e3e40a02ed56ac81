//! Device buffers that grow and are reused, and the wait for one to be readable.

use std::num::NonZeroU64;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::{Gpu, GpuError};

/// A device that takes longer than this over one submission counts as lost.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The device is asked again after a sixteenth of the time waited so far, and no sooner than this.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);

/// The size in bytes of the largest buffer that a shader on `gpu` can be given.
pub(crate) fn size_limit(gpu: &Gpu) -> u64 {
    let limits = gpu.device.limits();
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(u32::MAX.into())
}

#[derive(Debug)]
pub(crate) struct GrowableBuffer {
    label: &'static str,
    usage: wgpu::BufferUsages,
    buffer: Option<wgpu::Buffer>,
}

impl GrowableBuffer {
    pub(crate) fn new(label: &'static str, usage: wgpu::BufferUsages) -> Self {
        Self { label, usage, buffer: None }
    }

    /// The buffer, replaced by a larger one if it has fewer than `size` bytes.
    pub(crate) fn reserve(&mut self, gpu: &Gpu, size: u64) -> &wgpu::Buffer {
        self.buffer.take_if(|buffer| buffer.size() < size);
        self.buffer.get_or_insert_with(|| {
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some(self.label),
                size: size.next_power_of_two().min(size_limit(gpu)).max(size),
                usage: self.usage,
                mapped_at_creation: false,
            })
        })
    }

    /// Uploads `items`, and returns a binding of just those.
    pub(crate) fn fill(&mut self, gpu: &Gpu, items: &[impl bytemuck::Pod]) -> wgpu::BindingResource<'_> {
        let size = size_of_val(items) as u64;
        let buffer = self.reserve(gpu, size);
        gpu.queue.write_buffer(buffer, 0, bytemuck::cast_slice(items));
        first_bytes(buffer, size)
    }

    /// Lets go of a buffer that a failure may have left unusable.
    pub(crate) fn discard(&mut self) {
        self.buffer = None;
    }
}

pub(crate) fn first_bytes(buffer: &wgpu::Buffer, size: u64) -> wgpu::BindingResource<'_> {
    wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size: NonZeroU64::new(size) })
}

/// The results of a submission, on their way back.
#[derive(Debug)]
pub(crate) struct Readback {
    buffer: wgpu::Buffer,
    size: u64,
    /// In a mutex only because a perception must be `Sync`.
    mapped: std::sync::Mutex<Receiver<bool>>,
}

impl Readback {
    pub(crate) fn begin(buffer: &wgpu::Buffer, size: u64) -> Self {
        let (sender, mapped) = channel();
        buffer.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result.is_ok()));
        Self { buffer: buffer.clone(), size, mapped: mapped.into() }
    }

    /// Whether the results have come. `Device::poll` panics if the driver loses the device, whereas an empty
    /// submission runs the same callbacks and tells of a loss.
    fn wait(&self, gpu: &Gpu) -> bool {
        let (Ok(mapped), began) = (self.mapped.lock(), Instant::now()) else { return false };
        while began.elapsed() < TIMEOUT && !gpu.is_lost() {
            match mapped.recv_timeout(SHORTEST_PAUSE.max(began.elapsed() / 16)) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => return answer == Ok(true),
            }
        }
        false
    }

    /// Waits for the device, and adds its results to `words`.
    pub(crate) fn finish(self, gpu: &Gpu, words: &mut Vec<u32>) -> Result<(), GpuError> {
        if !self.wait(gpu) {
            return Err(GpuError::DeviceLost);
        }
        let bytes = self.buffer.get_mapped_range(..self.size).map_err(|_| GpuError::DeviceLost)?;
        words.extend(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes));
        drop(bytes);
        self.buffer.unmap();
        Ok(())
    }
}
