//! Rows of gates: narrow doors with a rate that stand side by side, and lead from the same floor to the same floor.

use glam::Vec2;
use petgraph::unionfind::UnionFind;

use super::{Building, Door, Layout};
use crate::{Floor, LevelId, Passage, Wall};

/// No wider door is a gate, and neighbours in a row are no farther apart. In metres, as are the rest.
const WIDEST: f32 = 1.3;
const FARTHEST: f32 = 3.5;
/// How finely a gate's lane is measured, and how long it may be on each side of its line.
const PROBE: f32 = 0.1;
const LONGEST_LANE: f32 = 3.0;
/// People turn into a lane from this far before it.
const FORECOURT: f32 = 0.3;

/// Its two sides are numbered alike for all its gates.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) level: LevelId,
    pub(crate) gates: Vec<Gate>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    /// The index of its door.
    pub(crate) door: usize,
    pub(crate) line: Wall,
    pub(crate) centre: Vec2,
    /// For each side, the unit vector towards it, and how far along that the way in begins.
    pub(crate) outward: [Vec2; 2],
    pub(crate) mouths: [f32; 2],
}

impl Gate {
    fn new(index: usize, door: &Door, floor: &Floor) -> Option<Self> {
        let line = door.segment();
        let (along, width) = (line.to - line.from).normalize_and_length();
        door.rate().filter(|_| width <= WIDEST)?;
        // The line may be drawn into the walls.
        let points = (1..16).map(|part| line.from.lerp(line.to, part as f32 / 16.0)).filter(|&at| floor.contains(at));
        let room = |at: Vec2| floor.clearance(at, at.distance(line.from).min(at.distance(line.to)));
        let centre = points.max_by(|a, b| room(*a).total_cmp(&room(*b)))?;
        let (aside, outward) = (along * (room(centre) + FORECOURT), [line.normal(), -line.normal()]);
        let mouth = |way: Vec2| {
            let mut depths = (0..(LONGEST_LANE / PROBE) as u32).map(|step| step as f32 * PROBE);
            let is_open = |at: Vec2| floor.is_clear(at, at + aside, 0.0) || floor.is_clear(at, at - aside, 0.0);
            let depth = depths.find(|&depth| is_open(centre + way * depth))? + FORECOURT;
            floor.is_clear(centre, centre + way * depth, PROBE).then_some(depth)
        };
        Some(Self { door: index, line, centre, outward, mouths: [mouth(outward[0])?, mouth(outward[1])?] })
    }

    /// The same gate with its sides numbered as those of `other`.
    fn facing_as(mut self, other: &Self) -> Self {
        if self.outward[0].dot(other.outward[0]) < 0.0 {
            self.outward.reverse();
            self.mouths.reverse();
        }
        self
    }

    fn is_beside(self, other: &Self, floor: &Floor) -> bool {
        let (gate, apart) = (self.facing_as(other), self.centre - other.centre);
        apart.length() < FARTHEST
            && apart.dot(other.outward[0]).abs() < apart.length() / 2.0
            && gate.outward[0].dot(other.outward[0]) > 0.9
            && (0..2).all(|side| floor.is_clear(gate.entry(side), other.entry(side), PROBE))
    }

    /// The point from which people on this side walk straight through.
    pub(crate) fn entry(&self, side: usize) -> Vec2 {
        self.centre + self.outward[side] * self.mouths[side]
    }

    /// The people a second that it lets through at `time` from this side, if it lets any.
    pub(crate) fn rate(&self, building: &Building, side: usize, time: f64) -> Option<f32> {
        let (door, way) = (&building.doors()[self.door], -self.outward[side]);
        door.rate_along(way).filter(|_| door.is_open(time) && door.admits(way))
    }

    /// Whether a body of this radius gets through.
    pub(crate) fn fits(&self, floor: &Floor, radius: f32) -> bool {
        floor.is_clear(self.centre, self.centre.midpoint(self.entry(0)), radius)
            && floor.is_clear(self.centre, self.centre.midpoint(self.entry(1)), radius)
    }
}

impl Row {
    pub(super) fn all(layout: &Layout) -> Vec<Self> {
        let floor = |level: LevelId| &layout.levels[level.index()].floor;
        let gate = |(index, door): (usize, &Door)| Some((door.level(), Gate::new(index, door, floor(door.level()))?));
        let gates = Vec::from_iter(layout.doors.iter().enumerate().filter_map(gate));
        let mut neighbours = UnionFind::new(gates.len());
        for (at, (level, gate)) in gates.iter().enumerate() {
            let is_beside = |&other: &usize| gates[other].0 == *level && gate.is_beside(&gates[other].1, floor(*level));
            (0..at).filter(is_beside).for_each(|other| _ = neighbours.union(at, other));
        }
        let mut sorted = Vec::from_iter(neighbours.into_labeling().into_iter().zip(gates));
        sorted.sort_by_key(|gate| gate.0);
        let row = |members: &[(usize, (LevelId, Gate))]| {
            let (level, first) = members[0].1;
            Self { level, gates: members.iter().map(|(_, (_, gate))| gate.facing_as(&first)).collect() }
        };
        sorted.chunk_by(|a, b| a.0 == b.0).filter(|members| members.len() > 1).map(row).collect()
    }

    /// The place in the row of the gate that the straight way crosses, and the side that it comes from.
    pub(crate) fn crossed_by(&self, from: Vec2, to: Vec2) -> Option<(usize, usize)> {
        let at = self.gates.iter().position(|gate| gate.line.obstructs(from, to, 0.0))?;
        Some((at, usize::from((to - from).dot(self.gates[at].outward[0]) > 0.0)))
    }
}

impl Building {
    #[inline]
    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The indices of the doors that share a queue with this one at `time`, its own included.
    pub(crate) fn doors_sharing_queue(&self, index: usize, time: f64) -> Vec<usize> {
        let row = self.rows.iter().find_map(|row| Some((row, row.gates.iter().find(|gate| gate.door == index)?)));
        let Some((row, own)) = row else { return vec![index] };
        let ways = |gate: &Gate| [0, 1].map(|side| gate.rate(self, side, time).is_some());
        row.gates.iter().filter(|gate| ways(gate) == ways(own)).map(|gate| gate.door).collect()
    }
}
