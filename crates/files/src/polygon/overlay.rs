//! Unions and differences of polygons.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};

use super::validity::{check_vertex_count, for_each_contact};
use super::{Point, Polygon, signed_area};
use crate::Error;

/// The ground that `areas` cover and `obstacles` do not, as separate polygons, the largest first.
pub(crate) fn subtract(areas: &[Polygon], obstacles: &[Polygon]) -> Result<Vec<Polygon>, Error> {
    // Every crossing becomes a vertex, and there can be quadratically many.
    let rings: Vec<&[Point]> = areas.iter().chain(obstacles).flat_map(Polygon::rings).collect();
    let mut vertices = rings.iter().map(|ring| ring.len()).sum();
    check_vertex_count(vertices)?;
    for_each_contact(&rings, |contact| {
        vertices += usize::from(contact.crosses);
        check_vertex_count(vertices)
    })?;
    Ok(subtract_uncrossed(areas, obstacles))
}

/// Like [`subtract`], for polygons whose edges are known to cross rarely or never.
pub(crate) fn subtract_uncrossed(areas: &[Polygon], obstacles: &[Polygon]) -> Vec<Polygon> {
    let (areas, obstacles) = (wound(areas), wound(obstacles));
    let mut overlay = FloatOverlay::<Point, i64>::from_subj_and_clip_custom(
        &areas,
        &obstacles,
        OverlayOptions::ogc(),
        Default::default(),
    );
    // The overlay works on a binary grid; rounding restores the decimals that people drew.
    let tidy = |ring: Vec<Point>| ring.into_iter().map(|point| point.map(|v| (v * 1e7).round() / 1e7 + 0.0)).collect();
    let has_area = |ring: &[Point]| signed_area(ring).abs() > 1e-9;
    let mut pieces: Vec<(f64, Polygon)> = overlay
        .overlay(OverlayRule::Difference, FillRule::NonZero)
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
fn wound(polygons: &[Polygon]) -> Vec<Vec<Point>> {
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
