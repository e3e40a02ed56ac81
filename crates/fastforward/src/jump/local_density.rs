//! What people who walk near each other do in one tick: slow down, and edge apart.

use glam::{IVec2, Vec2};
use passerby_core::{GroupId, SpeedLaw};

use crate::cells::{APART, cell_at};

/// People farther apart than this, in metres, do not affect each other.
const REACH: f32 = 2.2;
/// Edging apart is settled in this many rounds, each of which undoes this share of an intrusion.
const ROUNDS: usize = 3;
const GAIN: f32 = 0.3;

/// One of the people who are walking.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) traveller: usize,
    pub(super) position: Vec2,
    pub(super) elevation: f32,
    pub(super) course: Vec2,
    pub(super) speed: f32,
    pub(super) group: Option<GroupId>,
}

#[derive(Debug, Default)]
pub(super) struct LocalDensity {
    /// Sorted by cell.
    members: Vec<Member>,
    /// Members within reach of each other, unless they are companions.
    pairs: Vec<[u32; 2]>,
}

impl LocalDensity {
    pub(super) fn gather(&mut self, members: impl Iterator<Item = Member>) {
        let key = |cell: IVec2| (i64::from(cell.y) << 32) + i64::from(cell.x);
        self.members.clear();
        self.members.extend(members);
        self.members.sort_by_cached_key(|member| key(cell_at(member.position, REACH)));
        let keys: Vec<i64> = self.members.iter().map(|member| key(cell_at(member.position, REACH))).collect();
        self.pairs.clear();
        let mut above = 0;
        for (at, member) in self.members.iter().enumerate() {
            // Each pair is found once: from the lower row, or from the left within a row.
            let over = keys[at] + key(IVec2::Y);
            above += keys[above..].iter().take_while(|&&key| key < over - 1).count();
            for (first, last_key) in [(at + 1, keys[at] + 1), (above, over + 1)] {
                for other in (first..keys.len()).take_while(|&other| keys[other] <= last_key) {
                    let Member { position, elevation, group, .. } = self.members[other];
                    let is_companion = group.is_some() && group == member.group;
                    if position.distance_squared(member.position) < REACH * REACH
                        && !is_companion
                        && (elevation - member.elevation).abs() < APART
                    {
                        self.pairs.push([at as u32, other as u32]);
                    }
                }
            }
        }
    }

    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    /// The density ahead of each member.
    pub(super) fn densities(&self, law: &SpeedLaw) -> Vec<f32> {
        let mut densities = vec![0.0; self.members.len()];
        let weight = |viewer: &Member, other: &Member| {
            law.weight(viewer.course, other.position - viewer.position, other.course * other.speed)
        };
        for pair in &self.pairs {
            let [a, b] = pair.map(|at| &self.members[at as usize]);
            densities[pair[0] as usize] += weight(a, b);
            densities[pair[1] as usize] += weight(b, a);
        }
        densities
    }

    /// How far each member steps forwards and to its left, from where it `ends` the tick, to keep `room` from those who
    /// go its way. Nobody is pushed on from behind.
    pub(super) fn sidesteps(&self, ends: &[Vec2], room: f32) -> Vec<Vec2> {
        let left = |at: usize| self.members[at].course.perp();
        let pairs = self.pairs.iter().map(|pair| pair.map(|at| at as usize));
        let alike: Vec<[usize; 2]> = pairs.filter(|&[a, b]| left(a).dot(left(b)) > 0.5).collect();
        let mut steps = vec![Vec2::ZERO; ends.len()];
        for _ in 0..ROUNDS {
            for &[a, b] in &alike {
                let apart = ends[b] - ends[a] + left(b) * steps[b].y - left(a) * steps[a].y;
                if apart.length_squared() < room * room {
                    let push = apart * GAIN * (room / apart.length().max(1e-3) - 1.0);
                    steps[a] -= Vec2::new(push.perp_dot(left(a)).max(0.0), push.dot(left(a)));
                    steps[b] += Vec2::new(push.perp_dot(left(b)).min(0.0), push.dot(left(b)));
                }
            }
        }
        steps
    }
}
