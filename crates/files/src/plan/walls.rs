//! The floor that lies among walls.

use super::Plan;
use super::survey::Storey;
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::offset::{NARROWEST, TRIM, grow, without_slivers};
use crate::polygon::vector::{along, length};
use crate::polygon::{edges, overlay, perimeter, simplify};
use crate::{Error, Point, Polygon};

/// A gap in the outer wall that is no wider is always bridged. In metres, as are the rest.
const WINDOW: f64 = 2.6;
/// Wider gaps are bridged too, by each of these only if the one before left the building open.
const BRIDGED: [f64; 3] = [6.0, 12.0, 24.0];
/// The building is closed if this share of its outline has floor behind it.
const CLOSED: f64 = 0.85;
/// A building has more than this share of floor within its outline.
const LEAST_SHARE: f64 = 0.15;
/// A separate piece that is smaller or on average narrower is the inside of a column or a wall.
const LEAST_AREA: f64 = 2.5;
const LEAST_WIDTH: f64 = 0.7;
/// A strip that is narrower than a room and longer than this is more than a doorway or a niche.
const LONGEST_NICHE: f64 = 3.0;
/// A piece with more of its edge unwalled than this is outdoors, between two wings.
const OUTDOORS: f64 = 0.28;

/// Where the walls enclose nothing, the floor is all of `page`, or else their convex hull.
pub(super) fn floor_among(solid: &[Polygon], page: Option<Polygon>) -> Result<Storey, Error> {
    if let Some(outline) = outline_of(solid) {
        let storey = floor_within(&outline, solid)?;
        // Blocks that stand in the open enclose nothing but scraps.
        let area = |pieces: &[Polygon]| pieces.iter().map(Polygon::area).sum::<f64>();
        if area(&storey.plan.walkable) > LEAST_SHARE * area(&outline) {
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
    let main = pieces.iter().position(is_room).unwrap_or(0);
    let mut numbers = 0..;
    pieces.retain(|piece| numbers.next() == Some(main) || (is_room(piece) && is_indoors(piece, &index)));

    let mut plan = Plan::new(pieces);
    if let [_, first, others @ ..] = &plan.walkable[..] {
        let ([x, y], count) = (first.bounds().centre(), 1 + others.len());
        plan.warnings
            .push(format!("{count} room(s) have no doorway to the main floor, the largest near ({x:.1}, {y:.1})"));
    }
    plan.warnings.extend(warn_of_cavities(&plan.walkable));
    Ok(Storey {
        openings: plan.walkable.first().map(|main| openings_of(main, &index)).unwrap_or_default(),
        plan,
        ..Storey::default()
    })
}

/// The inside of a thick wall joins the floor if its two lines are left open at a doorway.
fn warn_of_cavities(floor: &[Polygon]) -> Option<String> {
    let roomy = grow(&grow(floor, -LEAST_WIDTH / 2.0), LEAST_WIDTH / 2.0 + 5.0 * TRIM);
    let run = |strip: &Polygon| perimeter(std::slice::from_ref(strip)) / 2.0;
    let mut strips = overlay::subtract_uncrossed(floor, &roomy);
    strips.retain(|strip| run(strip) > LONGEST_NICHE + LEAST_WIDTH && strip.area() > run(strip) * NARROWEST / 2.0);
    let side = edges(&strips.first()?.exterior).max_by(|&a, &b| length(a).total_cmp(&length(b)))?;
    let ([x, y], count) = (along(side, 0.5), strips.len());
    Some(format!(
        "{count} long strip(s) of floor are under {LEAST_WIDTH} m wide, the largest near ({x:.1}, {y:.1}); if that is \
         the inside of a wall, close the wall's ends or fill it, or people will be placed there"
    ))
}

/// Grows the walls until doorways and windows close, fills what they then enclose, and shrinks that back.
fn outline_of(solid: &[Polygon]) -> Option<Vec<Polygon>> {
    let walls = filled(solid);
    let (mut grown, mut reach) = (walls.clone(), 0.0_f64);
    let mut bridging = |gap: f64| {
        // By stages, so that no edge crosses more than its neighbours.
        while reach < gap / 2.0 {
            let next = (3.0 * reach + 0.1).min(gap / 2.0);
            (grown, reach) = (filled(&grow(&grown, next - reach)), next);
        }
        filled(&[grow(&grown, -reach), walls.clone()].concat())
    };
    let (tight, mut best) = (bridging(WINDOW), (0.5, None));
    let index = EdgeIndex::of(&tight);
    for gap in BRIDGED {
        // What only a wide bridge takes in may be a hall behind a gate, or the ground between two wings.
        let gained = without_slivers(&overlay::subtract_uncrossed(&bridging(gap), &tight));
        let halls: Vec<Polygon> = gained.into_iter().filter(|piece| is_indoors(piece, &index)).collect();
        let outline = filled(&[grow(&halls, 2.0 * TRIM), tight.clone()].concat());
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

fn filled(pieces: &[Polygon]) -> Vec<Polygon> {
    let exteriors: Vec<Polygon> = pieces.iter().map(|piece| Polygon::from_rings([piece.exterior.clone()])).collect();
    overlay::subtract_uncrossed(&exteriors, &[])
}

/// The edges of a piece that no wall is behind.
fn openings_of(piece: &Polygon, walls: &EdgeIndex) -> Vec<[Point; 2]> {
    let is_open = |&edge: &[Point; 2]| length(edge) > 0.5 && walls.nearest(along(edge, 0.5), 0.2).is_none();
    edges(&piece.exterior).filter(is_open).collect()
}

fn is_indoors(piece: &Polygon, walls: &EdgeIndex) -> bool {
    openings_of(piece, walls).into_iter().map(length).sum::<f64>() < OUTDOORS * perimeter(std::slice::from_ref(piece))
}

fn is_room(piece: &Polygon) -> bool {
    piece.area() >= LEAST_AREA && 2.0 * piece.area() >= LEAST_WIDTH * perimeter(std::slice::from_ref(piece))
}
