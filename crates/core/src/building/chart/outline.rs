//! The floor of a chart: its pieces joined at their flight ends, and walled off from each other everywhere else.

use std::borrow::Cow;

use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::contours::{Contour, combine, contour, contours};
use super::draft::Draft;
use crate::building::Layout;
use crate::building::quad::Quad;
use crate::geometry::floor::ring_of;
use crate::{Floor, LevelId, Polygon, Wall};

/// The thickness of the wall between pieces that touch in plan. In metres, as are the rest.
pub(crate) const BALUSTRADE: f32 = 0.01;
/// A corner that is this near to the line between its neighbours is rounding. Models would feel it as another wall.
const ROUNDING: f32 = 0.003;

pub(super) fn floor_of<'a>(draft: &Draft, layout: &Layout, of_level: impl Fn(LevelId) -> Cow<'a, Floor>) -> Floor {
    let level = |level: LevelId| contours(&of_level(level));
    let mut home = level(draft.levels[0]);
    if let Some(flight) = draft.first_flight {
        home = combine(&home, &vec![contour(&layout.flights[flight as usize].outline().0)], OverlayRule::Difference);
    }
    let mut others: Vec<Contour> = draft.slopes(layout).map(|slope| contour(&slope.1.0)).collect();
    others.extend(draft.levels[1..].iter().flat_map(|&other| level(other)));
    for porch in &draft.porches {
        others.extend(combine(&level(porch.level), &vec![contour(&porch.outline.0)], OverlayRule::Intersect));
    }
    let flight_ends = open_flight_ends(draft, layout);
    let walls = others.iter().map(|contour| ring_of(contour)).flat_map(|ring| Vec::from_iter(Wall::round(&ring)));
    let walls = walls.flat_map(|wall| {
        flight_ends.iter().fold(vec![wall], |parts, flight_end| {
            parts.into_iter().flat_map(|part| without(part, *flight_end)).collect()
        })
    });
    let balustrades: Vec<Contour> =
        walls.map(|wall| contour(&Quad::beside([wall.from, wall.to], -BALUSTRADE, 0.0).0)).collect();
    let joints = flight_ends.iter().map(|&flight_end| contour(&Quad::beside(flight_end, -ROUNDING, ROUNDING).0));
    let all: Vec<Contour> = home.into_iter().chain(others).chain(joints).collect();
    let polygon = |shape: Vec<Contour>| Polygon::of_rings(shape.iter().map(|contour| straightened(ring_of(contour))));
    Floor::new(all.overlay(&balustrades, OverlayRule::Difference, FillRule::NonZero).into_iter().filter_map(polygon))
}

/// The lines at which both a flight and its level are in the chart.
fn open_flight_ends(draft: &Draft, layout: &Layout) -> Vec<[Vec2; 2]> {
    let ends = draft.flights.iter().flat_map(|(&index, shares)| (0..2).map(move |end| (index, end, shares[end])));
    let open = ends.filter(|&(index, end, share)| {
        (share > 0.0 || draft.shows_all_of(index))
            && (draft.levels.contains(&layout.flights[index as usize].levels[end])
                || draft.porches.iter().any(|porch| porch.flight_end == (index, end)))
    });
    open.map(|(index, end, _)| layout.flights[index as usize].lines[end]).collect()
}

/// What is left of `wall` beside any part of it that lies on `flight end`.
fn without(wall: Wall, flight_end: [Vec2; 2]) -> Vec<Wall> {
    let (along, length) = (wall.to - wall.from).normalize_and_length();
    let [first, second] = flight_end.map(|end| along.dot(end - wall.from));
    let (from, to) = (first.min(second).max(0.0), first.max(second).min(length));
    let point = |distance: f32| wall.from + along * distance;
    let is_on_flight_end = |distance: f32| {
        Wall { from: flight_end[0], to: flight_end[1] }.nearest(point(distance)).distance(point(distance)) <= ROUNDING
    };
    let parts = if from < to && is_on_flight_end(from) && is_on_flight_end(to) {
        [(0.0, from), (to, length)]
    } else {
        [(0.0, length), (0.0, 0.0)]
    };
    parts
        .into_iter()
        .filter(|(from, to)| to - from > ROUNDING)
        .map(|(from, to)| Wall { from: point(from), to: point(to) })
        .collect()
}

fn straightened(mut ring: Vec<Vec2>) -> Vec<Vec2> {
    loop {
        let (before, mut kept) = (ring.len(), Vec::<Vec2>::new());
        for (at, &corner) in ring.iter().enumerate() {
            let from = kept.last().copied().unwrap_or(ring[before - 1]);
            let to = ring.get(at + 1).or(kept.first()).copied().unwrap_or(from);
            // Measured from the whole line, so that the tip of a hairline crack goes too.
            if (to - from).perp_dot(corner - from).abs()
                > ROUNDING * from.distance(corner).max(corner.distance(to)).max(from.distance(to))
            {
                kept.push(corner);
            }
        }
        ring = kept;
        if ring.len() == before || ring.len() < 3 {
            return ring;
        }
    }
}
