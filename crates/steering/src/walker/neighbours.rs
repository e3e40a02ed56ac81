//! The people near an agent, eight to a block, so that the manners can weigh them in vector code without branches.

use std::cell::RefCell;

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use crate::wide::{LANES, Wide};

/// People farther off than this, in metres, are left to the model, unless they are large enough to be touched.
pub(super) const REACH: f32 = 5.0;
/// Where the spare lanes of a block stand: too far off to count in anything.
const NOWHERE: f32 = 1e4;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// How many lanes are in use.
    pub(super) len: usize,
    /// The fields of [`People`], with two columns for each vector.
    columns: [[f32; LANES]; 9],
}

/// A block in registers.
#[derive(Clone, Copy)]
pub(super) struct People<S: Simd> {
    pub(super) offset: Wide<S>,
    pub(super) velocity: Wide<S>,
    pub(super) course: Wide<S>,
    /// The distance between centres at which they touch the agent.
    pub(super) contact: f32x8<S>,
    pub(super) preferred_speed: f32x8<S>,
    /// 0 for the agent's companions, and 1 for anyone else.
    pub(super) stranger: f32x8<S>,
}

impl Block {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> People<S> {
        let [x, y, vx, vy, course_x, course_y, contact, preferred_speed, stranger] = &self.columns;
        People {
            offset: Wide::load(simd, x, y),
            velocity: Wide::load(simd, vx, vy),
            course: Wide::load(simd, course_x, course_y),
            contact: f32x8::load_array_ref(simd, contact),
            preferred_speed: f32x8::load_array_ref(simd, preferred_speed),
            stranger: f32x8::load_array_ref(simd, stranger),
        }
    }
}

#[derive(Default)]
pub(super) struct Neighbours {
    /// Those whom the agent perceives.
    pub(super) seen: Vec<Block>,
    /// Those whom it touches, some of whom it also perceives.
    pub(super) felt: Vec<Block>,
    chosen: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Neighbours> = RefCell::default();
}

impl Neighbours {
    #[inline]
    pub(super) fn of<T>(situation: &Situation, work: impl FnOnce(&Self) -> T) -> T {
        SCRATCH.with_borrow_mut(|all| {
            fill(situation, situation.sightings, &mut all.chosen, &mut all.seen);
            fill(situation, situation.touching, &mut all.chosen, &mut all.felt);
            work(all)
        })
    }
}

fn fill(situation: &Situation, sightings: &[Sighting], chosen: &mut Vec<u32>, blocks: &mut Vec<Block>) {
    let agent = situation.agent;
    chosen.resize(chosen.len().max(sightings.len()), 0);
    let (chosen, mut count) = (&mut chosen[..], 0);
    for (other, at) in sightings.iter().zip(0..) {
        let reach = REACH.max(2.0 * (agent.radius() + other.radius));
        chosen[count] = at;
        count += usize::from((other.subject == Subject::Agent) & (other.offset.length_squared() < reach * reach));
    }
    let mut empty = Block { len: 0, columns: [[0.0; LANES]; 9] };
    empty.columns[0] = [NOWHERE; LANES];
    blocks.clear();
    blocks.resize(count.div_ceil(LANES), empty);
    for (block, chosen) in blocks.iter_mut().zip(chosen[..count].chunks(LANES)) {
        block.len = chosen.len();
        for (lane, &at) in (0..LANES).zip(chosen) {
            let other = &sightings[at as usize];
            let Sighting { offset, velocity, radius, .. } = *other;
            let body = situation.body(other);
            let (course, speed) = body.map_or((Vec2::ZERO, 0.0), |body| (body.course, body.preferred_speed));
            let is_companion = agent.group().is_some() && body.is_some_and(|body| body.group == agent.group());
            let (contact, stranger) = (agent.radius() + radius, f32::from(!is_companion));
            let values = [offset.x, offset.y, velocity.x, velocity.y, course.x, course.y, contact, speed, stranger];
            for (column, value) in block.columns.iter_mut().zip(values) {
                column[lane] = value;
            }
        }
    }
}
