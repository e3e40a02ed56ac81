//! The wait for a buffer to be readable.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::{Gpu, GpuError};

/// A device that takes longer than this over one submission counts as lost.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The device is asked again after an eighth of the time waited so far, and no sooner than this.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);

/// Words on their way back from the device. Use it within [`Gpu::checked`].
pub(crate) struct Readback {
    buffer: wgpu::Buffer,
    size: u64,
    mapped: Receiver<bool>,
    pub(crate) began: Instant,
}

impl Readback {
    /// Submits `commands`, which leave `size` bytes in `buffer`.
    pub(crate) fn submit(
        gpu: &Gpu,
        commands: wgpu::CommandEncoder,
        buffer: wgpu::Buffer,
        size: u64,
    ) -> Result<Self, GpuError> {
        // A queue that refuses work with no error belongs to a lost device.
        gpu.queue.submit([commands.finish()]).ok_or(GpuError::DeviceLost)?;
        let (sender, mapped) = channel();
        buffer.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result.is_ok()));
        Ok(Self { buffer, size, mapped, began: Instant::now() })
    }

    /// Waits for the device, which is not expected to be done `sooner` than this, and adds its results to `words`.
    pub(crate) fn finish(self, gpu: &Gpu, sooner: Duration, words: &mut Vec<u32>) -> Result<(), GpuError> {
        if !self.wait(gpu, sooner) {
            return Err(GpuError::DeviceLost);
        }
        let bytes = self.buffer.get_mapped_range(..self.size).map_err(|_| GpuError::DeviceLost)?;
        match bytemuck::try_cast_slice(&bytes) {
            Ok(aligned) => words.extend_from_slice(aligned),
            Err(_) => words.extend(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes)),
        }
        drop(bytes);
        self.buffer.unmap();
        Ok(())
    }

    /// Whether the results have come. `Device::poll` panics if the driver loses the device, whereas an empty
    /// submission runs the same callbacks and tells of a loss.
    fn wait(&self, gpu: &Gpu, sooner: Duration) -> bool {
        let mut pause = sooner.saturating_sub(self.began.elapsed());
        while self.began.elapsed() < TIMEOUT {
            match self.mapped.recv_timeout(pause) {
                Err(RecvTimeoutError::Timeout) if gpu.queue.submit([]).is_some() => {}
                answer => return answer == Ok(true),
            }
            pause = SHORTEST_PAUSE.max(self.began.elapsed() / 8);
        }
        false
    }
}

/// How long the last submission took. Asking the device costs the host time, so it sleeps through most of that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Latency {
    pub(crate) viewers: usize,
    pub(crate) time: Duration,
}

impl Latency {
    /// A time that this many viewers will hardly beat.
    pub(crate) fn least_for(self, viewers: usize) -> Duration {
        self.time.mul_f32(0.9 * (viewers as f32 / self.viewers.max(1) as f32).min(1.0))
    }
}
