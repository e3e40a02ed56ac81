//! Unions and differences of polygons.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};

use super::validity::{check_vertex_count, for_each_contact};
use super::{Point, Polygon, signed_area};
use crate::Error;

/// The ground that `areas` cover and `obstacles` do not, as separate polygons, the largest first.
pub(crate) fn subtract(areas: &[Polygon], obstacles: &[Polygon]) -> Result<Vec<Polygon>, Error> {
    check_crossings(&areas.iter().chain(obstacles).flat_map(Polygon::rings).collect::<Vec<_>>())?;
    Ok(subtract_uncrossed(areas, obstacles))
}

/// Every crossing becomes a vertex, and there can be quadratically many.
pub(super) fn check_crossings(rings: &[&[Point]]) -> Result<(), Error> {
    let mut vertices = rings.iter().map(|ring| ring.len()).sum();
    check_vertex_count(vertices)?;
    for_each_contact(rings, |contact| {
        vertices += usize::from(contact.crosses);
        check_vertex_count(vertices)
    })
}

/// Like [`subtract`], for polygons whose edges are known to cross rarely or never.
pub(crate) fn subtract_uncrossed(areas: &[Polygon], obstacles: &[Polygon]) -> Vec<Polygon> {
    combine(wound(areas), wound(obstacles), OverlayRule::Difference, FillRule::NonZero)
}

/// The ground that both cover, for polygons whose edges cross rarely.
pub(super) fn intersect(first: &[Polygon], second: &[Polygon]) -> Vec<Polygon> {
    combine(wound(first), wound(second), OverlayRule::Intersect, FillRule::NonZero)
}

/// What lies inside an odd number of the rings, which may cross.
pub(crate) fn fill(rings: &[Vec<Point>]) -> Result<Vec<Polygon>, Error> {
    fill_by(rings, FillRule::EvenOdd)
}

pub(crate) fn fill_by(rings: &[Vec<Point>], rule: FillRule) -> Result<Vec<Polygon>, Error> {
    check_crossings(&rings.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
    Ok(combine(rings.to_vec(), Vec::new(), OverlayRule::Subject, rule))
}

fn combine(subject: Vec<Vec<Point>>, clip: Vec<Vec<Point>>, rule: OverlayRule, fill: FillRule) -> Vec<Polygon> {
    let options = OverlayOptions::ogc();
    let mut overlay =
        FloatOverlay::<Point, i64>::from_subj_and_clip_custom(&subject, &clip, options, Default::default());
    pieces(overlay.overlay(rule, fill))
}

/// The polygons of an overlay's result, the largest first.
pub(super) fn pieces(shapes: Vec<Vec<Vec<Point>>>) -> Vec<Polygon> {
    // The overlay works on a binary grid; rounding restores the decimals that people drew.
    let tidy = |ring: Vec<Point>| ring.into_iter().map(|point| point.map(|v| (v * 1e7).round() / 1e7 + 0.0)).collect();
    let has_area = |ring: &[Point]| signed_area(ring).abs() > 1e-9;
    let mut pieces: Vec<(f64, Polygon)> = shapes
        .into_iter()
        .map(|rings| Polygon::from_rings(rings.into_iter().map(tidy)))
        .filter(|piece| has_area(&piece.exterior))
        .map(|mut piece| {
            piece.holes.retain(|hole| has_area(hole));
            (piece.area(), piece)
        })
        .collect();
    pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
    pieces.into_iter().map(|(_, piece)| piece).collect()
}

/// Exteriors anticlockwise and holes clockwise, so that overlapping polygons add up.
pub(super) fn wound(polygons: &[Polygon]) -> Vec<Vec<Point>> {
    let rings = polygons.iter().flat_map(|polygon| polygon.rings().enumerate());
    rings
        .map(|(index, ring)| {
            let mut ring = ring.to_vec();
            if (signed_area(&ring) > 0.0) != (index == 0) {
                ring.reverse();
            }
            ring
        })
        .collect()
}
