//! The waits and the queue at a service.

use crate::figures::{
    FINAL_QUEUE, LONGEST_QUEUE, LONGEST_WAIT, MEAN_QUEUE, MEAN_WAIT, SERVED, SERVICE_TIME, Values, WAIT_95,
};
use crate::seeds::mean;
use crate::series::Series;
use crate::spread::rank;

pub(crate) struct Service {
    pub(crate) queue: Series,
    waits: Vec<f64>,
    time_at_desks: f64,
    /// The queue's length summed over the frames, and their number.
    queued: u64,
    frames: u64,
}

impl Service {
    pub(crate) fn new(queue: Series) -> Self {
        Self { queue, waits: Vec::new(), time_at_desks: 0.0, queued: 0, frames: 0 }
    }

    pub(crate) fn add_visit(&mut self, wait: f64, at_desk: f64) {
        self.waits.push(wait);
        self.time_at_desks += at_desk;
    }

    pub(crate) fn add_frame(&mut self, frame: u64, queue: usize) {
        self.queue.push(frame, Some(queue as u32));
        (self.queued, self.frames) = (self.queued + queue as u64, self.frames + 1);
    }

    pub(crate) fn figures(&mut self) -> Values {
        self.waits.sort_by(f64::total_cmp);
        let served = self.waits.len();
        vec![
            (SERVED, Some(served as f64)),
            (MEAN_WAIT, mean(self.waits.iter().copied())),
            (WAIT_95, self.waits.get(rank(95, served)).copied()),
            (LONGEST_WAIT, self.waits.last().copied()),
            (SERVICE_TIME, (served > 0).then(|| self.time_at_desks / served as f64)),
            (MEAN_QUEUE, Some(self.queued as f64 / self.frames as f64)),
            (LONGEST_QUEUE, Some(self.queue.most().into())),
            (FINAL_QUEUE, self.queue.latest().map(f64::from)),
        ]
    }
}
