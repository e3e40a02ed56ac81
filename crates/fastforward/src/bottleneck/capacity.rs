//! Measuring an opening's capacity by letting a small crowd through one like it.

use std::collections::HashMap;

use glam::{IVec2, Vec2};
use passerby_core::{Agent, BehaviourId, Error, Floor, Place, Polygon, REACTION_TIME, World};

use super::openings::{Kind, Openings};
use passerby_routes::AStar;

use crate::cells::cells_between;

/// Openings are tried at widths of a power of this, in metres, and their flow is scaled to the width at hand.
const WIDTH_STEP: f32 = 1.2;
/// No wider opening is tried than this many radii: from there on, flow is in proportion to width.
const WIDEST: f32 = 20.0;
/// The count begins when the first rush is over, and ends after this long or when only this many are left.
const SETTLING: f32 = 3.0;
const LONGEST: f32 = 36.0;
const FEWEST: usize = 4;
/// The depth of the trial opening for each [`Opening::depth`], in metres.
const DEPTHS: [f32; 4] = [0.16, 0.5, 1.0, 2.4];

/// The people of a jump, taken as alike in all but speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sample {
    behaviour: BehaviourId,
    spacing_percent: u32,
    radius_cm: u32,
    speed_cm: u32,
    speed_deviation_cm: u32,
}

impl Sample {
    pub(crate) fn new(typical: &Agent, radius: f32, speeds: impl ExactSizeIterator<Item = f32> + Clone) -> Self {
        let (count, speeds) = (speeds.len().max(1) as f64, speeds.map(f64::from));
        let mean = speeds.clone().sum::<f64>() / count;
        let deviation = (speeds.map(|speed| (speed - mean).powi(2)).sum::<f64>() / count).sqrt().min(mean / 3.0);
        // Coarsely, so that one trial serves many queues.
        let (speed_cm, speed_deviation_cm) =
            (5 * (20.0 * mean).round().max(1.0) as u32, 10 * (10.0 * deviation).round() as u32);
        let (behaviour, spacing_percent) = (typical.behaviour(), 5 * (20.0 * typical.spacing()).round() as u32);
        let radius_cm = (100.0 * radius).round().max(1.0) as u32;
        Self { behaviour, spacing_percent, radius_cm, speed_cm, speed_deviation_cm }
    }

    /// The speed of the person with this index. Slow and fast take turns, so that any few are like the whole.
    fn speed(self, index: usize) -> f32 {
        let deviations = [0.0, -1.4, 0.7, -0.7, 1.4][index % 5];
        (self.speed_cm as f32 + deviations * self.speed_deviation_cm as f32) / 100.0
    }

    fn spacing(self) -> f32 {
        self.spacing_percent as f32 / 100.0
    }

    fn radius(self) -> f32 {
        self.radius_cm as f32 / 100.0
    }
}

/// The flows measured so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlowTrials(HashMap<(Sample, i32, usize, u64), f32>);

impl FlowTrials {
    /// How many such people pass each metre of an opening like this in a second.
    pub(crate) fn flow(
        &mut self,
        world: &mut World,
        sample: Sample,
        openings: &Openings,
        number: u32,
    ) -> Result<f32, Error> {
        if let Kind::Flight(Some(flow)) = openings.kind(number) {
            return Ok(flow / sample.spacing());
        }
        let opening = openings.all()[number as usize];
        let (width, depth) = (opening.width(), opening.depth(openings.floor(world.building(), number)));
        let rung = width.clamp(2.4 * sample.radius(), WIDEST * sample.radius()).log(WIDTH_STEP).round() as i32;
        let key = (sample, rung, depth, world.seed());
        if let Some(&flow) = self.0.get(&key) {
            return Ok(flow);
        }
        let (width, size) = (WIDTH_STEP.powi(rung), 50.0 * sample.radius());
        let mut floor = Floor::new([Polygon::rectangle([-size, -size], [size, size])?]);
        let depth = DEPTHS[depth] * sample.radius() / Agent::DEFAULT_RADIUS;
        let jamb = |side: f32| Polygon::rectangle([0.0, side * width / 2.0], [depth, side * size]);
        floor.add_obstacles([jamb(1.0)?, jamb(-1.0)?]);
        let flow = world.with_trial_world(floor, AStar::default(), |trial| count(trial, sample, width))? / width;
        self.0.insert(key, flow);
        Ok(flow)
    }
}

/// People a second through the opening at the origin.
fn count(trial: &mut World, sample: Sample, width: f32) -> Result<f32, Error> {
    let radius = sample.radius();
    let exit = Place::area(Polygon::rectangle([40.0 * radius, -width], [45.0 * radius, width])?);
    let lattice = cells_between(IVec2::new(-14, -14), IVec2::new(-1, 14));
    let staggered = |cell: IVec2| Vec2::new(cell.x as f32, cell.y as f32 + (cell.x % 2) as f32 / 2.0 + 0.2);
    let mut spots: Vec<Vec2> = lattice.map(|cell| staggered(cell) * 2.9 * radius).collect();
    spots.sort_by_key(|spot| spot.length_squared().to_bits());
    for (index, &spot) in spots.iter().take(28 + (6.0 * width / radius) as usize).enumerate() {
        let agent = Agent::new(spot).with_goal(exit.clone()).with_behaviour(sample.behaviour);
        trial.spawn(agent.with_radius(radius).with_spacing(sample.spacing()).with_speed(sample.speed(index)))?;
    }
    let waiting = |trial: &World| trial.agents().filter(|agent| agent.position().x < 0.0).count();
    trial.step(SETTLING)?;
    let (first, mut span) = (waiting(trial), 0.0);
    while span == 0.0 || (span < LONGEST && waiting(trial) > FEWEST) {
        trial.step(REACTION_TIME)?;
        span += REACTION_TIME;
    }
    Ok(first.saturating_sub(waiting(trial)).max(1) as f32 / span)
}
