//! The floor that lies among walls.

use super::Plan;
use super::survey::Storey;
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::offset::{grow, without_slivers};
use crate::polygon::vector::{along, length};
use crate::polygon::{edges, overlay, perimeter, simplify};
use crate::{Error, Point, Polygon};

/// The widths of gap in the outer wall that are bridged, each only if the one before left the building open. In metres.
const BRIDGED: [f64; 3] = [6.0, 12.0, 24.0];
/// The building is closed if this share of its outline has floor behind it.
const CLOSED: f64 = 0.85;
/// A separate piece that is smaller or on average narrower is the inside of a column or a wall.
const LEAST_AREA: f64 = 2.5;
const LEAST_WIDTH: f64 = 0.7;
/// A separate piece with more of its edge unwalled than this is outdoors, between two wings.
const OUTDOORS: f64 = 0.25;

/// Where the walls enclose nothing, the floor is all of `page`, or else their convex hull.
pub(super) fn floor_among(solid: &[Polygon], page: Option<Polygon>) -> Result<Storey, Error> {
    if let Some(outline) = outline_of(solid) {
        let storey = floor_within(&outline, solid)?;
        if !storey.plan.walkable.is_empty() {
            return Ok(storey);
        }
    }
    let extent = if page.is_some() { "the edge of the picture" } else { "a line drawn tight round them" };
    let hull = || simplify::convex_hull(solid.iter().flat_map(|wall| wall.exterior.iter().copied()).collect());
    let mut storey = floor_within(&[page.unwrap_or_else(hull)], solid)?;
    if storey.plan.walkable.is_empty() {
        return Err(Error::new("the walls leave no room for anybody; check `walls`, and the `unit` or `scale`"));
    }
    storey.plan.warnings.push(format!("the walls enclose no building, so the floor reaches to {extent}"));
    Ok(storey)
}

pub(super) fn floor_within(outline: &[Polygon], solid: &[Polygon]) -> Result<Storey, Error> {
    let mut pieces = without_slivers(&overlay::subtract(outline, solid)?);
    let index = EdgeIndex::of(solid);
    let openings_of = |piece: &Polygon| -> Vec<[Point; 2]> {
        let is_open = |&edge: &[Point; 2]| length(edge) > 0.5 && index.nearest(along(edge, 0.5), 0.2).is_none();
        edges(&piece.exterior).filter(is_open).collect()
    };
    let rim = |piece: &Polygon| perimeter(std::slice::from_ref(piece));
    let is_room = |piece: &Polygon| piece.area() >= LEAST_AREA && 2.0 * piece.area() >= LEAST_WIDTH * rim(piece);
    let is_indoors = |piece: &Polygon| openings_of(piece).into_iter().map(length).sum::<f64>() < OUTDOORS * rim(piece);
    let main = pieces.iter().position(is_room).unwrap_or(0);
    let mut numbers = 0..;
    pieces.retain(|piece| numbers.next() == Some(main) || (is_room(piece) && is_indoors(piece)));

    let mut plan = Plan::new(pieces);
    if let [_, first, others @ ..] = &plan.walkable[..] {
        let ([x, y], count) = (first.bounds().centre(), 1 + others.len());
        plan.warnings
            .push(format!("{count} room(s) have no doorway to the main floor, the largest near ({x:.1}, {y:.1})"));
    }
    Ok(Storey { openings: plan.walkable.first().map(openings_of).unwrap_or_default(), plan, ..Storey::default() })
}

/// Grows the walls until doorways and windows close, fills what they then enclose, and shrinks that back.
fn outline_of(solid: &[Polygon]) -> Option<Vec<Polygon>> {
    let filled = |pieces: &[Polygon]| {
        let exteriors: Vec<Polygon> = pieces.iter().map(|it| Polygon::from_rings([it.exterior.clone()])).collect();
        overlay::subtract_uncrossed(&exteriors, &[])
    };
    let walls = filled(solid);
    let (mut grown, mut reach, mut best) = (walls.clone(), 0.0, (0.5, None));
    for gap in BRIDGED {
        // By stages, so that no edge crosses more than its neighbours.
        while reach < gap / 2.0 {
            let step = (2.0 * reach + 0.1_f64).min(gap / 2.0 - reach);
            (grown, reach) = (filled(&grow(&grown, step)), reach + step);
        }
        let outline = filled(&[grow(&grown, -reach), walls.clone()].concat());
        let share = perimeter(&grow(&grow(&outline, -0.45), 0.45)) / perimeter(&outline);
        if share >= CLOSED {
            return Some(outline);
        }
        // A wider bridge must close something that is worth what it takes in of the outdoors.
        if share > best.0 + 0.1 {
            best = (share, Some(outline));
        }
    }
    best.1
}
