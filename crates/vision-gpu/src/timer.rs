//! The device's own clock.

use std::time::Duration;

use crate::Gpu;

/// The two timestamps, in bytes.
pub(crate) const TIMESTAMPS: u64 = 16;

#[derive(Debug)]
pub(crate) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    nanoseconds_a_tick: f64,
}

impl Timer {
    /// `None` on a device without timestamp queries.
    pub(crate) fn new(gpu: &Gpu) -> Option<Self> {
        let label = Some("passerby timestamps");
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let queries = wgpu::QuerySetDescriptor { label, ty: wgpu::QueryType::Timestamp, count: 2 };
        let resolved = wgpu::BufferDescriptor { label, size: TIMESTAMPS, usage, mapped_at_creation: false };
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: gpu.device.create_query_set(&queries),
            resolved: gpu.device.create_buffer(&resolved),
            nanoseconds_a_tick: gpu.queue.get_timestamp_period().into(),
        })
    }

    pub(crate) fn round_a_pass(&self) -> wgpu::ComputePassTimestampWrites<'_> {
        wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        }
    }

    pub(crate) fn copy_to(&self, commands: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer, offset: u64) {
        commands.resolve_query_set(&self.queries, 0..2, &self.resolved, 0);
        commands.copy_buffer_to_buffer(&self.resolved, 0, buffer, offset, TIMESTAMPS);
    }

    /// The time between the two timestamps in `words`.
    pub(crate) fn elapsed(&self, words: &[u32]) -> Duration {
        let [start, end] = [0, 2].map(|at| u64::from(words[at]) | u64::from(words[at + 1]) << 32);
        Duration::from_nanos((end.saturating_sub(start) as f64 * self.nanoseconds_a_tick) as u64)
    }
}
