//! Finding the corridors of a way that are too narrow for overtaking.

use std::ops::Range;

use glam::Vec2;
use passerby_core::{Building, Floor};

use super::Crossing;
use crate::travel::Traveller;

/// The room that someone needs, besides the two bodies, to squeeze past another who stands, in metres.
const SQUEEZE: f32 = 0.1;
/// The width of the floor is tried at points this far apart, in metres.
const PROBE_SPACING: f32 = 0.4;
/// A narrow place that is shorter than this is a mere opening, and a wide one is a mere bend, in metres.
const SHORTEST: f32 = 1.1;

#[derive(Clone, Debug)]
pub(super) struct Corridor {
    /// Distances along the way.
    pub(super) span: Range<f32>,
    pub(super) width: f32,
    /// If two cannot squeeze past in it: the opening by which the way enters, unless it starts inside, and leaves.
    pub(super) one_way: Option<(Option<Crossing>, Crossing)>,
}

impl Corridor {
    fn at(distance: f32, width: f32) -> Self {
        Self { span: distance..distance, width, one_way: None }
    }

    fn find_ends(&mut self, radius: f32, openings: &[(Crossing, f32)]) {
        let span = self.span.start..=self.span.end;
        let mut within = openings.iter().map(|opening| opening.0).filter(|at| span.contains(&at.distance));
        let entry = if self.span.start > 0.0 { within.next() } else { None };
        let exit = within.next_back().filter(|_| self.width < 4.0 * radius + SQUEEZE);
        self.one_way = exit.map(|exit| (entry, exit));
    }
}

/// The line from one wall to the opposite one through `point`, if it is shorter than `widest`.
pub(super) fn cross_section(floor: &Floor, point: Vec2, widest: f32) -> Option<Vec2> {
    let offsets = || floor.walls_near(point, widest).map(|wall| floor.walls()[wall].nearest(point) - point);
    let across = |near: Vec2| {
        let opposite = offsets().filter(move |far| far.dot(near) < -0.8 * far.length() * near.length());
        opposite.map(move |far| far - near)
    };
    let sections = offsets().filter(|near| near.length() <= widest / 2.0).flat_map(across);
    sections.min_by_key(|section| section.length_squared().to_bits()).filter(|section| section.length() < widest)
}

/// Whether someone who stands at `point` cannot be passed, and is too far inside a corridor to step out of the way.
pub(super) fn is_plugged(floor: &Floor, point: Vec2, radius: f32) -> bool {
    let section = |point| cross_section(floor, point, 4.0 * radius + SQUEEZE);
    let goes_on = |end: Vec2| !floor.is_clear(point, end, 0.0) || section(end).is_some();
    let axis = section(point).map(|across| across.perp().normalize_or_zero() * SHORTEST);
    axis.is_some_and(|axis| goes_on(point + axis) && goes_on(point - axis))
}

/// The corridors narrower than `widest` on the first `reach` metres of a way, given each opening on it and its
/// width. Each corridor holds the start or a narrow opening, so the rest of the way needs no search.
pub(super) fn corridors(
    building: &Building,
    Traveller { itinerary, radius, .. }: &Traveller,
    reach: f32,
    widest: f32,
    openings: impl Iterator<Item = (Crossing, f32)>,
) -> Vec<Corridor> {
    let end = itinerary.length().min(reach);
    if end == 0.0 {
        let plug = is_plugged(itinerary.floor_at(building, 0.0), itinerary.at(0.0).0, *radius);
        return Vec::from_iter(plug.then_some(Corridor::at(0.0, 0.0)));
    }
    let probe =
        |at: f32| Some((at, cross_section(itinerary.floor_at(building, at), itinerary.at(at).0, widest)?.length()));
    let openings: Vec<_> = openings.filter(|opening| opening.1 < widest).collect();
    let mut corridors: Vec<Corridor> = Vec::new();
    for (seed, width) in probe(0.0).into_iter().chain(openings.iter().map(|opening| (opening.0.distance, opening.1))) {
        let known = corridors.last().map_or(f32::NEG_INFINITY, |last| last.span.end);
        if seed <= known {
            continue;
        }
        let probes = |step: f32| {
            let distances = (1_u32..).map(move |count| seed + step * count as f32);
            distances.take_while(move |&at| at > known.max(0.0) && at < end + step).map_while(probe)
        };
        let widen = |found: Corridor, (at, width): (f32, f32)| Corridor {
            span: found.span.start.min(at)..found.span.end.max(at),
            width: found.width.max(width),
            ..found
        };
        let found = probes(-PROBE_SPACING).chain(probes(PROBE_SPACING)).fold(Corridor::at(seed, width), widen);
        match corridors.last_mut() {
            Some(last) if found.span.start - last.span.end < SHORTEST => last.span.end = found.span.end,
            _ => corridors.push(found),
        }
    }
    // What lies behind the start is not known, so a corridor there may be longer than it seems.
    corridors
        .retain(|Corridor { span, .. }| span.end - span.start >= SHORTEST || (span.start == 0.0 && span.end > 0.0));
    corridors.iter_mut().for_each(|corridor| corridor.find_ends(*radius, &openings));
    corridors
}
