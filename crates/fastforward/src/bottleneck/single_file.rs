//! Single file: where a corridor is too narrow for overtaking, everyone keeps a time gap to the person ahead.

use glam::Vec2;
use passerby_core::{Agent, Building};

use super::corridor::{cross_section, is_plugged};
use super::{Bottlenecks, passing_width};
use crate::cells::{APART, Cells, cell_at, cells_between};
use crate::travel::{Itinerary, Traveller};

/// A file takes up this much width besides its bodies, in metres. With more, people walk staggered and closer.
const SWAY: f32 = 0.22;
const CELL: f32 = 2.0;

/// Someone in a narrow corridor or about to enter one, in one tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InFile<'a> {
    /// The way and the distance along it, for someone who can be held back.
    way: Option<(&'a Itinerary, f32)>,
    position: Vec2,
    elevation: f32,
    course: Vec2,
    radius: f32,
    is_inside: bool,
    /// The corridor's width, in files.
    lanes: f32,
    /// How far they go in this tick.
    pub(crate) stride: f32,
}

impl<'a> InFile<'a> {
    /// A traveller at `distance` along its way, unless no corridor is near enough to matter in this `stride`.
    #[inline]
    pub(crate) fn traveller(
        building: &Building,
        traveller: &'a Traveller,
        ahead: &Bottlenecks,
        distance: f32,
        stride: f32,
    ) -> Option<Self> {
        let (itinerary, radius) = (&traveller.itinerary, traveller.radius);
        let corridor =
            ahead.next_corridor(distance).filter(|next| next.span.start <= distance + stride + 2.0 * radius)?;
        let (position, course) = itinerary.at(distance);
        let course = if itinerary.length() > 0.0 { course } else { Vec2::ZERO };
        let (is_inside, lanes) = (corridor.span.start <= distance, (corridor.width / (2.0 * radius + SWAY)).max(1.0));
        let elevation = itinerary.elevation_at(building, distance);
        Some(Self { way: Some((itinerary, distance)), position, elevation, course, radius, is_inside, lanes, stride })
    }

    /// An agent who goes on as it does for `span` seconds, if nobody can get past it.
    pub(crate) fn body(building: &Building, agent: &Agent, span: f32, passing_room: f32) -> Option<Self> {
        let (position, radius) = (agent.position(), agent.radius());
        let floor = building.floor_at(agent.surface(), position);
        let elevation = if building.levels().len() == 1 { 0.0 } else { agent.elevation() };
        let next = agent.route().next().filter(|_| agent.status().is_underway() && agent.preferred_speed() > 0.0);
        let course = next.map_or(Vec2::ZERO, |next| (next - position).normalize_or_zero());
        let blocks = match next {
            Some(_) => cross_section(floor, position, passing_width(radius, passing_room)).is_some(),
            None => is_plugged(floor, position, radius),
        };
        let stride = agent.velocity().dot(course).max(0.0) * span;
        blocks.then_some(Self { way: None, position, elevation, course, radius, is_inside: true, lanes: 1.0, stride })
    }

    /// How far along its way `other` is, if within `reach`, ahead, and not coming towards it.
    fn spacing_to(&self, other: &Self, reach: f32, building: &Building) -> Option<f32> {
        let (itinerary, distance) = self.way.filter(|_| (self.elevation - other.elevation).abs() < APART)?;
        let pieces = itinerary.pieces_from(distance).take_while(|piece| piece.begins < distance + reach);
        let feet = pieces.map(|piece| {
            let direction = (piece.to - piece.from).normalize_or_zero();
            let along = (piece.begins + (other.position - piece.from).dot(direction) / piece.pace).max(distance);
            let along = along.max(piece.begins).min(piece.ends);
            (along - distance, piece.from + direction * ((along - piece.begins) * piece.pace), direction)
        });
        let (ahead, foot, direction) = feet.min_by_key(|foot| foot.1.distance_squared(other.position).to_bits())?;
        let is_in_the_way = ahead > 0.0
            && direction.dot(other.course) > -0.5
            && foot.distance(other.position) < self.lanes * (2.0 * self.radius + SWAY) + other.radius
            && itinerary.floor_at(building, distance + ahead).is_clear(foot, other.position, 0.0);
        is_in_the_way.then(|| ahead.max(self.position.distance(other.position)))
    }
}

/// Cuts the strides of a tick of `span` seconds, so that each ends `time_gap` seconds behind the person ahead.
pub(crate) fn keep_order(people: &mut [InFile], building: &Building, span: f32, time_gap: f32) {
    let share = |one: &InFile| span / (span + time_gap / one.lanes);
    let mut leaders = leaders(people, building, share);
    let (mut chain, mut is_settled) = (Vec::new(), vec![false; people.len()]);
    for last in 0..people.len() {
        // A stride depends on the one ahead, so each file is settled from its head.
        let mut next = Some(last);
        while let Some((at, leader)) = next.and_then(|at| Some((at, leaders[at].take()?))) {
            chain.push((at, leader));
            next = Some(leader.0);
        }
        next.into_iter().for_each(|head| is_settled[head] |= chain.iter().all(|link| link.0 != head));
        while let Some((at, (leader, room))) = chain.pop() {
            // Two who are abreast may each take the other to be ahead, and then one of them goes first.
            if is_settled[leader] || room > 0.0 {
                let moved = if is_settled[leader] { people[leader].stride } else { 0.0 };
                people[at].stride = people[at].stride.min(share(&people[at]) * (room + moved).max(0.0));
            }
            is_settled[at] = true;
        }
    }
}

/// For each, the nearest who is in the way, and the room between their bodies.
fn leaders(people: &[InFile], building: &Building, share: impl Fn(&InFile) -> f32) -> Vec<Option<(usize, f32)>> {
    let mut cells: Cells<Vec<usize>> = Cells::default();
    for (at, one) in people.iter().enumerate().filter(|(_, one)| one.is_inside) {
        cells.entry(cell_at(one.position, CELL)).or_default().push(at);
    }
    let leader = |(at, one): (usize, &InFile)| {
        one.way?;
        let reach = one.stride / share(one) + 4.0 * one.radius;
        let near = cells_between(cell_at(one.position - reach, CELL), cell_at(one.position + reach, CELL));
        let others = near.filter_map(|cell| cells.get(&cell)).flatten().filter(|&&other| other != at);
        let rooms = others.filter_map(|&other| {
            let is_tied = people[other].position == one.position;
            let spacing =
                if is_tied { (other < at).then_some(0.0) } else { one.spacing_to(&people[other], reach, building) };
            Some((other, spacing? - (one.radius + people[other].radius) / one.lanes))
        });
        rooms.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    people.iter().enumerate().map(leader).collect()
}
