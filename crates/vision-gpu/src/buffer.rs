//! Device buffers that grow and are reused.

use wgpu::BufferUsages;

use crate::{Gpu, GpuError};

/// No binding is shorter than a header and one entry.
const SMALLEST: u64 = 64;

/// The size in bytes of the largest buffer that a shader on `gpu` can be given.
pub(crate) fn size_limit(gpu: &Gpu) -> u64 {
    let limits = gpu.device.limits();
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(u32::MAX.into()) & !15
}

#[derive(Debug)]
pub(crate) struct GrowableBuffer {
    label: &'static str,
    usage: BufferUsages,
    buffer: Option<wgpu::Buffer>,
}

impl GrowableBuffer {
    /// One for shaders.
    pub(crate) fn storage(label: &'static str) -> Self {
        Self { label, usage: BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC, buffer: None }
    }

    /// One that the host can read.
    pub(crate) fn readable(label: &'static str) -> Self {
        Self { label, usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST, buffer: None }
    }

    /// The buffer, replaced by a larger one if it has fewer than `size` bytes.
    pub(crate) fn reserve(&mut self, gpu: &Gpu, size: usize) -> Result<wgpu::Buffer, GpuError> {
        let needed = size as u64;
        if let Some(buffer) = self.buffer.as_ref().filter(|buffer| buffer.size() >= needed) {
            return Ok(buffer.clone());
        }
        let limit = size_limit(gpu);
        if needed > limit {
            return Err(GpuError::ViewTooLarge { needed, limit });
        }
        let size = (needed + needed / 4).next_multiple_of(SMALLEST).max(SMALLEST).min(limit);
        let descriptor =
            wgpu::BufferDescriptor { label: Some(self.label), size, usage: self.usage, mapped_at_creation: false };
        Ok(self.buffer.insert(gpu.device.create_buffer(&descriptor)).clone())
    }
}
