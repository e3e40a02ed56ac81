//! Growing and shrinking areas, and giving lines a width. Corners stay sharp.

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::stroke::offset::StrokeOffset;
use i_overlay::mesh::float::style::{LineCap, LineJoin, OutlineStyle, StrokeStyle};

use super::overlay::{check_crossings, intersect, pieces, wound};
use super::vector::{centred, direction, left, moved, segments};
use super::{Point, Polygon, simplify};
use crate::Error;

/// A corner sharper than this, in radians, is cut short.
const JOIN: LineJoin<f64> = LineJoin::Miter(1.0);

/// Gaps and strips narrower than this, in metres, hold nobody.
pub(crate) const NARROWEST: f64 = 0.36;
/// By how much [`without_slivers`] moves edges inwards, so that rounding leaves no splinters along them.
pub(crate) const TRIM: f64 = 0.002;

/// Polygons that do not overlap, grown by `distance`, or shrunk if that is negative.
pub(crate) fn grow(polygons: &[Polygon], distance: f64) -> Vec<Polygon> {
    let shapes: Vec<Vec<Vec<Point>>> = polygons.iter().map(|polygon| wound(std::slice::from_ref(polygon))).collect();
    if shapes.is_empty() {
        return Vec::new();
    }
    pieces(shapes.outline_as::<i64>(&OutlineStyle::new(distance).line_join(JOIN)))
}

/// The floor without whatever is narrower than [`NARROWEST`], which closes hairline gaps and fills hollow walls.
pub(crate) fn without_slivers(floor: &[Polygon]) -> Vec<Polygon> {
    let roomy = grow(&grow(floor, -NARROWEST / 2.0), NARROWEST / 2.0 - TRIM);
    // A corner that grows back could reach through a wall.
    intersect(&roomy.iter().map(|piece| simplify::polygon(piece, TRIM / 2.0)).collect::<Vec<_>>(), floor)
}

/// The ground within half of `width` of the paths. With `overhang` that holds beyond their ends too.
pub(crate) fn stroke(paths: &[Vec<Point>], width: f64, overhang: bool) -> Result<Vec<Polygon>, Error> {
    let mut paths: Vec<Vec<Point>> = paths.to_vec();
    paths.iter_mut().for_each(Vec::dedup);
    paths.retain(|path| path.len() > 1);
    let sides = paths.iter().flat_map(|path| segments(path)).map(|line| strip(line, width).exterior);
    check_crossings(&sides.collect::<Vec<_>>().iter().map(Vec::as_slice).collect::<Vec<_>>())?;
    let (mut rings, open): (Vec<_>, Vec<_>) = paths.into_iter().partition(|it| it.len() > 3 && it.first() == it.last());
    rings.iter_mut().for_each(|ring| ring.truncate(ring.len() - 1));
    let cap = || if overhang { LineCap::Square } else { LineCap::Butt };
    let style = || StrokeStyle::new(width).line_join(JOIN).start_cap(cap()).end_cap(cap());
    let batches = [(rings, true), (open, false)].into_iter().filter(|batch| !batch.0.is_empty());
    Ok(batches.flat_map(|(paths, is_closed)| pieces(paths.stroke_as::<i64>(style(), is_closed))).collect())
}

/// The rectangle of this width along a line.
pub(crate) fn strip(line: [Point; 2], width: f64) -> Polygon {
    let across = left(direction(line));
    let [a, b] = centred(line[0], across, width);
    let far = |side: f64| moved(line[1], across, side * width / 2.0);
    Polygon { exterior: vec![a, far(-1.0), far(1.0), b], holes: Vec::new() }
}
