//! The wait for a buffer to be readable.

use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::thread::sleep;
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
}

impl Readback {
    /// Asks for the first `size` bytes of `buffer`, once the commands that have been submitted have filled it.
    pub(crate) fn of(buffer: wgpu::Buffer, size: u64) -> Self {
        let (sender, mapped) = channel();
        buffer.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result.is_ok()));
        Self { buffer, size, mapped }
    }

    /// Waits for the device, and hands its results to `read`.
    pub(crate) fn finish<T>(self, gpu: &Gpu, read: impl FnOnce(&[u32]) -> T) -> Result<T, GpuError> {
        if !self.wait(gpu) {
            return Err(GpuError::DeviceLost);
        }
        let bytes = self.buffer.get_mapped_range(..self.size).map_err(|_| GpuError::DeviceLost)?;
        let answer = match bytemuck::try_cast_slice(&bytes) {
            Ok(aligned) => read(aligned),
            Err(_) => read(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes))),
        };
        drop(bytes);
        self.buffer.unmap();
        Ok(answer)
    }

    /// Whether the results have come. `Device::poll` panics if the driver loses the device, whereas an empty
    /// submission runs the same callbacks and tells of a loss.
    fn wait(&self, gpu: &Gpu) -> bool {
        let began = Instant::now();
        let mut answer = self.mapped.try_recv();
        while answer == Err(TryRecvError::Empty) && began.elapsed() < TIMEOUT && gpu.queue.submit([]).is_some() {
            answer = self.mapped.try_recv();
            if answer.is_err() {
                // On Windows this has a fine timer, whereas a wait on the channel lasts up to 16 ms.
                sleep(SHORTEST_PAUSE.max(began.elapsed() / 8));
            }
        }
        answer == Ok(true)
    }
}

/// How long the last few round trips took. Asking the device costs the host time, so it sleeps through most of the
/// quickest. A stall is never that, and so does not make later waits longer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Latency([(usize, Duration); 4]);

impl Latency {
    pub(crate) fn record(&mut self, viewers: usize, time: Duration) {
        self.0.rotate_right(1);
        self.0[0] = (viewers, time);
    }

    /// A time that this many viewers will hardly beat.
    pub(crate) fn least_for(self, viewers: usize) -> Duration {
        let scaled = |(then, time): (usize, Duration)| time.mul_f32((viewers as f32 / then.max(1) as f32).min(1.0));
        self.0.into_iter().map(scaled).min().unwrap_or_default().mul_f32(0.9)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stall_in_any_round_trip_costs_its_own_time_and_no_more() {
        let (usual, stall) = (Duration::from_millis(1), Duration::from_secs(1));
        for stalled in 0..10 {
            let (mut latency, mut total) = (Latency::default(), Duration::ZERO);
            for trip in 0..50 {
                let took = latency.least_for(100).max(if trip == stalled { stall } else { usual });
                latency.record(100, took);
                total += took;
            }
            assert_eq!(total, stall + 49 * usual);
            assert!(latency.least_for(100) > usual / 2);
        }
    }
}
