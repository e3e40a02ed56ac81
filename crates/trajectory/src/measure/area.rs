use super::gaps::{frame_count, gaps};
use super::{Storey, mean};
use crate::{Polygon, Recording};

/// Who is in an area in one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Occupancy {
    /// The frame's number.
    pub frame: u64,
    /// How many centres are strictly inside.
    pub people: usize,
    /// People a square metre: PedPy's classic density.
    pub density: f64,
    /// Their mean speed in metres a second, each from the positions 0.3 s before and after; `None` for nobody.
    pub speed: Option<f64>,
}

/// Density and speed in an area, for every stored frame.
pub fn occupancy(recording: &Recording, area: &Polygon) -> Vec<Occupancy> {
    Storey::first(recording).occupancy(area)
}

/// The mean density from the first frame of `occupancy` to its last. A frame that is missing from it counts as empty,
/// unless it is in one of the recording's [`gaps`].
pub fn mean_density(recording: &Recording, occupancy: &[Occupancy]) -> f64 {
    let Some((first, last)) = occupancy.first().zip(occupancy.last()) else { return 0.0 };
    occupancy.iter().map(|at| at.density).sum::<f64>()
        / frame_count(recording, first.frame, last.frame.max(first.frame))
}

/// One point of a fundamental diagram.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiagramPoint {
    /// People a square metre.
    pub density: f64,
    /// Metres a second.
    pub speed: f64,
    /// Density times speed: people a second through a metre of width.
    pub specific_flow: f64,
}

/// Speed against density in an area: a point for each window of `seconds` in which somebody is there.
pub fn fundamental_diagram(recording: &Recording, area: &Polygon, seconds: f64) -> Vec<DiagramPoint> {
    Storey::first(recording).fundamental_diagram(area, seconds)
}

impl Storey<'_> {
    /// As [`occupancy`], on this level.
    pub fn occupancy(self, area: &Polygon) -> Vec<Occupancy> {
        #[derive(Clone, Default)]
        struct Tally {
            people: usize,
            timed: u32,
            speed_sum: f64,
        }

        let recording = self.recording;
        let frames: Vec<u64> = recording.frames().map(|frame| frame.number).collect();
        let mut tallies = vec![Tally::default(); frames.len()];
        let (bounds, size) = (area.bounds(), area.area());
        let gaps = gaps(recording);
        for track in recording.tracks().flat_map(|track| track.split_at(&gaps)) {
            for (index, (frame, sample)) in track.samples().enumerate() {
                let near = (0..2).all(|axis| (bounds.min[axis]..bounds.max[axis]).contains(&sample.position[axis]));
                if near && sample.level == self.level && area.contains(sample.position) {
                    let tally = &mut tallies[frames.partition_point(|&earlier| earlier < frame)];
                    tally.people += 1;
                    if let Some([vx, vy]) = track.velocity_at(index, recording.header()) {
                        tally.timed += 1;
                        tally.speed_sum += libm::hypot(vx, vy);
                    }
                }
            }
        }
        let summarise = |(frame, Tally { people, timed, speed_sum })| Occupancy {
            frame,
            people,
            density: if people > 0 { people as f64 / size } else { 0.0 },
            speed: (timed > 0).then(|| speed_sum / f64::from(timed)),
        };
        frames.into_iter().zip(tallies).map(summarise).collect()
    }

    /// As [`fundamental_diagram`], on this level.
    pub fn fundamental_diagram(self, area: &Polygon, seconds: f64) -> Vec<DiagramPoint> {
        let window = ((seconds * self.recording.header().frame_rate).round() as u64).max(1);
        self.occupancy(area)
            .chunk_by(|a, b| a.frame / window == b.frame / window)
            .filter_map(|frames| {
                let density = mean(frames.iter().map(|at| at.density))?;
                let speed = mean(frames.iter().filter_map(|at| at.speed))?;
                Some(DiagramPoint { density, speed, specific_flow: density * speed })
            })
            .collect()
    }
}
