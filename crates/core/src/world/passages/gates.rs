//! Lines before a row of gates. Each person makes for the gate that will let them through first, and stands back by
//! their place in its line, so that nobody presses and every gate has its next at hand.

use glam::Vec2;

use crate::building::rows::{Gate, Row};
use crate::routing::{following, gates};
use crate::world::roster::Roster;
use crate::world::{Scenes, State, World};
use crate::{Agent, AgentId, Building, Router, Scene, Trip};

/// People choose a gate from this far off. In metres, as are the next.
const REACH: f32 = 12.0;
/// The gap between people in a line.
const GAP: f32 = 0.22;
/// Someone this near to a gate's axis stands in its line.
const ON_THE_AXIS: f32 = 0.3;
/// Someone this near to their place stops.
const NEAR_ENOUGH: f32 = 0.08;
/// So many stand in each line. The rest wait loosely behind, and mind this many of those before them.
const LONGEST_LINE: usize = 10;
const MINDED: usize = 64;
/// The seconds in which people close the distance to their place.
const CLOSING_UP: f32 = 0.5;
/// People choose anew after so many steps.
const STEPS_BETWEEN_CHOICES: u64 = 5;
/// What a metre's walk counts as, in seconds. A step aside counts for more among the lines, which it would disturb.
const EFFORT: f32 = 0.3;
const EFFORT_ASIDE: f32 = 3.0;
/// What it counts as that a gate is in use from the other side, in seconds.
const ONCOMING: f32 = 20.0;
/// The share of a gate's headway that is not worth changing for.
const LOYALTY: f32 = 0.6;

/// Somebody who is bound through the row.
#[derive(Clone, Copy)]
struct Comer {
    id: AgentId,
    number: u32,
    position: Vec2,
    radius: f32,
    speed: f32,
    /// The gate's place in the row, and the side that they come from.
    gate: usize,
    side: usize,
}

impl Comer {
    fn new(agent: &Agent, row: &Row) -> Option<Self> {
        let is_near = |gate: &Gate| gate.centre.distance_squared(agent.position) < REACH * REACH;
        let is_coming = agent.status.is_underway() && agent.stands_on(row.level) && row.gates.iter().any(is_near);
        let mut ways = agent.route.ways(agent.position).take(if is_coming { 4 } else { 0 });
        let (gate, side) = ways.find_map(|(from, to)| row.crossed_by(from, to))?;
        let Agent { id, number, position, radius, .. } = *agent;
        Some(Self { id, number, position, radius, speed: agent.free_speed().max(0.05), gate, side })
    }

    /// How far they are before a gate's line, and beside its axis.
    fn offset_from(&self, gate: &Gate) -> (f32, f32) {
        let (offset, outward) = (self.position - gate.centre, gate.outward[self.side]);
        (offset.dot(outward), offset.perp_dot(outward).abs())
    }

    /// The length of their walk to a gate's line.
    fn distance_to(&self, gate: &Gate) -> f32 {
        let ((depth, aside), mouth) = (self.offset_from(gate), gate.mouths[self.side]);
        if aside < ON_THE_AXIS { depth.abs() } else { mouth + self.position.distance(gate.entry(self.side)) }
    }
}

impl World {
    pub(super) fn line_up_at_gates(&mut self) {
        let State { building, roster, seed, time, steps, .. } = &mut self.state;
        let scenes = Scenes { building, indexes: &self.indexes, seed: *seed, time: *time };
        self.turns.speeds.clear();
        for row in building.rows() {
            let mut comers = Vec::from_iter(roster.present().iter().filter_map(|agent| Comer::new(agent, row)));
            let sort = |comers: &mut [Comer]| {
                comers.sort_by_cached_key(|it| (it.distance_to(&row.gates[it.gate]).to_bits(), it.number, it.id));
            };
            sort(&mut comers);
            if steps.is_multiple_of(STEPS_BETWEEN_CHOICES) {
                let scene = scenes.of(building.chart_at(row.level.into(), Vec2::ZERO));
                choose_gates(&mut comers, row, &scene, &*self.router, roster);
                sort(&mut comers);
            }
            stand_in_lines(&comers, row, building, roster, &mut self.turns.speeds);
        }
        self.turns.speeds.sort_by_key(|speed| speed.0);
    }
}

/// Those who stand in a line stay in it, but for its last. The rest choose in turn, the nearest first.
fn choose_gates(comers: &mut [Comer], row: &Row, scene: &Scene, router: &dyn Router, roster: &mut Roster) {
    let (building, floor) = (scene.building, scene.building.floor(row.level));
    let headway = |one: &Comer, gate: &Gate| {
        Some(gate.rate(building, one.side, scene.time).filter(|_| gate.fits(floor, one.radius))?.recip())
    };
    let line_of = |one: &Comer| {
        let is_in_line =
            |gate: &Gate| matches!(one.offset_from(gate), (0.0.., ..ON_THE_AXIS)) && headway(one, gate).is_some();
        row.gates.iter().position(is_in_line)
    };
    let has_someone_behind = |comers: &[Comer], at: usize| {
        comers[at + 1..].iter().any(|other| (other.gate, other.side) == (comers[at].gate, comers[at].side))
    };
    let keeps = |at: usize, gate: usize| {
        let (one, depth) = (&comers[at], comers[at].offset_from(&row.gates[gate]).0);
        depth < row.gates[gate].mouths[one.side]
            || (gate == one.gate && depth < REACH / 3.0 && has_someone_behind(comers, at))
    };
    let kept = Vec::from_iter((0..comers.len()).map(|at| line_of(&comers[at]).filter(|&gate| keeps(at, gate))));
    // For each gate, in how many seconds it will be free, and from which side it is used.
    let next_turn = |gate: &Gate| (building.doors()[gate.door].next_turn() - scene.time).max(0.0) as f32;
    let mut lines = Vec::from_iter(row.gates.iter().map(|gate| (next_turn(gate), None)));
    let mut order = Vec::from_iter(0..comers.len());
    order.sort_by_key(|&at| kept[at].is_none());
    for at in order {
        let one = comers[at];
        let is_among_lines = one.distance_to(&row.gates[one.gate]) < REACH / 2.0 && has_someone_behind(comers, at);
        let option = |index: usize| {
            let (gate, (free_in, used_from)) = (&row.gates[index], lines[index]);
            let (headway, distance) = (headway(&one, gate)?, one.distance_to(gate));
            let turn = free_in.max(distance / one.speed);
            let dislike = ONCOMING * f32::from(used_from == Some(1 - one.side))
                - LOYALTY * headway * f32::from(index == one.gate);
            let effort = EFFORT * distance + EFFORT_ASIDE * one.offset_from(gate).1 * f32::from(is_among_lines);
            Some((turn + effort + dislike, index, turn + headway))
        };
        let options =
            (0..row.gates.len()).filter(|&index| kept[at].is_none_or(|kept| kept == index)).filter_map(option);
        let Some((_, gate, free_in)) = options.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        lines[gate] = (free_in, lines[gate].1.or(Some(one.side)));
        let Some(agent) = roster.get_mut(one.id).filter(|_| gate != one.gate) else { continue };
        let (places, chosen) = (agent.goal.next_places(), (row, &row.gates[gate], one.side));
        let Some(place) = places.iter().position(|place| *place == agent.route.place) else { continue };
        if let Some(mut path) = gates::path_by(router, scene, &Trip::from(&*agent), chosen, &places[place..=place]) {
            (path.place, comers[at].gate) = (place, gate);
            following::take(agent, &path);
            agent.route.update_course(agent.position, 0.0);
        }
    }
}

/// Turns each towards their place in their line, and notes how fast they may go. `comers` has the nearest first.
fn stand_in_lines(
    comers: &[Comer],
    row: &Row,
    building: &Building,
    roster: &mut Roster,
    speeds: &mut Vec<(AgentId, f32)>,
) {
    // For each side of each gate, how many are in the line and how far back it reaches.
    let (mut lines, mut standing) = (vec![[(0, 0.0); 2]; row.gates.len()], Vec::<Comer>::new());
    for one in comers {
        let Some(agent) = roster.get_mut(one.id) else { continue };
        let (gate, (ahead, tail)) = (&row.gates[one.gate], &mut lines[one.gate][one.side]);
        let (place, depth) = (*ahead, if *ahead == 0 { 0.0 } else { *tail + GAP + one.radius });
        (*ahead, *tail) = (place + 1, depth + one.radius);
        // The corners before a gate are not to be walked round.
        agent.route.rounding = None;
        agent.route.next.iter_mut().for_each(|corner| corner.room = Some(0.0));
        let (floor, spot) = (building.floor(row.level), gate.centre + gate.outward[one.side] * depth);
        let has_spot = place < LONGEST_LINE && floor.is_clear(gate.centre, spot, 0.5 * one.radius);
        let room = if place == 0 {
            // To wait for one's turn is not to be held up.
            agent.route.stalled *= f32::from(one.distance_to(gate) > one.radius);
            continue;
        } else if has_spot {
            let (before, aside) = one.offset_from(gate);
            // Nobody walks backwards to their place, but all step into line.
            let spot = spot + gate.outward[one.side] * (before - depth).min(0.0);
            let is_in_line = aside < 2.0 * NEAR_ENOUGH && before < depth + NEAR_ENOUGH;
            if depth.min(before) > gate.mouths[one.side] && floor.is_clear(one.position, spot, 0.75 * one.radius) {
                let way = if is_in_line { -gate.outward[one.side] } else { spot - one.position };
                agent.route.course = way.normalize_or(agent.route.course);
                if is_in_line { 0.0 } else { one.position.distance(spot) }
            } else {
                one.distance_to(gate) - depth
            }
        } else {
            let gap_to = |other: &Comer| {
                let (towards, distance) = (other.position - one.position).normalize_and_length();
                (towards.dot(agent.route.course) > 0.5).then_some(distance - other.radius - one.radius - GAP)
            };
            standing.iter().rev().take(MINDED).filter_map(gap_to).fold(f32::INFINITY, f32::min)
        };
        let speed = if room < NEAR_ENOUGH { 0.0 } else { room / CLOSING_UP };
        if speed < one.speed {
            agent.route.stalled *= f32::from(speed > 0.0);
            speeds.push((one.id, speed));
            standing.push(*one);
        }
    }
}
