//! What does not change: the exits, the signs, and how people look for them.

use std::sync::OnceLock;

use passerby_core::{Building, Error, Parameters, Place, Vec2, ensure_within, math, parameters};
use passerby_eye::{BodyShape, Eye, Projection, Sign};
use passerby_vision_cpu::CpuVision;

use crate::viewpoints::Viewpoints;
use crate::{Source, Target};

parameters! {
    /// How people look for a way out.
    pub struct Looking {
        /// The time between one person's looks.
        interval: f32 = 0.3, "s", 0.05 => 2.0;
        /// The horizontal field of view in which signs and exits are noticed.
        fov_x: f32 = 150.0, "degrees", 10.0 => 360.0;
        /// The vertical one, round the horizon.
        fov_y: f32 = 60.0, "degrees", 10.0 => 170.0;
        /// How people are drawn: with "shoulders", or as a "cone".
        bodies: BodyShape = BodyShape::Shoulders;
        /// The distance from which an exit, or a shut door, can be told for one.
        exit_range: f32 = 50.0, "m", 1.0 => 200.0;
        /// How readily an exit is noticed, on the scale of a sign's `notice`.
        exit_notice: f32 = 0.9, "", 0.0 => 1.0;
        /// The share of people who follow others while they know no exit.
        follow: f32 = 0.7, "", 0.0 => 1.0;
        /// Floor that has been seen from this near counts as searched.
        search_range: f32 = 12.0, "m", 1.0 => 100.0;
    }
}

/// The angle that a pixel spans, in degrees: enough for the default sign to fill one at its range.
const PIXEL: f32 = 0.45;
/// The visual angle of the default sign, summed over a walk at 1.3 m/s straight at it from its range, in radian seconds.
const REFERENCE_EXPOSURE: f32 = 0.7;
/// How many times farther something that is lit shows through smoke than what only reflects: Jin's 8 against 3.
const LIT: f32 = 8.0 / 3.0;
/// In metres: the height of a doorway, the widest part that one is drawn in, and how far that stands before it.
const DOORWAY: f32 = 2.1;
const WIDEST: f32 = 3.0;
const PROUD: f32 = 0.02;

/// A sign that tells of an exit, and of the way to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct ExitSign {
    sign: Sign,
    exit: usize,
    notice: f32,
    is_lit: bool,
}

impl ExitSign {
    /// A sign for the exit with this index.
    pub fn new(sign: Sign, exit: usize) -> Self {
        Self { sign, exit, notice: 0.38, is_lit: false }
    }

    /// Sets how readily it is noticed: the share of people who would, on walking straight at it from 20 m if it had the
    /// default size. Galea, Xie and Lawrence (2014) found 0.38 for a plain sign, the default, and 0.77 for a flashing one.
    pub fn with_notice(self, notice: f32) -> Self {
        Self { notice, ..self }
    }

    /// Makes it give light, so that it shows farther through smoke.
    pub fn lit(self) -> Self {
        Self { is_lit: true, ..self }
    }

    /// Refuses a sign that makes no sense.
    pub fn validate(&self) -> Result<(), Error> {
        self.sign.validate()?;
        ensure_within("notice", self.notice, 0.0..=1.0)
    }
}

/// What noticing one of the things in the image teaches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cue {
    pub(crate) exit: usize,
    pub(crate) source: Source,
    /// The rate at which it is noticed, for each radian of its size.
    pub(crate) salience: f32,
    /// The most smoke that it shows through, in lengths of visibility.
    pub(crate) shows_through: f32,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) looking: Looking,
    /// As it was at first, which is what everybody takes it to be.
    pub(crate) building: Building,
    pub(crate) exits: Vec<Place>,
    /// The host's signs, and then the sides of the exits. Each has a cue.
    pub(crate) signs: Vec<Sign>,
    pub(crate) cues: Vec<Cue>,
    pub(crate) eye: Eye,
    pub(crate) vision: CpuVision,
    viewpoints: OnceLock<Viewpoints>,
}

impl Plan {
    pub(crate) fn new(
        building: Building,
        looking: Looking,
        exits: Vec<Place>,
        posted: &[ExitSign],
    ) -> Result<Self, Error> {
        looking.check_ranges()?;
        let is_in_building = |level| building.levels().any(|known| known == level);
        if !exits.iter().map(Place::level).chain(posted.iter().map(|it| it.sign.level())).all(is_in_building) {
            return Err(Error::invalid("level", "belongs to another building"));
        }
        let (mut signs, mut cues) = (Vec::new(), Vec::new());
        for (index, one) in posted.iter().enumerate() {
            one.validate()?;
            exits.get(one.exit).ok_or_else(|| Error::invalid("exit", "of a sign is not among the exits"))?;
            let shows_through = if one.is_lit { LIT } else { 1.0 };
            signs.push(one.sign);
            cues.push(Cue {
                exit: one.exit,
                source: Source::Sign(index),
                salience: salience(one.notice),
                shows_through,
            });
        }
        for (exit, place) in exits.iter().enumerate() {
            signs.extend(
                sides(place).into_iter().map(|side| side.with_height(DOORWAY / 2.0).with_range(looking.exit_range)),
            );
            cues.resize(
                signs.len(),
                Cue { exit, source: Source::Sight, salience: salience(looking.exit_notice), shows_through: 1.0 },
            );
        }
        let mut eye = Eye::default();
        (eye.fov_x, eye.fov_y, eye.tilt, eye.range) = (looking.fov_x, looking.fov_y, 0.0, 200.0);
        [eye.width, eye.height] = [eye.fov_x, eye.fov_y].map(|angle| (angle / PIXEL).ceil() as u32);
        (eye.projection, eye.bodies) = (Projection::Seamless, looking.bodies);
        let (vision, viewpoints) = (CpuVision::new(eye.clone())?, OnceLock::new());
        Ok(Self { looking, building, exits, signs, cues, eye, vision, viewpoints })
    }

    pub(crate) fn faces_of(&self, target: Target) -> impl Iterator<Item = (&Sign, &Cue)> {
        self.signs.iter().zip(&self.cues).filter(move |(_, cue)| match target {
            Target::Sign(sign) => cue.source == Source::Sign(sign),
            Target::Exit(exit) => (cue.exit, cue.source) == (exit, Source::Sight),
        })
    }

    /// They are laid out when somebody first has to search.
    pub(crate) fn viewpoints(&self) -> &Viewpoints {
        self.viewpoints.get_or_init(|| Viewpoints::new(&self.building, &self.exits))
    }
}

fn salience(notice: f32) -> f32 {
    -math::ln((1.0 - notice).max(1e-30)) / REFERENCE_EXPOSURE
}

/// An exit looks like the sides of its area. Walls hide those that do not face the floor.
fn sides(exit: &Place) -> Vec<Sign> {
    let Some(outline) = exit.polygon().and_then(|area| area.rings().next()) else {
        return vec![Sign::new(exit.level(), exit.centre()).with_size([1.0, DOORWAY])];
    };
    let side = |(&from, &to): (&Vec2, &Vec2)| {
        let (along, length) = (to - from).normalize_and_length();
        let parts = (length / WIDEST).ceil().min(1000.0);
        (0..parts as u32).map(move |part| {
            let middle = from.lerp(to, (part as f32 + 0.5) / parts) - along.perp() * PROUD;
            Sign::new(exit.level(), middle).facing(-along.perp()).with_size([length / parts, DOORWAY])
        })
    };
    outline.iter().zip(outline.iter().cycle().skip(1)).flat_map(side).collect()
}
