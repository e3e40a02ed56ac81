use crate::{Error, Header, Plan, Sample, Status};

/// Gives everybody who [leaves by an exit](Sample::leaves_by_exit) one more sample, in the next frame.
///
/// PedPy ignores the last step of a track, which is the one across the exit. A [`Writer`](crate::Writer) does this for
/// the formats that PedPy reads. Use it for frames that reach PedPy in another way.
#[derive(Clone, Debug)]
pub struct StepsOut {
    /// By level.
    plans: Vec<Plan>,
    frame_rate: f64,
    /// The samples that are due in `next_frame`.
    due: Vec<Sample>,
    next_frame: u64,
    /// The others of the last frame, if they have all arrived, so that it is known where they are in the next.
    at_rest: Option<Vec<Sample>>,
}

impl StepsOut {
    /// For a run with this header.
    pub fn new(header: &Header) -> Self {
        let of_levels = header.levels.iter().map(|level| level.plan.clone());
        let plans = if header.levels.is_empty() { vec![header.plan.clone()] } else { of_levels.collect() };
        Self { plans, frame_rate: header.frame_rate, due: Vec::new(), next_frame: 0, at_rest: None }
    }

    /// Hands a frame on to `write`, with those who left in the one before it. Frames must come in order.
    pub fn pass_on(
        &mut self,
        frame: u64,
        samples: &[Sample],
        mut write: impl FnMut(u64, &[Sample]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if frame != self.next_frame {
            self.finish(&mut write)?;
        }
        let leaving = samples.iter().filter(|sample| sample.leaves_by_exit).map(|sample| self.moved_on(sample));
        let leaving = leaving.collect();
        let mut gone = std::mem::replace(&mut self.due, leaving);
        let others = samples.iter().filter(|sample| !sample.leaves_by_exit);
        self.at_rest = others.map(|sample| (sample.status == Status::Arrived).then_some(*sample)).collect();
        self.next_frame = frame.saturating_add(1);
        gone.retain(|gone| samples.iter().all(|sample| sample.id != gone.id));
        if gone.is_empty() {
            return write(frame, samples);
        }
        write(frame, &joined(gone, samples))
    }

    /// Hands on a last frame with those who have just left, unless others were still under way.
    pub fn finish(&mut self, write: impl FnOnce(u64, &[Sample]) -> Result<(), Error>) -> Result<(), Error> {
        let gone = std::mem::take(&mut self.due);
        match self.at_rest.take() {
            Some(others) if !gone.is_empty() => write(self.next_frame, &joined(gone, &others)),
            _ => Ok(()),
        }
    }

    /// PedPy refuses a position off the plan, so whoever would step off it stays put.
    fn moved_on(&self, sample: &Sample) -> Sample {
        let ahead = [0, 1].map(|axis| sample.position[axis] + sample.velocity[axis] / self.frame_rate);
        let plan = self.plans.get(sample.level as usize);
        let has_room = plan.is_some_and(|plan| plan.walkable.is_empty() || plan.contains(ahead));
        Sample { position: if has_room { ahead } else { sample.position }, leaves_by_exit: false, ..*sample }
    }
}

fn joined(mut samples: Vec<Sample>, others: &[Sample]) -> Vec<Sample> {
    samples.extend(others);
    samples.sort_by_key(|sample| sample.id);
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Polygon;

    /// An id, an x, and whether they leave.
    type Person = (u64, f64, bool);

    /// The frame, id and x of each row that comes of these frames.
    fn rows(frames: &[(u64, &[Person])]) -> Vec<(u64, u64, f64)> {
        let header = Header::new(2.0).plan(Plan::new(vec![Polygon::rectangle([0.0, 0.0], [10.0, 2.0])]));
        let (mut steps_out, mut rows) = (StepsOut::new(&header), Vec::new());
        let mut write = |frame, samples: &[Sample]| {
            rows.extend(samples.iter().map(|sample| (frame, sample.id, sample.position[0])));
            Ok(())
        };
        let sample = |&(id, x, leaves_by_exit): &(u64, f64, bool)| Sample {
            velocity: [1.0, 0.0],
            leaves_by_exit,
            ..Sample::new(id, [x, 1.0])
        };
        for (frame, people) in frames {
            steps_out.pass_on(*frame, &Vec::from_iter(people.iter().map(sample)), &mut write).unwrap();
        }
        steps_out.finish(write).unwrap();
        rows
    }

    #[test]
    fn whoever_leaves_moves_on_for_a_frame_but_not_off_the_plan() {
        let found = rows(&[(0, &[(1, 5.0, true), (2, 9.0, false)]), (1, &[(2, 9.75, true)])]);
        assert_eq!(found, [(0, 1, 5.0), (0, 2, 9.0), (1, 1, 5.5), (1, 2, 9.75), (2, 2, 9.75)]);
    }

    #[test]
    fn no_frame_is_added_that_would_lack_somebody() {
        let found = rows(&[(0, &[(1, 5.0, true), (2, 1.0, false)]), (9, &[(2, 5.0, true), (3, 1.0, false)])]);
        assert_eq!(found, [(0, 1, 5.0), (0, 2, 1.0), (9, 2, 5.0), (9, 3, 1.0)]);
    }
}
