//! The neighbour index: bodies sorted into horizontal strips, and by x within each strip.
//!
//! Only occupied strips exist, so memory follows the crowd and not the map. The order depends on positions and
//! numbers alone, which is what makes a step independent of threads, of storage order and of distant agents.

use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, prelude::*, u32x8};
use glam::Vec2;
use rayon::prelude::*;

use crate::{Agent, Body, GroupId};

const STRIP_HEIGHT: f32 = 2.0;
const LANES: usize = 8;
/// The fewest items worth handing to another thread, for work of a few nanoseconds each.
const GRAIN: usize = 1024;

#[derive(Clone, Copy, Debug)]
struct Strip {
    number: i32,
    start: u32,
    len: u32,
    left: f32,
    /// A strip has as many buckets as bodies, spread evenly between its first and its last.
    buckets_per_metre: f32,
}

impl Strip {
    #[inline(always)]
    fn bucket(&self, x: f32) -> u32 {
        (((x - self.left) * self.buckets_per_metre) as u32).min(self.len - 1)
    }
}

#[derive(Debug)]
pub(crate) struct Index {
    pub(crate) bodies: Vec<Body>,
    /// Strip, x, agent number and place in the agents' list, 32 bits each.
    keys: Vec<u128>,
    xs: Vec<f32>,
    ys: Vec<f32>,
    strips: Vec<Strip>,
    /// For each bucket of each strip, the first body in it or after it.
    bucket_starts: Vec<u32>,
    /// Group, agent number and body of everyone in a group, sorted.
    members: Vec<(GroupId, u32, u32)>,
    pub(crate) largest_radius: f32,
    level: Level,
}

impl Default for Index {
    fn default() -> Self {
        let (bodies, keys, xs, ys, strips, bucket_starts, members) = Default::default();
        Self { bodies, keys, xs, ys, strips, bucket_starts, members, largest_radius: 0.0, level: Level::new() }
    }
}

/// The bodies found round a point, in arrays that suit vector code. Keep one and reuse it: it holds its memory.
#[derive(Clone, Debug, Default)]
pub struct Nearby {
    len: usize,
    bodies: Vec<u32>,
    x: Vec<f32>,
    y: Vec<f32>,
    squared_distances: Vec<f32>,
    order: Vec<u32>,
    sort_keys: Vec<u32>,
}

impl Nearby {
    /// How many were found.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether nobody was found.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Each body's index in [`Scene::bodies`](crate::Scene::bodies) and its offset from the point.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (usize, Vec2)> {
        let offsets = self.x.iter().zip(&self.y).map(|(&x, &y)| Vec2::new(x, y));
        self.bodies[..self.len].iter().map(|&body| body as usize).zip(offsets)
    }

    /// As [`Self::iter`], from the nearest to the farthest.
    #[inline]
    pub fn nearest_first(&mut self) -> impl Iterator<Item = (usize, Vec2)> {
        self.sort();
        let entry =
            |&at: &u32| (self.bodies[at as usize] as usize, Vec2::new(self.x[at as usize], self.y[at as usize]));
        self.order.iter().map(entry)
    }

    fn sort(&mut self) {
        /// Up to this many, counting each key's rank with vector compares beats a sort's branches.
        const FEW: usize = 128;
        let distances = &self.squared_distances[..self.len];
        self.order.clear();
        self.order.extend(0..self.len as u32);
        // The bits of a positive float sort as it does. The lowest make way for the position, to break ties.
        let coarse = |at: u32| distances[at as usize].to_bits() & !(FEW as u32 - 1);
        if self.len > FEW {
            self.order.sort_unstable_by_key(|&at| u64::from(coarse(at)) << 32 | u64::from(at));
            return;
        }
        self.sort_keys.clear();
        self.sort_keys.extend((0..self.len as u32).map(|at| coarse(at) | at));
        self.sort_keys.resize(self.len.next_multiple_of(LANES), i32::MAX as u32);
        dispatch!(Level::new(), simd => rank(simd, &self.sort_keys, &mut self.order));
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        let needed = self.len + more + LANES;
        if self.bodies.len() < needed {
            self.bodies.resize(2 * needed, 0);
            for column in [&mut self.x, &mut self.y, &mut self.squared_distances] {
                column.resize(2 * needed, 0.0);
            }
        }
    }
}

#[inline(always)]
fn rank<S: Simd>(simd: S, keys: &[u32], order: &mut [u32]) {
    let len = order.len();
    for (block, lanes) in keys.chunks_exact(LANES).enumerate() {
        let lanes = u32x8::from_slice(simd, lanes).cast_signed();
        let mut ranks = i32x8::splat(simd, 0);
        for &key in &keys[..len] {
            ranks -= lanes.simd_gt(key as i32).to_vector();
        }
        for (at, &rank) in (block * LANES..len).zip(ranks.as_slice()) {
            order[rank as usize] = at as u32;
        }
    }
}

impl Index {
    pub(crate) fn rebuild(&mut self, agents: &[Agent]) {
        let key = |(at, agent): (usize, &Agent)| {
            u128::from(place_key(agent.position)) << 64 | u128::from(agent.number) << 32 | at as u128
        };
        agents.par_iter().with_min_len(GRAIN).enumerate().map(key).collect_into_vec(&mut self.keys);
        sort(&mut self.keys, rayon::current_num_threads());

        let len = agents.len();
        self.bodies.resize(len, Body::default());
        self.xs.resize(len + LANES, 0.0);
        self.ys.resize(len + LANES, 0.0);
        let columns = (&self.keys, &mut self.bodies, &mut self.xs[..len], &mut self.ys[..len]);
        let copy = |(key, body, x, y): (&u128, &mut Body, &mut f32, &mut f32)| {
            *body = Body::from(&agents[*key as u32 as usize]);
            (*x, *y) = body.position.into();
            (body.radius, body.group.is_some())
        };
        let merge = |a: (f32, bool), b: (f32, bool)| (a.0.max(b.0), a.1 | b.1);
        let (largest_radius, any_groups) =
            columns.into_par_iter().with_min_len(GRAIN).map(copy).reduce(|| (0.0, false), merge);
        self.largest_radius = largest_radius;

        self.find_strips();
        self.bucket_starts.resize(len + 1, 0);
        self.bucket_starts[len] = len as u32;
        fill_buckets(&self.strips, &self.xs, &mut self.bucket_starts[..len]);
        self.members.clear();
        if any_groups {
            let member = |(body, at): (&Body, u32)| Some((body.group?, body.number, at));
            self.members.extend(self.bodies.iter().zip(0..).filter_map(member));
            self.members.par_sort_unstable();
        }
    }

    fn find_strips(&mut self) {
        self.strips.clear();
        let mut start = 0;
        while start < self.keys.len() {
            let strip = self.keys[start] >> 96;
            let len = self.keys[start..].partition_point(|key| key >> 96 == strip);
            let (left, right) = (self.xs[start], self.xs[start + len - 1]);
            let buckets_per_metre = len as f32 / (right - left).max(1e-3);
            let number = strip_number(self.ys[start]);
            self.strips.push(Strip { number, start: start as u32, len: len as u32, left, buckets_per_metre });
            start += len;
        }
    }

    /// For each body, where its agent is in the list that the index was built from.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        self.keys.iter().map(|&key| key as u32 as usize)
    }

    pub(crate) fn members(&self, group: GroupId) -> impl Iterator<Item = usize> + Clone {
        let first = self.members.partition_point(|member| member.0 < group);
        self.members[first..].iter().take_while(move |member| member.0 == group).map(|member| member.2 as usize)
    }

    /// Finds the bodies within `range` of `centre`, except those behind the line `offset · facing = -behind`, and
    /// those whose squared distance is not above `skip`.
    #[inline]
    pub(crate) fn query(&self, query: Query, found: &mut Nearby) {
        dispatch!(self.level, simd => self.scan(simd, query, found));
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, query: Query, found: &mut Nearby) {
        let Query { centre, range, facing, behind, skip } = query;
        found.len = 0;
        let (low, high) = query.bounds();
        let (first, last) = (strip_number(low.y), strip_number(high.y));
        let lanes = u32x8::from_fn(simd, |lane| lane as u32);
        for strip in self.strips[self.first_strip_from(first)..].iter().take_while(|strip| strip.number <= last) {
            let start = self.bucket_starts[(strip.start + strip.bucket(low.x)) as usize] as usize;
            let end = self.bucket_starts[(strip.start + strip.bucket(high.x) + 1) as usize] as usize;
            found.make_room(end - start);
            let mut at = start;
            loop {
                let x = f32x8::from_slice(simd, &self.xs[at..at + LANES]) - centre.x;
                let y = f32x8::from_slice(simd, &self.ys[at..at + LANES]) - centre.y;
                let (bodies, squared) = (lanes + at as u32, x * x + y * y);
                let wanted = squared.simd_le(range * range)
                    & squared.simd_gt(skip)
                    & (x * facing.x + y * facing.y).simd_ge(-behind)
                    & bodies.cast_signed().simd_lt(end as i32);
                let to = found.len..found.len + LANES;
                bodies.compress(wanted).store_slice(&mut found.bodies[to.clone()]);
                x.compress(wanted).store_slice(&mut found.x[to.clone()]);
                y.compress(wanted).store_slice(&mut found.y[to.clone()]);
                squared.compress(wanted).store_slice(&mut found.squared_distances[to]);
                found.len += wanted.to_bitmask().count_ones() as usize;
                at += LANES;
                if at >= end {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn first_strip_from(&self, number: i32) -> usize {
        // Where the crowd leaves no strip empty, the place follows from the number.
        let guess = self.strips.first().map_or(0, |first| (number - first.number).max(0) as usize);
        match self.strips.get(guess) {
            Some(strip) if strip.number == number || guess == 0 => guess,
            _ => self.strips.partition_point(|strip| strip.number < number),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    pub(crate) centre: Vec2,
    pub(crate) range: f32,
    pub(crate) facing: Vec2,
    pub(crate) behind: f32,
    pub(crate) skip: f32,
}

impl Query {
    #[inline]
    pub(crate) fn disc(centre: Vec2, range: f32) -> Self {
        Self { centre, range, facing: Vec2::ZERO, behind: 0.0, skip: -1.0 }
    }

    /// The disc without whoever stands exactly at its centre.
    #[inline]
    pub(crate) fn round(centre: Vec2, range: f32) -> Self {
        Self { skip: 0.0, ..Self::disc(centre, range) }
    }

    #[inline(always)]
    fn bounds(&self) -> (Vec2, Vec2) {
        let whole = Vec2::splat(self.range);
        let to_chord = (self.facing.perp().abs() * self.range + self.behind).min(whole);
        let ahead = Vec2::select(self.facing.cmpge(Vec2::ZERO), whole, to_chord);
        let back = Vec2::select(self.facing.cmple(Vec2::ZERO), whole, to_chord);
        (self.centre - back, self.centre + ahead)
    }
}

#[inline(always)]
fn strip_number(y: f32) -> i32 {
    let scaled = (y / STRIP_HEIGHT).clamp(-1e9, 1e9);
    let whole = scaled as i32;
    whole - i32::from(scaled < whole as f32)
}

/// Sorts as the strip and then x do.
#[inline]
fn place_key(position: Vec2) -> u64 {
    let bits = position.x.to_bits();
    let x = if bits >> 31 == 0 { bits | 1 << 31 } else { !bits };
    u64::from(strip_number(position.y) as u32 ^ 1 << 31) << 32 | u64::from(x)
}

/// The standard library's sort is about twice as fast as rayon's on plain integers, so split and use it.
fn sort(keys: &mut [u128], threads: usize) {
    if threads <= 1 || keys.len() < 2 * GRAIN {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    rayon::join(|| sort(low, threads.div_ceil(2)), || sort(high, threads.div_ceil(2)));
}

fn fill_buckets(strips: &[Strip], xs: &[f32], starts: &mut [u32]) {
    let Some(first) = strips.first() else { return };
    if strips.len() > 1 && starts.len() > 2 * GRAIN {
        let (low, high) = strips.split_at(strips.len() / 2);
        let (low_starts, high_starts) = starts.split_at_mut((high[0].start - first.start) as usize);
        rayon::join(|| fill_buckets(low, xs, low_starts), || fill_buckets(high, xs, high_starts));
        return;
    }
    for strip in strips {
        let starts = &mut starts[(strip.start - first.start) as usize..][..strip.len as usize];
        starts.fill(0);
        for &x in &xs[strip.start as usize..][..strip.len as usize] {
            starts[strip.bucket(x) as usize] += 1;
        }
        let mut next = strip.start;
        for start in starts {
            next += std::mem::replace(start, next);
        }
    }
}
