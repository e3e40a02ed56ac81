//! Density in squares that overlap by half, so that no crowd is missed for standing on an edge.

use std::collections::{BTreeMap, HashMap};

use passerby_trajectory::{Plan, Point, Sample};
use serde::Serialize;

use crate::floor_area::FloorArea;
use crate::spread::tidy;

/// The density above which a crowd counts as congested, in people a square metre.
const CONGESTED: f64 = 4.0;
/// Where Fruin's levels of service for walkways part, from A to F.
pub(crate) const FRUIN: [f64; 5] = [0.31, 0.43, 0.72, 1.08, 2.15];
pub(crate) const GRADES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
/// The window moves on in this many steps.
pub(crate) const BLOCKS: u64 = 10;
/// With less floor than this share of a square, one or two people would make a crush.
const LEAST_FLOOR: f64 = 1.0 / 3.0;

/// A level, and a centre in half squares from the origin.
type Key = (u32, [i64; 2]);

#[derive(Clone, Default)]
struct Square {
    floor: f64,
    /// In the present frame.
    people: u32,
    most_people: u32,
    congested_frames: u64,
    /// People summed over the frames of each of the latest blocks.
    sums: [u64; BLOCKS as usize],
    latest_block: u64,
    greatest_sum: u64,
}

impl Square {
    fn close_frame(&mut self, block: u64) {
        let people = std::mem::take(&mut self.people);
        self.most_people = self.most_people.max(people);
        // The margin keeps the rounding of an area from putting exactly 4 above 4.
        self.congested_frames += u64::from(f64::from(people) > CONGESTED * self.floor + 1e-4);
        for stale in (self.latest_block + 1..=block).take(BLOCKS as usize) {
            self.sums[(stale % BLOCKS) as usize] = 0;
        }
        self.latest_block = block;
        self.sums[(block % BLOCKS) as usize] += u64::from(people);
        self.greatest_sum = self.greatest_sum.max(self.sums.iter().sum());
    }

    fn tally(&self) -> [u64; 3] {
        [self.most_people.into(), self.congested_frames, self.greatest_sum]
    }
}

/// How squares and frames turn into metres and seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub(crate) side: f64,
    pub(crate) frame_rate: f64,
    /// In frames.
    pub(crate) block: u64,
}

impl Scale {
    /// In seconds.
    pub(crate) fn window(self) -> f64 {
        tidy((BLOCKS * self.block) as f64 / self.frame_rate)
    }

    fn centre(self, place: [i64; 2]) -> Point {
        place.map(|halves| halves as f64 * self.side / 2.0)
    }

    /// Peak density, time congested and sustained density.
    fn figures(self, [people, frames, sum]: [u64; 3], floor: f64) -> [f64; 3] {
        [people as f64 / floor, frames as f64 / self.frame_rate, sum as f64 / (BLOCKS * self.block) as f64 / floor]
    }
}

/// The squares in which anyone has been in one run.
pub(crate) struct Density<'a> {
    scale: Scale,
    floors: Vec<FloorArea<'a>>,
    /// `None` for a square with too little floor.
    indices: HashMap<Key, Option<usize>>,
    squares: Vec<(Key, Square)>,
}

impl<'a> Density<'a> {
    pub(crate) fn new(floors: &'a [Plan], scale: Scale) -> Self {
        let floors = floors.iter().map(|floor| FloorArea::new(floor, scale.side)).collect();
        Self { scale, floors, indices: HashMap::new(), squares: Vec::new() }
    }

    pub(crate) fn add_frame<'s>(&mut self, frame: u64, samples: impl IntoIterator<Item = &'s Sample>) {
        let mut occupied = Vec::new();
        for sample in samples {
            let [column, row] = sample.position.map(|metres| (2.0 * metres / self.scale.side).floor() as i64);
            for place in [[column, row], [column + 1, row], [column, row + 1], [column + 1, row + 1]] {
                let Some(index) = self.index_of((sample.level, place)) else { continue };
                let people = &mut self.squares[index].1.people;
                occupied.extend((*people == 0).then_some(index));
                *people += 1;
            }
        }
        occupied.into_iter().for_each(|index| self.squares[index].1.close_frame(frame / self.scale.block));
    }

    fn index_of(&mut self, key: Key) -> Option<usize> {
        *self.indices.entry(key).or_insert_with(|| {
            let floor = self.floors.get_mut(key.0 as usize)?.around(self.scale.centre(key.1));
            (floor >= LEAST_FLOOR * self.scale.side.powi(2)).then(|| {
                self.squares.push((key, Square { floor, ..Square::default() }));
                self.squares.len() - 1
            })
        })
    }

    /// For each level, the greatest of each of its squares' figures.
    pub(crate) fn worst(&self) -> Vec<[f64; 3]> {
        let mut worst = vec![[0.0_f64; 3]; self.floors.len()];
        for ((level, _), square) in &self.squares {
            let (figures, worst) = (self.scale.figures(square.tally(), square.floor), &mut worst[*level as usize]);
            *worst = [0, 1, 2].map(|at| worst[at].max(figures[at]));
        }
        worst
    }
}

/// Each square's floor, and the sum and the greatest of its tallies over the runs. They are whole numbers, so the order
/// in which runs end does not matter.
#[derive(Default)]
pub(crate) struct Totals(BTreeMap<Key, (f64, [u64; 3], [u64; 3])>);

impl Totals {
    pub(crate) fn add(&mut self, run: &Density) {
        for (key, square) in &run.squares {
            let (_, sum, most) = self.0.entry(*key).or_insert((square.floor, [0; 3], [0; 3]));
            for (at, value) in square.tally().into_iter().enumerate() {
                (sum[at], most[at]) = (sum[at] + value, most[at].max(value));
            }
        }
    }

    pub(crate) fn cells(&self, level: u32, scale: Scale, runs: usize) -> Vec<Cell> {
        let on_level = self.0.range((level, [i64::MIN; 2])..=(level, [i64::MAX; 2]));
        let cell = |(&(_, place), &(floor, sum, most)): (&Key, &(f64, [u64; 3], [u64; 3]))| {
            let (sum, most) = (scale.figures(sum, floor), scale.figures(most, floor));
            let [peak_density, time_above_4, sustained_density] =
                [0, 1, 2].map(|at| MeanAndMax { mean: tidy(sum[at] / runs as f64), max: tidy(most[at]) });
            let level_of_service = GRADES[FRUIN.partition_point(|&limit| limit < sustained_density.mean)];
            let [x, y] = scale.centre(place).map(tidy);
            Cell { x, y, floor: tidy(floor), peak_density, time_above_4, sustained_density, level_of_service }
        };
        on_level.map(cell).collect()
    }
}

/// The square round one point of a map, over the seeds.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Cell {
    pub(crate) x: f64,
    pub(crate) y: f64,
    floor: f64,
    pub(crate) peak_density: MeanAndMax,
    pub(crate) time_above_4: MeanAndMax,
    pub(crate) sustained_density: MeanAndMax,
    pub(crate) level_of_service: &'static str,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct MeanAndMax {
    pub(crate) mean: f64,
    pub(crate) max: f64,
}
