//! Which part of each level people can leave, and so where a first crowd should stand.

use super::survey::{Stair, Storey, Survey};
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::offset::grow;
use crate::polygon::vector::{along, direction, moved};
use crate::polygon::{overlay, simplify};
use crate::{Error, Point, Polygon};

/// The radius of a body, and a little more. In metres.
const CLEARANCE: f64 = 0.21;
/// How far a doorway or a stair may be from where there is room to stand.
const REACH: f64 = 0.6;
/// An area is simplified until it has this few corners, so that a scenario can list them.
const CORNERS: usize = 48;

/// Where there is room for a body on one storey, in pieces, the largest first.
struct Room {
    pieces: Vec<Polygon>,
    index: EdgeIndex,
    leads_out: Vec<bool>,
}

impl Room {
    fn piece_at(&self, point: Point) -> Option<usize> {
        let near = self.index.nearest(point, REACH).map(|nearest| nearest.owner);
        near.or_else(|| self.pieces.iter().position(|piece| piece.contains(point)))
    }
}

pub(super) fn find_main_areas(survey: &mut Survey) -> Result<(), Error> {
    if let [only] = &mut survey.storeys[..]
        && only.plan.merged()?.walkable.len() == 1
    {
        only.leads_out = only.entrances.len() + only.plan.exits.len() > 0;
        return Ok(());
    }
    let room = |(number, storey)| room_on(storey, number, &survey.stairs);
    let mut rooms: Vec<Room> = survey.storeys.iter().enumerate().map(room).collect::<Result<_, _>>()?;
    let links: Vec<_> =
        survey.stairs.iter().filter_map(|stair| Some((ends_of(stair, &rooms)?, stair.is_escalator))).collect();
    let both_ways = links.iter().filter(|link| !link.1).map(|&([foot, head], _)| [head, foot]);
    let ways: Vec<_> = links.iter().map(|link| link.0).chain(both_ways).collect();
    let leads_out = |rooms: &[Room], (storey, piece): (usize, usize)| rooms[storey].leads_out[piece];
    while let Some(&[(storey, piece), _]) =
        ways.iter().find(|way| !leads_out(&rooms, way[0]) && leads_out(&rooms, way[1]))
    {
        rooms[storey].leads_out[piece] = true;
    }
    for (storey, room) in survey.storeys.iter_mut().zip(rooms) {
        let Some(largest) = room.pieces.first().map(Polygon::area) else { continue };
        let is_main = |&piece: &usize| room.leads_out[piece] && room.pieces[piece].area() > largest / 20.0;
        let main = (0..room.pieces.len()).find(is_main).unwrap_or(0);
        storey.leads_out = room.leads_out[main];
        storey.main_area = simple_area_in(&room.pieces, main).filter(|_| room.pieces.len() > 1);
    }
    Ok(())
}

fn room_on(storey: &Storey, number: usize, stairs: &[Stair]) -> Result<Room, Error> {
    let own = stairs.iter().filter(|stair| [stair.foot.0, stair.head.0].contains(&number));
    let footprints: Vec<Polygon> = own.map(|it| simplify::convex_hull([it.foot.1, it.head.1].concat())).collect();
    let pieces = grow(&overlay::subtract(&storey.plan.walkable, &footprints)?, -CLEARANCE);
    let mut room = Room { index: EdgeIndex::of(&pieces), leads_out: vec![false; pieces.len()], pieces };
    let exits = storey.plan.exits.iter().map(|exit| exit.bounds().centre());
    for way_out in storey.entrances.iter().map(|&line| along(line, 0.5)).chain(exits) {
        if let Some(piece) = room.piece_at(way_out) {
            room.leads_out[piece] = true;
        }
    }
    Ok(room)
}

/// The storey and the piece at the foot and at the head.
fn ends_of(stair: &Stair, rooms: &[Room]) -> Option<[(usize, usize); 2]> {
    let end = |(storey, line): (usize, [Point; 2]), other: [Point; 2]| {
        let before = moved(along(line, 0.5), direction([along(other, 0.5), along(line, 0.5)]), CLEARANCE);
        Some((storey, rooms[storey].piece_at(before)?))
    };
    Some([end(stair.foot, stair.head.1)?, end(stair.head, stair.foot.1)?])
}

/// Shrinks a piece by as much as simplifying it may then add. Only the holes with other pieces in them matter.
fn simple_area_in(pieces: &[Polygon], main: usize) -> Option<Polygon> {
    let holes: Vec<Polygon> = pieces[main].holes.iter().map(|hole| Polygon::from_rings([hole.clone()])).collect();
    let others = pieces.iter().enumerate().filter(|it| it.0 != main);
    let corners = EdgeIndex::new(others.map(|(number, piece)| ([piece.exterior[0], piece.exterior[1]], number)));
    let is_occupied = |hole: &Polygon| corners.near([hole.bounds().min, hole.bounds().max], 0.0).next().is_some();
    let rings = holes.into_iter().filter(is_occupied).map(|hole| hole.exterior);
    let whole = [Polygon { exterior: pieces[main].exterior.clone(), holes: rings.collect() }];
    let mut best = None;
    for tolerance in (0..10).map(|doublings| 0.1 * f64::from(1 << doublings)) {
        let Some(inner) = grow(&whole, -tolerance).into_iter().next() else { break };
        if best.is_some() && inner.area() < whole[0].area() / 4.0 {
            break;
        }
        let mut area = simplify::polygon(&inner, tolerance);
        area.points_mut().for_each(|point| *point = point.map(|value| (value * 100.0).round() / 100.0 + 0.0));
        let is_simple = area.rings().map(<[_]>::len).sum::<usize>() <= CORNERS;
        if area.validate().is_ok() {
            best = Some(area);
            if is_simple {
                break;
            }
        }
    }
    best
}
