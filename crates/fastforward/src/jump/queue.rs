//! One door: whose turn it is, and how far back the rest stand.

use passerby_core::Floor;

use super::doors::{Door, Forecourt};

/// People pass this far apart side by side, in metres.
const LANE: f32 = 0.6;
/// Someone is in a queue who would have to wait, and is no farther off than this many times its depth.
const TAIL: f32 = 1.3;

/// Someone who is heading for a door, in one tick.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    pub(super) traveller: u32,
    pub(super) side: u8,
    /// The distance to the door.
    pub(super) gap: f32,
    /// The speed in this tick if the door were not there.
    pub(super) speed: f32,
    /// The speed if nobody else were there either.
    pub(super) free_speed: f32,
    /// The farthest that the door lets them go in this tick.
    pub(super) allowed: f32,
    pub(super) queued: bool,
    /// When in the tick they may pass.
    pub(super) turn: Option<f32>,
}

#[derive(Debug)]
pub(super) struct Queue {
    pub(super) door: Door,
    /// The time from one person to the next at capacity.
    headway: f32,
    /// When, from the start of this tick, the door will have worked off those who have passed.
    busy_until: f32,
    forecourts: [Option<Forecourt>; 2],
    pub(super) is_measured: bool,
    pub(super) approaches: Vec<Approach>,
}

impl Queue {
    /// `flow` is in people for each metre and second.
    pub(super) fn new(door: Door, flow: f32) -> Self {
        let mut queue = Self {
            door,
            headway: 0.0,
            busy_until: 0.0,
            forecourts: [None, None],
            is_measured: false,
            approaches: Vec::new(),
        };
        queue.set_flow(flow);
        // Nothing is known of the last to pass, so the next turn is half a headway off.
        queue.busy_until = queue.slack() + queue.headway / 2.0;
        queue
    }

    pub(super) fn set_flow(&mut self, flow: f32) {
        self.headway = (flow * self.door.width()).recip();
    }

    /// How far ahead of their turns people may pass, since several fit abreast.
    fn slack(&self) -> f32 {
        (self.door.width() / LANE - 1.0).max(0.0) * self.headway
    }

    /// Gives turns to the nearest, and keeps each of the rest back by the floor that those before them stand on.
    pub(super) fn marshal(&mut self, floor: &Floor, span: f32, area_each: f32) {
        self.approaches.sort_unstable_by_key(|approach| (approach.gap.to_bits(), approach.traveller));
        let (slack, width, mut busy_until, mut waiting) = (self.slack(), self.door.width(), self.busy_until, [0.0; 2]);
        for approach in &mut self.approaches {
            let arrival = approach.gap / approach.speed.max(1e-6);
            let turn = arrival.max(busy_until - slack);
            if turn < span {
                busy_until = busy_until.max(turn) + self.headway;
                approach.turn = Some(turn);
                approach.allowed = approach.gap + approach.speed * (span - turn);
                continue;
            }
            // By the slowed speed, a press before the door would seem to be in no hurry, and starve it.
            let wait = span + (waiting[0] + waiting[1]) * self.headway - approach.gap / approach.free_speed.max(1e-6);
            let was_queued = std::mem::take(&mut approach.queued);
            let side = usize::from(approach.side);
            let area = (waiting[side] + 0.5) * area_each;
            waiting[side] += 1.0;
            // Even a file no wider than the door would not reach this far.
            if approach.gap - approach.speed * span > TAIL * area / width {
                continue;
            }
            let depth =
                self.forecourts[side].get_or_insert_with(|| self.door.forecourt(floor, approach.side)).depth(area);
            approach.allowed = (approach.gap - depth).max(0.0);
            approach.queued =
                wait > if was_queued { -span } else { 0.0 } && approach.allowed < (TAIL - 1.0) * depth + 1.0;
        }
    }

    /// Ends a tick of `span` seconds. Some who had a turn were held up by another door, and have not `passed`.
    pub(super) fn close_tick(&mut self, span: f32, passed: impl Fn(&Approach) -> bool) {
        for turn in self.approaches.drain(..).filter(passed).filter_map(|approach| approach.turn) {
            self.busy_until = self.busy_until.max(turn) + self.headway;
        }
        self.busy_until -= span;
    }
}
