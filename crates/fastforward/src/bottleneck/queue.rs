//! One opening: whose turn it is, and how far back the rest stand.

use passerby_core::Building;
use serde::{Deserialize, Serialize};

use super::openings::{Kind, Opening, Openings, WaitingArea};

/// People pass this far apart side by side, in metres.
const LANE: f32 = 0.6;
/// Someone is in a queue who would have to wait, and is no farther off than this many times its depth.
const TAIL: f32 = 1.3;
/// An opening is worth measuring once this many stand before it.
const LONG_QUEUE: usize = 12;
/// At most this many who have passed out of turn are made up for.
const MOST_OWED: f32 = 8.0;
/// An opening that has been free for this many seconds is as good as unused.
const FORGOTTEN: f32 = 10.0;

/// Someone who is heading for an opening, in one tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub(crate) traveller: u32,
    pub(crate) side: u8,
    /// The distance to the opening.
    pub(crate) gap: f32,
    /// The speed in this tick if the opening were not there.
    pub(crate) speed: f32,
    /// The speed if nobody else were there either.
    pub(crate) free_speed: f32,
    /// The farthest that the opening lets them go in this tick.
    pub(crate) allowed: f32,
    pub(crate) queued: bool,
    /// Whether they must wait for those who come the other way.
    pub(crate) is_barred: bool,
    /// When in the tick they may pass.
    pub(crate) turn: Option<f32>,
}

impl Approach {
    /// Someone who walks freely, for a tick of `span` seconds.
    pub(crate) fn new(traveller: usize, side: u8, gap: f32, speed: f32, span: f32) -> Self {
        let (traveller, allowed) = (traveller as u32, speed * span);
        Self { traveller, side, gap, speed, free_speed: speed, allowed, queued: false, is_barred: false, turn: None }
    }
}

/// Its layout is part of a stored fog.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Queue {
    #[serde(rename = "door")]
    pub(crate) opening: Opening,
    /// The time from one person to the next at capacity.
    headway: f32,
    /// How many more than one pass side by side.
    spare_lanes: f32,
    /// When, from the start of this tick, the opening will have worked off those who have passed.
    busy_until: f32,
    #[serde(skip)]
    forecourts: [Option<WaitingArea>; 2],
    is_measured: bool,
    #[serde(skip)]
    pub(crate) approaches: Vec<Approach>,
}

impl Queue {
    /// The queue at the opening with this number, for people from this side. `flow` is in people for each metre and
    /// second, unless less is known.
    pub(crate) fn new(building: &Building, openings: &Openings, (number, side): (u32, u8), flow: f32) -> Self {
        let opening = openings.all()[number as usize];
        let known = if let Kind::Flight(flow) = openings.kind(number) { flow } else { None };
        let rate =
            openings.turns(building, (number, side)).map(|it| it.0).filter(|rate| *rate < flow * opening.width());
        let spare_lanes = if rate.is_some() { 0.0 } else { (opening.width() / LANE - 1.0).max(0.0) };
        let (forecourts, approaches) = Default::default();
        let is_measured = openings.passage(number).is_some();
        let mut queue =
            Self { opening, headway: 0.0, spare_lanes, busy_until: 0.0, forecourts, is_measured, approaches };
        queue.set_flow(rate.map(|rate| rate / opening.width()).or(known).unwrap_or(flow));
        // Nothing is known of the last to pass, so the next turn is half a headway off.
        queue.busy_until = queue.slack() + queue.headway / 2.0;
        queue
    }

    /// The same for an opening that nobody has just passed.
    pub(crate) fn unused(self) -> Self {
        Self { busy_until: 0.0, ..self }
    }

    /// The same for an opening whose next turn is known to be in this many seconds.
    pub(crate) fn with_next_turn_in(self, seconds: f32) -> Self {
        Self { busy_until: self.slack() + seconds.max(0.0), ..self }
    }

    /// The seconds from the start of this tick to the next turn.
    pub(crate) fn next_turn_in(&self) -> f32 {
        self.busy_until - self.slack()
    }

    pub(crate) fn is_sound(&self) -> bool {
        (0.01..1e6).contains(&self.opening.width())
            && self.headway > 0.0
            && (self.headway + self.busy_until + self.spare_lanes).is_finite()
    }

    /// Whether it still matters when the last person passed.
    pub(crate) fn is_remembered(&self) -> bool {
        self.busy_until > -FORGOTTEN
    }

    /// Someone in the queue, if it is long and the opening has not been measured.
    pub(crate) fn to_be_measured(&self) -> Option<&Approach> {
        let unmeasured = if self.is_measured { &[] } else { &self.approaches[..] };
        unmeasured.iter().filter(|approach| approach.queued).nth(LONG_QUEUE)
    }

    pub(crate) fn set_measured_flow(&mut self, flow: f32) {
        self.set_flow(flow);
        self.is_measured = true;
    }

    /// Counts `people` who have just passed without being given turns.
    pub(crate) fn charge(&mut self, people: usize) {
        if people > 0 {
            let busy_until = self.busy_until.max(-self.headway) + people as f32 * self.headway;
            self.busy_until = busy_until.min(self.slack() + MOST_OWED * self.headway);
        }
    }

    /// Whether it goes by the rate of either side.
    fn is_metered(&self, building: &Building, openings: &Openings, number: u32) -> bool {
        let mut rates = (0..2).filter_map(|side| openings.turns(building, (number, side)));
        rates.any(|(rate, _)| (rate * self.headway - 1.0).abs() < 1e-3)
    }

    fn set_flow(&mut self, flow: f32) {
        self.headway = (flow * self.opening.width()).recip();
    }

    /// How far ahead of their turns people may pass, since several fit abreast.
    fn slack(&self) -> f32 {
        self.spare_lanes * self.headway
    }

    /// Gives turns to the nearest, and keeps each of the rest back by the floor that those before them stand on.
    pub(crate) fn give_turns(
        &mut self,
        building: &Building,
        (openings, number): (&Openings, u32),
        span: f32,
        area_each: f32,
    ) {
        self.approaches.sort_unstable_by_key(|approach| (approach.gap.to_bits(), approach.traveller));
        // A stair's rate depends on the way that the next goes.
        let turns = self.approaches.first().and_then(|next| openings.turns(building, (number, next.side)));
        if let Some((rate, _)) =
            turns.filter(|turns| turns.0 * self.headway < 1.0 || self.is_metered(building, openings, number))
        {
            self.headway = rate.recip();
        }
        let floor = openings.floor(building, number);
        let (slack, width, mut busy_until, mut waiting) =
            (self.slack(), self.opening.width(), self.busy_until, [0.0; 2]);
        // The places of those who passed out of turn stay empty.
        let owed = ((busy_until - slack) / self.headway - 1.0).max(0.0);
        for approach in &mut self.approaches {
            let arrival = approach.gap / approach.speed.max(1e-6);
            let turn = arrival.max(busy_until - slack);
            if turn < span && !approach.is_barred {
                busy_until = busy_until.max(turn) + self.headway;
                approach.turn = Some(turn);
                approach.allowed = approach.gap + approach.speed * (span - turn);
                continue;
            }
            // By the slowed speed, a press before the opening would seem to be in no hurry, and starve it.
            let wait = span + (waiting[0] + waiting[1]) * self.headway - approach.gap / approach.free_speed.max(1e-6);
            let was_queued = std::mem::take(&mut approach.queued);
            let side = usize::from(approach.side);
            let area = (waiting[side] + owed + 0.5) * area_each;
            waiting[side] += 1.0;
            // Even a file no wider than the opening would not reach this far.
            if approach.gap - approach.speed * span > TAIL * area / width {
                continue;
            }
            let depth = self.forecourts[side]
                .get_or_insert_with(|| self.opening.waiting_area(floor, approach.side))
                .depth(area);
            approach.allowed = (approach.gap - depth).max(0.0);
            approach.queued =
                wait > if was_queued { -span } else { 0.0 } && approach.allowed < (TAIL - 1.0) * depth + 1.0;
        }
    }

    /// Ends a tick of `span` seconds. Some who had a turn were held up by another opening, and have not `passed`.
    pub(crate) fn close_tick(&mut self, span: f32, passed: impl Fn(&Approach) -> bool) {
        for turn in self.approaches.drain(..).filter(passed).filter_map(|approach| approach.turn) {
            self.busy_until = self.busy_until.max(turn) + self.headway;
        }
        self.busy_until -= span;
    }
}
