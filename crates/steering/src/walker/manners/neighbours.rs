//! The people near an agent, eight to a block, so that the manners can weigh them in vector code without branches.

use std::cell::RefCell;

use fearless_simd::{Simd, f32x8, prelude::*};
use passerby_core::{Sighting, Situation, Subject};

use crate::encounter::is_bystander;
use crate::wide::{LANES, Wide};

/// People with a wider gap than this, in metres, are left to the model.
const REACH: f32 = 2.2;
/// Where the spare lanes of a block stand: too far off to count in anything.
const NOWHERE: f32 = 1e4;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The fields of [`People`], with two columns for each vector.
    columns: [[f32; LANES]; 7],
}

/// A block in registers. It holds only what can be seen of a person.
#[derive(Clone, Copy)]
pub(super) struct People<S: Simd> {
    pub(super) offset: Wide<S>,
    pub(super) velocity: Wide<S>,
    pub(super) heading: Wide<S>,
    /// The distance between centres at which they touch the agent.
    pub(super) contact: f32x8<S>,
}

impl Block {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> People<S> {
        let [x, y, vx, vy, heading_x, heading_y, contact] = &self.columns;
        People {
            offset: Wide::load(simd, x, y),
            velocity: Wide::load(simd, vx, vy),
            heading: Wide::load(simd, heading_x, heading_y),
            contact: f32x8::load_array_ref(simd, contact),
        }
    }
}

#[derive(Default)]
pub(super) struct Neighbours {
    /// Those whom the agent perceives.
    pub(super) seen: Vec<Block>,
    /// Those whom it touches, some of whom it also perceives.
    pub(super) felt: Vec<Block>,
    /// How many are seen, and how far off the farthest of them is.
    pub(super) count: usize,
    pub(super) farthest: f32,
    chosen: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Neighbours> = RefCell::default();
}

impl Neighbours {
    #[inline]
    pub(super) fn of<T>(situation: &Situation, work: impl FnOnce(&Self) -> T) -> T {
        SCRATCH.with_borrow_mut(|all| {
            (all.count, all.farthest) = fill(situation, situation.sightings, &mut all.chosen, &mut all.seen);
            fill(situation, situation.touching, &mut all.chosen, &mut all.felt);
            work(all)
        })
    }
}

fn fill(situation: &Situation, sightings: &[Sighting], chosen: &mut Vec<u32>, blocks: &mut Vec<Block>) -> (usize, f32) {
    let agent = situation.agent;
    chosen.resize(chosen.len().max(sightings.len()), 0);
    let (chosen, mut count) = (&mut chosen[..], 0);
    for (other, at) in sightings.iter().zip(0..) {
        let reach = REACH + agent.radius() + other.radius;
        chosen[count] = at;
        count += usize::from((other.subject == Subject::Agent) & (other.offset.length_squared() < reach * reach));
    }
    if agent.group().is_some() {
        count = without_companions_abreast(situation, sightings, &mut chosen[..count]);
    }
    let mut empty = Block { columns: [[0.0; LANES]; 7] };
    empty.columns[0] = [NOWHERE; LANES];
    let mut farthest = 0.0_f32;
    blocks.clear();
    blocks.resize(count.div_ceil(LANES), empty);
    for (block, chosen) in blocks.iter_mut().zip(chosen[..count].chunks(LANES)) {
        for (lane, &at) in (0..LANES).zip(chosen) {
            let other = &sightings[at as usize];
            let Sighting { offset, velocity, radius, .. } = *other;
            farthest = farthest.max(offset.length_squared());
            // A bystander will not pass, whichever way they face.
            let walker = situation.body(other).filter(|body| !is_bystander(body));
            let heading = walker.map_or(agent.heading(), |body| body.heading);
            let values = [offset.x, offset.y, velocity.x, velocity.y, heading.x, heading.y, agent.radius() + radius];
            for (column, value) in block.columns.iter_mut().zip(values) {
                column[lane] = value;
            }
        }
    }
    (count, farthest.sqrt())
}

/// Moves the others to the front and counts them. Companions who walk beside the agent are no crowd to it.
fn without_companions_abreast(situation: &Situation, sightings: &[Sighting], chosen: &mut [u32]) -> usize {
    let (agent, mut count) = (situation.agent, 0);
    for at in 0..chosen.len() {
        let other = &sightings[chosen[at] as usize];
        let is_abreast = other.offset.dot(agent.heading()) < other.offset.perp_dot(agent.heading()).abs();
        chosen[count] = chosen[at];
        count += usize::from(!is_abreast || situation.body(other).is_none_or(|body| body.group != agent.group()));
    }
    count
}
