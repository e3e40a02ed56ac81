//! The neighbour index: bodies sorted into horizontal strips, and by x within each strip.
//!
//! Only occupied strips exist, so memory follows the crowd and not the map. The order depends on positions and
//! numbers alone, which is what makes a step independent of threads, of storage order and of distant agents.

use std::sync::OnceLock;

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*, u32x8};
use glam::Vec2;
use rayon::prelude::*;

use crate::geometry::lanes::LANES;
use crate::{Agent, Body, GroupId, Nearby};

const STRIP_HEIGHT: f32 = 2.0;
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

#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) bodies: Vec<Body>,
    /// Strip, x, agent number and place in the agents' list, 32 bits each.
    pub(crate) keys: Vec<u128>,
    spare_keys: Vec<u128>,
    xs: Vec<f32>,
    ys: Vec<f32>,
    strips: Vec<Strip>,
    /// For each strip number from the lowest on, the first strip with it or a higher one. Empty for a crowd so spread
    /// out that this would be longer than the list of its bodies many times over.
    strip_places: Vec<u32>,
    /// For each bucket of each strip, the first body in it or after it.
    bucket_starts: Vec<u32>,
    /// Group, agent number and body of everyone in a group, sorted.
    members: Vec<(GroupId, u32, u32)>,
    pub(crate) largest_radius: f32,
    /// Where those are whose height is not the default.
    pub(crate) of_other_heights: Vec<Vec2>,
    places_by_slot: OnceLock<Vec<u32>>,
}

impl Index {
    /// Makes a key for each of `agents`.
    pub(crate) fn sort(&mut self, agents: &[Agent]) {
        self.keys.resize(agents.len(), 0);
        self.spare_keys.resize(agents.len(), 0);
        sort_by_place(agents, 0, [&mut self.keys, &mut self.spare_keys], rayon::current_num_threads());
    }

    /// Indexes those of `agents` who have keys.
    pub(crate) fn fill(&mut self, agents: &[Agent]) {
        let len = self.keys.len();
        self.places_by_slot.take();
        self.bodies.resize(len, Body::default());
        self.xs.resize(len + LANES, 0.0);
        self.ys.resize(len + LANES, 0.0);
        let columns = (&self.keys, &mut self.bodies, &mut self.xs[..len], &mut self.ys[..len]);
        let copy = |(key, body, x, y): (&u128, &mut Body, &mut f32, &mut f32)| {
            *body = Body::from(&agents[*key as u32 as usize]);
            (*x, *y) = body.position.into();
            (body.radius, body.group.is_some(), body.height != Agent::DEFAULT_HEIGHT)
        };
        let merge = |a: (f32, bool, bool), b: (f32, bool, bool)| (a.0.max(b.0), a.1 | b.1, a.2 | b.2);
        let (largest_radius, any_groups, any_heights) =
            columns.into_par_iter().with_min_len(GRAIN).map(copy).reduce(|| (0.0, false, false), merge);
        self.largest_radius = largest_radius;

        self.find_strips();
        self.bucket_starts.resize(len + 1, 0);
        self.bucket_starts[len] = len as u32;
        fill_buckets(&self.strips, &self.xs, &mut self.bucket_starts[..len]);
        self.of_other_heights.clear();
        if any_heights {
            let others = self.bodies.iter().filter(|body| body.height != Agent::DEFAULT_HEIGHT);
            self.of_other_heights.extend(others.map(|body| body.position));
        }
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
        self.strip_places.clear();
        let Some((first, last)) = self.strips.first().zip(self.strips.last()) else { return };
        if last.number.abs_diff(first.number) as usize <= 4 * self.keys.len() {
            for (strip, place) in self.strips.iter().zip(0..) {
                self.strip_places.resize((strip.number - first.number) as usize + 1, place);
            }
        }
    }

    /// For each body, where its agent is in the list that the index was built from.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        self.keys.iter().map(|&key| key as u32 as usize)
    }

    /// By the slot of an agent's id, its place among the bodies or else `u32::MAX`. It is made when first asked for.
    pub(crate) fn places_by_slot(&self) -> &[u32] {
        self.places_by_slot.get_or_init(|| {
            let mut places = vec![u32::MAX; self.bodies.iter().map(|body| body.id.index() + 1).max().unwrap_or(0)];
            self.bodies.iter().zip(0..).for_each(|(body, place)| places[body.id.index()] = place);
            places
        })
    }

    pub(crate) fn members(&self, group: GroupId) -> impl Iterator<Item = usize> + Clone {
        let first = self.members.partition_point(|member| member.0 < group);
        self.members[first..].iter().take_while(move |member| member.0 == group).map(|member| member.2 as usize)
    }

    /// Finds the bodies within `range` of `centre`, except those behind the line `offset · facing = -behind`, and
    /// those whose squared distance is not above `skip`.
    #[inline]
    pub(crate) fn query(&self, query: Query, found: &mut Nearby) {
        dispatch!(Level::new(), simd => self.scan(simd, query, found));
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, query: Query, found: &mut Nearby) {
        let Query { centre, range, facing, behind, skip } = query;
        found.clear();
        if range < 0.0 {
            return;
        }
        let (low, high) = query.bounds();
        let (first, last) = (strip_number(low.y), strip_number(high.y));
        let lanes = u32x8::from_fn(simd, |lane| lane as u32);
        for strip in self.strips[self.first_strip_from(first)..].iter().take_while(|strip| strip.number <= last) {
            let start = self.bucket_starts[(strip.start + strip.bucket(low.x)) as usize] as usize;
            let end = self.bucket_starts[(strip.start + strip.bucket(high.x) + 1) as usize] as usize;
            found.reserve(end - start);
            let mut at = start;
            loop {
                let x = f32x8::from_slice(simd, &self.xs[at..at + LANES]) - centre.x;
                let y = f32x8::from_slice(simd, &self.ys[at..at + LANES]) - centre.y;
                let (bodies, squared) = (lanes + at as u32, x * x + y * y);
                let wanted = squared.simd_le(range * range)
                    & squared.simd_gt(skip)
                    & (x * facing.x + y * facing.y).simd_ge(-behind)
                    & bodies.cast_signed().simd_lt(end as i32);
                found.push(bodies, [x, y, squared], wanted);
                at += LANES;
                if at >= end {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn first_strip_from(&self, number: i32) -> usize {
        let above_lowest = self.strips.first().map_or(0, |first| (number - first.number).max(0) as usize);
        match self.strip_places.get(above_lowest) {
            Some(&place) => place as usize,
            None => self.strips.partition_point(|strip| strip.number < number),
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

/// Fills `keys` for `agents`, the first of whom is at `first` in the whole list, and sorts them.
fn sort_by_place(agents: &[Agent], first: usize, [keys, spare]: [&mut [u128]; 2], threads: usize) {
    if threads <= 1 || agents.len() < 2 * GRAIN {
        for ((key, agent), at) in keys.iter_mut().zip(agents).zip(first..) {
            *key = u128::from(place_key(agent.position)) << 64 | u128::from(agent.number) << 32 | at as u128;
        }
        return keys.sort_unstable();
    }
    let middle = agents.len() * (threads / 2) / threads;
    let ((low, high), (low_spare, high_spare)) = (keys.split_at_mut(middle), spare.split_at_mut(middle));
    rayon::join(
        || sort_by_place(&agents[..middle], first, [low, low_spare], threads / 2),
        || sort_by_place(&agents[middle..], first + middle, [high, high_spare], threads.div_ceil(2)),
    );
    merge(keys, middle, spare);
}

/// Joins two sorted runs that meet at `middle`. Agents are stored nearly in order, so few keys have far to go.
fn merge(keys: &mut [u128], middle: usize, spare: &mut [u128]) {
    let mut to = keys[..middle].partition_point(|&key| key < keys[middle]);
    let (displaced, mut next) = (&mut spare[to..middle], middle);
    displaced.copy_from_slice(&keys[to..middle]);
    for &key in displaced.iter() {
        while next < keys.len() && keys[next] < key {
            keys[to] = keys[next];
            (to, next) = (to + 1, next + 1);
        }
        keys[to] = key;
        to += 1;
    }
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
